"""`KBest`: the questions of `WeightedSum`, with a k that often cuts through a tie."""

from dataclasses import replace
from random import Random
from typing import Any, Self

import mosp
from soak.exact import dominates
from soak.net import Net
from soak.problems.weighted_sum import WeightedSum
from soak.question import Method, require


class KBest(WeightedSum):
    problem = "KBest"

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        question, count = super().draw(rng, net), len(net.paths(net.ends, net.costs))
        k = rng.choice([1, 2, 3, 3, 5, min(count + 1, 9)])
        return replace(question, keywords=question.keywords | {"k": k})

    def options(self, rng: Random, method: str) -> dict[str, Any]:
        return {}

    def constrained(self, rng: Random) -> None:
        return None

    def judge(self, result: mosp.Result, method: Method) -> None:
        net, status = self.net, str(result.status)
        every = net.paths(net.ends, self.names)
        claims = ["optimal", *["approximate"] * bool(method.solver)] if every else ["infeasible"]
        claims += ["time_limit"] * method.is_stopped(result)
        require(status in claims, "unexpected status", status, claims)
        found = [self.walk(path, net.ends, self.names) for path in result.paths]
        wanted = min(self.keywords["k"], len(every))
        wanted = min(wanted, len(found)) if status == "time_limit" else wanted
        require(len(found) == wanted, "wrong number of paths", len(found), wanted)
        require(len(set(found)) == wanted, "a path is repeated", found, "distinct paths")
        if not found:
            return
        objectives = list(result.details.objectives)
        require(objectives == sorted(objectives), "rows out of order", objectives, "rising")
        for path, objective in zip(result.paths, objectives, strict=True):
            self.check_path(path, result)
            self._check_reported("misreported objective", objective, path.arcs)
        self._check_reported("misreported objective", result.objective, found[0])
        self._check_bound(result.bound, 0)
        if status == "approximate":
            return
        ranked = sorted(every, key=lambda path: (self.rank(path), self.vector(path)))
        for arcs, right in zip(found, ranked, strict=False):
            holds = self.rank(arcs, -1) <= self.rank(right, 1)
            require(holds, "wrong rank", self._shown(arcs), self._shown(right))
        if not any(map(net.rounding, self.names)):
            got, first = ([*map(self.vector, paths[:wanted])] for paths in (found, ranked))
            left_out = [self.vector(path) for path in every if path not in found]
            is_beaten = any(dominates(other, vector) for other in left_out for vector in got)
            require(
                not is_beaten and (method.solver or got == first), "wrong tie-break", got, first
            )


QUESTION = KBest
