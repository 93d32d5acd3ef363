"""`mosp generate`."""

from typing import Annotated

import typer

from instances.output.words import describe
from mosp import catalog
from mosp.cli.flags import Generating, flag, given, with_groups
from mosp.cli.targets import check_target
from mosp.cli.terminal import say


@with_groups
def generate(
    *,
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help=f"One of {', '.join(catalog.GENERATORS)}.")
    ],
    out: Annotated[
        str,
        flag("Output", "FILE", ".graphml keeps cells, map and ends; or .csv, .gr.", "--out", "-o"),
    ],
    generating: Generating,
) -> None:
    """Write a seeded network to a file.

    Example: mosp generate terrain --rows 50 --cols 20 --seed 1 -o terrain.graphml
    """
    check_target(out, ())
    network = catalog.Source(generate=kind, options=given(generating)).load()
    network.write(out, lossy=True)
    say(f"Wrote {out}: {network.num_nodes:,} nodes, {network.num_arcs:,} arcs.")
    if network.default_problem:
        kept = "" if ".graphml" in out.lower() else ", which only a .graphml file keeps"
        say(f"Its problem is {describe(network.default_problem)}{kept}.")
