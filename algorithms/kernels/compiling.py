"""How kernels are compiled: cached on disk, free of the GIL, and off the clock."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

from instances import clock

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    options.update(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:
        # Neither the install nor the user's cache folder is writable: compile in each process.
        return numba.njit(function, **options)


def kernel(function: F) -> F:
    """Compile a function that allocates no array, and so needs no reference counts."""
    return _compile(function, _nrt=False)


def allocating_kernel(function: F) -> F:
    """Compile a function that makes arrays of its own."""
    return _compile(function)


def step(function: F) -> F:
    """Compile a part of a kernel's inner loop, to be inlined. Python cannot call it."""
    return numba.njit(
        function,
        _nrt=False,
        forceinline=True,
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """Numba holds its compiler lock both to compile and to load from the cache."""

    def on_start(self, _: event.Event) -> None:
        clock.pause()

    def on_end(self, _: event.Event) -> None:
        clock.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith(__package__):
            self.announced = True
            logging.getLogger("mosp").info("Compiling kernels. Later runs load them from a cache.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
