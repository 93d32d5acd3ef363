"""Files in and out: one module for each format, behind `reading.read` and `writing.write`."""
