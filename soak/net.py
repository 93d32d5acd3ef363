"""A tiny network in exact numbers, and the enumeration of its simple paths."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import wraps
from itertools import product
from typing import Any, Self, TypeAlias, TypeVar, cast

from soak.exact import Cell, Exact, Vector, is_typed, last_digit, leading_digit, nondominated

Arcs: TypeAlias = tuple[int, ...]
Ends: TypeAlias = tuple[int, int]
Names: TypeAlias = tuple[str, ...]

_FLOAT_NOISE = Fraction(7, 10**16)
_MOST_MULTIPLES = 10**9
"""A column of up to so many times one unit must be held exactly."""

_Method = TypeVar("_Method", bound=Callable[..., Any])


def _kept(method: _Method) -> _Method:
    """Keep a method's answers with the network, so that one enumeration serves many questions."""

    @wraps(method)
    def recall(net: "Net", *arguments: Hashable) -> Any:
        key = (method.__name__, *arguments)
        if key not in net.answers:
            net.answers[key] = method(net, *arguments)
        return net.answers[key]

    return cast(_Method, recall)


@dataclass(frozen=True)
class Net:
    """Nodes are numbered from 0. An undirected network has each link again, after all others."""

    size: int
    links: Sequence[Ends]
    columns: Mapping[str, Sequence[Cell]]
    costs: Names
    """The columns that add up along a path. The others are `capacity`, `q` and `mark`."""
    ends: Ends
    undirected: bool = False
    zones: tuple[int, ...] = ()
    answers: dict[Hashable, Any] = field(default_factory=dict, init=False, compare=False)

    def without(self, link: int) -> Self:
        columns = {name: [*c[:link], *c[link + 1 :]] for name, c in self.columns.items()}
        return replace(self, links=[*self.links[:link], *self.links[link + 1 :]], columns=columns)

    @_kept
    def arcs(self) -> list[Ends]:
        return [*self.links, *((head, tail) for tail, head in self.links if self.undirected)]

    @_kept
    def column(self, name: str) -> list[Cell]:
        """A value for each arc."""
        return [*self.columns[name]] * (1 + self.undirected)

    def is_acyclic(self) -> bool:
        """Whether every arc leads to a higher node."""
        return all(tail < head for tail, head in self.arcs())

    @_kept
    def is_signed(self, *names: str) -> bool:
        """Whether one of the costs `names` is negative somewhere."""
        return any(cell < 0 for name in names if name in self.costs for cell in self.column(name))

    @_kept
    def has_negative_cycle(self, ends: Ends, names: Names) -> bool:
        """Whether a walk between the ends can go round a cycle that is negative in some cost."""
        (source, target), nodes = ends, range(self.size)
        # No walk comes back to a zone that it has left.
        if not self.is_signed(*names) or (source == target and source in self.zones):
            return False
        for name in names:
            # Floyd and Warshall's method, where no walk goes on from a zone.
            least: dict[Ends, Cell] = defaultdict(lambda: math.inf)
            for arc, link in enumerate(self.arcs()):
                if all(self.column(other)[arc] < math.inf for other in names):
                    least[link] = min(least[link], self.column(name)[arc])
            inner = [node for node in nodes if node not in self.zones]
            for via, tail, head in product(inner, nodes, nodes):
                least[tail, head] = min(least[tail, head], least[tail, via] + least[via, head])
            if any(
                least[node, node] < 0 and max(least[source, node], least[node, target]) < math.inf
                for node in inner
            ):
                return True
        return False

    @_kept
    def paths(self, ends: Ends, names: Names = ()) -> list[Arcs]:
        """The simple paths that pass no zone, and no arc that one of the columns `names` closes."""
        if not names:
            return list(self._onward((ends[0],), (), ends[1]))
        closed = {
            arc
            for name in names
            for arc, cell in enumerate(self.column(name))
            if cell == (math.inf if name in self.costs else 0)
        }
        return [path for path in self.paths(ends) if closed.isdisjoint(path)]

    def _onward(self, nodes: tuple[int, ...], path: Arcs, target: int) -> Iterator[Arcs]:
        if nodes[-1] == target:
            yield path
        elif not path or nodes[-1] not in self.zones:
            for arc, (tail, head) in enumerate(self.arcs()):
                if tail == nodes[-1] and head not in nodes:
                    yield from self._onward((*nodes, head), (*path, arc), target)

    @_kept
    def _whole(self, name: str) -> tuple[list[int], int]:
        """A column over its common denominator, since ints add far faster than fractions."""
        cells = [Fraction(0 if cell == math.inf else cell) for cell in self.column(name)]
        denominator = math.lcm(*(cell.denominator for cell in cells))
        return [int(cell * denominator) for cell in cells], denominator

    def total(self, name: str, path: Arcs) -> Exact:
        """The sum along a path, in which `inf` counts as 0."""
        numerators, denominator = self._whole(name)
        total = sum(map(numerators.__getitem__, path))
        return total if denominator == 1 else Fraction(total, denominator)

    def totals(self, names: Names, path: Arcs) -> Vector:
        return tuple(self.total(name, path) for name in names)

    def narrowest(self, path: Arcs) -> Cell:
        return min(map(self.column("capacity").__getitem__, path), default=math.inf)

    def survival(self, path: Arcs) -> Fraction:
        return Fraction(math.prod(map(self.column("q").__getitem__, path)))

    @_kept
    def efficient(self, ends: Ends, names: Names) -> list[Arcs]:
        """A path for each nondominated vector of the sums `names`, in lexicographic order."""
        columns = [self._whole(name)[0] for name in names]
        by_vector: dict[Vector, Arcs] = {
            tuple(sum(map(column.__getitem__, path)) for column in columns): path
            for path in self.paths(ends, names)
        }
        return [by_vector[vector] for vector in nondominated(by_vector)]

    @_kept
    def _sizes(self, name: str) -> list[Exact]:
        return [abs(Fraction(cell)) for cell in self.column(name) if cell and cell < math.inf]

    @_kept
    def _is_decimal(self, name: str) -> bool:
        """Whether a column is of whole numbers, or of decimals whose sums are held exactly."""
        cells, denominator = self._sizes(name), self._whole(name)[1]
        if denominator == 1:
            return True
        place = next((10**k for k in range(40) if 10**k % denominator == 0), 0)
        return bool(place) and all(map(is_typed, cells)) and self.size * max(cells) * place < 2**58

    @_kept
    def rounding(self, name: str) -> Exact:
        """The most by which the way that a column is held can move the sum along a path."""
        if self._is_decimal(name):
            return 0
        cells, (numerators, denominator) = self._sizes(name), self._whole(name)
        noise = self.size * max(cells) * _FLOAT_NOISE
        if max(map(abs, numerators)) // math.gcd(*numerators) > _MOST_MULTIPLES:
            # A column with negative costs may be rounded upwards.
            error = noise + self.size * last_digit(cells, self.size) / 2
            return 2 * error if self.is_signed(name) else error
        # A unit such as 10^-9 / 7 is itself known only as a float.
        return 0 if math.gcd(*numerators) * denominator < _MOST_MULTIPLES else noise

    @_kept
    def step(self, name: str) -> Exact:
        """The least amount by which a sum that misses a limit must be seen to miss it."""
        if self._is_decimal(name):
            return Fraction(1, self._whole(name)[1])
        return leading_digit(max(self._sizes(name))) / 10**10

    def leaning(self, name: str, total: Cell, lean: int) -> Cell:
        """The least (`lean` is -1) or the most (+1) that rounding can make of a sum."""
        is_sure = not (total or self.is_signed(name))
        return total if is_sure or not lean else total + lean * self.rounding(name)

    def ideal(self, ends: Ends, names: Names) -> Vector:
        """Each sum's least; empty where there is no path."""
        front = (self.totals(names, path) for path in self.efficient(ends, names))
        return tuple(map(min, zip(*front, strict=True)))

    def has_doubtful_sign(self, ends: Ends, names: Names) -> bool:
        """Whether rounding can make a best sum of 0 negative."""
        terms = zip(names, self.ideal(ends, names), strict=False)
        return any(
            not best and self.is_signed(name) and self.rounding(name) for name, best in terms
        )

    def leaning_total(self, name: str, path: Arcs, lean: int) -> Cell:
        return self.leaning(name, self.total(name, path), lean)
