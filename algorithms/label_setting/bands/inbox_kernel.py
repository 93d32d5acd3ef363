"""The candidates that wait at each node, as stacks of pages, and the memory that threads share.

A candidate is a row: its keys, in an ε-search its gaps, and last its `PARENT` label and `SLOT`.
Any page of a stack may be partly filled, but none is empty.
Each thread leases stretches of the shared arrays, and so writes to rows that no other has.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem
from numpy.typing import NDArray

from algorithms.engine.compiling import kernel, prefetch, signed, step, unsigned
from algorithms.engine.instructions_kernel import add_in_type, claim, either
from algorithms.label_setting.bands.sets_kernel import Keys

TOP, WAITING, LEAST, STAMP = range(4, 8)
"""A node's columns after those of its set: the row after its last candidate; their number; their
least first key; the last sweep that queued it, which is 0 until it is `listed`."""
PARENT, SLOT = -2, -1
PAGE = 16
ROWS, BLOCKS, LABELS, LISTED = range(4)
"""What is `claimed`."""
NEXT, END, FREE_PAGE, FREE_PAGES = 0, 3, 6, 7
"""A thread's `leases`: for the first three of those, what is left of its stretch; the first of its
free pages; their number."""
_LEAST_LEASE = 1024


class Inboxes(NamedTuple):
    nodes: NDArray[Any]
    rows: NDArray[Any]
    below: NDArray[np.int32]
    """For each page, the `TOP` before it, or the next free page."""
    listed: NDArray[np.int32]
    """The nodes that ever had a candidate, in no fixed order."""
    claimed: NDArray[np.int64]


@step
def keys_of(rows: NDArray[Any], row: int, like: Keys) -> Keys:
    for k in range(len(like)):
        like = tuple_setitem(like, k, rows[unsigned(row), k])
    return like


@step
def plus(keys: Keys, rises: Keys) -> Keys:
    for k in range(len(keys)):
        keys = tuple_setitem(keys, k, add_in_type(keys[k], rises[k]))
    return keys


@step
def copy_row(origin: NDArray[Any], row: int, destination: NDArray[Any], place: int, n: int) -> None:
    for k in range(n):
        destination[unsigned(place), k] = origin[unsigned(row), k]


@step
def lease(claimed: NDArray[np.int64], leases: NDArray[np.int64], kind: int, amount: int) -> int:
    """Hold at least `amount` of a kind. Gives the length that its array must then have."""
    if leases[END + kind] - leases[NEXT + kind] < amount:
        amount = _LEAST_LEASE + 2 * PAGE * (amount // PAGE + 1)
        leases[NEXT + kind] = claim(claimed, kind, amount)
        leases[END + kind] = leases[NEXT + kind] + amount
    return leases[END + kind]


@step
def take(leases: NDArray[np.int64], kind: int, amount: int) -> int:
    leases[NEXT + kind] += amount
    return leases[NEXT + kind] - amount


@step
def post(
    inboxes: Inboxes, leases: NDArray[np.int64], node: int, first_key: int, apart: bool
) -> int:
    """Count one more candidate at `node`, and give its row, which begins a page if `apart`."""
    nodes, at = inboxes.nodes, unsigned(node)
    top = signed(nodes[at, TOP])
    if (top & (PAGE - 1) == 0) | apart:
        if top == 0:
            _open(inboxes, node, first_key)
        top = _new_page(inboxes, leases, top)
    nodes[at, TOP], nodes[at, LEAST] = top + 1, min(nodes[at, LEAST], first_key)
    nodes[at, WAITING] += 1
    return top


@step
def _open(inboxes: Inboxes, node: int, first_key: int) -> None:
    """Prepare an empty inbox for a candidate."""
    inboxes.nodes[node, LEAST] = first_key
    if inboxes.nodes[node, STAMP] == 0:
        inboxes.listed[claim(inboxes.claimed, LISTED, 1)], inboxes.nodes[node, STAMP] = node, -1


@step
def count_due(inboxes: Inboxes, node: int, due: int) -> int:
    """The number of a node's candidates whose first key is at most `due`."""
    top, count = signed(inboxes.nodes[node, TOP]), 0
    while top:
        for row in page_under(top):
            count += inboxes.rows[unsigned(row), 0] <= due
        top = signed(inboxes.below[(top - 1) // PAGE])
    return count


@step
def take_due(
    inboxes: Inboxes, leases: NDArray[np.int64], node: int, due: int, batch: NDArray[Any], n: int
) -> int:
    """Move those candidates, of `n` columns, to `batch`, and count them. The rest close ranks."""
    nodes, rows = inboxes.nodes, inboxes.rows
    top, count, least = signed(nodes[node, TOP]), 0, 2**63 - 1
    place = _new_page(inboxes, leases, 0)
    while top:
        following = inboxes.below[unsigned(top - 1) // unsigned(PAGE)]
        for row in range(0, PAGE, 2):
            prefetch(rows, following - 1 - row)
        for row in page_under(top):
            # Writing a row to both places is quicker than a branch that cannot be predicted.
            key = rows[unsigned(row), 0]
            for k in range(n):
                batch[unsigned(count), k] = rows[unsigned(place), k] = rows[unsigned(row), k]
            count, place = count + (key <= due), place + (key > due)
            least = min(least, either(key > due, key, least))
            if (key > due) & (place & (PAGE - 1) == 0):
                place = _new_page(inboxes, leases, place)
        top = free_page(inboxes, leases, top)
    nodes[node, TOP] = place if place & (PAGE - 1) else free_page(inboxes, leases, place + 1)
    nodes[node, WAITING], nodes[node, LEAST] = nodes[node, WAITING] - count, least
    return count


@step
def _new_page(inboxes: Inboxes, leases: NDArray[np.int64], top: int) -> int:
    """Put a page on the stack that ends at `top`, and give its first row."""
    page = leases[FREE_PAGE]
    if page:
        leases[FREE_PAGE] = inboxes.below[unsigned(page)]
        leases[FREE_PAGES] -= 1
    else:
        page = take(leases, ROWS, PAGE) // PAGE
    inboxes.below[unsigned(page)] = top
    return page * PAGE


@step
def page_under(top: int) -> range:
    return range((top - 1) & -PAGE, top)


@step
def free_page(inboxes: Inboxes, leases: NDArray[np.int64], top: int) -> int:
    """Give back the page under `top`, and give the top of the one below."""
    page = unsigned(top - 1) // unsigned(PAGE)
    below, inboxes.below[page] = inboxes.below[page], leases[FREE_PAGE]
    leases[FREE_PAGE] = page
    leases[FREE_PAGES] += 1
    return signed(below)


@kernel
def deliver(
    inboxes: Inboxes,
    outbox: int,
    ends: NDArray[np.int32],
    sender: NDArray[np.int64],
    receiver: NDArray[np.int64],
) -> None:
    """Move an outbox's pages to their nodes, and make up for them with the receiver's free ones."""
    rows, nodes = inboxes.rows, inboxes.nodes
    top = signed(nodes[outbox, TOP])
    while top:
        page, following = (top - 1) // PAGE, signed(inboxes.below[(top - 1) // PAGE])
        for row in range(0, PAGE, 2):
            prefetch(rows, following - 1 - row)
        node = signed(ends[rows[top - 1, SLOT]])
        if nodes[node, TOP] == 0:
            _open(inboxes, node, signed(rows[top - 1, 0]))
        for row in page_under(top):
            nodes[node, LEAST] = min(nodes[node, LEAST], rows[unsigned(row), 0])
        nodes[node, WAITING] += top - page * PAGE
        inboxes.below[page], nodes[node, TOP], top = nodes[node, TOP], top, following
    nodes[outbox, TOP] = nodes[outbox, WAITING] = 0
    while receiver[FREE_PAGES] > sender[FREE_PAGES] + 1:
        free_page(inboxes, sender, _new_page(inboxes, receiver, top) + 1)


@kernel
def least_waiting(inboxes: Inboxes) -> int:
    """The least first key of all candidates, or -1 if none is left."""
    least = 2**63 - 1
    for node in inboxes.listed[: inboxes.claimed[LISTED]]:
        if inboxes.nodes[node, TOP]:
            least = min(least, inboxes.nodes[node, LEAST])
    return least if least < 2**63 - 1 else -1
