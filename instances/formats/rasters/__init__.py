"""Raster files as the layers of a terrain."""
