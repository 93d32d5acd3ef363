"""Write a document in the format that its file's suffix names."""

import base64
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import jinja2

from instances.errors import InputError
from instances.files import replacing
from mosp.reports.document import Chart, Document
from mosp.reports.drawing import as_pdf, as_svg
from mosp.reports.markup import as_latex, as_markdown, latex_table, markdown_table


def write(document: Document, paths: Sequence[str | os.PathLike[str]]) -> None:
    """Write the page (.html), the tables (.tex, .md) or the figures (.pdf)."""
    for path, content_of in [(path, writer(path)) for path in paths]:
        with replacing(path) as draft:
            draft.write_bytes(content_of(document))


def writer(path: str | os.PathLike[str]) -> Callable[[Document], bytes]:
    """What makes the content of `path`."""
    formats: dict[str, Callable[[Document], bytes]] = {
        ".html": lambda document: _page(document).encode(errors="backslashreplace"),
        ".tex": lambda document: as_latex(document).encode(),
        ".md": lambda document: as_markdown(document).encode(errors="backslashreplace"),
        ".pdf": _figures,
    }
    suffix = Path(path).suffix.lower()
    if suffix not in formats:
        raise InputError(
            f"Cannot tell what to write to {path}. End its name in .html for the page, "
            ".tex or .md for the tables, or .pdf for the figures."
        )
    return formats[suffix]


def _figures(document: Document) -> bytes:
    charts = [chart for section in document.sections for chart in section.charts]
    if not charts:
        raise InputError("There are no figures to write as PDF. Choose .html, .tex or .md.")
    return as_pdf(charts)


def _page(document: Document) -> str:
    def svg(chart: Chart) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(as_svg(chart)).decode()}"

    def pdf(chart: Chart) -> str:
        return f"data:application/pdf;base64,{base64.b64encode(as_pdf([chart])).decode()}"

    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("mosp.reports", "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters.update(svg=svg, pdf=pdf, latex=latex_table, markdown=markdown_table)
    return pages.get_template("page.html.jinja").render(document=document)
