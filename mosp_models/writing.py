"""Write a Pyomo model as an LP or MPS file."""

import os
import re
from typing import Any

import pyomo.environ  # noqa: F401 (registers the writers)

from instances.errors import InputError
from instances.files import replacing

# An MPS file minimises unless it says otherwise, and old readers reject the section that says so.
_OPTIONS = {".lp": {}, ".mps": {"skip_objective_sense": True}}


def write(model: Any, path: str | os.PathLike[str]) -> None:
    """Write `model` in the format that the file's suffix names."""
    with replacing(path) as draft:
        suffix = draft.suffix.lower()
        if suffix not in _OPTIONS:
            raise InputError(f"Cannot write a model to {path}. End the name with .lp or .mps.")
        options = {"labeler": _Names(), **_OPTIONS[suffix]}
        model.write(str(draft), format=suffix[1:], io_options=options, int_marker=True)


class _Names:
    """Names such as x_7. An index that is not whole numbers, a user's label say, is left out."""

    def __init__(self) -> None:
        self._names: dict[int, str] = {}
        self._taken: set[str] = set()

    def __call__(self, part: Any) -> str:
        if id(part) not in self._names:
            index = part.index() if isinstance(part.index(), tuple) else (part.index(),)
            words = [part.parent_component().local_name, *(k for k in index if type(k) is int)]
            name = re.sub(r"\W", "_", "_".join(map(str, words)), flags=re.ASCII)[:200]
            # The LP format reads a leading digit, or an e before digits, as part of a number.
            name = re.sub(r"^(?=\d|[eE]\d)", "_", name)
            while name in self._taken:
                name += f"_{len(self._taken)}"
            self._taken.add(name)
            self._names[id(part)] = name
        return self._names[id(part)]
