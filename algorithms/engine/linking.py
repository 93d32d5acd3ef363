"""How the parts of kernels are compiled: only as far as their kernels need.

Numba optimises each function and makes machine code of it. Then it links the function's LLVM code
into each caller, and does both again. A part only ever runs as that copy within a kernel.
"""

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _PartCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _LinkedOnly(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        compiled = super().compile_extra(function)
        # Callers look a function up by its entry point, which must be a built-in of its own.
        entry_point = object().__sizeof__
        context.insert_user_function(entry_point, compiled.fndesc, [compiled.library])
        return compiled._replace(entry_point=entry_point)


class Part(CPUDispatcher):  # type: ignore[misc]
    """A function that only kernels can call."""

    def __init__(self, function: Any, **options: Any) -> None:
        options.update(nopython=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
        super().__init__(function, targetoptions=options, pipeline_class=_PartCompiler)

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.__name__} is a part of a kernel, and Python cannot call it.")

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Numba would compile it anew for each constant that it is given. Inlining spreads those.
        if self.targetoptions.get("forceinline"):
            arguments = tuple(map(types.unliteral, arguments))
        return super().get_call_template(arguments, keywords)
