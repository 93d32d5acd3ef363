"""`MinMaxDeviation`, and what `bisection` promises for its `digits`."""

import math
from fractions import Fraction
from random import Random
from typing import Any, Self

import mosp
from soak.exact import NOISE, Cell
from soak.net import Arcs, Net
from soak.question import Method, require
from soak.sums import ScaledSums, some_costs


class MinMaxDeviation(ScaledSums):
    problem = "MinMaxDeviation"

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        names = some_costs(rng, net)
        return cls(net, names, {"criteria": list(names)})

    def options(self, rng: Random, method: str) -> dict[str, Any]:
        if method == "bisection":
            return {"digits": rng.choice([1, 2, 6, 9])}
        return super().options(rng, method)

    def rank(self, answer: Arcs, lean: int = 0) -> Cell:
        if not answer:
            return 0
        totals, ideal = self.leaning(self.vector(answer), lean), self.leaning(self.ideal, -lean)
        terms = zip(totals, ideal, strict=True)
        return max(1 - Fraction(best) / total if total else 0 for total, best in terms)

    def judge(self, result: mosp.Result, method: Method) -> None:
        super().judge(result, method)
        if method.name == "bisection" and result.path and not method.is_stopped(result):
            steps, u = 10 ** method.options["digits"], result.details.u
            low, high = (
                Fraction(math.ceil(self.rank(self.ranked[0][1], lean) * steps), steps)
                for lean in (-1, 1)
            )
            require(low - NOISE <= u <= high + NOISE, "u is not the optimum rounded up", u, high)
            own = self.rank(result.path.arcs, -1)
            require(own <= u + NOISE, "path beyond u", own, u)
            self.check_ties(result.path.arcs, method)


QUESTION = MinMaxDeviation
