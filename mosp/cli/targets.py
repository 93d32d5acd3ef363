"""The files that a command writes: checked before any long work, and named afterwards."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from instances.base.errors import InputError
from instances.base.files import expanded
from mosp.cli.terminal import tell

PICTURES = ("png", "pdf", "svg")


def check_target(path: str | None, inputs: Iterable[str], suffixes: Sequence[str] = ()) -> None:
    """Refuse a file that cannot be written, that is an input, or that has none of `suffixes`."""
    if path is None:
        return
    target = expanded(path)
    if suffixes and target.suffix.lower().removeprefix(".") not in suffixes:
        listed = ", ".join(f".{suffix}" for suffix in suffixes)
        raise InputError(f"Cannot tell what to write to {path}. End its name in one of {listed}.")
    try:
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Make it.")
        if target.exists() and any(Path(f).exists() and target.samefile(f) for f in inputs):
            raise InputError(f"Cannot write {path}: it is an input. Choose another name.")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error


def save_answer(
    write: Callable[[str], None], paths: Iterable[str | None], *, is_empty: bool, quiet: bool
) -> None:
    """`write` each file that is asked for, but no picture of an answer without paths."""
    written = []
    for path in filter(None, paths):
        if is_empty and Path(path).suffix.lower()[1:] in PICTURES:
            tell(f"Warning: There is no path to draw, so {path} is not written.")
        else:
            write(path)
            written.append(path)
    if written and not quiet:
        tell(f"Wrote {', '.join(written)}.")
