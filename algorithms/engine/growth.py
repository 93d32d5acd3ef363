"""Growing a kernel's arrays between calls, within the run's memory limit."""

import ctypes
import mmap
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.engine.queue_kernel import Queue
from instances.base.run import LimitReached, Run
from instances.base.status import Status

_LARGEST_STEP_BYTES = 2**26
_MOST_ROWS = 2**31 - 1
_OWN_MAPPING_BYTES = 2**26


def resize_unset(array: NDArray[Any], shape: tuple[int, ...]) -> None:
    """Resize in place. What is new may hold anything, and takes no memory until it is written."""
    # NumPy fills only a writeable array.
    array.flags.writeable = False
    try:
        array.resize(shape, refcheck=False)
    finally:
        array.flags.writeable = True


def growable(shape: tuple[int, ...], kind: type[Any]) -> NDArray[Any]:
    """An unset array that grows without being copied, where the C library allows that.

    That of Linux gives a large array a mapping of its own, and keeps it there at any later size.
    """
    array = np.empty(0, kind)
    with suppress(MemoryError):
        resize_unset(array, (_OWN_MAPPING_BYTES // array.itemsize,))
    resize_unset(array, shape)
    return array


def sparse_zeros(rows: int, columns: int, kind: type[Any]) -> NDArray[Any]:
    """Zeros that take memory only in the pages that are written."""
    pages = mmap.mmap(-1, rows * columns * np.dtype(kind).itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, kind).reshape(rows, columns)


def return_freed_memory() -> None:
    """glibc keeps what another thread allocated for that thread, even after it is freed."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class Growth:
    """The arrays of one search that grow with its work. Each must own its memory."""

    def __init__(self, run: Run, arrays: Iterable[NDArray[Any]]) -> None:
        self._run = run
        self._arrays = list(arrays)

    def reserve(self, array: NDArray[Any], used: int, more: int) -> None:
        """Make room for `more` rows after the `used` ones, or raise `LimitReached`."""
        if used + more > len(array):
            rows = used + more + min(used, _LARGEST_STEP_BYTES // array.strides[0])
            # In place, the system can move pages instead of copying them, and tuples stay valid.
            array.resize(self._allowed(array, rows), refcheck=False)

    def reserve_unset(self, array: NDArray[Any], rows: int) -> None:
        """Make room for `rows` rows in all, of which the new ones may hold anything."""
        if rows > len(array):
            rows += min(rows // 2, _LARGEST_STEP_BYTES // array.strides[0])
            resize_unset(array, self._allowed(array, rows))

    def _allowed(self, array: NDArray[Any], rows: int) -> tuple[int, ...]:
        """The array's shape with so many rows, if the limit allows them."""
        if rows > _MOST_ROWS:
            raise LimitReached(Status.MEMORY_LIMIT)
        held = sum(other.nbytes for other in self._arrays)
        self._run.check_memory(held + (rows - len(array)) * array.strides[0])
        return rows, *array.shape[1:]

    def reserve_queue(self, queue: Queue, more: int) -> None:
        """Make room for `more` entries."""
        self.reserve(queue.entries, queue.held(), more)
        queue.fit()

    def resume(self, kernel: Callable[[], bool], queue: Queue, more: int) -> None:
        """Call `kernel` until it is done, each time with room for `more` entries."""
        done = False
        while not done:
            self._run.check()
            self.reserve_queue(queue, more)
            done = kernel()
