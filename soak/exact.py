"""A user's numbers: held exactly, handed to mosp as Python would, and written as source."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

Exact: TypeAlias = int | Fraction
Cell: TypeAlias = Exact | float
"""The only float is `inf`."""
Vector: TypeAlias = tuple[Cell, ...]

NOISE = 1e-13
"""The relative error that a reported float may have."""


def typed(number: Cell, digits: int = 9) -> Fraction:
    """The decimal that a user would type for `number`."""
    return Fraction(f"{float(number):.{digits}g}")


def plain(value: Any) -> Any:
    """`value` with each fraction as the int or float that mosp gets."""
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(plain, value))
    return value


def source(value: Any) -> str:
    """Python source for `plain(value)`, in which a third is still `1/3`."""
    if isinstance(value, Fraction):
        return repr(plain(value)) if Fraction(repr(plain(value))) == value else str(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {source(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(source, value)) + "]"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(source, value)) + ("," if len(value) == 1 else "") + ")"
    return repr(value)


def leading_digit(value: Exact) -> Fraction:
    """The worth of the first digit of a positive number."""
    return Fraction(10) ** math.floor(math.log10(value))


def last_digit(values: Sequence[Exact], nodes: int) -> Fraction:
    """The worth of the last digit that a rounded column of these positive `values` keeps.

    That is the 15th of the largest or the 12th of the smallest, unless sums could overflow.
    """
    wanted = min(leading_digit(max(values)) / 10**14, leading_digit(min(values)) / 10**11)
    return max(wanted, 10 * leading_digit(Fraction(nodes * max(values), 2**58)))


def is_typed(value: Exact) -> bool:
    """Whether `value` is a decimal that a float holds: one of up to 15 digits."""
    return typed(value, 15) == value


def no_worse(one: Vector, other: Vector) -> bool:
    return all(a <= b for a, b in zip(one, other, strict=True))


def dominates(one: Vector, other: Vector) -> bool:
    return one != other and no_worse(one, other)


def nondominated(vectors: Iterable[Vector]) -> Sequence[Vector]:
    """The distinct vectors that no other dominates, in lexicographic order."""
    kept: list[Vector] = []
    for vector in sorted(set(vectors)):
        if not any(no_worse(other, vector) for other in reversed(kept)):
            kept.append(vector)
    return kept


def solved(rows: list[list[Fraction]]) -> list[Fraction]:
    """The one solution of equations that end in their right sides, or nothing."""
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        if not rows[k][k]:
            return []
        pivot = [value / rows[k][k] for value in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[-1] for row in rows]
