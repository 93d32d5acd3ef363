"""`read`, and the table of formats.

A reader is `function(source, *, options) -> Network`: its options are its keyword-only
parameters. It reads one file as directed arcs. Joining files, `names` and the rows' directions are
done here. A reader of `layers` gets all the sources at once, since they decide the nodes together.
A reader of `lines` gets its file alone, and gives the directions itself.
"""

import importlib
import inspect
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from instances.base import arguments
from instances.base.errors import InputError, show, unknown
from instances.base.spelling import keyword
from instances.formats.detection import detect
from instances.formats.dimacs.reading import read_coordinates
from instances.formats.joining import both_ways, join
from instances.formats.sources.source import Source
from instances.formats.tables.direction import orient
from instances.network.network import Network, altered

T = TypeVar("T")


@dataclass(frozen=True)
class Format:
    """Where a format's reader is. It is imported on use, with the libraries that it needs."""

    module: str
    function: str
    layers: bool = False
    lines: bool = False

    @property
    def reader(self) -> Callable[..., Network]:
        return getattr(importlib.import_module(f"instances.formats.{self.module}"), self.function)

    @property
    def options(self) -> list[str]:
        parameters = inspect.signature(self.reader).parameters.values()
        return [each.name for each in parameters if each.kind == each.KEYWORD_ONLY]

    def read(self, given: Source | list[Source], options: dict[str, Any]) -> Network:
        return self.reader(given, **{key: options[key] for key in self.options if key in options})


_RASTER = Format("rasters.reading", "read_rasters", layers=True)
_LINES = Format("layers.reading", "read_layer", lines=True)
FORMATS = {
    "csv": Format("tables.delimited", "read_delimited"),
    "excel": Format("tables.workbook", "read_workbook"),
    "parquet": Format("parquet", "read_parquet"),
    "dimacs": Format("dimacs.reading", "read_dimacs"),
    "orlib": Format("orlib", "read_orlib"),
    "raith-ehrgott": Format("benchmark_sets.raith_ehrgott", "read_raith_ehrgott"),
    "zhu-wilhelm": Format("benchmark_sets.zhu_wilhelm", "read_zhu_wilhelm"),
    "pulido": Format("benchmark_sets.pulido", "read_pulido"),
    "movingai": Format("benchmark_sets.moving_ai", "read_moving_ai"),
    "tntp": Format("tntp", "read_tntp"),
    "graphml": Format("graphml.reading", "read_graphml"),
    "queues": Format("queues", "read_queues"),
    "esri-ascii": _RASTER,
    "geotiff": _RASTER,
    "npy": _RASTER,
    "geopackage": _LINES,
    "shapefile": _LINES,
    "geojson": _LINES,
    "geoparquet": _LINES,
}


def read(
    *paths: str | os.PathLike[str],
    names: Sequence[str] | None = None,
    format: str | None = None,
    undirected: bool = False,
    two_way: str | None = None,
    one_way: str | None = None,
    **options: Any,
) -> Network:
    """The network in one file, or in several that describe the same arcs.

    Args:
        *paths: The files, which may be compressed. Each adds its columns.
        names: New names for all columns, in order.
        format: The format, such as `"csv"`, `"dimacs"` or `"geotiff"`. By default it is found from
            the content.
        undirected: Add the reverse of each arc.
        two_way: The column that is true where a row runs both ways.
        one_way: The column that is true where a row runs one way only. Give this or `two_way`.
        **options: The format's own options. Tables take `delimiter`, `decimal`, `encoding`,
            `sheet`, `header`, `skip_rows`, `tail` and `head`. Rasters take `neighbors`, `elevation`
            and `alpha`. Layers of lines take `layer`, `crs`, `snap`, `directed`, `tail`, `head` and
            `encoding`.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "roads.csv")
        ...     _ = file.write_text("From;To;km\\nBern;Thun;27,5\\n")
        ...     mosp.read(file, undirected=True)
        <Network: 2 nodes, 2 arcs; km>
    """
    _check_paths(paths)
    if format is not None and format not in list(FORMATS):
        raise unknown("format", format, FORMATS)
    names = None if names is None else arguments.names("names", names)
    undirected = arguments.switch("undirected", undirected)
    options = {key: value for key, value in options.items() if value is not None}

    sources = _on_threads(Source.load, paths)
    kinds = [_format_of(source, format, options) for source in sources]
    files = [(s, kind) for s, kind in zip(sources, kinds, strict=True) if kind in FORMATS]
    places = [source for source, kind in zip(sources, kinds, strict=True) if kind not in FORMATS]
    if not files:
        raise places[0].error("it holds coordinates only. Read it together with its .gr file.")
    _check_options(options, [kind for _, kind in files])
    if any(FORMATS[kind].layers for _, kind in files):
        if two_way is not None or one_way is not None:
            given = keyword("one_way" if two_way is None else "two_way")
            raise InputError(f"A raster's moves go both ways. Leave {given} out.")
        network = _read_layers(files, names, undirected, options)
    elif lines := [source for source, kind in files if FORMATS[kind].lines]:
        if len(sources) > 1:
            raise lines[0].error("a layer of lines is read alone. Name this one file.")
        ways = {"undirected": undirected, "two_way": two_way, "one_way": one_way}
        network = join(lines, [_LINES.read(lines[0], options | ways)], names)
    else:
        parts = _on_threads(lambda file: FORMATS[file[1]].read(file[0], options), files)
        parts = orient(parts, [source.name for source, _ in files], two_way, one_way, undirected)
        network = join([source for source, _ in files], parts, names)
    for source in places:
        network = altered(network, geometry=read_coordinates(source, network.nodes))
    found = ", ".join(dict.fromkeys(kind for _, kind in files))
    return altered(both_ways(network) if undirected else network, format=found)


def _check_paths(paths: Sequence[object]) -> None:
    if not paths:
        raise InputError('Name at least one file to read, as in mosp.read("roads.csv").')
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(
                f"read takes the paths of files, one argument each, not a {type(path).__name__}. "
                "For data in memory, use one of the Network.from_ methods."
            )


def _format_of(source: Source, given: str | None, options: dict[str, Any]) -> str:
    """A file of coordinates stays one when its network is declared to be DIMACS."""
    if given is None:
        found = detect(source)
        # A line of counts above a table can look like the start of an OR-Library file.
        return "csv" if found == "orlib" and "skip_rows" in options else found
    if given == "dimacs" and detect(source) == "dimacs-coordinates":
        return "dimacs-coordinates"
    return given


def _check_options(options: dict[str, Any], kinds: list[str]) -> None:
    known = dict.fromkeys(option for kind in kinds for option in FORMATS[kind].options)
    for option in options:
        if option not in known:
            raise unknown(f"{kinds[0]} option", option, map(keyword, known))


def _read_layers(
    files: list[tuple[Source, str]],
    names: Sequence[str] | None,
    undirected: bool,
    options: dict[str, Any],
) -> Network:
    sources = [source for source, _ in files]
    for source, kind in files:
        if not FORMATS[kind].layers:
            raise source.error(f"it is {kind}, and cannot be read together with rasters.")
    if undirected:
        raise InputError(
            f"A raster's moves already go both ways. Leave {keyword('undirected')} out."
        )
    if names is not None:
        if len(names) != len(sources):
            listed = ", ".join(map(show, names))
            raise InputError(f"names is {listed}, but give one for each of {len(sources)} layers.")
        sources = [replace(s, stem=name) for s, name in zip(sources, names, strict=True)]
    return FORMATS[files[0][1]].read(sources, options)


def _on_threads(work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """Decompressing and parsing numbers release the interpreter, so files go side by side."""
    if len(items) == 1:
        return [work(items[0])]
    with ThreadPoolExecutor(min(len(items), os.cpu_count() or 1)) as pool:
        return list(pool.map(work, items))
