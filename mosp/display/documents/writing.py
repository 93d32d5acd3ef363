"""Write a document in the format that its file's suffix names."""

import base64
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import jinja2

from instances.base.errors import InputError
from instances.base.files import replacing
from mosp.display.documents.document import Chart, Document, Entry, Table
from mosp.display.documents.drawing import as_pdf, rendered
from mosp.display.documents.latex import as_latex, latex_table
from mosp.display.documents.markup import as_markdown, markdown_table


def write(document: Document, paths: Sequence[str | os.PathLike[str]]) -> None:
    """Write the page (.html), the tables (.tex, .md), the figures (.pdf), or the first of them."""
    for path in paths:
        if Path(path).suffix.lower() not in FORMATS:
            raise InputError(
                f"Cannot tell what to write to {path}. End its name in .html for the page, "
                ".tex or .md for the tables, .pdf for the figures, or .png or .svg for the first."
            )
    for path in paths:
        content = FORMATS[Path(path).suffix.lower()](document)
        if isinstance(content, str):
            content = content.encode(errors="backslashreplace")
        with replacing(path) as draft:
            draft.write_bytes(content)


def _charts(document: Document) -> list[Chart]:
    if not document.charts:
        raise InputError("There are no figures to write. Choose .html, .tex or .md.")
    return document.charts


def _page(document: Document) -> str:
    drawn = {
        id(chart): [base64.b64encode(each).decode() for each in rendered(chart, "svg", "pdf")]
        for chart in document.charts
    }

    def svg(chart: Chart) -> str:
        return f"data:image/svg+xml;base64,{drawn[id(chart)][0]}"

    def pdf(chart: Chart) -> str:
        return f"data:application/pdf;base64,{drawn[id(chart)][1]}"

    def spreads(table: Table) -> list[int]:
        """The characters in each column's longest spread."""
        return [
            max((len(cell.spread) for cell in column if isinstance(cell, Entry)), default=0)
            for column in zip(*table.rows, strict=True)
        ]

    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("mosp.display.documents", "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters.update(
        svg=svg, pdf=pdf, spreads=spreads, latex=latex_table, markdown=markdown_table
    )
    return pages.get_template("page.html.jinja").render(document=document)


FORMATS: dict[str, Callable[[Document], str | bytes]] = {
    ".html": _page,
    ".tex": as_latex,
    ".md": as_markdown,
    ".pdf": lambda document: as_pdf(_charts(document)),
    ".png": lambda document: rendered(_charts(document)[0], "png")[0],
    ".svg": lambda document: rendered(_charts(document)[0], "svg")[0],
}
