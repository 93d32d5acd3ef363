"""`MaxCapacity`, with `max_length` and `min_capacity` at a point of the front."""

from fractions import Fraction
from random import Random
from typing import Any, Self

import mosp
from soak.capacities import CapacityQuestion, capacity_front
from soak.fronts import check_front, check_part
from soak.net import Net
from soak.question import Method, limit_near


class MaxCapacity(CapacityQuestion):
    problem = "MaxCapacity"
    weight = 1.5

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        length = rng.choice(net.costs)
        keywords: dict[str, Any] = {"length": length}
        front = capacity_front(net, length) or [(1, -1)]
        if rng.random() < 0.5:
            keywords["max_length"] = max(0, limit_near(rng, rng.choice(front)[0], net.step(length)))
        if rng.random() < 0.3:
            above = Fraction(rng.choice(["1", "1.000000001"]))
            keywords["min_capacity"] = -rng.choice(front)[1] * above
        return cls(net, (length, "capacity"), keywords)

    def judge(self, result: mosp.Result, method: Method) -> None:
        found = []
        for path in result.paths:
            found.append(self.vector(self.walk(path, self.net.ends, self.names)))
            self.check_path(path, result)
        front = [
            (length, width)
            for length, width in capacity_front(self.net, self.names[0])
            if length <= self.keywords.get("max_length", length)
            and -width >= self.keywords.get("min_capacity", 0)
        ]
        if method.is_stopped(result):
            check_part(found, front, self.rounded())
        else:
            check_front(result, found, front)


QUESTION = MaxCapacity
