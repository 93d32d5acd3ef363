"""Pyomo formulations. Each module here is one method; the folders hold what they share.

A formulation extends a class in `bases`, and states its rows on the flow model in `modelling`.
`proofs` makes the answer exact, and `backends` runs the solvers.
"""
