"""Pyomo formulations: one module for each, over one flow model."""
