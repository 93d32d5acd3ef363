"""How kernels are compiled: cached on disk, free of the GIL, and off the clock."""

import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

from algorithms.engine.caching import SafeCache
from algorithms.engine.linking import Part
from instances.base import clock

signed: Callable[[Any], Any] = np.int64
unsigned: Callable[[Any], Any] = np.uint64
"""Marks an index, to spare it Numba's check for negative ones. Never mix it with signed ones."""

F = TypeVar("F", bound=Callable[..., Any])


_HERE = Path(__file__)
_SOURCES = sorted([_HERE, _HERE.with_name("linking.py"), *_HERE.parents[1].rglob("*_kernel.py")])
_EDITION = zlib.crc32(b"".join(source.read_bytes() for source in _SOURCES))


def _compile(function: F, **options: Any) -> F:
    # Numba's cache misses a change to a step in another file, and would then run stale code on
    # new arrays. It files kernels by name, so the name carries a checksum of the sources.
    function.__qualname__ += f"_{_EDITION:08x}"
    options.update(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    compiled = numba.njit(function, **options)
    # If neither the install nor the user's cache folder is writable, each process compiles.
    with suppress(RuntimeError, OSError):
        compiled._cache = SafeCache(function)
    return compiled


def kernel(function: F) -> F:
    """Compile a function that allocates no array, and so needs no reference counts."""
    return _compile(function, _nrt=False)


def allocating_kernel(function: F) -> F:
    """Compile a function that makes arrays of its own."""
    return _compile(function)


def step(function: F) -> F:
    """Compile a part of a kernel's inner loop, to be inlined. Python cannot call it."""
    return cast(F, Part(function, _nrt=False, error_model="numpy", forceinline=True))


def inner_kernel(function: F) -> F:
    """Compile a part of a kernel that is too large to inline twice. Python cannot call it."""
    return cast(F, Part(function, _nrt=False, error_model="numpy"))


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, row: Any) -> Any:
    """Inside a kernel, `prefetch(array, row)` starts loading a row that will soon be read."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        index = context.cast(builder, arguments[1], row, numba.intp)
        offset = builder.mul(index, builder.extract_value(view.strides, 0))
        address = cgutils.pointer_add(builder, view.data, offset, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, into_every_cache, as_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, for_reading, into_every_cache, as_data])

    return numba.void(array, row), emit


class _StopTheClock(event.Listener):  # type: ignore[misc]
    """Numba holds its compiler lock both to compile and to load from the cache."""

    def on_start(self, _: event.Event) -> None:
        clock.pause()

    def on_end(self, _: event.Event) -> None:
        clock.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].__module__.startswith("algorithms."):
            self.announced = True
            logging.getLogger("mosp").info("Compiling kernels. Later runs load them from a cache.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _Announce())
