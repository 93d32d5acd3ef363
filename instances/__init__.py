"""What is asked and answered: networks, problems, results and errors."""
