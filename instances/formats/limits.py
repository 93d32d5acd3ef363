"""How large an input may be. Each limit is far above the largest real networks."""

from instances.errors import InputError

MOST_NODES = 500_000_000
MOST_ARCS = 2_000_000_000
"""Arcs are numbered in 32 bits."""

MOST_COLUMNS = 20_000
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


def check_bytes(place: str, size: int, packed: int | None = None) -> None:
    """Refuse a file that has given `size` bytes so far, from `packed` compressed ones."""
    if size <= FREE_BYTES:
        return
    if packed is not None and size > MOST_RATIO * packed:
        raise InputError(
            f"{place}: it expands to over {FREE_BYTES >> 20} MiB and {MOST_RATIO} times its own "
            "size, which is the limit. If it really is a network, unpack it first."
        )
    import psutil

    if size > min(MOST_BYTES, psutil.virtual_memory().available):
        raise InputError(
            f"{place}: it holds over {size >> 20:,} MiB. The limit is {MOST_BYTES >> 30} GiB, and "
            "half of the free memory. Cut the network down, or use a larger machine."
        )
