"""Tables in text."""

import csv

import numpy as np

from instances.formats.numerals import plain_numbers
from instances.formats.source import Source
from instances.network import Network, Origin
from instances.nodes import index_ends


def read_delimited(source: Source, *, encoding: str | None = None) -> Network:
    """A comma-separated table with a header, whose first two columns are the ends."""
    header, *rows = csv.reader(source.text(encoding).strip().split("\n"))
    tails, heads, *cells = zip(*rows, strict=True)
    if all(label.isdecimal() for label in tails + heads):
        tails, heads = tuple(map(int, tails)), tuple(map(int, heads))
    columns = {
        name: np.array(words, dtype=object) if (values := plain_numbers(words)) is None else values
        for name, words in zip(header[2:], cells, strict=True)
    }
    origin = Origin(source.name, np.arange(2, len(rows) + 2))
    return Network(*index_ends(tails, heads), columns, origins=dict.fromkeys(columns, origin))
