"""Seeded generators of the papers' test networks."""
