"""Tables in Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from instances.base.errors import InputError, show, warn
from instances.base.limits import MOST_SHEET_CELLS, check_bytes, check_memory
from instances.base.spelling import keyword
from instances.formats.sources.compression import read_within_limits, unpacking
from instances.formats.sources.source import Source
from instances.formats.tables.building import table_network
from instances.formats.tables.cells import Stored, is_value, tidy
from instances.formats.tables.delimited import split_lines
from instances.formats.tables.ends import named_ends, position_of
from instances.formats.tables.rows import COMMENT_MARKS, SAMPLE, Table, skipped
from instances.network import Network
from instances.network.extras import package_for

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]++)(?![^<>]{0,100}/>)""")
"""The address of a cell that holds something. Formatting alone lists whole columns of others."""

_OPEN_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)((?:\s[^<>]*+)?)/?>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["']([0-9]{1,20})""")
_BYTES_A_CELL = 100
_CLAIM = re.compile(rb"""(?:uniqueCount|-repeated)\s*=\s*["']([0-9]{9,})""")


def read_workbook(
    source: Source,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    tail: str | int | None = None,
    head: str | int | None = None,
) -> Network:
    """The table on `sheet`, or on the one sheet that holds arcs."""
    calamine = package_for(f"{source.name} is a workbook, which", "python_calamine", "excel")
    if source.data.startswith(b"PK"):
        _check_extent(source)
    with _parsing(source):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = book.sheet_names
        if sheet is not None:
            names = [names[position_of("sheet", sheet, "sheet", [name.strip() for name in names])]]
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names
        }
    start = skipped(source.name, skip_rows, max(map(len, sheets.values()), default=0))
    tables = {name: _table(source, name, cells, start) for name, cells in sheets.items()}
    table = _only_table(source, tables)
    return table_network(table, decimal, header, tail, head, skip_rows is not None)


@contextmanager
def _parsing(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, Warning):
        raise
    except BaseException as error:  # A panic in the reader's Rust is not an Exception.
        fault = f"it cannot be read as a workbook ({show(str(error))})."
        raise source.error(f"{fault} Save it again, without a password, or as CSV.") from None


def _check_extent(source: Source) -> None:
    """The reader allocates a sheet's whole rectangle, and ends the process if it cannot."""
    total = 0
    with unpacking(source.name), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for member in archive.infolist():
            with archive.open(member) as stream:
                part = read_within_limits(source.name, stream, lambda: len(source.data))
            total += len(part)
            check_bytes(source.name, total, len(source.data))
            cells = _open_extent(part) if member.filename == "content.xml" else _extent(part)
            if _CLAIM.search(part) or cells > MOST_SHEET_CELLS:
                raise source.error(
                    f"a sheet spans more than {MOST_SHEET_CELLS:,} cells, which is the limit. "
                    "Delete stray cells far from the table, or save it as CSV."
                )
            check_memory(source.name, _BYTES_A_CELL * cells)


def _extent(part: bytes) -> int:
    """The cells of the rectangle that holds all the cells which a sheet lists."""
    letters, rows = set(), 0
    for match in _CELL.finditer(part):
        letters.add(match[1].upper())
        rows = max(rows, int(match[2][:20]))
    last = max(letters, key=lambda column: (len(column), column), default=b"")
    return rows * sum((letter - 64) * 26**k for k, letter in enumerate(reversed(last[:20])))


def _open_extent(part: bytes) -> int:
    """The same for the largest OpenDocument sheet, whose cells have repeats and no addresses."""
    largest = row = column = width = 0
    for match in _OPEN_TAG.finditer(part):
        tag, attributes = match.groups()
        count = int(repeats[1]) if (repeats := _REPEATS.search(attributes)) else 1
        if tag == b"table":
            row = width = 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                width = max(width, column)
                largest = max(largest, row * width)
    return largest


def _table(source: Source, name: str, cells: list[list[Any]], start: int) -> Table:
    place = f"{source.name}, sheet {show(name)}"
    rows = [tuple(map(_text, row)) for row in cells]
    rows[:start] = [("",) * len(row) for row in rows[:start]]
    if all(len(row) == 1 for row in rows):
        # Lines of CSV, pasted into the first column.
        return split_lines(source, place, [row[0].replace("\r", " ") for row in rows], None)
    table = Table(source, place)
    for line, row in enumerate(rows, start=1):
        if any(row):
            table.rows.append(row)
            table.lines.append(line)
            if row[0].startswith(COMMENT_MARKS) and not any(row[1:]):
                table.marked.add(line)
    return table


def _text(cell: object) -> str:
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return tidy(str(cell)).strip()
    return Stored(int(cell) if abs(cell) < 2**53 and cell == int(cell) else cell)


def _only_table(source: Source, tables: dict[str, Table]) -> Table:
    """The one sheet that names two ends; or else the one that has a table at all."""
    filled = {
        name: table
        for name, table in tables.items()
        if any(sum(map(bool, row)) > 1 for row in table.rows[:SAMPLE])
    }
    if not filled:
        raise source.error("it holds no table. Give one row for each arc: from, to, costs.")
    named = [name for name, table in filled.items() if any(map(named_ends, table.rows[:SAMPLE]))]
    chosen, *others = named or filled
    if others:
        listed = ", ".join(map(show, [chosen, *others]))
        raise source.error(
            f"several sheets hold tables: {listed}. Name one with {keyword('sheet')}."
        )
    lasts = (table.rows[-1] for name, table in filled.items() if name != chosen)
    if any(sum(map(bool, row)) > 2 and any(map(is_value, row)) for row in lasts):
        warn(
            f"{source.name}: only sheet {show(chosen)} is read. "
            f"Name another with {keyword('sheet')}."
        )
    return filled[chosen]
