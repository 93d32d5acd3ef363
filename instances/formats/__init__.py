"""Networks in files. `reading` and `writing` list the formats; each has a module or a folder."""
