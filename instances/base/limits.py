"""How large an input may be. Each limit is far above the largest real networks."""

import math

from instances.base.errors import InputError

MOST_NODES = 500_000_000
MOST_ARCS = 2_000_000_000
"""Arcs are numbered in 32 bits."""

MOST_COLUMNS = 20_000
MOST_RASTER_CELLS = 100_000_000
"""Of a terrain, over all its layers."""
MOST_BANDS = 1000
"""Of one raster file. The time to read them grows with the square of their number."""
MOST_SHEET_CELLS = 50_000_000
"""Of the rectangle that a workbook's sheet spans."""

MOST_DEPTH = 1000
"""Of elements within one another, in XML."""

MOST_BYTES = 32 * 2**30
"""Of one file, once expanded."""

MOST_RATIO = 100
"""How many times its own size a compressed file may expand to. Real networks reach about 10."""

FREE_BYTES = 128 * 2**20
"""What any file may expand to, whatever the ratio: a flat raster compresses very well."""


def check_size(place: str, *, nodes: int = 0, arcs: int = 0, columns: int = 0) -> None:
    """Refuse the sizes that a header claims, before anything is allocated for them."""
    claims = (nodes, MOST_NODES, "nodes"), (arcs, MOST_ARCS, "arcs")
    for count, most, what in (*claims, (columns, MOST_COLUMNS, "columns")):
        if count > most:
            raise InputError(
                f"{place}: it has {count:,} {what}, but the limit is {most:,}. "
                "Correct the count, or cut the network down."
            )


def check_cells(place: str, *shape: int) -> None:
    """Refuse a raster that is too large, before any of its cells is held."""
    if math.prod(shape) > MOST_RASTER_CELLS:
        size = " × ".join(f"{length:,}" for length in shape if length != 1)
        raise InputError(
            f"{place} has {size} cells, but the limit is {MOST_RASTER_CELLS:,}. "
            "Take a smaller area, or larger cells."
        )


def check_bytes(place: str, size: int, packed: int | None = None) -> None:
    """Refuse a file that has given `size` bytes so far, from `packed` compressed ones."""
    if size <= FREE_BYTES:
        return
    if packed is not None and size > MOST_RATIO * packed:
        raise InputError(
            f"{place}: it expands to over {FREE_BYTES >> 20} MiB and {MOST_RATIO} times its own "
            "size, which is the limit. If it really is a network, unpack it first."
        )
    if size > MOST_BYTES:
        raise InputError(f"{place}: it holds over {MOST_BYTES >> 30} GiB, which is the limit.")
    check_memory(place, size)


def check_memory(place: str, needed: int) -> None:
    """Refuse a file that takes `needed` more bytes to read than there are free."""
    if needed <= FREE_BYTES:
        return
    import psutil

    if needed > (free := psutil.virtual_memory().available):
        raise InputError(
            f"{place}: it takes over {needed >> 20:,} MiB, but the limit is the free "
            f"memory, {free >> 20:,} MiB. Cut the network down, or use a larger machine."
        )
