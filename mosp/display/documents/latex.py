"""Tables as LaTeX, for a document that loads the packages booktabs and longtable."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from instances.base.errors import warn
from mosp.display.documents.document import Cell, Document, Entry, Table, visible
from mosp.display.documents.tex_layout import Layout, fitted
from mosp.display.documents.tex_scripts import is_foreign, stand_ins, without_foreign
from mosp.display.documents.tex_text import escaped, lines, shortened, width
from mosp.display.words import abridged

_CAPTION_WIDTH = 33.0
_MOST_LINES = {"caption": 14, "heading": 5, "cell": 12, "float": 38}
"""A page has 40 lines at 12 points. It cannot break inside a float, a row or the headings."""
_MOST_FLOATS = 16
"""LaTeX gives up when too many floats wait for a page."""


def as_latex(document: Document) -> str:
    """The tables, and as comments the figures, which need their own file."""
    parts = [
        f"% {visible(document.title)}. {visible(document.summary)}\n"
        "% These tables need \\usepackage{booktabs,longtable}."
    ]
    waiting, labels = 0, set[str]()
    for table in (table for section in document.sections for table in section.tables):
        label = _slug(f"{document.title[:30]} {table.title[:50]}")
        while label in labels:
            label += "-more"
        labels.add(label)
        for code in _environments(table, label):
            floats = code.startswith(r"\begin{table}")
            # A float that lands beside a long table makes it run off the page.
            if waiting >= (_MOST_FLOATS if floats else 1):
                parts.append(r"\clearpage")
                waiting = 0
            waiting += floats
            parts.append(code)
    for page, chart in enumerate(document.charts, start=1):
        figure = [
            r"\begin{figure}[htbp]\centering",
            rf"\includegraphics[page={page}]{{figures.pdf}}",
            rf"\caption{{{escaped(chart.caption)}}}",
            r"\end{figure}",
        ]
        parts.append("\n".join(f"% {line}" for line in figure))
    heading, *body = parts
    _warn_of_lacking("".join(body))
    return "\n\n".join([heading, *_with_stand_ins(body)]) + "\n"


def latex_table(table: Table) -> str:
    """One table: as a float, or across pages if it is long, and in parts if it is wide."""
    return "\n\n".join(_with_stand_ins(list(_environments(table, _slug(table.title[:50])))))


def _with_stand_ins(parts: list[str]) -> list[str]:
    definitions = stand_ins("".join(parts))
    return ["\n".join(definitions), *parts] if definitions else parts


def _warn_of_lacking(code: str) -> None:
    def named(words: Iterable[str]) -> str:
        return ", ".join(abridged(list(dict.fromkeys(words)), str, 4))

    remedy = "For other labels, give the study's instances, problems and methods a name."
    runs = itertools.groupby(code, is_foreign)
    if foreign := named("".join(word) for is_of_script, word in runs if is_of_script):
        warn(
            f"The tables hold {foreign}, which LaTeX prints only in a paper that is set up for "
            "their script. Otherwise pdfLaTeX prints Cyrillic in Latin letters, and other "
            f"characters as their numbers. {remedy}"
        )
    codes = (int(digits, 16) for digits in re.findall(r"\(U\+([0-9A-F]{4})\)", code))
    if symbols := named(each for each in map(chr, codes) if not is_foreign(each)):
        warn(f"TeX's own fonts lack {symbols}, so the tables give each by its number. {remedy}")


def _slug(text: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", text.lower()))


def _environments(table: Table, label: str) -> Iterator[str]:
    parts = fitted(table)
    for number, part in enumerate(parts, start=1):
        title = shortened(table.title, _CAPTION_WIDTH, 3)
        title += f" (part {number}/{len(parts)})" * (len(parts) > 1)
        caption = f"{title}. {table.note if number == 1 else ''}".strip()
        caption = shortened(caption, _CAPTION_WIDTH, _MOST_LINES["caption"])
        yield _environment(part, title, caption, f"{label}-{number}" if number > 1 else label)


def _environment(layout: Layout, title: str, caption: str, label: str) -> str:
    head, head_lines = _head(layout)
    rows = [_fitting(layout, row) for row in layout.table.rows]
    height = 1.1 * len(lines(caption, _CAPTION_WIDTH)) + head_lines + _height(layout, rows)
    floats = height <= _MOST_LINES["float"]
    short, text = (escaped(each, _CAPTION_WIDTH / 2) for each in (without_foreign(title), caption))
    columns = "@{}" + "".join(_column(layout, c) for c in range(len(layout.widths))) + "@{}"
    # Unlike LaTeX's usual bold, this one has digits as wide as the plain ones.
    bold = any(isinstance(cell, Entry) and cell.best for row in rows for cell in row)
    font = rf"\{layout.style.size}\setlength{{\tabcolsep}}{{{layout.gap / 2:g}em}}"
    font += r"\renewcommand{\bfdefault}{b}" * bold
    body = list(_body(layout, rows, floats))
    if floats:
        code = [
            r"\begin{table}[htbp]",
            r"\centering\sloppy\setlength{\belowcaptionskip}{6pt}",
            rf"\caption[{short}]{{{text}}}",
            rf"\label{{tab:{label}}}",
            font,
            rf"\begin{{tabular}}{{{columns}}}",
            *head,
            *body,
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
    else:
        code = [
            r"\begingroup",
            rf"{font}\sloppy\setlength{{\LTcapwidth}}{{\linewidth}}",
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption[{short}]{{{text}}}\label{{tab:{label}}} \\",
            *head,
            r"\endfirsthead",
            r"\caption[]{Continued.} \\",
            *head,
            r"\endhead",
            r"\bottomrule",
            r"\endfoot",
            *body,
            r"\end{longtable}",
            r"\endgroup",
        ]
    return "\n".join(code)


def _column(layout: Layout, column: int) -> str:
    if layout.wrapped[column]:
        return f"p{{{layout.widths[column]:.2f}em}}"
    return "r" if layout.table.numeric[column] else "l"


def _head(layout: Layout) -> tuple[list[str], float]:
    """The headings between their rules, and the number of lines that they take."""
    table, code, height = layout.table, [r"\toprule"], 2.0
    for spans in table.spans:
        stacks = _alike([(text, layout.width(columns)) for text, columns in spans])
        cells = (
            rf"\multicolumn{{{len(span.columns)}}}{{{_centred(layout, span.columns)}}}"
            f"{{{_stacked(stack, 'c')}}}"
            if span.text
            else " & " * (len(span.columns) - 1)
            for span, stack in zip(spans, stacks, strict=True)
        )
        code.append(" & ".join(cells) + r" \\")
        code.append(" ".join(_rule(layout, span.columns) for span in spans if span.text))
        height += 0.5 + max(map(len, stacks))
    stacks = [_stack(name, room) for name, room in zip(table.header, layout.widths, strict=True)]
    names = []
    for column, (stack, numeric) in enumerate(zip(stacks, table.numeric, strict=True)):
        name = _stacked(stack, "r" if numeric and not layout.wrapped[column] else "l")
        if layout.widened[column]:
            name = rf"\makebox[{layout.widths[column]:.2f}em][r]{{{name}}}"
        names.append(name)
    return [*code, " & ".join(names) + r" \\", r"\midrule"], height + max(map(len, stacks))


def _centred(layout: Layout, columns: range) -> str:
    return "@{}" * (columns.start == 0) + "c" + "@{}" * (columns.stop == len(layout.widths))


def _rule(layout: Layout, columns: range) -> str:
    sides = "l" * (columns.start > 0) + "r" * (columns.stop < len(layout.widths))
    return rf"\cmidrule{f'({sides})' * bool(sides)}{{{columns.start + 1}-{columns.stop}}}"


def _stack(text: str, room: float) -> Sequence[str]:
    room += 1e-6
    return lines(shortened(text, room, _MOST_LINES["heading"]), room)


def _alike(headings: Sequence[tuple[str, float]]) -> list[Sequence[str]]:
    """Neighbours of the form "name, key" all break at the comma, if one of them must wrap."""
    stacks = [_stack(text, room) for text, room in headings]
    if not any(stack[1:] and stack[0].endswith(",") for stack in stacks):
        return stacks
    return [stack if stack[1:] else re.split("(?<=,) ", stack[0], maxsplit=1) for stack in stacks]


def _stacked(stack: Sequence[str], side: str) -> str:
    text = r"\\".join(map(escaped, stack))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if stack[1:] else text


def _fitting(layout: Layout, row: Sequence[Cell]) -> list[Cell]:
    return [
        shortened(str(cell), room, _MOST_LINES["cell"]) if wrapped else cell
        for cell, room, wrapped in zip(row, layout.widths, layout.wrapped, strict=True)
    ]


def _height(layout: Layout, rows: Sequence[Sequence[Cell]]) -> float:
    wrapped = [column for column, wraps in enumerate(layout.wrapped) if wraps]
    least = 2 if layout.style.stacked else 1
    groups = _group_starts(layout).count(True) * (1.4 if layout.banners else 0.4)
    return groups + sum(
        max([least, *(len(lines(str(row[c]), layout.widths[c])) for c in wrapped)]) for row in rows
    )


def _group_starts(layout: Layout) -> list[bool]:
    if banners := layout.banners:
        return [this != last for last, this in itertools.pairwise([None, *banners])]
    repeats = layout.table.repeats
    return [not each for each in repeats] if any(repeats) else repeats


def _body(layout: Layout, rows: Sequence[Sequence[Cell]], floats: bool) -> Iterator[str]:
    """A group's label is given once, unless a page might begin without it."""
    repeats, numeric = layout.table.repeats, layout.table.numeric
    spreads = [
        max((cell.spread for cell in cells if isinstance(cell, Entry)), key=width, default="")
        for cells in zip(*rows, strict=True)
    ]
    end = r" \tabularnewline" if layout.wrapped[-1] else r" \\"
    for number, (row, starts) in enumerate(zip(rows, _group_starts(layout), strict=True)):
        if number and (starts or layout.style.stacked):
            yield r"\addlinespace" if starts else r"\addlinespace[2pt]"
        if starts and layout.banners:
            banner = rf"\textit{{{escaped(layout.banners[number])}}}"
            yield rf"\multicolumn{{{len(row)}}}{{@{{}}l@{{}}}}{{{banner}}} \\*"
        cells = [
            rf"\raggedright {escaped(str(cell), layout.widths[column] - 0.01)}"
            if layout.wrapped[column]
            else _figure(cell, spreads[column], layout.style.stacked)
            if numeric[column]
            else escaped(str(cell))
            for column, cell in enumerate(row)
        ]
        is_blank = floats and repeats[number] and not starts
        yield " & ".join(["" if is_blank else cells[0], *cells[1:]]) + end


def _figure(cell: Cell, widest: str, stacked: bool) -> str:
    """Spreads are padded to the `widest` of their column, so that the points stay in line."""
    entry = cell if isinstance(cell, Entry) else Entry(cell)
    text = escaped(entry.text)
    text = rf"\textbf{{{text}}}" if entry.best else text
    if not widest or (stacked and not entry.spread):
        return text
    if stacked:
        below = rf"\scriptsize$\pm${escaped(entry.spread)}"
        return rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{text}\\[-2pt]{below}\end{{tabular}}"
    if not entry.spread:
        return rf"{text}\,\phantom{{\scriptsize$\pm${escaped(widest)}}}"
    lacking = widest[: max(0, len(widest) - len(entry.spread))]
    padding = "".join(r"\enspace" if each.isdigit() else r"\phantom{,}" for each in lacking)
    return rf"{text}\,{{\scriptsize$\pm${escaped(entry.spread)}{padding}}}"
