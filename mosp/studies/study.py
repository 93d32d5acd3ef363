"""A study as users state it, in Python or in a TOML file."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from instances.base import arguments
from instances.base.doors import door
from instances.base.errors import InputError, unknown
from instances.base.files import expanded
from mosp.harness.sweeps import keyed, within

if TYPE_CHECKING:
    import pandas as pd

    from mosp.studies.planning import Plan

File: TypeAlias = str | os.PathLike[str]

_KEYS = (
    *("name", "repeats", "solver", "solver_options", "time_limit", "memory_limit", "threads"),
    *("instances", "problems", "methods"),
)


class _Unnamed(str):
    """The default solver, which a user's function does not get in place of its own default."""


_HIGHS = _Unnamed("highs")


class Study:
    """Every method on every problem on every instance, checked against each other and timed.

    The arguments are the keys of a study file, with a dict for each table. A list in place of a
    value is a sweep: the study runs once with each entry.

    Args:
        instances: The networks. Each is a `Network`, or a dict such as
            `{"generate": "terrain", "rows": 50}` or `{"files": "roads/*.csv"}`.
        problems: What to find on each. An entry is a problem's name, a `Problem`, or a dict such as
            `{"problem": "compromise", "p": 2}`. The default is the instance's own problem, or else
            the Pareto front.
        methods: How to find it. An entry is a method's name, a dict such as
            `{"method": "lp4", "relax": True}`, or a function `(network, problem)` that returns a
            list of nodes or a `Result`.
        name: The title of the report.
        repeats: How often each method is timed on each problem.
        solver: The solver of the programs, by default `"highs"`.
        time_limit: The most seconds for one run.
        memory_limit: The most memory for one run, in bytes or as text such as `"2GB"`. By default,
            a machine's workers share half of its free memory.
        threads: How many threads one run may use.
        solver_options: The solver's options, under its own names.

    Examples:
        >>> study = mosp.Study(
        ...     instances=[{"generate": "terrain", "rows": 5, "cols": [5, 10]}],
        ...     problems=[{"problem": "compromise", "p": [1, 2]}],
        ...     methods=["graph", "program"],
        ... )
        >>> study.plan()["method"].tolist()[:4]
        ['dijkstra', 'lp1 (highs)', 'labels', 'np1 (highs)']
    """

    def __init__(
        self,
        instances: Any,
        problems: Any = ({},),
        methods: Any = ("graph", "program"),
        *,
        name: str = "study",
        repeats: int = 1,
        solver: str | Iterable[str] = _HIGHS,
        time_limit: float | Iterable[float] | None = None,
        memory_limit: float | str | Iterable[float | str] | None = None,
        threads: int | Iterable[int] = 1,
        solver_options: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    ) -> None:
        self.name = str(name)
        self._repeats = arguments.whole("repeats", repeats, least=1)
        self._tables = {
            "instances": _entries("instances", instances),
            "problems": _entries("problems", problems),
            "methods": _entries("methods", methods),
        }
        self._shared = {
            "solver": None if solver is _HIGHS else solver,
            "solver_options": solver_options,
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "threads": threads,
        }
        self._file: Path | None = None

    @classmethod
    def read(cls, path: File) -> Self:
        """Read a study from a TOML file.

        Args:
            path: The file. The study's networks and modules are looked for beside it.

        Examples:
            >>> with open("sizes.toml", "w") as file:
            ...     print('instances = [{ generate = "terrain", cols = [4, 8] }]', file=file)
            >>> mosp.Study.read("sizes.toml")
            <Study: sizes>
        """
        file = expanded(path)
        with within(str(path)):
            try:
                table = keyed(tomllib.loads(file.read_text(encoding="utf-8-sig")))
            except OSError as error:
                raise InputError(f"{error.strerror}.") from error
            except (ValueError, RecursionError) as error:
                raise InputError(f"it is not TOML in UTF-8: {error}.") from error
            for key in table:
                if key not in _KEYS:
                    raise unknown("study key", key, _KEYS)
            study = cls(**{"name": file.stem, "instances": (), **table})
        study._file = file.absolute()
        return study

    def plan(self) -> pd.DataFrame:
        """Check the whole study, and list its runs without doing them.

        Where a method does not apply, `skip` gives the reason.

        Examples:
            >>> study = mosp.Study(mosp.example(), mosp.Pareto(1, 5), ["labels", "dijkstra"])
            >>> study.plan()["skip"].notna().tolist()
            [False, True]
        """
        from mosp.studies.exporting import plan_frame

        with self._planned() as plan:
            return plan_frame(plan.runs)

    def run(
        self,
        store: File,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        retry: bool = False,
        progress: bool = False,
    ) -> pd.DataFrame:
        """Do the runs that the store lacks, and return one row for each run.

        Args:
            store: The SQLite file that keeps the runs. It is made if it does not exist.
            workers: How many processes of this machine to run on. The default is one, for clean
                timings.
            scheduler: The address of a Dask scheduler, to run on its cluster.
            retry: Do again the runs that crashed or were skipped.
            progress: Show a line of progress, where standard error is a terminal.

        Examples:
            >>> study = mosp.Study(mosp.example(), mosp.Pareto(1, 5), ["labels", "enumerate"])
            >>> study.run("runs.sqlite")[["method", "points", "verdict"]]
                  method  points verdict
            0     labels       2   agree
            1  enumerate       2   agree
        """
        from mosp.studies.running import run

        run(self, store, workers=workers, scheduler=scheduler, retry=retry, progress=progress)
        return self.export(store)

    @staticmethod
    def export(store: File, *, earlier: bool = False) -> pd.DataFrame:
        """A DataFrame with one row for each stored run.

        Args:
            store: The SQLite file that `run` filled.
            earlier: Add the runs that are no longer part of the study.

        Examples:
            >>> study = mosp.Study(mosp.example(), mosp.Pareto(1, 5), ["labels", "enumerate"])
            >>> runs = study.run("runs.sqlite")
            >>> mosp.Study.export("runs.sqlite")["costs"][0]
            [[6, 6, 2], [7, 5, 2]]
        """
        from mosp.studies.exporting import frame
        from mosp.studies.store import opened

        with opened(store) as runs:
            return frame(runs.rows(earlier=earlier))

    @staticmethod
    def report(
        store: File,
        *paths: File,
        shift: float = 0.01,
        by: str | Sequence[str] | None = None,
        show: str | Sequence[str] | None = None,
    ) -> None:
        """Write a study's report.

        Args:
            store: The SQLite file that `run` filled.
            *paths: The files to write: the page (`.html`), the tables (`.tex`, `.md`), the figures
                (`.pdf`), or the first figure (`.png`, `.svg`).
            shift: The shift of the geometric means, in seconds.
            by: The keys that make the main table's rows, as in `"cols,problem"`.
            show: The figures in that table, as in `"seconds,nodes"`.

        Examples:
            >>> study = mosp.Study(mosp.example(), mosp.Pareto(1, 5), ["labels", "enumerate"])
            >>> runs = study.run("runs.sqlite")
            >>> mosp.Study.report("runs.sqlite", "tables.md", "tables.tex", show="seconds,points")
        """
        door("Study.report")(store, paths, shift, by, show)

    @contextmanager
    def _planned(self, *, here: bool = True) -> Iterator[Plan]:
        """The checked plan. If it is to run `here`, this machine must have the solvers."""
        from mosp.studies.methods import check_solvers
        from mosp.studies.planning import Plan

        folder = self._file.parent if self._file else Path.cwd()
        with Plan(self._tables, self._shared, folder) as plan:
            with within(self._file.name if self._file else self.name):
                plan.build(self._repeats)
                if here:
                    check_solvers(set(filter(None, (run.job.needed_solver for run in plan.runs))))
            yield plan

    def __repr__(self) -> str:
        return f"<Study: {self.name}>"


def _entries(kind: str, given: Any) -> list[Any]:
    """A list of tables, also from a single one."""
    is_one = isinstance(given, str | Mapping) or hasattr(given, "is_multigraph")
    entries = [given] if is_one or not isinstance(given, Iterable) else list(given)
    if not entries:
        raise InputError(f"The study has no {kind}. Add a table [[{kind}]].")
    return entries
