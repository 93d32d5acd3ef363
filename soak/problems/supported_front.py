"""`SupportedFront`, judged by trying every small mix of the front's other points."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from operator import mul
from random import Random
from typing import Self

import mosp
from soak.exact import Vector, no_worse, solved
from soak.fronts import check_front, check_part
from soak.net import Net
from soak.question import Method, Question, require
from soak.sums import some_costs

_MOST_POINTS = {3: 12, 4: 8}
"""By the number of criteria, the largest front whose mixes are quick to try."""


class SupportedFront(Question):
    problem = "SupportedFront"
    takes_negative = True

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        names = some_costs(rng, net)
        while len(names) > 2 and len(net.efficient(net.ends, names)) > _MOST_POINTS[len(names)]:
            names = names[:-1]
        return cls(net, names, {"criteria": list(names)})

    def judge(self, result: mosp.Result, method: Method) -> None:
        net, names = self.net, self.names
        found = []
        for path in result.paths:
            found.append(net.totals(names, self.walk(path, net.ends, names)))
            self.check_sums(path, names)
        front = [net.totals(names, path) for path in net.efficient(net.ends, names)]
        corners = [point for point in front if not _is_mixed(point, front)]
        ties = [4 * net.rounding(name) for name in names]
        if any(ties):
            # A corner that stands out by no more than rounding may be taken for none.
            corners = [
                point for point in corners if point in found or not _is_mixed(point, front, by=ties)
            ]
        if method.is_stopped(result):
            check_part(found, corners, self.rounded())
            return
        check_front(result, found, corners)
        if result.status == "optimal":
            for point, weights in zip(found, result.details.weights, strict=True):
                self._check_weights(point, [*map(Fraction, weights)], front)

    def _check_weights(self, point: Vector, weights: list[Fraction], front: list[Vector]) -> None:
        """The weights are floats, so they need only hold to their last digits."""
        require(min(weights) > 0, "a weight is not positive", weights, "positive weights")
        errors = [2 * self.net.rounding(name) for name in self.names]
        for other in front:
            gaps = [b - a for a, b in zip(point, other, strict=True)]
            doubt = sum(map(mul, weights, map(abs, gaps))) / 10**15 + sum(map(mul, weights, errors))
            holds = other == point or sum(map(mul, weights, gaps)) > -doubt
            require(holds, "a corner's weights prefer another point", weights, other)


def _is_mixed(point: Vector, front: Sequence[Vector], by: Sequence[Fraction | int] = ()) -> bool:
    """Whether a mix of other points is no worse than `point`, or than that made worse `by` a tie.

    If any is, then one of n points is that equals it in n - 1 criteria: a vertex of those mixes.
    """
    others, count = [other for other in front if other != point], len(point)
    point = tuple(total + tie for total, tie in zip(point, by, strict=True)) if by else point
    for size in range(1, count + 1):
        for mixed in combinations(others, size):
            if not no_worse(tuple(map(min, zip(*mixed, strict=True))), point):
                continue
            for equal in combinations(range(count), size - 1):
                rows = [
                    [*(Fraction(other[k]) for other in mixed), Fraction(point[k])] for k in equal
                ]
                shares = solved([*rows, [Fraction(1)] * (size + 1)])
                mix = tuple(sum(map(mul, shares, column)) for column in zip(*mixed, strict=True))
                if shares and min(shares) >= 0 and no_worse(mix, point):
                    return True
    return False


QUESTION = SupportedFront
