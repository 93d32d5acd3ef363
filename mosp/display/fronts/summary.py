"""What the fronts to many targets show of themselves, in a terminal and in a notebook."""

from instances.base.status import STOPPED
from instances.problems.fronts_from import Fronts, target_indices
from mosp.display.summary import Table, table_html, table_text, with_points_in_line
from mosp.display.words import counted, duration, label, number

_MOST_ROWS = 20
_ENDS_SHOWN = 5


def describe(fronts: Fronts) -> str:
    """The question in a few words."""
    epsilon = f", epsilon={number(fronts.epsilon)}" if fronts.epsilon else ""
    return f"fronts from {label(fronts.source)} to {counted(len(fronts), 'target')}{epsilon}"


def one_line(fronts: Fronts) -> str:
    criteria = ", ".join(map(label, fronts.criteria))
    return f"<F{describe(fronts)[1:]}: {fronts.status}; {criteria}>"


def as_text(fronts: Fronts) -> str:
    return "\n\n".join(map(table_text, _contents(fronts)))


def as_html(fronts: Fronts) -> str:
    return f"<div>{''.join(map(table_html, _contents(fronts)))}</div>"


def _contents(fronts: Fronts) -> list[Table]:
    stopped = " (stopped early, with the first part of each front)" * (fronts.status in STOPPED)
    points = f"{fronts.points.sum():,}"
    if missed := int((fronts.points == 0).sum()):
        points += f", and none to {counted(missed, 'target')}"
    facts = [
        ["problem", describe(fronts)],
        ["status", f"{fronts.status}{stopped}"],
        ["criteria", ", ".join(map(label, fronts.criteria))],
        ["points", points],
        ["method", f"{fronts.method}, in {duration(fronts.seconds['total'])}"],
    ]

    def cells(row: int) -> list[str]:
        size, target = int(fronts.points[row]), fronts.network.nodes[target_indices(fronts)[row]]
        least = (number(cost) if size else "" for cost in fronts.least[row].tolist())
        return [label(target), f"{size:,}", *least]

    header, count = (
        ["target", "points", *(f"least {label(c)}" for c in fronts.criteria)],
        len(fronts),
    )
    if count <= _MOST_ROWS:
        rows = [*map(cells, range(count))]
    else:
        last = range(count - _ENDS_SHOWN, count)
        rows = [*map(cells, range(_ENDS_SHOWN)), ["..."] * len(header), *map(cells, last)]
    table = with_points_in_line([header, *rows], range(2, len(header)))
    sides = [True] + [False] * (len(header) - 1)
    return [Table("", facts, [True, True]), Table("", table, sides)]
