"""A layer's nodes: from two of its columns, or from where its lines end."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from instances.base.errors import InputError, show, warn
from instances.base.limits import check_memory
from instances.base.spelling import keyword
from instances.formats.layers.features import Features, gis
from instances.formats.layers.ground import Ground
from instances.formats.tables.ends import choose_ends, lettered_ends, named_ends, tail_and_head
from instances.formats.typed import empty_cells, typed_ends
from instances.network.lines import Points, node_places
from instances.network.nodes import CountedNodes, Nodes

SNAP = 0.01
"""The metres within which ends meet, unless the user says otherwise."""
_NEAR = 1.0
"""Ends within this many metres were probably meant to meet, and those beyond it were not."""


def _by_points() -> str:
    return f"give {keyword('snap', 0)} to join the lines by their end points"


@dataclass(frozen=True)
class Junctions:
    """How a layer's lines are joined."""

    nodes: Nodes
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    xy: Points
    """Each node's place."""
    lines: NDArray[Any]
    """Each feature's line, as it is measured and drawn."""


def end_columns(
    features: Features, tail: str | int | None, head: str | int | None
) -> tuple[str, str] | None:
    """The two columns that hold the ends, as given or as named, or `None`."""
    names = list(features.columns)
    if tail is None and head is None:
        pairs = named_ends(names) or [
            pair for pair in lettered_ends(names) if "node" in names[pair[0]].lower()
        ]
        if not pairs:
            return None
        ends = names[pairs[0][0]], names[pairs[0][1]]
        # In OSMnx's undirected layers, only from and to keep a one-way street's direction.
        if {"osmid", "u", "v", "from", "to"} <= set(names):
            ends = "from", "to"
        elif len(pairs) > 1:
            choices = " or ".join(f"{show(names[a])} and {show(names[b])}" for a, b in pairs)
            raise InputError(
                f"{features.place}: the ends could be {choices}. Name them with "
                f"{tail_and_head()}, or {_by_points()}."
            )
        if not all(empty_cells(features.columns[end]).all() for end in ends):
            return ends
        warn(f"{features.place}: {_both(ends)} are empty, so lines are joined by their end points.")
        return None
    given = map(features.stored, (tail, head))
    first, second = choose_ends(features.place, names, next(given), next(given), lambda _: ())
    return names[first], names[second]


def by_columns(features: Features, ends: tuple[str, str], ground: Ground) -> Junctions:
    """The nodes that the columns name, each where its lines end."""
    shapely, lines = gis("shapely"), features.shapes.copy()
    nodes, tails, heads = typed_ends(
        features.place, features.columns, ends, features.locate, f"Fill it in, or {_by_points()}"
    )
    drawn = np.flatnonzero(~shapely.is_missing(lines))
    xy, _, tips = _points(lines[drawn])
    places, turned = node_places(tails[drawn], heads[drawn], xy[tips], len(nodes))
    meant = places[np.append(tails[drawn], heads[drawn])]
    gaps = ground.apart(ground.spots(meant), ground.spots(turned.reshape(-1, 2)))
    gaps = gaps.reshape(2, -1).max(axis=0)
    if (gaps > _NEAR).any():
        warn(
            f"{features.some(drawn[gaps > _NEAR])}: {_both(ends)} join the line to others that end "
            f"up to {gaps.max():,.0f} m away. If those columns are not its nodes, name others with "
            f"{tail_and_head()}, or {_by_points()}."
        )
    straight = np.stack([places[tails], places[heads]], axis=1)
    bare = shapely.is_missing(lines) & np.isfinite(straight).all(axis=(1, 2))
    lines[bare] = shapely.linestrings(straight[bare])
    return Junctions(nodes, tails, heads, places, lines)


def by_points(features: Features, snap: float | None, ground: Ground) -> Junctions:
    """Nodes numbered from 1, as the lines reach them. Ends within `snap` are moved together."""
    xy, owners, tips = _points(features.shapes)
    tips = tips.T.ravel()
    points = xy[:, 0] + 1j * xy[:, 1]
    _, first, which, counts = np.unique(
        points[tips], return_index=True, return_inverse=True, return_counts=True
    )
    spots = ground.spots(xy[tips[first]])
    # A drawing without a scale may be smaller than any usual tolerance.
    scale = min(1, np.median(gis("shapely").length(features.shapes)) / 10) if not ground.crs else 1
    reach = SNAP * scale if snap is None else snap
    group = _groups(features.place, spots, reach)
    # A node lies where most of its lines end, and is numbered as the first of them.
    order = np.lexsort((first, -counts, group))
    leaders = order[np.unique(group[order], return_index=True)[1]]
    reached = np.unique(group[which], return_index=True)[1]
    node = reached.argsort().argsort()[group].astype(np.int32)
    leaders = leaders[reached.argsort()]
    places, ends = xy[tips[first[leaders]]], node[which]

    moved = np.linalg.norm(spots - spots[leaders[node]], axis=1)[which]
    if snap is None and moved.any():
        warn(
            f"{features.some(np.unique(np.flatnonzero(moved) // 2))}: an end misses another by up "
            f"to {moved.max():.2g} m, and is joined to it. "
            f"Give {keyword('snap', 0)} to keep such ends apart."
        )
    if snap is None:
        _doubt_near_ends(features, spots[leaders], ends, _NEAR * scale)
    is_inner = np.ones(len(xy), dtype=bool)
    is_inner[tips] = False
    _doubt_touching(features, points, owners, tips, is_inner)
    xy[tips] = places[ends]
    lines = gis("shapely").linestrings(xy, indices=owners)
    return Junctions(CountedNodes(range(1, len(places) + 1)), ends[::2], ends[1::2], places, lines)


def doubt_pieces(place: str, junctions: Junctions) -> None:
    """Warn if some nodes cannot reach others, in whichever direction the lines run."""
    size = len(junctions.nodes)
    pieces = np.bincount(_pieces(size, junctions.tails, junctions.heads))
    if len(pieces) > 1:
        warn(
            f"{place}: the network falls into {len(pieces):,} pieces, with no path from one to "
            f"another. The largest has {pieces.max():,} of the {size:,} nodes."
        )


def _both(ends: tuple[str, str]) -> str:
    return " and ".join(map(show, ends))


def _points(lines: NDArray[Any]) -> tuple[Points, NDArray[np.intp], NDArray[np.intp]]:
    """All points, the line of each, and in two rows where each line's first and last are."""
    xy, owners = gis("shapely").get_coordinates(lines, return_index=True)
    bounds = owners.searchsorted(np.arange(len(lines) + 1))
    return xy, owners, np.array([bounds[:-1], bounds[1:] - 1])


def _pieces(size: int, tails: NDArray[np.integer], heads: NDArray[np.integer]) -> NDArray[np.intp]:
    links = coo_array((np.ones(len(tails), dtype=bool), (tails, heads)), (size, size))
    return csgraph.connected_components(links, directed=False)[1]


def _short(metres: float) -> float:
    """A distance with the digits that a user would type."""
    return int(metres) if metres % 1 == 0 else float(f"{metres:g}")


def _groups(place: str, spots: NDArray[np.float64], reach: float) -> NDArray[np.intp]:
    """A number for each spot, shared by those that steps within `reach` connect."""
    tree = KDTree(spots)
    asked = keyword("snap", _short(reach))
    check_memory(f"{place}, with {asked}", 32 * int(tree.count_neighbors(tree, reach)))
    return _pieces(len(spots), *tree.query_pairs(reach, output_type="ndarray").T)


def _doubt_near_ends(
    features: Features, spots: NDArray[np.float64], ends: NDArray[np.int32], near: float
) -> None:
    """Warn of dead ends that stop just short of another line's end."""
    far = ends.reshape(-1, 2)[:, ::-1].ravel()
    low, high = np.full(len(spots), len(spots)), np.full(len(spots), -1)
    np.minimum.at(low, ends, far)
    np.maximum.at(high, ends, far)
    dead = np.flatnonzero((low == high)[ends])
    apart, nearest = KDTree(spots).query(spots[ends[dead]], k=[2], distance_upper_bound=near)
    misses = np.isfinite(apart[:, 0]) & (nearest[:, 0] != far[dead])
    if misses.any():
        widest = apart[misses].max()
        step = 10.0 ** np.floor(np.log10(widest))
        wider = keyword("snap", _short((widest // step + 1) * step))
        warn(
            f"{features.some(np.unique(dead[misses] // 2))}: the line stops within {widest:.2g} m "
            f"of another's end, and is not joined to it. Give {wider} to join such ends, or "
            f"{keyword('snap', 0)} if they are apart."
        )


def _doubt_touching(
    features: Features,
    points: NDArray[np.complex128],
    owners: NDArray[np.intp],
    tips: NDArray[np.intp],
    is_inner: NDArray[np.bool_],
) -> None:
    """Warn of lines that pass through a node, as OpenStreetMap's ways do."""
    inner = np.flatnonzero(is_inner)
    own = points[tips].reshape(-1, 2)[owners[inner]]
    inner = inner[(points[inner, None] != own).all(axis=1)]
    if len(passing := np.unique(owners[inner[np.isin(points[inner], points[tips])]])):
        warn(
            f"{features.some(passing)}: another line ends in the middle of this one, but lines "
            "are joined only at their ends. If that is a junction, split the line there in a GIS."
        )
