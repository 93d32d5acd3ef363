"""From a cell to its law. Text is parsed, never evaluated."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from instances.base.errors import InputError, show, unknown
from instances.lengths.law import Family, Law
from instances.network.columns import as_number, is_empty

_CALL = re.compile(r"\s*([A-Za-z_]+)\s*\((.*)\)\s*", re.DOTALL)
_POSITIVE = ("rate", "scale", "shape")
_NONNEGATIVE = ("std", "var", "sigma", "value")


def _gamma(shape: float, scale: float) -> Law:
    if not 0 < scale < math.inf:
        raise InputError(f"Its scale is {scale:g}, but it must be above 0 and finite.")
    return Law(Family.GAMMA, shape, scale)


def _exponential(mean: float) -> Law:
    if mean <= 0:
        raise InputError(f"Its mean is {mean:g}, but it must be above 0.")
    return _gamma(1.0, mean)


def _erlang(shape: float, rate: float) -> Law:
    if shape % 1:
        raise InputError(f"Its shape is {shape:g}. Give a whole number, or write gamma.")
    return _gamma(shape, 1 / rate)


def _normal(mean: float, std: float, var: float | None = None) -> Law:
    if not std:
        return Law(Family.CONSTANT, mean)
    return Law(Family.NORMAL, mean, std, std * std if var is None else var)


def _lognormal(mu: float, sigma: float) -> Law:
    if abs(mu) > 700:
        raise InputError(f"Its mu is {mu:g}, but mu is the mean of the length's logarithm.")
    return Law(Family.LOGNORMAL, mu, sigma) if sigma else Law(Family.CONSTANT, math.exp(mu))


def _uniform(low: float, high: float) -> Law:
    if low > high:
        raise InputError("Its low is above its high. Swap them.")
    return Law(Family.UNIFORM, low, high) if low < high else Law(Family.CONSTANT, low)


def _triangular(low: float, mode: float, high: float) -> Law:
    if not low <= mode <= high:
        raise InputError("It must have low <= mode <= high.")
    return Law(Family.TRIANGULAR, low, high, mode) if low < high else Law(Family.CONSTANT, low)


_FORMS: dict[str, dict[tuple[str, ...], Callable[..., Law]]] = {
    "exponential": {("rate",): lambda rate: _gamma(1.0, 1 / rate), ("mean",): _exponential},
    "gamma": {
        ("shape", "rate"): lambda shape, rate: _gamma(shape, 1 / rate),
        ("shape", "scale"): _gamma,
    },
    "erlang": {("shape", "rate"): _erlang},
    "normal": {
        ("mean", "std"): _normal,
        ("mean", "var"): lambda mean, var: _normal(mean, math.sqrt(var), var),
    },
    "lognormal": {("mu", "sigma"): _lognormal},
    "uniform": {("low", "high"): _uniform},
    "triangular": {("low", "mode", "high"): _triangular},
    "constant": {("value",): lambda value: Law(Family.CONSTANT, value)},
}
_TEXTS = {
    Family.GAMMA: "gamma(shape={0!r}, scale={1!r})",
    Family.NORMAL: "normal(mean={0!r}, std={1!r})",
    Family.LOGNORMAL: "lognormal(mu={0!r}, sigma={1!r})",
    Family.UNIFORM: "uniform(low={0!r}, high={1!r})",
    Family.TRIANGULAR: "triangular(low={0!r}, mode={2!r}, high={1!r})",
}


def is_distribution(cell: object) -> bool:
    """Whether a cell is meant as a distribution, rightly written or not."""
    if isinstance(cell, str):
        return bool((call := _CALL.fullmatch(cell)) and call[1].lower() in _FORMS)
    return hasattr(cell, "rvs")


def law_text(frozen: object) -> str | None:
    """The text that `parse_law` reads as this SciPy distribution, if there is any."""
    try:
        law = _from_scipy(frozen)
    except InputError:
        return None
    text = _TEXTS.get(law.family)
    return text and text.format(*map(float, (law.a, law.b, law.c)))


def parse_law(cell: object, place: Callable[[], str]) -> Law:
    """The law in a cell: text, a number or a frozen distribution. `place` names it in errors."""
    try:
        return _parse(cell)
    except InputError as error:
        if is_empty(cell):
            shown = "empty or NaN"
        elif isinstance(cell, str) or as_number(cell) is not None:
            shown = show(cell)
        else:
            shown = f"a {type(cell).__name__}"
        raise InputError(f"{place()} is {shown}. {error}") from None


def _parse(cell: object) -> Law:
    if isinstance(cell, str) and (call := _CALL.fullmatch(cell)):
        return _from_text(call[1].lower(), call[2])
    if hasattr(cell, "rvs"):
        return _from_scipy(cell)
    number = None if isinstance(cell, bool) else as_number(cell)
    if number is None:
        raise InputError(
            'Give a number, text such as "gamma(shape=2, rate=1)", or a frozen scipy.stats '
            "distribution."
        )
    if number < 0:
        raise InputError("A fixed length cannot be negative.")
    if 1e308 < number < math.inf:
        raise InputError("That is too large. Use a larger unit, or inf to close an arc.")
    return Law(Family.CONSTANT, float(number))


def _from_text(name: str, inside: str) -> Law:
    if name not in _FORMS:
        raise unknown("distribution", name, _FORMS)
    parts = [part.partition("=") for part in inside.split(",")]
    given = {key.strip().lower(): text for key, equals, text in parts if equals}
    for keys, build in _FORMS[name].items():
        if len(parts) == len(keys) and given.keys() == set(keys):
            return build(*(_parameter(key, given[key]) for key in keys))
    values = [] if given else [text.strip() for text, _, _ in parts]
    forms = (_spell(name, keys, values) for keys in _FORMS[name])
    fault = "Its parameters do not fit" if given else "Name its parameters"
    raise InputError(f"{fault}: write {' or '.join(forms)}.")


def _spell(name: str, keys: tuple[str, ...], values: list[str]) -> str:
    """A form as it should be typed, with the user's own numbers where they fit."""
    if len(values) != len(keys) or any(as_number(value) is None for value in values):
        values = ["..."] * len(keys)
    return f"{name}({', '.join(map('='.join, zip(keys, values, strict=True)))})"


def _parameter(key: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"Its {key} is {show(text.strip())}, but it must be a finite number.")
    if key in _POSITIVE and value <= 0:
        raise InputError(f"Its {key} is {value:g}, but it must be above 0.")
    if key in _NONNEGATIVE and value < 0:
        raise InputError(f"Its {key} is {value:g}, but it must be at least 0.")
    return value


def _from_scipy(cell: Any) -> Law:
    """One of our families where the distribution is one, since those are much faster."""
    from scipy import stats

    if isinstance(cell, stats.rv_continuous | stats.rv_discrete) and not cell.shapes:
        cell = cell()
    if not isinstance(getattr(cell, "dist", None), stats.rv_continuous | stats.rv_discrete):
        raise InputError("Give a frozen distribution of one variable, such as stats.gamma(2).")
    shapes = (cell.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc", "scale"], cell.args, strict=False)) | cell.kwds
    lowest = cell.support()[0]
    if np.ndim(lowest) or np.isnan(lowest):
        raise InputError("Its parameters must be single numbers within their ranges.")
    loc, scale = float(given.get("loc", 0)), float(given.get("scale", 1))
    match type(cell.dist).__name__.removesuffix("_gen"):
        case "expon" | "gamma" | "erlang" if loc == 0:
            return _gamma(float(given.get("a", 1)), scale)
        case "norm":
            return _normal(loc, scale)
        case "lognorm" if loc == 0:
            return _lognormal(math.log(scale), float(given["s"]))
        case "uniform":
            return _uniform(loc, loc + scale)
        case "triang":
            return _triangular(loc, loc + float(given["c"]) * scale, loc + scale)
    return Law(Family.OTHER, frozen=cell)
