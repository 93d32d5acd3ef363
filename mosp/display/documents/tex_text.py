"""Plain text as LaTeX that needs no package, and the width that it takes in Computer Modern."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from mosp.display.documents.document import visible
from mosp.display.documents.tex_scripts import in_latin, is_foreign, numbered, own_width

_WIDTHS = {
    character: width
    for width, characters in {
        0.28: "il.,:;!'`[]|",
        0.34: " fj-",
        0.40: "rst()I",
        0.45: "cez",
        0.50: "0123456789ago/*?$\\{}~^–",
        0.56: 'bdhknpquvxyJS"',
        0.70: "EFLPZ",
        0.79: "wABCDGHKNOQRTUVXY&+<=>@_−±×",
        0.92: "mM#%",
        1.40: "…",
    }.items()
    for character in characters
}
"""In ems, rounded up. Any other character counts as a W."""
_WIDEST = 1.03
_KERN = 0.01
"""What TeX may put after a letter, on average."""
_MINUS = re.compile(r"(?:^|(?<=[ =(]))-(?=[\d∞])")
_REMEMBERED = 4096

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu "  # noqa: RUF001
    "ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta "  # noqa: RUF001
    "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"  # noqa: RUF001
)
_SIGNS = "±pm ×times ÷div ·cdot ≤leq ≥geq ≠neq ≈approx ∞infty →to ←gets"
_COMMANDS = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    # At the start of a row, these would be read as arguments of the line break before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": "{`}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "³": "$^3$",
    "…": r"\dots{}",
    **{word[0]: f"$\\{word[1:]}$" for word in f"{_GREEK} {_SIGNS}".split()},
    **dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True)),  # noqa: RUF001
    **{letter: letter for letter in "ßæÆœŒøØłŁı¡¿‘’“”"},  # noqa: RUF001
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)


@cache
def _set(character: str) -> tuple[str, float] | None:
    """A character's LaTeX and width, unless it must be given by its number."""
    if is_foreign(character):
        return character, max(own_width(character), width(in_latin(character) or ""))
    if character in _COMMANDS or character.isascii():
        return _COMMANDS.get(character, character), _WIDTHS.get(character, _WIDEST)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not (marks and letter.isalpha() and (bare := _set(letter))):
        return None
    accent = next((_ACCENTS[mark] for mark in marks if mark in _ACCENTS), None)
    if accent is None or not letter.isascii():
        return bare
    # LaTeX reads the letters of western Europe as they are.
    return (character if character <= "ÿ" else f"\\{accent}{{{letter}}}"), max(bare[1], 0.5)


@lru_cache(_REMEMBERED)
def _characters(text: str) -> str:
    """`text` with a number in place of each character that cannot be set."""
    composed = _MINUS.sub("−", unicodedata.normalize("NFC", visible(text)))
    return "".join(each if _set(each) else numbered(each) for each in composed)


def _glyphs(text: str) -> list[tuple[str, float]]:
    return list(filter(None, map(_set, _characters(text))))


@lru_cache(_REMEMBERED)
def width(text: str) -> float:
    """No less than the width of `text`, in ems."""
    return sum(size + _KERN * code.isalpha() for code, size in _glyphs(text))


@lru_cache(_REMEMBERED)
def escaped(text: str, room: float | None = None) -> str:
    """`text` as LaTeX. A word that is wider than `room` ems may be broken between lines."""
    if room is not None:
        words = (_pieces(word, room) for word in _characters(text).split(" "))
        return " ".join(r"\allowbreak{}".join(map(escaped, pieces)) for pieces in words)
    # Two hyphens would join into a dash.
    parts = re.split("(?<=[-–—])(?=[-–—])", text)
    return "{}".join("".join(code for code, _ in _glyphs(part)) for part in parts)


def _pieces(word: str, room: float) -> list[str]:
    """`word` in parts that fit, cut after punctuation where there is some."""
    pieces, start, used, mark = [], 0, 0.0, 0
    for position, character in enumerate(word):
        used += width(character)
        while used > room and position > start:
            end = mark if mark > start else position
            pieces.append(word[start:end])
            start, used = end, width(word[end : position + 1])
        if character in "/_-:=,":
            mark = position + 1
    return [*pieces, word[start:]]


@lru_cache(_REMEMBERED)
def lines(text: str, room: float) -> Sequence[str]:
    """`text` in lines of at most `room` ems."""
    filled: list[str] = []
    for word in _characters(text).split():
        first, *rest = _pieces(word, room)
        if filled and width(f"{filled[-1]} {first}") <= room:
            filled[-1] += f" {first}"
        else:
            filled.append(first)
        filled += rest
    return tuple(filled or [""])


@lru_cache(_REMEMBERED)
def shortened(text: str, room: float, most: int) -> str:
    """`text`, less as much of its middle as brings it within `most` lines."""
    kept, short = min(len(text), int(4 * room * most)), text
    while len(short) > kept + 1 or len(lines(short, room)) > most:
        kept = kept * 9 // 10
        short = f"{text[: kept // 2]}…{text[len(text) - kept // 2 :]}"
    return short
