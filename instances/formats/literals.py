"""Labels, cells and problems as text that gives them back: Python literals, never evaluated."""

import ast
import importlib
import inspect
import math
import pkgutil
from typing import Any

import numpy as np

from instances import problems
from instances.lengths.parsing import law_text
from instances.problems.base.query import Problem, recorded_fields


def savable(value: Any) -> Any:
    """`value` in Python's own types, with a shape or a frozen distribution as its text."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        return savable(value.tolist())
    if hasattr(value, "geom_type"):
        return value.wkt
    if type(value) in (tuple, list):
        return type(value)(map(savable, value))
    return (law_text(value) or value) if hasattr(value, "rvs") else value


def has_literal(value: Any) -> bool:
    """Whether `from_literal(repr(value))` gives `value` back."""
    if type(value) in (tuple, list):
        return all(map(has_literal, value))
    if isinstance(value, dict) and type(value).__repr__ is dict.__repr__:
        return all(map(has_literal, value.items()))
    return value is None or type(value) in (str, int, float, bool, bytes)


class _Infinities(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Constant(getattr(math, node.id)) if node.id in ("inf", "nan") else node


def from_literal(text: str) -> Any:
    """The value that `repr` wrote as `text`, or a `ValueError`."""
    try:
        return ast.literal_eval(_Infinities().visit(ast.parse(text.strip(), mode="eval")))
    except (SyntaxError, TypeError, RecursionError, MemoryError) as error:
        raise ValueError("it is not a plain value") from error


def problem_fields(problem: Problem) -> tuple[str, dict[str, Any]]:
    """A problem's name and fields."""
    names = [field.name for field in recorded_fields(problem)]
    return problem.name(), {name: savable(getattr(problem, name)) for name in names}


def named_problem(name: str, values: dict[str, Any]) -> Problem:
    """The problem that `problem_fields` took apart. Each is in the module of its own name."""
    for found in pkgutil.iter_modules(problems.__path__):
        if found.name.replace("_", "-") == name:
            module = importlib.import_module(f"{problems.__name__}.{found.name}")
            for _, kind in inspect.getmembers(module, inspect.isclass):
                if issubclass(kind, Problem) and kind.name() == name:
                    return kind(**values)
    raise ValueError(f"there is no problem {name!r}")
