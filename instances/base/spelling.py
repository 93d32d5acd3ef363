"""How a message spells an argument: as a keyword of Python, as a flag, or as a study's key.

A message asks for the spelling as it is made, so nothing ever has to rewrite its text, part of
which is the user's own.
"""

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias

from instances.base.errors import printable, show

Interface: TypeAlias = Literal["python", "command line", "study file"]

_FLAGS = {"source": "from", "target": "to", "solver_options": "solver_option"}

# Like the filters of warnings, it holds for the whole process, and so for every thread.
_interface: Interface = "python"


@contextmanager
def spelling_for(interface: Interface) -> Iterator[None]:
    """Within the block, messages speak to a user of this interface."""
    global _interface
    before, _interface = _interface, interface
    try:
        yield
    finally:
        _interface = before


def flag_of(name: str) -> str:
    """The flag that stands for a keyword."""
    return "--" + _FLAGS.get(name, name).replace("_", "-")


def keyword(name: str, value: str | float | None = None, *, key: str | None = None) -> str:
    """An argument as the user would give it: `skip_rows=1`, `--skip-rows 1` or `skip_rows = 1`.

    Without a `value`, it is the name alone. `key` is its name outside Python, where that differs.
    """
    if _interface == "python":
        return name if value is None else f"{name}={show(value)}"
    name = key or name
    if _interface == "study file":
        text = str(value).lower() if isinstance(value, bool) else show(value)
        return name if value is None else f"{name} = {text}"
    if value is None or isinstance(value, bool):
        return flag_of(f"no_{name}" if value is False else name)
    return f"{flag_of(name)} {_word(value) if isinstance(value, str) else value}"


def _word(text: str) -> str:
    """One word for a shell. Punctuation is quoted too, to set it off from the sentence."""
    short = printable(text, 60)
    word = shlex.quote(short)
    return f"'{word}'" if word == short and not re.fullmatch(r"\w(.*\w)?", word) else word
