"""Seeded cases. A case is one question on one network, with the methods that answer it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Literal, TypeAlias

import mosp
from soak.discovery import modules
from soak.methods import offers
from soak.net import Net
from soak.question import Method, Question
from soak.stopping import Stop

Side: TypeAlias = Literal["program", "graph", "stopped"]

_QUESTIONS_PER_NETWORK = {"program": 3, "graph": 10, "stopped": 5}
_STOPPED_PROGRAMS = 0.125
_WITH_CONSTRAINT = 0.25
_MOST_MISSES = 1000
"""After so many questions in a row that no chosen method answers, the filters leave no case."""


@dataclass(frozen=True)
class Selection:
    """What to try. An empty filter lets everything through."""

    seed: int = 1
    solvers: Sequence[str] = ("highs", "cbc")
    problems: Sequence[str] = ()
    methods: Sequence[str] = ()
    kinds: Sequence[str] = ()


@dataclass(frozen=True)
class Case:
    kind: str
    problem: str
    question: Question
    methods: Sequence[Method]


def cases(selection: Selection, side: Side, batch: int) -> Iterator[Case]:
    """The cases of a batch, which depend on the arguments alone."""
    rng = Random(f"{selection.seed} {side} {batch}")
    kinds = {name: modules("soak.kinds")[name] for name in selection.kinds or modules("soak.kinds")}
    problems = {
        name: module.QUESTION
        for name, module in modules("soak.problems").items()
        if name in (selection.problems or [name]) and hasattr(mosp, module.QUESTION.problem)
    }
    weights = [question.weight for question in problems.values()]
    misses = 0
    while problems and misses < _MOST_MISSES:
        [kind] = rng.choices(list(kinds), [module.WEIGHT for module in kinds.values()])
        net = kinds[kind].draw(rng)
        for problem in rng.choices(list(problems), weights, k=_QUESTIONS_PER_NETWORK[side]):
            misses += 1
            if question := _drawn(rng, problems[problem], net):
                question, methods = _answered(rng, question, selection, side)
                if methods:
                    misses = 0
                    yield Case(kind, problem, question, methods)


def _drawn(rng: Random, kind: type[Question], net: Net) -> Question | None:
    """A question, which allows negative costs if the network has any."""
    if not net.is_signed(*net.costs):
        return kind.draw(rng, net)
    if not (kind.takes_negative and hasattr(getattr(mosp, kind.problem), "allow_negative")):
        return None
    question = kind.draw(rng, net)
    return question and replace(question, keywords=question.keywords | {"allow_negative": True})


def _answered(
    rng: Random, question: Question, selection: Selection, side: Side
) -> tuple[Question, list[Method]]:
    """Every graph method and `enumerate`; or one program, on one solver; or either, stopped."""
    if side == "stopped":
        side = "program" if rng.random() < _STOPPED_PROGRAMS else "graph"
        # The question stays without a user's constraint. `enumerate` proves nothing until it ends.
        _, methods = _answered(rng, question, selection, side)
        return question, [replace(m, stop=Stop.draw(rng)) for m in methods if m.name != "enumerate"]
    chosen = [
        offer
        for offer in offers(question, selection.methods)
        if offer.is_program == (side == "program") and offer.name in (question.only or [offer.name])
    ]
    if side == "graph" or not chosen:
        return question, [Method(offer.name, question.options(rng, offer.name)) for offer in chosen]
    offer = rng.choice(chosen)
    if offer.has_model and rng.random() < _WITH_CONSTRAINT:
        question = question.constrained(rng) or question
    solver = rng.choice(selection.solvers)
    return question, [Method(offer.name, question.options(rng, offer.name), solver)]
