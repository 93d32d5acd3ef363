"""The errors and the warning that users see."""

import difflib
import re
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input, as a `ValueError`. The message names the place, the cause and the remedy.

    Examples:
        >>> mosp.Compromise(1, 5, p=0.5)
        Traceback (most recent call last):
        mosp.InputError: p is 0.5, but it must be at least 1.
    """


class SolverError(RuntimeError):
    """A solver failed, or claimed an answer that does not hold on the network.

    Examples:
        >>> try:
        ...     result = mosp.solve(mosp.example(), mosp.WeightedSum(1, 5), method="lp3")
        ... except mosp.SolverError as error:
        ...     print(error)
    """


class MospWarning(UserWarning):
    """An answer stands, with a reservation: rounded costs, say, or a solver's tolerances.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=mosp.MospWarning):
        ...     result = mosp.solve(mosp.example(), mosp.Pareto(1, 5))
    """


def warn(message: str) -> None:
    """Issue a `MospWarning`."""
    warnings.warn(message, MospWarning, stacklevel=3)


def show(value: object) -> str:
    """A label or cell for a message: text in quotes, with control characters escaped."""
    return f'"{printable(value, 60)}"' if isinstance(value, str) else str(value)


def printable(text: str, most: int) -> str:
    """`text` cut to `most` characters, with control characters escaped."""
    short = text if len(text) <= most else text[: most - 3] + "..."
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in short)


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with the nearest of them."""
    names = list(choices)
    spelled = {choice.lower(): choice for choice in names}
    near = difflib.get_close_matches(str(name).lower(), spelled, n=1)
    guess = f" Did you mean {show(spelled[near[0]])}?" if near else ""
    words = ", ".join(show(each) if re.search(r"[\s,]", each) else each for each in names)
    listed = f" Choose from: {words}." if names else " There are none to choose from."
    return InputError(f"There is no {kind} {show(name)}.{guess}{listed}")
