"""A check, on import, that no file of the user's hides one of mosp's packages."""

from importlib.util import find_spec
from pathlib import Path


def check_packages() -> None:
    """Raise an `ImportError` that names the file, where Python would find it before our package."""
    for name in ("instances", "algorithms", "mosp_models"):
        ours = Path(__file__).parents[1] / name
        found = find_spec(name)
        if found and found.origin and Path(found.origin).resolve().parent != ours.resolve():
            culprit = found.origin.removesuffix("__init__.py")
            raise ImportError(
                f'{culprit} hides the package "{name}", which is part of mosp. '
                "Rename it, or run from another folder."
            )
