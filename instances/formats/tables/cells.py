"""A table's cells as people type them: numbers in either decimal convention, and labels."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show
from instances.base.spelling import keyword
from instances.formats.sources.numerals import plain_numbers
from instances.formats.spreadsheets import spreadsheet_text
from instances.lengths.parsing import is_distribution
from instances.network.columns import as_column, is_missing

SHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!")
"""What a spreadsheet leaves where a formula failed."""

_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_UNIT = re.compile("[$€£¥₹%]")
_SPACERS = " '\u2019\u202f\u2009"
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)"
        rf"(\d*|[1-9]\d{{0,2}}([{other}{_SPACERS}])(\d{{3}}\2)*\d{{3}}{indian})"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other, indian in ((".", ",", r"|[1-9]\d?(,\d\d)+,\d{3}"), (",", ".", ""))
}
_GROUPED = {sign: re.compile(rf"\d[{sign}]\d{{3}}") for sign in ".,"}
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}|[^.]*")
_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,38})(?:[.,]0{1,2}|[.,]0{4,})?")
_CELL = re.compile(r"\((0|[1-9][0-9]{0,8}), (0|[1-9][0-9]{0,8})\)")
_SCIENTIFIC = re.compile(r"-?[0-9](\.[0-9]{1,20})?[eE]\+[01][0-9]")
_LOOKALIKES = {0x200B: "", 0xA0: " ", 0xFF0D: "-", 0xFF0E: "."} | {
    0xFF10 + digit: str(digit) for digit in range(10)
}


class Stored(str):
    """A number that a workbook holds as one, so that no convention applies to it."""


def tidy(text: str) -> str:
    """`text` with one spelling for what looks the same, so that a node is not split in two."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_LOOKALIKES)


def number(cell: str, mark: str) -> float | None:
    """The value of a cell whose decimal mark is `mark`, or `None`."""
    if isinstance(cell, Stored):
        return float(cell) if cell.strip("-0123456789") else int(cell)
    text = _UNIT.sub("", cell.replace("−", "-"), count=1).strip()
    if _INFINITE.fullmatch(text):
        return float(text.replace("∞", "inf"))
    if len(text) > 300 or not _NUMBER[mark].fullmatch(text):
        return None
    digits = re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")
    if "%" not in cell and digits.lstrip("+-").isdecimal():
        return int(digits)
    value = float(Decimal(digits) / 100) if "%" in cell else float(digits)
    return value if np.isfinite(value) else None


def is_value(cell: str) -> bool:
    """Whether a cell holds a number, in any convention, or a distribution."""
    return any(number(cell, mark) is not None for mark in ".,") or is_distribution(cell)


def labels(cells: Sequence[str]) -> NDArray[np.int64] | list[Any]:
    """Node labels: integers if all of them are, or `(row, col)` cells; else text."""
    joined = ",".join(["", *cells])
    is_plain = joined.isascii() and joined.replace(",", "").isdecimal()
    if is_plain and not re.search(",0[0-9]", joined):
        values = plain_numbers(cells)
        if values is not None and values.dtype.kind == "i":
            return values
    distinct = dict.fromkeys(cells)
    numbers = {cell: value for cell in distinct if (value := whole_label(cell)) is not None}
    if len(numbers) < len(distinct):
        if all(map(_CELL.fullmatch, distinct)):
            pairs = {cell: tuple(map(int, cell[1:-1].split(","))) for cell in distinct}
            return list(map(pairs.__getitem__, cells))
        return list(map({cell: unguarded(cell) for cell in distinct}.__getitem__, cells))
    if max(map(abs, numbers.values()), default=0) >= 2**63:
        return list(map(numbers.__getitem__, cells))
    return np.fromiter(map(numbers.__getitem__, cells), dtype=np.int64, count=len(cells))


def whole_label(cell: str) -> int | None:
    """The integer that a label is, also as pandas (7.0) or `numpy.savetxt` (7.0e+00) left it."""
    if match := _INTEGER.fullmatch(cell):
        return int(match[1])
    return int(float(cell)) if _SCIENTIFIC.fullmatch(cell) and float(cell).is_integer() else None


def unguarded(cell: str) -> str:
    """Text without the marks that keep a spreadsheet from reading it as something else."""
    if cell.startswith('="') and cell.endswith('"') and cell[2:-1].isdecimal():
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and spreadsheet_text(cell[1:]) == cell else str(cell)


class _Column:
    """A column's cells, with the decimal `marks` that they prove it to use."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.plain = plain_numbers(cells)
        self.is_text = False
        if self.plain is not None:
            # Only a point that cannot be a thousands separator tells the convention.
            telling = self.plain.dtype.kind == "f" and not all(map(_TWO_WAYS.fullmatch, cells))
            self.marks = {"."} if telling else set()
            return
        typed = [cell for cell in cells if not isinstance(cell, Stored)]
        values = set(filter(is_value, dict.fromkeys(typed)))
        words = sum(cell not in values and not is_missing(cell) for cell in typed)
        filled = sum(not is_missing(cell) for cell in cells)
        self.is_text = 2 * words > filled or not filled
        fits = {"".join(m for m in ".," if number(cell, m) is not None) for cell in values}
        self.marks = set() if self.is_text else fits & {".", ","}

    def two_ways(self) -> int | None:
        """The row of a cell that each decimal mark gives another value; one with a comma first."""
        is_settled = self.plain is not None and (self.marks or self.plain.dtype.kind == "i")
        if self.is_text or is_settled:
            return None
        for sign in ",.":
            for row, cell in enumerate(self.cells):
                if _GROUPED[sign].search(cell):
                    both = {number(cell, mark) for mark in ".,"}
                    if len(both) == 2 and None not in both:
                        return row
        return None

    def values(self, marks: str) -> NDArray[Any]:
        """The column, with each cell read by the first of `marks` that fits it."""
        if self.plain is not None and (marks[0] == "." or self.plain.dtype.kind == "i"):
            return self.plain
        if self.is_text:
            return np.array([unguarded(cell) for cell in self.cells], dtype=object)
        known: dict[tuple[type, str], Any] = {}
        for key in dict.fromkeys(zip(map(type, self.cells), self.cells, strict=True)):
            cell = key[1]
            readings = (number(cell, mark) for mark in marks)
            other = np.nan if is_missing(cell) else unguarded(cell)
            known[key] = next((value for value in readings if value is not None), other)
        return as_column("", [known[type(cell), cell] for cell in self.cells])


def columns(
    cells: Mapping[str, Sequence[str]],
    decimal: str | None,
    delimiter: str | None,
    place: Callable[[int], str],
) -> dict[str, NDArray[Any]]:
    """Each column as numbers where it holds them. `place` words the place of a row."""
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal is {show(decimal)}, but it must be "." or ",".')
    typed = {name: _Column(column) for name, column in cells.items()}
    shown = {mark for column in typed.values() for mark in column.marks}
    return {
        name: column.values(decimal or _marks(name, column, shown, delimiter, place))
        for name, column in typed.items()
    }


def _marks(
    name: str,
    column: _Column,
    shown: set[str],
    delimiter: str | None,
    place: Callable[[int], str],
) -> str:
    """The decimal marks in the order to try them, by the column's own cells or else the table's."""
    row = column.two_ways()
    if row is None:
        return ".,"
    cell, marks = column.cells[row], column.marks or shown
    if "." in cell and not column.marks:
        # A point is a decimal point, unless something about the file says that it may not be.
        if not marks and delimiter != ";":
            marks = {"."}
        elif delimiter == ",":
            marks = {*marks, "."}
    if len(marks) != 1:
        raise InputError(
            f"{place(row)}: {show(name)} is {show(cell)}, which has two readings. Give "
            f"{keyword('decimal', '.')} for {number(cell, '.')}, or "
            f"{keyword('decimal', ',')} for {number(cell, ',')}."
        )
    return ".," if "." in marks else ",."
