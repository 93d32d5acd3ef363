"""The commands, and how their errors end."""

import importlib
import itertools
import os
import sys
import threading
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any

import typer

from instances.base.errors import InputError, SolverError
from instances.base.spelling import spelling_for
from mosp.cli.terminal import Exit, plain_messages, say, tell

COMMANDS = {
    "compare": "Check programs and graph algorithms against each other.",
    "solve": "Answer one problem.",
    "distribution": "The shortest length's distribution, for random arcs.",
    "info": "Show what a file holds.",
    "generate": "Write a seeded network.",
    "export": "Write a formulation as an LP or MPS file.",
    "study": "Run an experiment, and make its tables and figures.",
    "reproduce": "Regenerate the papers' tables and figures.",
}
"""Each is a module here, with a Typer `app`, or a function of its name and perhaps an `EPILOG`."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, by default that of `sys.argv`, and give its exit status."""
    status = _run(_with_values(sys.argv[1:] if arguments is None else arguments))
    is_busy = sum(not thread.daemon for thread in threading.enumerate()) > 1
    if arguments is None and is_busy and status in (Exit.STOPPED, Exit.INTERRUPTED):
        # Python would wait for an abandoned solver, which can take seconds to notice.
        os._exit(status)
    return status


def _run(words: list[str]) -> int:
    try:
        with plain_messages(), spelling_for("command line"):
            wanted = next((word for word in words if word in COMMANDS), None)
            _parser(wanted)(words, prog_name="mosp")
    except SystemExit as ending:
        if ending.code != Exit.INTERRUPTED:
            return int(ending.code or Exit.ANSWERED)
    except KeyboardInterrupt:
        pass
    except (InputError, SolverError) as error:
        tell(f"Error: {error}")
        return int(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.WRONG)
    except MemoryError:
        tell("Error: The memory ran out. Ask a smaller problem, or set --memory-limit.")
        return int(Exit.STOPPED)
    tell("Interrupted.")
    return int(Exit.INTERRUPTED)


@cache
def _parser(wanted: str | None) -> Any:
    """Only the command that runs is imported, and Rich's help only for its groups of flags."""
    app = typer.Typer(
        callback=_root,
        invoke_without_command=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="rich" if wanted else None,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog="Exit status: 0 answered, 1 methods disagree or a solver failed, 2 bad input, "
        "3 stopped at a limit.",
    )
    for name, summary in COMMANDS.items():
        module: Any = importlib.import_module(f"mosp.cli.{name}") if name == wanted else None
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            add = app.command(name, short_help=summary, epilog=getattr(module, "EPILOG", None))
            add(getattr(module, name, lambda: None))
    return typer.main.get_command(app)


def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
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
