"""Which ways a layer's lines run: as the user says, as a column says, or by a guess said aloud."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base.errors import InputError, show, warn
from instances.base.spelling import keyword
from instances.formats.joining import both_ways
from instances.formats.layers.features import gis
from instances.formats.tables.direction import orient
from instances.network.columns import as_column, direction_option, letters
from instances.network.lines import GEOMETRY
from instances.network.network import Layout, Network, altered

_UNCUT = {"bidirectio": "bidirectional", "unidirecti": "unidirectional"}
_HINTS = ("dir", "direction", "dirtravel", "trafdir", "traveldir", "onewaydir", "onewaycode")

_TRUTHS = {"y": 1, "t": 1, "yes": 1, "true": 1, "n": 0, "f": 0, "no": 0, "false": 0}
_WAYS = {"b": 0, "both": 0, "ft": 1, "forward": 1, "tf": -1, "backward": -1}
_WAYS |= {"reversible": 0, "alternating": 0}
_BY_NODE = {"f": 1, "t": -1}
"""Beside B, as in Geofabrik's and HERE's layers, F and T are the ends that traffic comes from."""


@dataclass(frozen=True)
class Directions:
    """What the user says. At most one is given."""

    directed: bool
    undirected: bool
    two_way: str | None
    one_way: str | None

    def __post_init__(self) -> None:
        if len(given := [keyword(name) for name, value in vars(self).items() if value]) > 1:
            raise InputError(f"{given[0]} and {given[1]} are both given. Keep one of them.")


def oriented(place: str, network: Network, asked: Directions, has_ends: bool) -> Network:
    """`network`, which has an arc for each line, with one for each way that a line runs."""
    if asked.directed or asked.undirected:
        return both_ways(network) if asked.undirected else network
    if asked.two_way is not None or asked.one_way is not None:
        option = "two_way" if asked.one_way is None else "one_way"
        return _obeying(place, network, option, getattr(asked, option))
    if routed := _as_pgrouting(network):
        return orient([routed], [place], None, None, False)[0]
    for name in network.columns:
        if option := direction_option(_UNCUT.get(name.lower(), name)):  # type: ignore[assignment]
            return _by_found_column(place, network, option, name)
    hints = [name for name in network.columns if letters(name) in _HINTS]
    hint = f", perhaps {show(hints[0])}" if hints else ""
    is_paired = _has_reverse(network).mean() > 0.5
    if has_ends or is_paired:
        reason = "most lines have their reverse" if is_paired else "columns give the ends"
        guess, arcs = f"one arc, since {reason}", network
    else:
        guess, arcs = "running both ways", both_ways(network)
    warn(
        f"{place}: each line is read as {guess}. To say how they run, give {_switches(', ')} "
        f"or {keyword('one_way')} with a column{hint}."
    )
    return arcs


def _switches(between: str = " or ") -> str:
    return between.join(keyword(name, True) for name in ("undirected", "directed"))


def _as_pgrouting(network: Network) -> Network | None:
    """The network as pgRouting's table, if it has `cost` and `reverse_cost`, whole or cut."""
    cut = network._stored_name("reverse_co")
    if not (network._stored_name("cost") and (cut or network._stored_name("reverse_cost"))):
        return None
    columns, origins = (
        {"reverse_cost" if name == cut else name: value for name, value in named.items()}
        for named in (network._columns, network._origins)
    )
    layout = Layout(("source", "target"), network.num_arcs)
    return altered(network, _columns=columns, _origins=origins, _table=layout)


def _by_found_column(place: str, network: Network, option: str, name: str) -> Network:
    try:
        obeyed = _obeying(place, network, option, name)
    except InputError as error:
        raise InputError(f"{error} Or give {_switches()}.") from None
    rows = network.num_arcs
    if np.array_equal(obeyed.tails[:rows], network.tails) and _repeats(obeyed, rows):
        # Every way is a line already, as in OSMnx's directed layers.
        return network
    added = obeyed.num_arcs - rows
    warn(
        f"{place}: {show(name)} is taken to say how the lines run, so {added:,} of {rows:,} "
        f"run both ways. Give {keyword(option, name)} if that is right, or else {_switches()}."
    )
    return obeyed


def _repeats(network: Network, rows: int) -> bool:
    """Whether each arc after the first `rows` has the ends and the very line of one of those."""
    keys = _keys(network.tails, network.heads)
    if not np.isin(keys[rows:], keys[:rows]).all():
        return False
    shapely = gis("shapely")
    lines = shapely.to_wkb(shapely.normalize(network.column(GEOMETRY)))
    ways = list(zip(keys.tolist(), lines, strict=True))
    return set(ways[:rows]).issuperset(ways[rows:])


def _obeying(place: str, network: Network, option: str, name: str) -> Network:
    if isinstance(name, str) and (stored := network._stored_name(name)):
        cells = _spelled_out(place, stored, network.column(stored), option)
        network = altered(network, _columns=network._columns | {stored: cells})
    two_way, one_way = (name, None) if option == "two_way" else (None, name)
    return orient([network], [place], two_way, one_way, False)[0]


def _spelled_out(place: str, name: str, cells: NDArray[Any], option: str) -> NDArray[Any]:
    """A column with the codes of GIS layers as the 1, 0 and -1 of tables."""
    if cells.dtype != object:
        return cells
    words = [str(cell).strip().lower() for cell in cells]
    used, codes = set(words), dict(_TRUTHS)
    if option == "one_way":
        codes |= _WAYS | (_BY_NODE if "b" in used else {})
        if "n" in used and used & {"ft", "tf", "b"} and "y" not in used:
            # To ArcGIS and HERE, N is a street closed both ways. To others it is "no".
            del codes["n"]
    if option == "one_way" and used & {"f", "t"} and "b" not in used:
        warn(
            f"{place}: in {show(name)}, T is read as true and F as false. If they mean backwards "
            "and forwards, write -1 and 1."
        )
    return as_column(name, [codes.get(w, cell) for w, cell in zip(words, cells, strict=True)])


def _keys(tails: NDArray[np.int32], heads: NDArray[np.int32]) -> NDArray[np.int64]:
    return tails.astype(np.int64) << 32 | heads


def _has_reverse(network: Network) -> NDArray[np.bool_]:
    tails, heads = network.tails, network.heads
    return np.isin(_keys(heads, tails), _keys(tails, heads)) & (tails != heads)
