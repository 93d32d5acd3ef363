"""GraphML, the one format that gives a network back equal."""
