"""Rasters as networks: layers, the moves between cells, and the cost of walking them."""
