"""The command `python -m soak`."""

import math
import time
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

import mosp
from soak.cases import Selection, Side
from soak.discovery import modules
from soak.processes import CORES
from soak.running import run
from soak.tally import Tally

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def _among(flag: str, given: list[str] | None, known: Collection[str]) -> list[str]:
    for name in given or []:
        if name not in known:
            raise typer.BadParameter(f"{name} is not one of {', '.join(known)}.", param_hint=flag)
    return given or []


@app.command()
def soak(
    programs: Annotated[int, typer.Option(min=0, help="The number of program cases.")] = 20_000,
    graphs: Annotated[int, typer.Option(min=0, help="The number of graph cases.")] = 200_000,
    stopped: Annotated[
        int | None, typer.Option(min=0, help="Stopped cases; by default 1 for each 40 others.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Another seed gives other cases.")] = 1,
    seconds: Annotated[float, typer.Option(min=0, help="Stop after this time.")] = math.inf,
    processes: Annotated[int, typer.Option(min=1, help="Worker processes.")] = CORES,
    problem: Annotated[list[str] | None, typer.Option(help="Only these problems.")] = None,
    method: Annotated[list[str] | None, typer.Option(help="Only these methods.")] = None,
    kind: Annotated[list[str] | None, typer.Option(help="Only these kinds of case.")] = None,
    solver: Annotated[list[str] | None, typer.Option(help="In place of highs and cbc.")] = None,
    scripts: Annotated[int, typer.Option(min=0, help="Print so many faults as scripts.")] = 5,
) -> None:
    """Set every method against enumeration in exact fractions. Repeat a filter to name several."""
    selection = Selection(
        seed,
        _among("--solver", solver, mosp.solvers()) if solver else Selection.solvers,
        _among("--problem", problem, modules("soak.problems")),
        method or (),
        _among("--kind", kind, modules("soak.kinds")),
    )
    print(f"mosp in {Path(mosp.__file__).parent}, seed {seed}\n", flush=True)
    stopped = (programs + graphs) // 40 if stopped is None else stopped
    counts: dict[Side, int] = {"program": programs, "graph": graphs, "stopped": stopped}
    tally, start, console = Tally(), time.perf_counter(), Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("0 wrong", total=sum(counts.values()))
        for part in run(selection, counts, seconds, processes):
            tally.add(part)
            progress.update(bar, advance=part.cases.total(), description=tally.summary())
    took = time.perf_counter() - start
    if not tally.cases:
        raise typer.BadParameter("No case ran. Loosen the filters, or raise the counts.")
    for line in (*tally.table(), "", *tally.failures(scripts)):
        print(line)
    print(f"{tally.summary()}, in {took:.0f} s")
    if tally.faults:
        raise typer.Exit(1)
    _among("--method", method, sorted(tally.methods()))
