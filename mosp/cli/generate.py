"""`mosp generate`."""

import dataclasses
from pathlib import PurePath
from typing import Annotated

import typer

from instances.problems.base.query import PathProblem
from mosp import catalog
from mosp.cli.flags import Adding, Generating, flag, given, with_groups
from mosp.cli.targets import check_target
from mosp.cli.terminal import say
from mosp.display.words import describe


@with_groups
def generate(
    *,
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help=f"One of {', '.join(catalog.GENERATORS)}.")
    ],
    out: Annotated[
        str,
        flag(
            "Output",
            "FILE",
            ".graphml keeps the map and the problem; .csv, .parquet and .gr hold the arcs alone.",
            "--out",
            "-o",
        ),
    ],
    generating: Generating,
    adding: Adding,
) -> None:
    """Write a seeded network to a file.

    Example: mosp generate terrain --rows 50 --cols 20 --seed 1 -o terrain.graphml
    """
    check_target(out, ())
    network = catalog.Source(generate=kind, options=given(generating, adding)).load()
    network.write(out, lossy=True)
    say(f"Wrote {out}: {network.num_nodes:,} nodes, {network.num_arcs:,} arcs.")
    problem, suffixes = network.default_problem, set(PurePath(out.lower()).suffixes[-2:])
    assert isinstance(problem, PathProblem)
    if suffixes & {".graphml", ".xml"}:
        say(f"Its problem is {describe(problem)}.")
        return
    if suffixes & {".gr", ".dimacs"}:
        source, target = (network.index_of(end) + 1 for end in (problem.source, problem.target))
        problem = dataclasses.replace(problem, source=source, target=target)
        is_grid = kind not in ("netmaker", "roadmap")
        say(f"Its nodes are numbered from 1{', row by row' * is_grid}.")
    if network.undirected:
        say("Each link is written as two arcs.")
    say("Only a .graphml file keeps the problem. On this one, state it:")
    say(catalog.compare_command(catalog.Source([out]), problem))
