"""A network as CSV or TSV."""

import csv
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instances.base.errors import InputError, show
from instances.formats import losses
from instances.formats.literals import savable
from instances.formats.sources.source import Source
from instances.formats.spreadsheets import spreadsheet_text
from instances.formats.tables.delimited import read_delimited
from instances.formats.tables.ends import end_names
from instances.formats.tables.rows import COMMENT_MARKS
from instances.network import Network
from instances.network.columns import is_empty

_BLOCK = 2**16


def csv_losses(delimiter: str, network: Network) -> Iterator[str]:
    """What of `network` would not read back."""
    yield from losses.in_table(network)
    # Only reading the text back shows for certain which labels and cells would change.
    text = "".join(csv_lines(delimiter, network)).encode(errors="backslashreplace")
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
    for old, new in zip(map(savable, given), read, strict=True):
        is_spelled = isinstance(old, bool) and str(old) == new
        if not (is_spelled or (is_empty(old) and is_empty(new)) or _same(old, new)):
            return f"{show(old)[:60]} would become {show(new)}"
    return None


def _same(old: Any, new: Any) -> bool:
    return isinstance(old, str | int | float) and old == new


def csv_lines(delimiter: str, network: Network) -> Iterator[str]:
    labels = [_cell(label) for label in network.nodes]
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
            columns.append(cells if values.dtype.kind == "i" else list(map(_cell, cells)))
        table.writerows(zip(*columns, strict=True))
        yield text.getvalue()
        text.seek(0)
        text.truncate()


def _cell(value: Any) -> Any:
    cell = value if type(value) in (int, float) else savable(value)
    if is_empty(cell):
        return ""
    return cell if type(cell) in (int, float) else spreadsheet_text(str(cell))
