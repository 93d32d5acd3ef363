"""The work of `mosp compare`: its cases, their runs, and their table and picture."""
