"""Scripts that TeX's own fonts lack. They stay in the file, for a paper that is set up for them.

Where pdfLaTeX does not know such a character, the file gives it a stand-in.
"""

import unicodedata
from collections.abc import Iterable

_LATIN = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґўђјљњћџ",
        "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya "  # noqa: SIM905
        "ye i yi g u dj j lj nj c dz".split(),
        strict=True,
    )
)
_LATIN |= {letter.upper(): latin.capitalize() for letter, latin in _LATIN.items()}
_KNOWN_TO_LATEX = frozenset("\u0e3f\u3008\u3009\ufb00\ufb01\ufb02\ufb03\ufb04\ufb05\ufb06")
"""LaTeX has commands for these, which may fail in its default fonts."""
_DEFINITIONS = (
    "% Stand-ins for the characters that pdfLaTeX has not been set up for.",
    r"\providecommand{\mospstandin}[2]{\ifcsname u8:\detokenize{#1}\endcsname\else"
    r"\expandafter\gdef\csname u8:\detokenize{#1}\endcsname{#2}\fi}",
    r"\providecommand{\mospnumber}[2]{\mbox{\tiny\mdseries\upshape"
    r"\vbox{\offinterlineskip\hbox{#1}\kern0.1em\hbox{#2}}\kern0.2em}}",
)


def is_foreign(character: str) -> bool:
    """Whether it belongs to a script other than Latin and Greek."""
    in_range = "\u0400" <= character < "\u1d00" or character >= "\u3000"
    return in_range and character not in _KNOWN_TO_LATEX


def in_latin(character: str) -> str | None:
    """A Cyrillic letter as English spells it."""
    return _LATIN.get(character)


def numbered(character: str) -> str:
    return f"(U+{ord(character):04X})"


def own_width(character: str) -> float:
    """No less than its width in ems, in a font that has it or as the square of its number."""
    if character not in _LATIN:
        return 1.4 if character <= "\uffff" else 2.0
    return 0.9 if unicodedata.category(character) == "Lu" else 0.6


def without_foreign(text: str) -> str:
    """`text` for the list of tables, which is set before the stand-ins are known."""
    return "".join((in_latin(c) or numbered(c)) if is_foreign(c) else c for c in text)


def stand_ins(characters: Iterable[str]) -> list[str]:
    """The lines that give the foreign ones among `characters` their stand-ins, if there are any."""
    lines = []
    for character in sorted(set(filter(is_foreign, characters))):
        digits = f"{ord(character):04X}"
        square = rf"\mospnumber{{{digits[:-2]}}}{{{digits[-2:]}}}"
        lines.append(rf"\mospstandin{{{character}}}{{{in_latin(character) or square}}}")
    return [*_DEFINITIONS, *lines] if lines else []
