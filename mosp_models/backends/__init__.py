"""Solvers by name: one file for each, and one for all others that Pyomo finds."""

from instances.errors import InputError
from mosp_models.backends import cbc, highs
from mosp_models.backends.base import Backend


def backend(name: str) -> Backend:
    """The solver called `name`, or an `InputError` that says how to get it."""
    if name == "highs":
        return highs.solve
    if name == "cbc" and cbc.executable():
        return cbc.solve
    raise InputError(f"The solver {name} is not installed.")
