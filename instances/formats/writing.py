"""Networks to files. A format that cannot hold a network says what it would lose."""

import csv
import io
import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from instances import arguments
from instances.columns import is_empty
from instances.errors import InputError, show, unknown
from instances.files import replacing, spreadsheet_text
from instances.formats.dimacs.reading import NAMES_COMMENT
from instances.formats.graphml.literals import plain
from instances.formats.graphml.writing import graphml_lines, graphml_losses
from instances.formats.sources.compression import SUFFIXES
from instances.formats.sources.source import Source
from instances.formats.tables.delimited import read_delimited
from instances.formats.tables.ends import end_names
from instances.formats.tables.rows import COMMENT_MARKS
from instances.network import Network

_BY_SUFFIX = {".graphml": "graphml", ".xml": "graphml", ".csv": "csv", ".tsv": "csv"}
_BY_SUFFIX |= {".gr": "dimacs", ".dimacs": "dimacs"}
_BLOCK = 2**16


def write(network: Network, path: str | os.PathLike[str], format: str | None, lossy: bool) -> None:
    """See `Network.write`."""
    lossy = arguments.switch("lossy", lossy)
    with replacing(path) as draft:
        packer = SUFFIXES.get(draft.suffix.lower())
        suffix = Path(draft.stem if packer else draft.name).suffix.lower()
        if format is None and suffix not in _BY_SUFFIX:
            raise InputError(
                f"Cannot tell a format from the name {path}. End it in .graphml, .csv, .tsv or .gr."
            )
        format = format or _BY_SUFFIX[suffix]
        losses, lines = _writer(format, "\t" if suffix == ".tsv" else ",")
        lost = [] if lossy else [*_own_losses(network), *losses(network)]
        if lost:
            holds = format != "graphml" and not [*_own_losses(network), *graphml_losses(network)]
            remedy = "Write .graphml, which holds it all, or give" if holds else "Give"
            raise InputError(
                f"Cannot write {path}: {format} would lose {'; '.join(lost)}. {remedy} "
                "lossy=True to write the rest."
            )
        opener = packer.open if packer else open
        with opener(draft, "wt", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(lines(network))


def _writer(
    format: str, delimiter: str
) -> tuple[Callable[[Network], Iterable[str]], Callable[[Network], Iterable[str]]]:
    """A format's function that names its losses, and the one that gives its text."""
    match format:
        case "graphml":
            return graphml_losses, graphml_lines
        case "csv":
            return partial(_csv_losses, delimiter), partial(_csv_lines, delimiter)
        case "dimacs":
            return _dimacs_losses, _dimacs_lines
    raise unknown("format to write", format, ["graphml", "csv", "dimacs"])


def _own_losses(network: Network) -> list[str]:
    """What a subclass adds, which no format holds."""
    kind = type(network)
    return [f"its {name}" for name in kind.__annotations__] if kind is not Network else []


def _beyond_arcs(network: Network) -> Iterator[str]:
    """What a mere list of arcs cannot say."""
    if network.undirected:
        yield "that it is undirected"
    if network.zones:
        yield f"its {len(network.zones):,} zones"
    if network.geometry:
        yield "its coordinates"
    if network.default_problem:
        yield "its default problem"


def _used(network: Network) -> Any:
    used = np.zeros(network.num_nodes, dtype=bool)
    used[network.tails] = used[network.heads] = True
    return used


def _csv_losses(delimiter: str, network: Network) -> Iterator[str]:
    yield from _beyond_arcs(network)
    if not (used := _used(network)).all():
        yield f"its nodes without arcs, such as {show(network.nodes[int(used.argmin())])}"
    # Only reading the text back shows for certain which labels and cells would change.
    text = "".join(_csv_lines(delimiter, network)).encode(errors="backslashreplace")
    try:
        with warnings.catch_warnings(action="ignore"):
            back = read_delimited(Source(Path("the table"), "", text))
    except InputError as error:
        yield f"its meaning ({str(error).rstrip('.')})"
        return
    if back.num_arcs != network.num_arcs:
        yield "arcs whose labels look like a header"
        return
    for ends, read in ((network.tails, back.tails), (network.heads, back.heads)):
        if change := _change(network.nodes.take(ends), back.nodes.take(read)):
            yield f"its node labels ({change})"
            break
    for name in network.columns:
        if name not in back.columns:
            yield f"the name of column {show(name)}"
        elif change := _change(network.column(name).tolist(), back.column(name).tolist()):
            yield f"cells of column {show(name)} ({change})"


def _change(given: list[Any], read: list[Any]) -> str | None:
    """The first value that reads back as another, in words."""
    if given == read:
        return None
    for old, new in zip(map(plain, given), read, strict=True):
        is_spelled = isinstance(old, bool) and str(old) == new
        if not (is_spelled or (is_empty(old) and is_empty(new)) or _same(old, new)):
            return f"{show(old)[:60]} would become {show(new)}"
    return None


def _same(old: Any, new: Any) -> bool:
    return isinstance(old, str | int | float) and old == new


def _csv_lines(delimiter: str, network: Network) -> Iterator[str]:
    labels = [_csv_cell(label) for label in network.nodes]
    is_marked = any(str(label).lstrip().startswith(COMMENT_MARKS) for label in labels)
    text = io.StringIO()
    quoting: Any = csv.QUOTE_NONNUMERIC if is_marked else csv.QUOTE_MINIMAL
    table = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    table.writerow(map(spreadsheet_text, [*end_names(network.columns), *network.columns]))
    for start in range(0, network.num_arcs + 1, _BLOCK):
        block = slice(start, start + _BLOCK)
        ends = (network.tails, network.heads)
        columns = [[labels[node] for node in end[block].tolist()] for end in ends]
        for values in (network.column(name)[block] for name in network.columns):
            cells = values.tolist()
            columns.append(cells if values.dtype.kind == "i" else list(map(_csv_cell, cells)))
        table.writerows(zip(*columns, strict=True))
        yield text.getvalue()
        text.seek(0)
        text.truncate()


def _csv_cell(value: Any) -> Any:
    cell = value if type(value) in (int, float) else plain(value)
    if is_empty(cell):
        return ""
    return cell if type(cell) in (int, float) else spreadsheet_text(str(cell))


def _first_number(network: Network) -> int | None:
    """Whether nodes are numbered from 1 or 0. Only an arc at 0 shows a reader the latter."""
    labels = list(network.nodes)
    if labels == list(range(1, len(labels) + 1)):
        return 1
    return 0 if labels == list(range(len(labels))) and _used(network)[0] else None


def _dimacs_losses(network: Network) -> Iterator[str]:
    yield from _beyond_arcs(network)
    if _first_number(network) is None:
        yield f"its node labels (they would become 1 to {network.num_nodes})"
    for name in network.columns:
        if network.column(name).dtype == object or not network.num_arcs:
            yield f"column {show(name)}"


def _dimacs_lines(network: Network) -> Iterator[str]:
    names = [name for name in network.columns if network.column(name).dtype != object]
    first = 0 if _first_number(network) == 0 else 1
    yield f"{NAMES_COMMENT}{json.dumps(names)}\np sp {network.num_nodes} {network.num_arcs}\n"
    columns = [network.tails + first, network.heads + first, *map(network.column, names)]
    line = "a" + " %r" * len(columns) + "\n"
    for start in range(0, network.num_arcs, _BLOCK):
        rows = zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
        yield "".join(line % row for row in rows)
