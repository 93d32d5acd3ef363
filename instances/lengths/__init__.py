"""Random lengths: one cell's law, a column of them, and their means and variances as costs."""
