"""Tables and figures from a study's runs, as HTML, LaTeX, Markdown and PDF."""
