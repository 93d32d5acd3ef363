"""The numbers of a column, all with the same decimals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

ABSENT = "–"

_MOST_DIGITS = 6
_MOST_PLACES = 12


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float


def places_for(values: Iterable[float | None], digits: int = 3) -> int:
    """The decimals that give the largest value `digits` significant digits, and the least two."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    if not sizes:
        return 0

    def needed(size: float, significant: int) -> int:
        return max(0, significant - 1 - math.floor(math.log10(size)))

    wanted = max(needed(max(sizes), digits), needed(min(sizes), 2))
    return min(wanted, needed(max(sizes), max(digits, _MOST_DIGITS)), _MOST_PLACES)


def exact_places(values: Iterable[float | None], most: int) -> int:
    """The fewest decimals, up to `most`, that lose nothing of `values`."""
    finite = [value for value in values if value and math.isfinite(value)]
    fits = (
        places
        for places in range(most)
        if all(math.isclose(round(value, places), value, rel_tol=1e-12) for value in finite)
    )
    return next(fits, most)


def fixed(value: float | None, places: int) -> str:
    """`value` with `places` decimals, and with commas between its thousands."""
    if value is None or math.isnan(value):
        return ABSENT
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) >= 1e20:
        return f"{value:.{max(places, 2)}e}"
    return f"{value:,}" if isinstance(value, int) and not places else f"{value:z,.{places}f}"


def aligned(values: Sequence[float | None], digits: int = 3) -> list[str]:
    """A column of measurements."""
    places = places_for(values, digits)
    return [fixed(value, places) for value in values]
