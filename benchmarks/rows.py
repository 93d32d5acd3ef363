"""How a script runs its rows, and prints their figures.

A row is a function that checks its answers and yields figures. Each runs in a process of its own,
so that it finds nothing warm and has its own peak memory. A row that takes the data folder gets
its own yardstick too: the mean of one before it and one after.
"""

import inspect
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

from yardstick import peak_memory, yardstick


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    target: float | None = None
    unit: str = "seconds"
    """Seconds are printed as yardsticks, and any other unit as it is."""
    at_least: bool = False
    note: str = ""

    @property
    def missed(self) -> bool:
        if self.target is None:
            return False
        return not (self.value >= self.target if self.at_least else self.value <= self.target)

    def in_yardsticks(self, seconds: float) -> "Figure":
        if self.unit != "seconds":
            return self
        return replace(self, value=self.value / seconds, unit="yardsticks")

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        line = f"  {self.work}: {value} {self.unit}"
        if self.target is not None:
            line += f" (target {self.target:g}: {'MISSED' if self.missed else 'met'})"
        return f"{line}; {self.note}" if self.note else line


Row = Callable[..., Iterator[Figure]]


def check(holds: object, what: object) -> None:
    if not holds:
        raise SystemExit(f"Wrong answer: {what}")


def memory(work: str, target: float | None = None) -> Figure:
    """The most memory that the row has held so far."""
    return Figure(f"{work}, peak memory", peak_memory() / 1e9, target, "GB")


def show_table(header: list[str], lines: Iterable[list[object]]) -> None:
    """Print a table as the manual has it, a line at a time."""
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for cells in lines:
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def _takes_data(row: Row) -> bool:
    return bool(inspect.signature(row).parameters)


def _run(name: str, row: Row, folder: list[str]) -> bool:
    """Print the row's figures, and say whether they meet their targets."""
    if _takes_data(row):
        data = Path(*folder)
        before, figures = yardstick(data), list(row(data))
        seconds = (before + yardstick(data)) / 2
        name += f": yardstick {seconds * 1e3:.1f} ms"
        figures = [figure.in_yardsticks(seconds) for figure in figures]
    else:
        figures = list(row())
    print(name, *figures, sep="\n", flush=True)
    return not any(figure.missed for figure in figures)


def named(*rows: Row) -> dict[str, Row]:
    return {row.__name__.replace("_", "-"): row for row in rows}


def main(usage: str, rows: Mapping[str, Row], usual: list[str] | None = None) -> NoReturn:
    """Run the rows on the command line, or else the usual ones, which by default are all.

    The exit code is 1 if an answer is wrong or a target is missed.
    """
    count = int(any(map(_takes_data, rows.values())))
    folder, chosen = sys.argv[1:][:count], [n.replace("_", "-") for n in sys.argv[1:][count:]]
    if sum(Path(name).is_dir() for name in folder) < count or not set(chosen) <= set(rows):
        raise SystemExit(f"{usage}\nRows: {', '.join(rows)}")
    if len(chosen) == 1:
        raise SystemExit(not _run(chosen[0], rows[chosen[0]], folder))
    commands = [[sys.executable, sys.argv[0], *folder, name] for name in chosen or usual or rows]
    failures = [command for command in commands if subprocess.run(command).returncode]
    raise SystemExit(bool(failures))
