"""Which ways the rows of a table run, where one of its columns says so.

GMNS and pgRouting are told by the names of the ends as well. mosp heads its own tables with
`from` and `to`, and lists every arc, so that whatever columns they have, they read as written.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from instances.base import arguments
from instances.base.errors import InputError, show, unknown, warn
from instances.base.spelling import keyword
from instances.formats.tables.ends import end_names
from instances.network.columns import (
    as_column,
    as_floats,
    as_number,
    direction_option,
    is_empty,
    is_missing,
    letters,
)
from instances.network.network import Network, altered

_WORDS = {"true": 1, "yes": 1, "false": 0, "no": 0}
_EMPTY, _OTHER = 2, 3
"""The codes of cells that are not 1, 0 or -1."""

_GMNS_ENDS = ({"fromnodeid", "tonodeid"}, {"fromnode", "tonodeid"})
"""In full, and as a shapefile cuts them."""

_WAYS = {"0", "1", "-1", "both", "b", "ft", "tf", "forward", "backward", "oneway", "two-way"}
"""What a column named `direction` holds if it is about travel, and not about the compass."""


@dataclass(frozen=True)
class _Ways:
    """Whether each row is an arc from its tail, and whether from its head."""

    forth: NDArray[np.bool_]
    back: NDArray[np.bool_]
    flag: str | None = None
    """The column of true and false that says so."""
    reverses: Mapping[str, str] = field(default_factory=dict)
    """For a column, the one that holds its values backwards."""


def orient(
    parts: Sequence[Network],
    places: Sequence[str],
    two_way: str | None,
    one_way: str | None,
    undirected: bool,
) -> list[Network]:
    """`parts`, which list the same rows, with an arc for each way that a row runs.

    With `undirected`, it is for the caller to add every arc's reverse.
    """
    if two_way is not None and one_way is not None:
        both = f"{keyword('two_way')} and {keyword('one_way')}"
        raise InputError(f"{both} are both given. Name one column, with one of them.")
    option, name = ("two_way", two_way) if one_way is None else ("one_way", one_way)
    if name is None:
        found = [_declared(part) for part in parts]
    else:
        name = arguments.column(option, name).strip()
        if undirected or any(part.undirected for part in parts):
            raise InputError(
                f"Every row of an undirected network runs both ways. Drop {keyword(option)}."
            )
        stored = [part._stored_name(name) for part in parts]
        if not any(stored):
            raise unknown("column", name, (each for part in parts for each in part.columns))
        found = [
            _flagged(part, column, option) if column else None
            for part, column in zip(parts, stored, strict=True)
        ]
    first = next(filter(None, found), None)
    if first is None:
        for part, place in zip(parts, places, strict=True):
            if not (undirected or part.undirected):
                _doubt_direction(place, part)
        return list(parts)
    shared = _Ways(first.forth, first.back)
    return [
        _oriented(part, ways or shared, undirected and not first.reverses)
        if ways or part.num_arcs == len(shared.forth)
        else part
        for part, ways in zip(parts, found, strict=True)
    ]


def gives_direction(name: str) -> bool:
    """Whether a column of this name may bear on which ways the rows run."""
    word = letters(name)
    return bool(direction_option(name)) or word == "cost" or word.startswith("reverse")


def _declared(network: Network) -> _Ways | None:
    """The ways of a table that follows pgRouting or GMNS."""
    if network._table is None or network._table.ends == end_names(network.columns):
        return None
    if network._stored_name("cost") and network._stored_name("reverse_cost"):
        return _costed(network)
    name = network._stored_name("directed")
    if name is None or set(map(letters, network._table.ends)) not in _GMNS_ENDS:
        return None
    ways = _flagged(network, name, "one_way")
    if (empty := _codes(network.column(name)) == _EMPTY).any():
        warn(
            f"{network.locate(int(empty.argmax()), name)}: {show(name)} is empty, so the link is "
            f"read as one-way. Give {keyword('one_way', name)} if such links run both ways."
        )
    return replace(ways, back=ways.back & ~empty)


def _costed(network: Network) -> _Ways:
    """pgRouting's: `reverse_cost` is the cost backwards, and a negative cost means no arc."""
    cost, reverse = (network._stored_name(name) or name for name in ("cost", "reverse_cost"))
    forth, back = as_floats(network.column(cost)), as_floats(network.column(reverse))
    gaps = np.flatnonzero(np.isnan(back)).tolist()
    for row in gaps:
        if _code(cell := network.column(reverse)[row]) != _EMPTY:
            raise InputError(
                f"{network.locate(row, reverse)}: {show(reverse)} is {show(cell)}, which is not a "
                "number. Give the cost backwards, or -1 if there is no way back."
            )
    if gaps:
        warn(
            f"{network.locate(gaps[0], reverse)}: {show(reverse)} is empty, which is read as no "
            "way back. Give the cost backwards, or -1."
        )
    # osm2pgrouting adds cost_s and reverse_cost_s.
    twins = {name: network._stored_name(f"reverse_{name}") for name in network.columns}
    reverses = {name: twin for name, twin in twins.items() if twin}
    return _Ways(~(forth < 0), back >= 0, reverses=reverses)


def _flagged(network: Network, name: str, option: str) -> _Ways:
    codes = _codes(network.column(name))
    if (bad := (codes == _OTHER) | ((codes == -1) & (option == "two_way"))).any():
        row = int(bad.argmax())
        backwards = ", or -1 for backwards only" if option == "one_way" else ""
        raise InputError(
            f"{network.locate(row, name)}: {show(name)} is {show(network.column(name)[row])}, "
            f"which gives no direction. Write true or false, yes or no, 1 or 0{backwards}."
        )
    return _by_codes(codes, name, option)


def _by_codes(codes: NDArray[np.int8], name: str, option: str) -> _Ways:
    return _Ways(codes != -1, codes == 1 if option == "two_way" else codes != 1, name)


def _codes(cells: NDArray[Any]) -> NDArray[np.int8]:
    if cells.dtype == object:
        return np.fromiter(map(_code, cells), dtype=np.int8, count=len(cells))
    distinct, positions = np.unique(cells, return_inverse=True)
    return np.array([*map(_code, distinct.tolist())], dtype=np.int8)[positions]


def _code(cell: object) -> int:
    if isinstance(cell, str):
        cell = cell.strip().lower().replace("−", "-")
        if cell in _WORDS:
            return _WORDS[cell]
    if is_empty(cell) or (isinstance(cell, str) and is_missing(cell)):
        return _EMPTY
    number = as_number(cell)
    return int(number) if number is not None and number in (1, 0, -1) else _OTHER


def _oriented(network: Network, ways: _Ways, is_doubled_later: bool) -> Network:
    """The rows in their order, and then the reverses of those that run both ways."""
    if type(network) is not Network:
        raise InputError(f"A {type(network).__name__} has its own directions. Read it as it is.")
    firsts = np.flatnonzero(ways.forth | ways.back)
    seconds = np.flatnonzero(ways.forth & ways.back & (not is_doubled_later))
    rows = np.concatenate([firsts, seconds])
    is_back = np.concatenate([~ways.forth[firsts], np.ones(len(seconds), dtype=bool)])
    columns = {name: network.column(name)[rows] for name in network.columns}
    for name, twin in ways.reverses.items():
        if name in columns:
            cells = [each.astype(object) for each in (columns.pop(twin), columns[name])]
            columns[name] = as_column(name, np.where(is_back, *cells))
    if ways.flag:
        # As text it is no criterion, here or in a file that is written from here.
        is_true = np.isin(_codes(columns[ways.flag]), (1, -1))
        columns[ways.flag] = np.where(is_true, "true", "false").astype(object)
    tails, heads = network.tails[rows], network.heads[rows]
    return altered(
        network,
        tails=np.where(is_back, heads, tails),
        heads=np.where(is_back, tails, heads),
        _columns=columns,
        _origins={
            name: origin if origin.lines is None else replace(origin, lines=origin.lines[rows])
            for name, origin in network._origins.items()
        },
        _keys=None,
        _lines=None if network._lines is None else network._lines[rows],
        _table=network._table and replace(network._table, rows=len(firsts)),
    )


def _doubt_direction(place: str, network: Network) -> None:
    """Warn of a column that gives directions which the arcs do not have."""
    for name in network.columns:
        if remedy := _remedy(network, name):
            warn(
                f"{place}: {show(name)} seems to say which rows run both ways, but each is read "
                f"as a one-way arc. {remedy}."
            )


def _remedy(network: Network, name: str) -> str | None:
    cells, word = network.column(name), letters(name)
    if word == "type" and cells.dtype == object and "Undirected" in cells.tolist():  # Gephi's.
        return f"Give {keyword('undirected', True)} to add the reverses"
    if network._table is None:
        return None
    if word == "reversecost":
        return "To obey it, use pgRouting's names: source, target, cost and reverse_cost"
    if word in ("dir", "direction") and _WAYS.issuperset(str(cell).lower() for cell in cells):
        return f"Give {keyword('two_way')} or {keyword('one_way')}, with a column of true and false"
    if option := direction_option(name):
        codes = _codes(cells)
        if _OTHER in codes or not _has_arcs(network, _by_codes(codes, name, option)):
            return f"Give {keyword(option, name)} to obey it"
    return None


def _has_arcs(network: Network, ways: _Ways) -> bool:
    """Whether each way is a row already, as in the tables of OSMnx and of mosp.

    A one-way row in the opposite direction is another link, and no two-way row's reverse.
    """
    tails, heads = network.tails.astype(np.int64), network.heads.astype(np.int64)
    arcs, reverses = tails * network.num_nodes + heads, heads * network.num_nodes + tails
    return bool(ways.forth.all() and np.isin(reverses[ways.back], arcs[ways.back]).all())
