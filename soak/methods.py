"""What the installed mosp offers, learnt through its public interface."""

import inspect
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import mosp
from soak.question import Question
from soak.trials import build


@dataclass(frozen=True)
class Offer:
    """A method, and how it can be run."""

    name: str
    is_program: bool
    has_model: bool


_EVERY = {"all": True} if "all" in inspect.signature(mosp.methods).parameters else {}
_known: dict[tuple[str, str], Offer] = {}


def offers(question: Question, among: Sequence[str]) -> list[Offer]:
    """The methods that apply to the question, with `enumerate`. `among` may name the only ones."""
    every = dict.fromkeys([*mosp.methods(question.pose(), **_EVERY), "enumerate"])
    names = [name for name in every if name in (among or every)]
    for name in names:
        if (question.problem, name) not in _known:
            _known[question.problem, name] = _probe(question, name)
    return [_known[question.problem, name] for name in names]


def _probe(question: Question, name: str) -> Offer:
    """Ask on a network whose numbers are all 1. Only a program's result names a solver."""
    ones = dict.fromkeys(question.net.columns, (1,) * len(question.net.links))
    network = build(replace(question, net=replace(question.net, columns=ones)))
    with warnings.catch_warnings(action="ignore", category=mosp.MospWarning):
        if mosp.solve(network, question.pose(), name).solver is None:
            return Offer(name, is_program=False, has_model=False)
        try:
            mosp.formulate(network, question.pose(), name)
        except mosp.InputError:
            return Offer(name, is_program=True, has_model=False)
    return Offer(name, is_program=True, has_model=True)
