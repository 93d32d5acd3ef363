"""`MeanVariance`, by variance and by deviation, shortest and longest."""

import math
from fractions import Fraction
from random import Random
from typing import Any, Self

from soak.exact import NOISE, Cell, Vector, typed
from soak.net import Arcs, Net
from soak.normals import Normals


class MeanVariance(Normals):
    problem = "MeanVariance"

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self | None:
        names = tuple(rng.sample(net.costs, 2))
        beta = typed(rng.choice([0, 0.2, 1, 1.645, 1000]))
        if len(front := net.efficient(net.ends, names)) > 1 and rng.random() < 0.4:
            left, right = sorted(net.totals(names, path) for path in rng.sample(front, 2))
            beta = typed(Fraction(right[0] - left[0]) / (left[1] - right[1]))
        keywords: dict[str, Any] = {"beta": beta, "risk": rng.choice(["variance"] * 2 + ["std"])}
        if net.is_acyclic() and rng.random() < 0.3:
            keywords["longest"] = True
        return cls(net, names, keywords)

    def objective(self, rank: Cell) -> Cell:
        return -rank if self.keywords.get("longest") else rank

    def vector(self, answer: Arcs) -> Vector:
        return tuple(self.objective(self.moment(position, answer)) for position in (0, 1))

    def rank(self, answer: Arcs, lean: int = 0) -> Cell:
        """A square root is a float, as it is in mosp."""
        lean = int(self.objective(lean))
        mean, variance = (self.moment(position, answer, lean) for position in (0, 1))
        if self.keywords["risk"] == "variance":
            return self.objective(mean + self.keywords["beta"] * variance)
        utility = mean + self.keywords["beta"] * math.sqrt(variance)
        return self.objective(utility * (1 + lean * NOISE))


QUESTION = MeanVariance
