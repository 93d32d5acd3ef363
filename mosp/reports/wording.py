"""A study's settings as the words of a caption."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

_NETWORK = {
    "rows": "{} rows",
    "cols": "{} columns",
    "size": "{} nodes on a side",
    "num_nodes": "{} nodes",
    "num_criteria": "{} criteria",
    "random_criteria": "{} random criteria",
    "correlation": "a correlation of {}",
    "degree": "a degree of {}",
    "max_cost": "costs up to {}",
    "capacities": "capacities up to {}",
    "ends": "the ends {}",
    "seed": "the seed {}",
}
_PROBLEM = {
    "criteria": "the criteria {}",
    "minimize": "{} minimised",
    "weights": "the weights {}",
    "scale": "the scale {}",
    "epsilon": "ε = {}",
    "variant": "the variant {}",
}
_METHOD = {"formulation": "the formulation {}", "epsilon": "ε = {}"}
_SWITCHES = {
    ("allow_negative", True): "negative costs allowed",
    ("relative", True): "limits as multiples of the ideal",
    ("proof", False): "no proof",
    ("relax", True): "integrality relaxed",
}
_NOUNS = {
    "weighted-sum": "the weighted sum",
    "compromise": "the compromise",
    "min-max-deviation": "the min-max deviation",
    "constrained": "the constrained shortest path",
    "lexicographic": "the lexicographic optimum",
    "pareto": "the Pareto front",
    "k-best": "the k best paths",
    "supported-front": "the supported front",
    "max-capacity": "the front of length against capacity",
    "quickest": "the quickest path",
    "reliable-fastest": "the most reliable fastest path",
    "disjoint-paths": "to find disjoint paths",
    "mean-variance": "the best path by mean and variance",
    "likely-shortest": "the likely shortest path",
}


def listed(phrases: Sequence[str]) -> str:
    """As in "a, b and c". Semicolons part phrases that are lists themselves."""
    if len(phrases) > 1 and any(" and " in phrase for phrase in phrases):
        return f"{'; '.join(phrases[:-1])}; and {phrases[-1]}"
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def of_networks(generator: str, arguments: Mapping[str, Any]) -> str:
    """The sentence on generated networks."""
    phrases = [_phrase(key, value, _NETWORK) for key, value in arguments.items()]
    return f"The networks come from the generator {generator}{_with(phrases)}."


def of_problem(kind: str, fields: Mapping[str, Any]) -> str:
    """The sentence on a problem."""
    phrases = []
    for key, value in fields.items():
        if key == "limits":
            unit = " times its ideal" * bool(fields.get("relative"))
            phrases += [f"{name} at most {_value(most)}{unit}" for name, most in value.items()]
        elif key != "relative" or "limits" not in fields:
            phrases.append(_phrase(key, value, _PROBLEM))
    return f"The problem is {_NOUNS.get(kind, kind)}{_with(phrases)}."


def of_option(key: str, value: Any, *, ours: bool = True) -> str:
    """A method's option in words. One of a solver or of a user keeps its own name."""
    return _phrase(key, value, _METHOD) if ours else f"{key} = {_value(value)}"


def _with(phrases: Sequence[str]) -> str:
    return f", with {listed(phrases)}" if phrases else ""


def _phrase(key: str, value: Any, templates: Mapping[str, str]) -> str:
    if isinstance(value, bool) and (key, value) in _SWITCHES:
        return _SWITCHES[key, value]
    if key not in templates:
        return f"{key.replace('_', ' ')} = {_value(value)}"
    words = templates[key].format(_value(value))
    if value == 1 and templates[key].startswith("{} "):
        return words.replace("criteria", "criterion").removesuffix("s")
    is_one_name = key == "criteria" and len(value) == 1
    return words.replace("criteria", "criterion", 1) if is_one_name else words


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return listed([f"{_value(each)} for {name}" for name, each in value.items()])
    if isinstance(value, list | tuple):
        return listed([_value(each) for each in value])
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return "∞" if value == math.inf else f"{value:,}".removesuffix(".0")
    return str(value)
