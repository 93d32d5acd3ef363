"""`mosp.fronts_from`: each target's front is judged as that of `Pareto`, and set beside it."""

from dataclasses import dataclass, replace
from random import Random
from typing import Any, Self

import mosp
from soak.exact import plain, source
from soak.net import Net
from soak.problems.pareto import Pareto
from soak.question import Method, require, require_close


@dataclass(frozen=True)
class FrontsFrom(Pareto):
    """It rides on a `Pareto` question to the last target, which the same search answers."""

    weight = 1
    only = ("one-to-all",)

    targets: tuple[int, ...] | None = None

    @classmethod
    def draw(cls, rng: Random, net: Net) -> Self:
        question = super().draw(rng, net)
        some = (*rng.sample(range(net.size), rng.randint(0, 2)), net.ends[1])
        question = replace(question, targets=rng.choice([None, some]))
        if any(net.has_doubtful_sign(each.net.ends, each.names) for each in question._each()):
            question.keywords.pop("epsilon", None)
        return question

    def _each(self) -> list[Pareto]:
        nets = (
            replace(self.net, ends=(self.net.ends[0], target))
            for target in dict.fromkeys(self.targets or range(self.net.size))
        )
        return [Pareto(net, self.names, self.keywords) for net in nets]

    def _arguments(self) -> tuple[Any, ...]:
        return self.net.ends[0], self.targets and list(self.targets)

    def epilogue(self) -> list[str]:
        keywords = (f"{name}={source(value)}" for name, value in self.keywords.items())
        arguments = ", ".join([*map(source, self._arguments()), *keywords])
        return [f"print(mosp.fronts_from(network, {arguments}).to_pandas(paths=True))"]

    def judge(self, result: mosp.Result, method: Method) -> None:
        super().judge(result, method)
        if method.stop:
            return
        questions = self._each()
        is_refused = any(question.may_be_refused() for question in questions)
        try:
            fronts = mosp.fronts_from(result.network, *self._arguments(), **plain(self.keywords))
        except mosp.InputError as error:
            require(is_refused, "fronts_from refuses", str(error), "fronts")
            return
        require(not is_refused, "no refusal", str(fronts.status), "an InputError")
        targets = [question.net.ends[1] for question in questions]
        require(sorted(fronts) == sorted(targets), "wrong targets", list(fronts), targets)
        sizes = dict(zip(fronts, fronts.points.tolist(), strict=True))
        for target, question in zip(targets, questions, strict=True):
            front = fronts[target]
            question.judge(front, method)
            require(sizes[target] == len(front.paths), "wrong size", sizes, len(front.paths))
            ideal = question.net.ideal(question.net.ends, self.names)
            for k, best in enumerate(ideal):
                got = None if front.ideal is None else front.ideal.tolist()[k]
                require_close("wrong ideal point", got, best, self.net.rounding(self.names[k]))
            alone = mosp.solve(result.network, question.pose(), threads=1)
            require(front.problem == alone.problem, "wrong problem", front.problem, alone.problem)
            if "epsilon" not in self.keywords and not any(map(self.net.rounding, self.names)):
                got, right = ([str(each.status), each.costs.tolist()] for each in (front, alone))
                require(got == right, "differs from Pareto", got, right)


QUESTION = FrontsFrom
