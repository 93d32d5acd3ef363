"""Pyomo formulations. Each module here is one method; the folders hold what they share.

A formulation extends a class in `program_types`, and states its rows on a `flow_model`.
`optimum_search` and `exact_checks` make the answer exact, and `solvers` runs the solvers.
"""

import builtins
from importlib import import_module
from typing import Any

_PRELOADER = "pyomo.common.dependencies"
_PRELOADED = ("scipy.integrate", "scipy.spatial", "scipy.stats")


def _begin_pyomo() -> None:
    """Pyomo imports much of SciPy in advance, which takes longer than a small program does.

    Here it gets SciPy alone, which loads each of those parts when it is first used.
    """
    plain = builtins.__import__

    def sparing(name: str, globals: Any = None, *arguments: Any, **keywords: Any) -> Any:
        if name in _PRELOADED and globals and globals.get("__name__") == _PRELOADER:
            name = "scipy"
        return plain(name, globals, *arguments, **keywords)

    import_module("scipy")
    builtins.__import__ = sparing  # type: ignore[assignment]
    try:
        import_module("pyomo.common")
    finally:
        builtins.__import__ = plain


_begin_pyomo()
