"""When a network is contracted: once its queries have done about as much work as that takes.

Until then they search it as it is. So one query never pays for many, and many queries lose no
more than the time of one contraction by waiting.
"""

from dataclasses import dataclass, field
from typing import Any

from algorithms.engine.growth import return_freed_memory
from algorithms.label_setting import contraction
from algorithms.label_setting.contraction import Contracted
from instances.base.run import Run
from instances.problems.families.additive import AdditiveQuery

WORK_PER_ARC = 2
"""The labels and scanned nodes, for each arc of the network, that pay for contracting it."""
_WORK_PER_QUERY = 2_000


class WorthPreparing(Exception):
    """Raised by a search that alone will pay for contraction. It is then begun anew."""


@dataclass(frozen=True, eq=False)
class Prepared:
    graph: Contracted
    is_final: bool
    """Whether it is contracted, or would gain nothing by that."""
    spare: list[Any] = field(default_factory=list)
    """Work arrays for this graph that no query is using."""


@dataclass
class _Account:
    unpaid: int
    plain: dict[str, Prepared] = field(default_factory=dict)


def prepared(query: AdditiveQuery, run: Run) -> Prepared:
    """The query's network, as it is or contracted. Nothing here depends on the query's ends."""
    network, criteria, account = query.network, query.criteria, _account(query)
    gains = contraction.would_gain(network)

    def final() -> Prepared:
        account.unpaid = 0
        account.plain.clear()
        if not gains:
            return Prepared(contraction.as_it_is(query, run), is_final=True)
        return_freed_memory()
        return Prepared(contraction.contracted(query, run), is_final=True)

    with run.phase("prepare"):
        # The queries of a batch run in no fixed order, and must all see the same graph.
        if account.unpaid <= 0 or run.in_batch or not gains:
            return network.derived(("prepared", criteria), final, run)
        if (plain := account.plain.get("graph")) is None:
            plain = account.plain["graph"] = Prepared(contraction.as_it_is(query, run), False)
        return plain


def price(query: AdditiveQuery) -> int:
    """The work that pays for contracting the query's network."""
    return WORK_PER_ARC * query.network.num_arcs


def pay(query: AdditiveQuery, work: int) -> None:
    """Count a query's labels and scanned nodes towards that price."""
    _account(query).unpaid -= _WORK_PER_QUERY + work


def _account(query: AdditiveQuery) -> _Account:
    return query.network.derived(("account", query.criteria), lambda: _Account(price(query)))
