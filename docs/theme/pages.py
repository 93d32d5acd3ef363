"""MkDocs hooks: the pages are plain Markdown, and these adapt them to the site."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from markdown import Extension, Markdown
from markdown.inlinepatterns import InlineProcessor

NAMED_FENCE = re.compile(r"^( *```\w+) (\S+)$", re.MULTILINE)
LINK = re.compile(r"\[([^\]]+)\]\(((?:\.\./)+)[^)]*\)")
SUBSCRIPT = r"(?:(?<=(?<![\w.-])[^\W\d_])|(?<=\x03))_([^\W_]{1,2})(?![\w]|\.\w)"
"""As in `F_n` and `c_na`. Markdown has by then put a mark that ends in 03 for the star of `F*`."""
SUPERSCRIPT = r"(?<=[\w)])\^(?:([−-]?\w+)|\(([^()]+)\))"
"""As in `10^-9` and `2^(n−2)`."""
TOOLTIP = re.compile(r'<span title="\w+\.[\w.]+">')
SEARCH_BOOSTS = {
    "problems.md": 3,
    "reference/problems.md": 2,
    "reference/solving.md": 2,
    "reference/index.md": 0.2,
}
"""Names such as `Pareto` and `solve` are on most pages. A search should find their definitions."""


class Script(InlineProcessor):
    """Sets the index or exponent of a formula below or above the line."""

    def __init__(self, pattern: str, tag: str) -> None:
        super().__init__(pattern)
        self.tag = tag

    def handleMatch(self, m: re.Match[str], data: str) -> tuple[Element, int, int]:
        element = Element(self.tag)
        element.text = m[1] or m[2]
        return element, m.start(), m.end()


class Formulas(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        # After code and links, and before emphasis.
        md.inlinePatterns.register(Script(SUBSCRIPT, "sub"), "subscript", 75)
        md.inlinePatterns.register(Script(SUPERSCRIPT, "sup"), "superscript", 74)


def on_config(config: Any) -> None:
    config.markdown_extensions.append(Formulas())


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """A fence's file name becomes its title. A link that leaves `docs/` becomes its text."""
    if boost := SEARCH_BOOSTS.get(page.file.src_uri):
        page.meta["search"] = {"boost": boost}
    depth = page.file.src_uri.count("/")
    markdown = LINK.sub(lambda link: link[link[2].count("/") > depth], markdown)
    return NAMED_FENCE.sub(r'\1 title="\2"', markdown)


def on_post_page(output: str, **_: Any) -> str:
    """The reference's tooltips would name inner modules."""
    return TOOLTIP.sub("<span>", output)
