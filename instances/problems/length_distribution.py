"""The distribution of the shortest length, as every method gives it."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from instances.base import arguments
from instances.base.doors import door
from instances.base.errors import InputError, show, unknown
from instances.network.nodes import as_label
from instances.problems.base.paths import Arcs
from instances.problems.base.query import Query

Steps: TypeAlias = list[NDArray[np.intp]]
"""A path: for each step, the arcs that may make it."""


class Interval(NamedTuple):
    """The two ends of an interval, as numbers or as arrays.

    Examples:
        >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
        >>> law = mosp.length_distribution(network, 1, 2)
        >>> low, high = law.interval("cdf", 2)
        >>> round(low, 3), round(high, 3)
        (0.632, 0.632)
    """

    low: Any
    """The lower end."""
    high: Any
    """The upper end."""


class Figure(NamedTuple):
    """A value, and the interval around it."""

    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> Figure:
        return cls(value, value, value)


@dataclass(frozen=True)
class LikelyPath:
    """A path, the probability that it is the shortest, and its length given that it is.

    Examples:
        >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
        >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
        >>> law.likeliest_paths()[0]
        LikelyPath(nodes=(1, 2), arcs=(1,), probability=0.75, mean=0.25, std=0.25)
    """

    nodes: tuple[Any, ...]
    """The nodes' labels."""
    arcs: tuple[int, ...]
    """The arcs' numbers."""
    probability: float
    """The probability that it is the shortest."""
    mean: float
    """Its mean length, given that it is the shortest."""
    std: float
    """The standard deviation of that length."""


class Distribution(ABC):
    """A random length. `cdf`, `pdf` and `ppf` take a number or an array, as SciPy's do.

    Examples:
        >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
        >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
        >>> law.given(arcs=[0])
        <Distribution: mean 0.25, std 0.25>
    """

    def mean(self) -> float:
        """The mean of the length.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).mean()
            2.0
        """
        return self.moment(1)

    def var(self) -> float:
        """The variance of the length.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).var()
            4.0
        """
        return self._figures("var")()[0]

    def std(self) -> float:
        """The standard deviation of the length.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).std()
            2.0
        """
        return self._figures("std")()[0]

    def moment(self, order: int) -> float:
        """The mean of a power of the length.

        Args:
            order: The power, a whole number.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).moment(3)
            48.0
        """
        return self._figures("moment")(order)[0]

    def cdf(self, length: ArrayLike) -> Any:
        """The probability of at most this length.

        Args:
            length: A number or an array.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).cdf([2, 4]).round(3).tolist()
            [0.632, 0.865]
        """
        return self._figures("cdf")(length)[0]

    def pdf(self, length: ArrayLike) -> Any:
        """The density at this length.

        Args:
            length: A number or an array.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).pdf([0, 2]).round(3).tolist()
            [0.5, 0.184]
        """
        return self._figures("pdf")(length)[0]

    def ppf(self, probability: ArrayLike) -> Any:
        """The length that is not exceeded with this probability.

        Args:
            probability: A number from 0 to 1, or an array of them.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).ppf([0.5, 0.95]).round(3).tolist()
            [1.386, 5.991]
        """
        return self._figures("ppf")(probability)[0]

    def interval(self, name: str, *args: Any, confidence: float = 0.95, **kwargs: Any) -> Interval:
        """The interval around what method `name` gives for these arguments.

        A simulation gives a confidence interval. The Markov chain gives proved bounds for `cdf`,
        and for the rest the value itself.

        Args:
            name: The method's name, such as `"mean"`, `"cdf"` or `"optimality"`.
            *args: That method's arguments.
            confidence: The level of a simulation's interval.
            **kwargs: That method's keywords.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> law = mosp.length_distribution(network, 1, 2, method="simulation", samples=1000)
            >>> low, high = law.interval("mean", confidence=0.99)
            >>> low < 2 < high
            True
        """
        if arguments.number("confidence", confidence, strict=True) >= 1:
            raise InputError(f"confidence is {confidence}, but it must be below 1, as 0.95 is.")
        return Interval(*self._figures(name, confidence)(*args, **kwargs)[1:])

    def plot(self, ax: Any = None) -> Any:
        """Draw the distribution function over the density.

        Args:
            ax: The Matplotlib axes to draw on. By default, a new figure is made.

        Examples:
            >>> network = mosp.Network.from_arcs([(1, 2, "exponential(mean=2)")], ["length"])
            >>> mosp.length_distribution(network, 1, 2).plot().get_xlabel()
            'length'
        """
        return door("Distribution.plot")(self, ax)

    def _figures(self, name: str, confidence: float = 0.95) -> Callable[..., Sequence[Any]]:
        table = self._quantities(confidence)
        if name not in table:
            raise unknown("quantity", name, table)
        return table[name]

    def _quantities(self, confidence: float) -> dict[str, Callable[..., Sequence[Any]]]:
        """By name, the function that gives a quantity's value and its interval."""

        def moment(order: int) -> Figure:
            return self._moment(arguments.whole("order", order, most=1000), confidence)

        def quantile(probability: float, confidence: float) -> Figure:
            if not 0 <= probability <= 1:
                raise InputError(f"probability is {probability}, but it must be from 0 to 1.")
            return self._ppf(probability, confidence)

        return {
            "mean": lambda: moment(1),
            "var": lambda: self._var(confidence),
            "std": lambda: Figure(*map(math.sqrt, self._var(confidence))),
            "moment": moment,
            "cdf": lambda length: _at_each(self._cdf, "length", length, confidence),
            "pdf": lambda length: _at_each(self._pdf, "length", length, confidence),
            "ppf": lambda probability: _at_each(quantile, "probability", probability, confidence),
        }

    @abstractmethod
    def _moment(self, order: int, confidence: float) -> Figure: ...
    @abstractmethod
    def _var(self, confidence: float) -> Figure: ...
    @abstractmethod
    def _cdf(self, length: float, confidence: float) -> Figure: ...
    @abstractmethod
    def _pdf(self, length: float, confidence: float) -> Figure: ...
    @abstractmethod
    def _ppf(self, probability: float, confidence: float) -> Figure: ...

    def __repr__(self) -> str:
        return f"<Distribution: mean {self.mean():.7g}, std {self.std():.7g}>"


def _at_each(
    figure: Callable[[float, float], Figure], name: str, given: ArrayLike, confidence: float
) -> Sequence[Any]:
    try:
        points = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        points = np.array(math.nan)
    if np.isnan(points).any():
        raise InputError(f"{name} is {show(given)}. Give a number or an array of numbers.")
    rows = np.array([figure(x, confidence) for x in points.ravel().tolist()], dtype=np.float64)
    if not points.ndim:
        return rows[0].tolist()
    return list(rows.reshape(-1, 3).T.reshape(3, *points.shape))


class ShortestLength(Distribution):
    """The length of the shortest path between two nodes, and which path that is.

    It is a `Distribution`, and has those methods too. A simulation also has its `samples` and
    `seed`, and the Markov chain its `states`, `transitions`, `rate`, `truncation` and
    `error_bound`.

    Examples:
        >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
        >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
        >>> [(path.arcs, path.probability) for path in law.likeliest_paths()]
        [((1,), 0.75), ((0,), 0.25)]
    """

    method: str
    """How it was found: "markov-chain" or "simulation"."""
    reachable = True
    """Whether there is a path. If not, the length is infinite."""
    _query: Query

    def optimality(
        self,
        path: Iterable[Any] | None = None,
        *,
        arcs: Arcs | None = None,
        within: float = math.inf,
    ) -> float:
        """The probability that a path is the shortest.

        Args:
            path: The path as a list of nodes, which covers all parallel arcs between them.
            arcs: The path as a list of arc numbers, in place of `path`.
            within: Take it as given that the shortest length is at most this.

        Examples:
            >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
            >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
            >>> law.optimality(arcs=[1]), law.optimality([1, 2])
            (0.75, 1.0)
        """
        return self._figures("optimality")(path, arcs=arcs, within=within)[0]

    def given(self, path: Iterable[Any] | None = None, *, arcs: Arcs | None = None) -> Distribution:
        """The shortest length, given that this path is the shortest.

        Args:
            path: The path as a list of nodes, which covers all parallel arcs between them.
            arcs: The path as a list of arc numbers, in place of `path`.

        Examples:
            >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
            >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
            >>> law.given(arcs=[0]).mean()
            0.25
        """
        return self._given(self._steps(path, arcs))

    def likeliest_paths(self, count: int = 10) -> list[LikelyPath]:
        """The paths that are most often the shortest, the likeliest first.

        Args:
            count: The most paths to list.

        Examples:
            >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
            >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
            >>> [path.arcs for path in law.likeliest_paths(1)]
            [(1,)]
        """
        network, rows = self._query.network, []
        for arcs in self._likeliest(arguments.whole("count", count)):
            nodes = network.nodes.take(np.append(self._query.source, network.heads[arcs]))
            length, probability = self.given(arcs=arcs), self.optimality(arcs=arcs)
            rows.append(
                LikelyPath(tuple(nodes), tuple(arcs), probability, length.mean(), length.std())
            )
        return rows

    def to_dict(self, paths: int = 10) -> dict[str, Any]:
        """The main figures and the likeliest paths, as values for strict JSON.

        Args:
            paths: The most paths to list.

        Examples:
            >>> rows = [(1, 2, "exponential(rate=1)"), (1, 2, "exponential(rate=3)")]
            >>> law = mosp.length_distribution(mosp.Network.from_arcs(rows, ["length"]), 1, 2)
            >>> figures = law.to_dict(paths=1)
            >>> figures["mean"], figures["paths"][0]["probability"]
            (0.25, 0.75)
        """
        return door("ShortestLength.to_dict")(self, paths)

    def _quantities(self, confidence: float) -> dict[str, Callable[..., Sequence[Any]]]:
        def optimality(
            path: Iterable[Any] | None = None, *, arcs: Arcs | None = None, within: float = math.inf
        ) -> Figure:
            steps = self._steps(path, arcs)
            within = arguments.number("within", within, least=-math.inf, infinite=True)
            if within < math.inf and self.cdf(within) == 0:
                raise InputError(f"The shortest length is never within {within}. Raise within.")
            return self._optimality(steps, within, confidence)

        return super()._quantities(confidence) | {"optimality": optimality}

    def _steps(self, path: Iterable[Any] | None, arcs: Arcs | None) -> Steps:
        query, network = self._query, self._query.network
        given = arcs if path is None else path
        if (path is None) == (arcs is None) or not isinstance(given, Iterable):
            raise InputError("Give the path either as a list of nodes or as arcs=, a list of arcs.")
        if arcs is not None:
            last = network.num_arcs - 1
            steps = [np.array([arguments.whole("An arc", arc, most=last)]) for arc in arcs]
        else:
            nodes = [network.index_of(as_label(node)) for node in given]
            if nodes[:1] != [query.source]:
                raise InputError(f"The path must start at {show(network.nodes[query.source])}.")
            usable = query.usable()
            steps = [
                np.flatnonzero(usable & (network.tails == tail) & (network.heads == head))
                for tail, head in pairwise(nodes)
            ]
            for step, ends in zip(steps, pairwise(nodes), strict=True):
                if not len(step):
                    tail, head = (show(network.nodes[end]) for end in ends)
                    raise InputError(f"The path has no open arc from {tail} to {head}.")
        if flaw := query.flaw([step[0] for step in steps]):
            raise InputError(f"That is no simple path from the source to the target: {flaw}.")
        return steps

    @abstractmethod
    def _facts(self) -> dict[str, Any]:
        """What the method did, by attribute name."""

    @abstractmethod
    def _optimality(self, steps: Steps, within: float, confidence: float) -> Figure: ...
    @abstractmethod
    def _given(self, steps: Steps) -> Distribution: ...
    @abstractmethod
    def _likeliest(self, count: int) -> list[list[int]]: ...

    def __str__(self) -> str:
        return door("ShortestLength.__str__")(self.to_dict())

    def __repr__(self) -> str:
        return f"<Shortest length by {self.method}: mean {self.mean():.7g}, std {self.std():.7g}>"
