"""What a problem's module provides: a question on a network, and a judge of its answers."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any, ClassVar, Self

import mosp
from soak.exact import NOISE, Cell, Exact, plain, source
from soak.net import Arcs, Ends, Names, Net
from soak.stopping import Stop

SENSES = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}


class Wrong(Exception):
    """A result is wrong. Failures are grouped by `fault`, and `detail` has the numbers."""

    def __init__(self, fault: str, detail: str) -> None:
        super().__init__(fault, detail)
        self.fault, self.detail = fault, detail


def require(holds: object, fault: str, got: Any, right: Any) -> None:
    if not holds:
        raise Wrong(fault, f"got {source(got)}; right is {source(right)}")


def require_close(fault: str, got: Any, right: Cell, error: Cell = 0) -> None:
    """A reported number must be `right`, but for rounding's `error` and a float's last digits."""
    whole = isinstance(got, int) and not error
    close = got is not None and not whole and abs(got - right) <= error + NOISE * math.fabs(right)
    require(got == right or (close and right != math.inf), fault, got, right)


def limit_near(rng: Random, total: Cell, step: Exact) -> Cell:
    """An upper limit that `total` meets exactly, just misses, or just meets."""
    return total + step * rng.choice([-1, -1, -1, 0, 0, 1])


def floor_near(rng: Random, survival: Fraction) -> Exact:
    """A floor that `survival` meets exactly or just misses."""
    return min(Fraction(1), survival * (1 + Fraction(rng.choice(["0", "0", "1e-6", "1e-9"]))))


def require_survival(result: mosp.Result, survival: Fraction, floor: Exact) -> None:
    require(survival >= floor, "under the floor", survival, floor)
    require_close("misreported survival", result.details.survival, survival, survival / 10**9)


@dataclass(frozen=True)
class Constraint:
    """A user's own row in a model: the sum of a column over the arcs in use, against a limit."""

    column: str
    sense: str
    limit: Cell

    @classmethod
    def draw(cls, rng: Random, net: Net, arcs: Arcs) -> Self:
        """A row that `arcs` only just meet or miss."""
        column = rng.choice(["mark", *net.costs, net.costs[-1]])
        sense = rng.choice(["<=", "<=", "<=", ">=", "=="])
        step = {"<=": 1, ">=": -1, "==": 0}[sense] * net.step(column)
        return cls(column, sense, limit_near(rng, net.total(column, arcs), step))

    def coefficients(self, net: Net) -> list[Exact]:
        return [net.total(self.column, (arc,)) for arc in range(len(net.arcs()))]

    def holds(self, net: Net, arcs: Arcs) -> bool:
        return SENSES[self.sense](net.total(self.column, arcs), self.limit)


@dataclass(frozen=True)
class Method:
    """One way to answer a question. Only a program has a `solver`."""

    name: str
    options: dict[str, Any]
    solver: str | None = None
    stop: Stop | None = None

    def is_stopped(self, result: mosp.Result) -> bool:
        """Whether the result says that it was stopped, and was meant to be."""
        return self.stop is not None and result.status == "time_limit"


@dataclass(frozen=True)
class Question(ABC):
    """A problem with all its numbers exact."""

    problem: ClassVar[str]
    """The name of the class in `mosp`. A release that lacks it is not asked."""
    weight: ClassVar[float] = 1
    """How often it is asked, beside the others."""
    takes_negative: ClassVar[bool] = False
    """Whether the problem has `allow_negative`."""
    only: ClassVar[tuple[str, ...]] = ()
    """The methods that are asked, if not all."""
    derivation: ClassVar[tuple[str, ...]] = ()
    """A function of `mosp` that the network goes through first, and its other arguments."""

    net: Net
    names: Names
    """The columns in use."""
    keywords: dict[str, Any]
    """The problem's keyword arguments."""
    constraint: Constraint | None = None

    @classmethod
    @abstractmethod
    def draw(cls, rng: Random, net: Net) -> Self | None:
        """A question that aims at trouble, or `None` if the network does not suit it."""

    @abstractmethod
    def judge(self, result: mosp.Result, method: Method) -> None:
        """Raise `Wrong` unless all that the result claims is true."""

    def arguments(self) -> tuple[Any, ...]:
        """The problem's positional arguments."""
        return self.net.ends

    def table(self) -> dict[str, Sequence[Any]]:
        """The columns that mosp gets, with a cell for each link."""
        return {name: self.net.columns[name] for name in self.names}

    def stations(self) -> list[dict[str, Any]]:
        """The arguments of each `mosp.Station`, if the network is one of queues."""
        return []

    def options(self, rng: Random, method: str) -> dict[str, Any]:
        """Options to try a method with."""
        return {}

    def may_be_refused(self) -> bool:
        """Whether the manual promises an `InputError`."""
        return self.net.has_negative_cycle(self.net.ends, self.names)

    def constrained(self, rng: Random) -> Self | None:
        """The question with a user's constraint, if its judge can heed one."""
        return None

    def epilogue(self) -> list[str]:
        """The last lines of a script, for what the judge asks beyond one solve."""
        return []

    def pose(self) -> mosp.Problem:
        return getattr(mosp, self.problem)(*self.arguments(), **plain(self.keywords))

    def walk(self, path: mosp.Path, ends: Ends, names: Names) -> Arcs:
        """The arcs of a reported path, which must be one of those enumerated."""
        arcs = path.arcs
        require(arcs in self.net.paths(ends, names), "no open simple path", arcs, "a path")
        nodes = (ends[0], *(self.net.arcs()[arc][1] for arc in arcs))
        require(path.nodes == nodes, "nodes differ from arcs", path.nodes, nodes)
        return arcs

    def rounded(self) -> list[int]:
        """The positions of the costs in use that are not held exactly."""
        costs = [name for name in self.names if name in self.net.costs]
        return [k for k, name in enumerate(costs) if self.net.rounding(name)]

    def check_sums(self, path: mosp.Path, names: Names) -> None:
        for name in names:
            total, error = self.net.total(name, path.arcs), self.net.rounding(name)
            require_close("misreported cost", path.costs.get(name), total, error)
