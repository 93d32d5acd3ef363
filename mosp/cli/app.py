"""The commands, and how their errors end."""

import itertools
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from instances.errors import InputError, SolverError
from mosp.cli import study
from mosp.cli.compare import compare
from mosp.cli.distribution import distribution
from mosp.cli.export import export
from mosp.cli.generate import generate
from mosp.cli.info import info
from mosp.cli.reproduce import reproduce
from mosp.cli.solve import solve
from mosp.cli.terminal import Exit, plain_messages, say, tell

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 answered, 1 methods disagree or a solver failed, 2 bad input, "
    "3 stopped at a limit.",
)
for command in (compare, solve, distribution, info, generate, export, reproduce):
    app.command()(command)
app.add_typer(study.app, name="study")


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", metavar=" ", help="Print the version.")
    ] = False,
) -> None:
    """Multicriteria and stochastic shortest paths, as programs and by graph algorithms.

    Start with: mosp compare
    """
    if version:
        from importlib import metadata

        say(f"mosp {metadata.version('mosp')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        say(context.get_help())


def _with_values(arguments: Sequence[str]) -> list[str]:
    """`--elevation` may come without a layer, and Typer has no flags whose value is optional."""
    return [
        "--elevation=true" if word == "--elevation" and following.startswith("-") else word
        for word, following in itertools.pairwise([*arguments, "-"])
    ]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, by default that of `sys.argv`, and give its exit status."""
    try:
        with plain_messages():
            app(_with_values(sys.argv[1:] if arguments is None else arguments), prog_name="mosp")
    except SystemExit as ending:
        if ending.code == Exit.INTERRUPTED:
            tell("Interrupted.")
        return int(ending.code or Exit.ANSWERED)
    except (InputError, SolverError) as error:
        tell(f"Error: {error}")
        return int(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.WRONG)
    except MemoryError:
        tell("Error: The memory ran out. Ask a smaller problem, or set --memory-limit.")
        return int(Exit.STOPPED)
    return int(Exit.ANSWERED)
