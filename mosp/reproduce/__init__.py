"""The papers' tables and figures, computed anew and set beside the printed ones."""
