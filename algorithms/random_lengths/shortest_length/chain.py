"""The Markov chain over a network's minimal cuts (Kulkarni 1986, section 2)."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.graph import grouped
from algorithms.random_lengths.corridor import Corridor
from algorithms.random_lengths.shortest_length.chain_kernel import (
    FULL,
    Generator,
    Inflow,
    States,
    expand,
)
from algorithms.random_lengths.shortest_length.triangular_kernel import Reals, backward
from instances.base.errors import InputError, show
from instances.base.run import LimitReached, Run
from instances.base.spelling import keyword
from instances.lengths.column import Lengths

_WORD = 64


class NotExponential(InputError):
    """An arc between the ends is neither exponential nor Erlang."""


class TooManyStates(InputError):
    """The chain is larger than is allowed."""


class Moves(NamedTuple):
    """Some transitions, by number, and the states that they leave."""

    numbers: NDArray[np.int32]
    states: NDArray[np.intp]


class Chain:
    """The states in an order that makes the generator triangular.

    An Erlang arc is a row of exponential ones, its phases, through nodes of its own.
    """

    def __init__(self, part: Corridor, lengths: Lengths, max_states: int, run: Run) -> None:
        laws = [lengths.law(arc) for arc in part.arcs.numbers]
        for arc, law in zip(part.arcs.numbers.tolist(), laws, strict=True):
            if not law.phases:
                cell = lengths.network.column(lengths.name)[arc]
                shown = "another distribution" if hasattr(cell, "rvs") else show(cell)
                raise NotExponential(
                    f"{lengths.place(arc)} is {shown}, but the Markov chain needs exponential or "
                    'Erlang lengths. Use the method "simulation".'
                )
        size = len(part.nodes) + sum(law.phases - 1 for law in laws)
        # A state of a large network takes longer to find, and more room.
        limit = max_states // -(-size // _WORD)
        refusal = TooManyStates(
            f"The Markov chain has more than {limit:,} states, the limit for this network. "
            f'Use the method "simulation", or raise {keyword("max_states")}.'
        )
        if max(law.phases for law in laws) >= limit:
            raise refusal
        phases, rates = np.array([law.phases for law in laws]), 1 / np.array([x.b for x in laws])
        self.inflow, self.arcs = _phases(part, phases, rates)
        """The phases by head, and the arc that each belongs to."""
        try:
            found = _explore(self.inflow, limit, run)
        except LimitReached:
            raise TooManyStates(
                'The Markov chain does not fit in memory. Use the method "simulation".'
            ) from None
        if found is None:
            raise refusal
        self.generator, self.live = _triangular(*found)
        self.exits = np.append(np.add.reduceat(self.generator.rates, self.generator.first[:-2]), 0)

    @cached_property
    def _by_node(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.intp]]:
        first, order = grouped(self.generator.nodes, len(self.inflow.first) - 1, Run())
        states = np.repeat(np.arange(len(self.live)), np.diff(self.generator.first))
        return first, order, states[order]

    def moves(self, node: int) -> Moves:
        """The transitions in which the message reaches `node`."""
        first, order, states = self._by_node
        return Moves(order[first[node] : first[node + 1]], states[first[node] : first[node + 1]])

    def slots(self, node: int) -> range:
        """The phases that enter `node`."""
        return range(self.inflow.first[node], self.inflow.first[node + 1])

    def is_live(self, node: int, states: NDArray[np.intp]) -> NDArray[np.bool_]:
        return (self.live[states, node // _WORD] >> np.uint64(node % _WORD) & 1).astype(bool)

    def along(self, slots: Iterable[int]) -> tuple[Generator, Reals]:
        """The chain in which the heads of these phases may be reached by no other, (4.5) and (4.6).

        With it comes each state's probability that they are not.
        """
        rates, entries = self.generator.rates.copy(), dict[int, list[int]]()
        for slot in slots:
            head = int(self.inflow.first.searchsorted(slot, side="right")) - 1
            entries.setdefault(head, []).append(slot)
        for head, own in entries.items():
            if len(own) < len(self.slots(head)):
                numbers, states = self.moves(head)
                rates[numbers] = sum(
                    self.inflow.rates[slot] * ~self.is_live(int(self.inflow.tails[slot]), states)
                    for slot in own
                )
        restricted, success = self.generator._replace(rates=rates), np.zeros(len(self.live))
        success[-1] = 1
        backward(restricted, self.exits, success)
        return restricted, success


def _phases(
    part: Corridor, phases: NDArray[np.int64], rates: Reals
) -> tuple[Inflow, NDArray[np.int32]]:
    """Nodes within arcs are numbered just before the target, which stays last."""
    arcs, target = part.arcs, len(part.nodes) - 1
    owner, ends = np.repeat(np.arange(len(phases)), phases), np.cumsum(phases)
    heads = target + np.arange(len(owner)) - owner
    last = target + len(owner) - len(phases)
    tails = heads - 1
    tails[ends - phases] = arcs.tails
    heads[ends - 1] = np.where(arcs.heads == target, last, arcs.heads)
    order = np.argsort(heads, kind="stable")
    first = heads[order].searchsorted(np.arange(last + 2)).astype(np.int32)
    inflow = Inflow(first, tails[order].astype(np.int32), rates[owner[order]])
    return inflow, arcs.numbers[owner[order]]


def _explore(inflow: Inflow, limit: int, run: Run) -> tuple[Generator, NDArray[np.uint64]] | None:
    """The chain in the order found, or `None` if it has more than `limit` states."""
    size = len(inflow.first) - 1
    limit, words = min(limit, 2 ** (size - 2) + 1), -(-size // _WORD)
    states = States(
        np.zeros((limit + 1, words), dtype=np.uint64),
        np.zeros(2 << limit.bit_length(), dtype=np.int32),
        np.empty(size + 1, dtype=np.int32),
    )
    nodes = np.arange(words * _WORD)
    states.live[0] = np.packbits((nodes > 0) & (nodes < size), bitorder="little").view("<u8")
    chain = Generator(
        np.zeros(limit + 1, dtype=np.int64),
        np.empty(0, np.int32),
        np.empty(0, np.int32),
        np.empty(0),
    )
    done, count = 0, 1
    while done < count:
        run.check(f"{count:,} states")
        stop = min(count, done + 1 + 2**18 // size)
        if (needed := chain.first[done] + (stop - done) * size) > len(chain.rates):
            run.check_memory(64 * int(needed))
            for array in chain[1:]:
                array.resize(needed + needed // 2, refcheck=False)
        done, count = stop, expand(inflow, states, chain, done, stop, count)
        if count == FULL:
            return None
    return chain._replace(first=chain.first[: count + 1]), states.live[:count]


def _triangular(chain: Generator, live: NDArray[np.uint64]) -> tuple[Generator, NDArray[np.uint64]]:
    """Every transition leaves fewer nodes live, so that count orders the states."""
    order = np.argsort(-np.bitwise_count(live).sum(axis=1, dtype=np.int64), kind="stable")
    places = np.argsort(order).astype(np.int32)
    counts = np.diff(chain.first)[order]
    first = np.append(0, np.cumsum(counts))
    moves = np.repeat(chain.first[order] - first[:-1], counts) + np.arange(first[-1])
    following = places[chain.following[moves]]
    return Generator(first, following, chain.nodes[moves], chain.rates[moves]), live[order]
