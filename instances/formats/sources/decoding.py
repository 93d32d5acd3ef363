"""Bytes to text, in whichever encoding they were saved."""

import codecs
import re

from instances.base.errors import InputError, show, warn
from instances.base.spelling import keyword

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN = ["cp1252", "cp1250", "cp850", "mac_roman"]
_OTHERS = ["cp1251", "cp932", "gb18030", "cp949"]
_STRAY = re.compile("[\udc80-\udcff]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\x7a\x80-\xff]{0,60}")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd) > 4 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 4 * odd.count(0):
        return "utf-16-be"
    return None


def decode(name: str, data: bytes, encoding: str | None = None) -> str:
    """The text of `data`, cleaned by `plain_lines`. A code page is a guess, and so is announced."""
    known = encoding or marked_encoding(data)
    try:
        return plain_lines(data.decode(known or "utf-8"))
    except UnicodeDecodeError as error:
        if known is None:
            return plain_lines(_guess(name, data))
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: this is not {known} text. The file is damaged, or needs "
            f"another encoding, such as {keyword('encoding', 'cp1252')}."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f'{name}: there is no encoding {show(encoding)}. Give one such as "utf-8" or "cp1252".'
        ) from None


def plain_lines(text: str) -> str:
    """`text` with one kind of line end, and no byte-order marks or DOS end mark."""
    if "\r" in text:
        # Python's csv module doubles the carriage return on Windows.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _guess(name: str, data: bytes) -> str:
    escaped = data.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(escaped))
    if len(re.findall(r"[^\x00-\x7f]", escaped)) >= 2 * strays:
        # Mostly UTF-8, with a few letters typed in on Windows.
        first = next(_STRAY.finditer(escaped))
        line = escaped.count("\n", 0, first.start()) + 1
        warn(f"{name}, line {line}: a byte that is not UTF-8 is read as {show(_western(first))}.")
        return _STRAY.sub(_western, escaped)
    start = max(0, len(data) - len(data.lstrip(bytes(range(128)))) - 30)
    words = _FOREIGN_WORD.findall(data, start, start + 2**16)
    for encoding in [*_ranked(b" ".join(words)), "latin-1"]:
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    warn(
        f"{name} is not UTF-8, so it is read as {encoding}, which gives "
        f"{show(words[0].decode(encoding, 'replace'))}. If that is wrong, give its encoding."
    )
    return text


def _western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _ranked(words: bytes) -> list[str]:
    """The code pages, likeliest first. A few names say little, so Western ones win a doubt."""
    # Latin scripts set their accented letters among plain ones.
    is_latin = len(re.findall(rb"[A-Za-z]", words)) >= len(re.findall(rb"[\x80-\xff]{2}", words))
    pages = _LATIN + _OTHERS if is_latin else _OTHERS
    western = words.decode("cp1252", "replace")
    is_lettered = all(c.isascii() or c.isalpha() or c in "€£°–\u2019\u00a0" for c in western)
    if is_latin and is_lettered and not re.search("[a-z][À-ÞŠŽŸ]", western):
        return pages
    from charset_normalizer import from_bytes

    likely = from_bytes(words, cp_isolation=pages)
    chaos = {page: match.chaos for match in likely for page in match.could_be_from_charset}
    return sorted(pages, key=lambda page: chaos.get(page, 1))
