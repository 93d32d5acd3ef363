"""A command as its table states it: its words, their fields, and the files that it is made of."""

import itertools
import os
import shlex
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from string import Formatter
from typing import Any

from instances.base import arguments
from instances.base.errors import InputError, show, unknown
from instances.base.files import expanded
from instances.problems.families.additive import AdditiveProblem
from mosp.method_table import PROBLEMS

FIELDS = (
    *("graph", "graphs", "source", "target", "limits"),
    *("epsilon", "time_limit", "threads", "scratch"),
)
"""What mosp fills in."""
KEYS = ("command", "parse", "heuristic", "depends", "first_node", "epsilon", "problems")
"""The keys of a command's table that are not the user's own fields."""
LISTS = ("depends", "problems")
"""The keys whose lists are one value, and no sweep."""

_EXAMPLE = '"./solver {graph} {source} {target}"'


@dataclass(frozen=True)
class Command:
    """A program with its arguments. All paths are absolute."""

    program: Path
    words: tuple[str, ...]
    """The arguments, with their fields in braces."""
    folder: Path
    """Where it runs."""
    files: tuple[Path, ...]
    """What it is made of, beside the program: a script, and all that `depends` names."""
    installed: bool
    """Whether the program was found on the PATH."""
    problems: tuple[str, ...] = ()
    """The types of problem that it was written for, if its table says so."""

    @property
    def name(self) -> str:
        return self.program.name

    @property
    def fields(self) -> set[str]:
        return {field for word in self.words for field in _fields(word)}

    def filled(self, values: Mapping[str, Any]) -> list[str]:
        """The words to run. One whose field holds a list comes once for each of its values."""
        return [str(self.program), *(w for word in self.words for w in _filled(word, values))]


def command_of(table: Mapping[str, Any], folder: Path) -> Command:
    """Check a table that has one value for each key, and find its files from `folder`."""
    first, *words = _split(table["command"])
    own = {key: value for key, value in table.items() if key not in KEYS}
    _check_fields([first, *words], own)
    arguments.switch("heuristic", table.get("heuristic", False))
    arguments.whole("first_node", table.get("first_node", 1), most=1)
    named = [] if set(_fields(first)) - own.keys() else _filled(first, own)
    if len(named) != 1:
        raise InputError(f"command must begin with a program, as in {_EXAMPLE}.")
    folder = folder.absolute()
    program, installed = _program(named[0], folder)
    files = _dependencies(table.get("depends", []), folder)
    if installed or not program.is_relative_to(folder):
        # An interpreter's script is the real program.
        script = next((word for word in words if not word.startswith("-")), "")
        if script and os.path.isfile(folder / script):  # noqa: PTH113 (a word may be too long)
            files.append(_located(folder, script))
    problems = _problem_names(table.get("problems", []))
    return Command(program, tuple(words), folder, tuple(dict.fromkeys(files)), installed, problems)


def _problem_names(given: object) -> tuple[str, ...]:
    names = tuple(given) if isinstance(given, list | tuple) else (given,)
    served = [name for name, kind in PROBLEMS.items() if issubclass(kind, AdditiveProblem)]
    for name in names:
        if name not in served:
            raise InputError(f"problems: {unknown('problem for a command', name, served)}")
    return names


def _split(text: object) -> list[str]:
    if not isinstance(text, str) or not text.strip() or "\0" in text:
        raise InputError(f"command is {show(text)}, but it must be text such as {_EXAMPLE}.")
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"command cannot be split into words: {str(error).lower()}.") from None


def _fields(word: str) -> list[str]:
    try:
        parts = [part[1:] for part in Formatter().parse(word) if part[1] is not None]
        if all(name and not (form or conversion) for name, form, conversion in parts):
            return list(dict.fromkeys(str(name) for name, _, _ in parts))
    except ValueError:
        pass
    raise InputError(
        f"The command's word {show(word)} has braces that hold no field's name. Write a field as "
        "{source}, and a brace itself twice."
    )


def _check_fields(words: list[str], own: Mapping[str, Any]) -> None:
    used = dict.fromkeys(field for word in words for field in _fields(word))
    for field in used:
        if field not in FIELDS and field not in own:
            raise unknown("command field", field, [*FIELDS, *own])
    for key, value in own.items():
        if key in FIELDS:
            raise InputError(f"mosp fills in {{{key}}} itself. Give your own key another name.")
        if key not in used:
            refusal = unknown("command key", key, [*KEYS, "name", "time_limit", "memory_limit"])
            raise InputError(f"{refusal} A key of your own must stand in the command, in braces.")
        if isinstance(value, Mapping) or "\0" in str(value):
            raise InputError(f"{key} is {show(value)}, but a field must be a number or text.")


def _filled(word: str, values: Mapping[str, Any]) -> list[str]:
    fields, parts = _fields(word), list(Formatter().parse(word))
    listed = (values[f] if isinstance(values[f], list) else [values[f]] for f in fields)
    chosen = (dict(zip(fields, each, strict=True)) for each in itertools.product(*listed))
    return [
        "".join(text + (_text(choice[field]) if field else "") for text, field, _, _ in parts)
        for choice in chosen
    ]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _located(folder: Path, name: str | os.PathLike[str]) -> Path:
    """Links are not followed: an interpreter finds its environment by the name it is called."""
    return Path(os.path.normpath(folder / expanded(name)))


def _program(name: str, folder: Path) -> tuple[Path, bool]:
    """The program's file, and whether it is an installed one. One in `folder` comes first."""
    file = _located(folder, name)
    if found := shutil.which(file):
        return Path(found), False
    if Path(name).name == name and (found := shutil.which(name)):
        return Path(found).absolute(), True
    if os.path.isfile(file):  # noqa: PTH113
        raise InputError(
            f"{file} is not executable. Give it that right with chmod +x, or put its interpreter "
            "first in the command."
        )
    where = f"in {folder} or on the PATH" if Path(name).name == name else f"({file})"
    raise InputError(f"There is no program {show(name)} {where}. Build it, or correct the command.")


def _dependencies(given: object, folder: Path) -> list[Path]:
    """The files that `depends` names, with all those inside a folder."""
    files = []
    for name in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(name, str | os.PathLike):
            raise InputError(f'depends holds {show(name)}. Give files, as in ["weights.txt"].')
        found = _located(folder, name)
        if os.path.isdir(found):  # noqa: PTH112
            inside = (each for each in found.rglob("*") if "__pycache__" not in each.parts)
            files += sorted(each for each in inside if each.is_file())
        elif os.path.isfile(found):  # noqa: PTH113
            files.append(found)
        else:
            raise InputError(f"depends names {show(str(name))}, but there is no file {found}.")
    return files
