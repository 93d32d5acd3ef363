"""`Pareto`: the whole front, or one that covers it within `epsilon`."""

from fractions import Fraction
from random import Random
from typing import Self

import mosp
from soak.exact import no_worse
from soak.fronts import check_front, check_part
from soak.net import Net
from soak.question import Method, Question, require
from soak.sums import some_costs


class Pareto(Question):
    problem = "Pareto"
    weight = 1.5
    takes_negative = True

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        names = some_costs(rng, net)
        epsilon = rng.choice([Fraction(1, 10**6), Fraction(1, 20), Fraction(1, 2), 1])
        is_rough = rng.random() < 0.3 and not net.has_doubtful_sign(net.ends, names)
        rough = {"epsilon": epsilon} if is_rough else {}
        return cls(net, names, {"criteria": list(names), **rough})

    def may_be_refused(self) -> bool:
        is_negative = min(self.net.ideal(self.net.ends, self.names), default=0) < 0
        return super().may_be_refused() or ("epsilon" in self.keywords and is_negative)

    def judge(self, result: mosp.Result, method: Method) -> None:
        net, names = self.net, self.names
        found = []
        for path in result.paths:
            found.append(net.totals(names, self.walk(path, net.ends, names)))
            self.check_sums(path, names)
        front = [net.totals(names, path) for path in net.efficient(net.ends, names)]
        if method.is_stopped(result):
            if "epsilon" not in self.keywords:
                check_part(found, front, self.rounded())
            return
        if "epsilon" not in self.keywords or result.status != "approximate" or not front:
            check_front(result, found, front)
            return
        factor = 1 + self.keywords["epsilon"]
        for point in front:
            reach = tuple(factor * net.leaning(*term, 2) for term in zip(names, point, strict=True))
            covered = any(no_worse(vector, reach) for vector in found)
            require(covered, "a point is not within epsilon", found, point)


QUESTION = Pareto
