"""Paths on a small network that has no coordinates, and so is laid out here."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from numpy.typing import NDArray

from instances.network import Network
from instances.problems.base.paths import Path
from mosp.display.pictures.figures import COLORS, legend_below, line_width, literal

_MOST_NODES = 40
_MOST_ARCS = 200


def fits_diagram(network: Network) -> bool:
    return network.num_nodes <= _MOST_NODES and network.num_arcs <= _MOST_ARCS


def draw_diagram(
    ax: Axes, network: Network, paths: Mapping[str, Path], others: Iterable[Path]
) -> None:
    """Every node and arc, with the labelled paths in `COLORS`, and `others` in black."""
    first = next(iter(paths.values()))
    xy = _layout(network, network.index_of(first.nodes[0]), network.index_of(first.nodes[-1]))
    box = {"boxstyle": "round,pad=0.35,rounding_size=0.7", "facecolor": "white", "linewidth": 0.8}
    boxes = [
        ax.text(x, y, literal(node), ha="center", va="center", bbox=box, zorder=5).get_bbox_patch()
        for node, (x, y) in zip(network.nodes, xy, strict=True)
    ]
    bends = _bends(network, xy)

    def draw(arcs: Iterable[int], color: str, width: float, arrow: str = "-|>") -> None:
        for arc in arcs:
            tail, head = network.tails[arc], network.heads[arc]
            style: dict[str, Any] = {"color": color, "linewidth": width, "mutation_scale": 12}
            style.update(arrowstyle=arrow, connectionstyle=f"arc3,rad={bends[arc]}", zorder=6)
            ax.add_patch(
                FancyArrowPatch(xy[tail], xy[head], patchA=boxes[tail], patchB=boxes[head], **style)
            )

    rows = network._num_rows
    proper = np.flatnonzero(network.tails[:rows] != network.heads[:rows])
    draw(proper, "#b9bec4", 0.9, "-" if network.undirected else "-|>")
    draw(faint := {arc for path in others for arc in path.arcs}, "#222222", 0.9)
    handles = []
    for rank, (name, path) in enumerate(paths.items()):
        color, width = COLORS[rank % len(COLORS)], line_width(rank, len(paths))
        draw(path.arcs, color, width)
        handles += ax.plot([], [], color=color, linewidth=width, label=literal(name))
    if faint:
        handles += ax.plot([], [], color="#222222", linewidth=0.9, label="other paths")
    # A long label needs room beside its node.
    side = 0.08 + min(0.2, 0.012 * max(0, max(len(literal(node)) for node in network.nodes) - 4))
    ax.set(xlim=(-side, 1 + side), ylim=(-0.08, 1.08))
    ax.set_axis_off()
    legend_below(ax, handles, gap=0)


def _layout(network: Network, source: int, target: int) -> NDArray[np.float64]:
    """Places in the unit square, turned so that the target is to the right of the source."""
    import networkx as nx

    graph = nx.empty_graph(network.num_nodes)
    graph.add_edges_from(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    # Parts that no arc joins would be flung far apart.
    nx.add_path(graph, [min(part) for part in nx.connected_components(graph)])
    # A tail on each end draws the two ends to the outside, and apart.
    left, right = [source, -1, -2, -3], [target, -4, -5, -6]
    nx.add_path(graph, left)
    nx.add_path(graph, right)
    places = nx.kamada_kawai_layout(graph)
    spots = np.array([complex(*places[node]) for node in range(network.num_nodes)])
    spots *= np.exp(-1j * np.angle(spots[target] - spots[source]))
    xy = np.column_stack([spots.real, spots.imag])
    spread = np.ptp(xy, axis=0)
    return 0.5 + (xy - xy.min(axis=0) - spread / 2) / np.maximum(spread, 0.3)


def _bends(network: Network, xy: NDArray[np.float64]) -> list[float]:
    """How far each arc curves, to stay clear of other nodes and of arcs between the same two."""
    ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    rows = ends[: network._num_rows]
    totals = Counter(map(frozenset, rows))
    seen: Counter[frozenset[int]] = Counter()
    bends = []
    for tail, head in rows:
        pair = frozenset((tail, head))
        lane = seen[pair] - (totals[pair] - 1) / 2
        detours = np.hypot(*(xy - xy[tail]).T) + np.hypot(*(xy - xy[head]).T)
        is_blocked = (detours < 1.02 * detours[tail]).sum() > 2
        bends.append(
            (lane + is_blocked * math.copysign(1, lane)) * (0.25 if tail < head else -0.25)
        )
        seen[pair] += 1
    return bends + [-bend for bend in bends] if network.undirected else bends
