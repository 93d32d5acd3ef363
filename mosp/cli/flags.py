"""The flags that commands share, each declared once, in groups that are dataclasses."""

import dataclasses
import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from instances.base.errors import InputError
from instances.formats.reading import FORMATS
from mosp import catalog
from mosp.cli import values


def flag(panel: str, metavar: str | None, help: str, *names: str, **settings: Any) -> Any:
    """A Typer option under the heading `panel`. A switch has no `metavar`."""
    return typer.Option(
        *names,
        help=help,
        metavar=metavar or " ",
        rich_help_panel=panel,
        show_default=False,
        **settings,
    )


def switch(name: str, help: str) -> Any:
    """A flag without a value, for a command whose help has no headings."""
    return flag("Options", None, help, name)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let Typer see each dataclass among a command's parameters as the flags that it holds."""
    groups = {}
    parameters: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command, eval_str=True).parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()  # type: ignore[arg-type]
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def gathered(**flags: Any) -> None:
        for name, group in groups.items():
            flags[name] = group(**{f.name: flags.pop(f.name) for f in dataclasses.fields(group)})  # type: ignore[operator]
        command(**flags)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    gathered.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered


def given(*groups: Any) -> dict[str, Any]:
    """The flags of `groups` that were typed, by keyword."""
    return {k: v for group in groups for k, v in vars(group).items() if v is not None and v != []}


_read = functools.partial(flag, "Reading")
_generate = functools.partial(flag, "Generating")
_add = functools.partial(flag, "Further random criteria")
_run = functools.partial(flag, "Running")
_tune = functools.partial(flag, "Options of single methods")
_output = functools.partial(flag, "Output")

Json = Annotated[bool, _output(None, "Print one JSON document.", "--json")]
Out = Annotated[
    str | None,
    _output("FILE", "Save the answer: .csv, .parquet, .json, .geojson or .gpkg.", "--out", "-o"),
]
Plot = Annotated[str | None, _output("FILE", "Save a picture: .png, .pdf or .svg.", "--plot")]


@dataclass(frozen=True)
class Reading:
    """The arguments of `read`."""

    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="The network. Further files add their columns."),
    ] = None
    names: Annotated[
        Any, _read("A,B", "New names for all columns but the ends.", parser=values.names)
    ] = None
    format: Annotated[
        str | None, _read("NAME", f"By default the content tells. One of {', '.join(FORMATS)}.")
    ] = None
    undirected: Annotated[
        bool | None, _read(None, "Every row or line runs both ways.", "--undirected")
    ] = None
    two_way: Annotated[
        str | None, _read("COLUMN", "The column that is true where a row runs both ways.")
    ] = None
    one_way: Annotated[
        str | None,
        _read("COLUMN", "The column that is true where a row runs one way; -1 is backwards."),
    ] = None
    tail: Annotated[str | None, _read("COLUMN", "The column of the nodes where arcs start.")] = None
    head: Annotated[str | None, _read("COLUMN", "The column of the nodes where arcs end.")] = None
    header: Annotated[bool | None, _read(None, "Whether the first row holds names.")] = None
    skip_rows: Annotated[int | None, _read("N", "Lines to leave out above a table.")] = None
    delimiter: Annotated[str | None, _read("CHAR", "The separator between a table's cells.")] = None
    decimal: Annotated[str | None, _read("CHAR", "The decimal mark.")] = None
    encoding: Annotated[str | None, _read("NAME", "The text's encoding.")] = None
    sheet: Annotated[str | None, _read("NAME", "A workbook's sheet, or its position.")] = None
    layer: Annotated[str | None, _read("NAME", "A GIS file's layer, or its position.")] = None
    crs: Annotated[str | None, _read("CODE", "A layer's coordinate system, such as EPSG:4326.")] = (
        None
    )
    snap: Annotated[
        float | None, _read("METRES", "Join lines whose ends are this near.", parser=values.number)
    ] = None
    directed: Annotated[
        bool | None, _read(None, "Each line of a layer runs one way, as it is drawn.", "--directed")
    ] = None
    neighbors: Annotated[int | None, _read("4|8", "A raster cell's neighbours.")] = None
    elevation: Annotated[
        str | None,
        _read(
            "LAYER",
            "The raster of heights, for the time and climb of a walk. Without a value, the first.",
        ),
    ] = None
    alpha: Annotated[str | None, _read("mask|layer", "What a GeoTIFF's alpha band is.")] = None

    def __post_init__(self) -> None:
        # In `--elevation heights.tif`, the flag has taken the only file for its value.
        if not self.files and self.elevation and os.path.isfile(self.elevation):  # noqa: PTH113
            object.__setattr__(self, "files", [self.elevation])
            object.__setattr__(self, "elevation", "true")

    def options(self) -> dict[str, Any]:
        options = given(self)
        options.pop("files", None)
        if (self.elevation or "").lower() in ("true", "false"):
            options["elevation"] = options["elevation"].lower() == "true"
        return options

    def source(self) -> catalog.Source:
        if not self.files:
            raise InputError("Name a file to read. To make one: mosp generate terrain -o t.graphml")
        for folder in filter(os.path.isdir, self.files):
            raise InputError(
                f"{folder} is a folder. Name one network's files. To run on each file in it, "
                f'write a study with files = "{folder}", for mosp study run.'
            )
        return catalog.Source(tuple(self.files), options=self.options())


@dataclass(frozen=True)
class Generating:
    """The generators' arguments."""

    rows: Annotated[int | None, _generate("N", "terrain, random-grid: rows of nodes.")] = None
    cols: Annotated[int | None, _generate("N", "terrain, random-grid: columns of nodes.")] = None
    size: Annotated[int | None, _generate("N", "grid, crossgrid: nodes along a side.")] = None
    capacities: Annotated[int | None, _generate("N", "grid, crossgrid: the highest capacity.")] = (
        None
    )
    ends: Annotated[
        str | None,
        _generate(
            "A|B|C|D",
            "grid, crossgrid: source and target at corners (A), a corner and a side (B), sides (C) "
            "or the centre (D).",
        ),
    ] = None
    num_nodes: Annotated[int | None, _generate("N", "netmaker, roadmap: how many nodes.")] = None
    degree: Annotated[int | None, _generate("N", "netmaker, roadmap: each node's neighbours.")] = (
        None
    )
    reach: Annotated[
        int | None, _generate("N", "netmaker: the most nodes that an arc goes ahead.")
    ] = None
    num_criteria: Annotated[
        int | None, _generate("N", "random-grid, netmaker, roadmap: how many criteria.")
    ] = None
    correlation: Annotated[
        float | None, _generate("R", "random-grid: of the criteria, from -1 (in conflict) to 1.")
    ] = None
    max_cost: Annotated[int | None, _generate("N", "random-grid, netmaker: the highest cost.")] = (
        None
    )
    seed: Annotated[int | None, _generate("N", "The same seed gives the same network.")] = None


@dataclass(frozen=True)
class Adding:
    """The arguments of `with_random_criteria`, for a network from any source."""

    random_criteria: Annotated[int | None, _add("N", "Add random columns, named r1 to rN.")] = None
    random_correlation: Annotated[
        float | None, _add("R", "Their correlation with a column, from -1 to 1; by default 0.")
    ] = None
    random_like: Annotated[
        str | None, _add("COLUMN", "That column; by default the first criterion.")
    ] = None
    random_max_cost: Annotated[int | None, _add("N", "Their highest cost; by default 100.")] = None
    random_seed: Annotated[int | None, _add("N", "The same seed gives the same costs.")] = None


@dataclass(frozen=True)
class Ends:
    source: Annotated[
        str | None,
        flag(
            "Problem",
            "NODE",
            "The first node: a label, a cell row,col or a map point @x,y.",
            "--from",
            "--source",
        ),
    ] = None
    target: Annotated[
        str | None,
        flag(
            "Problem",
            "NODE",
            "The last node. Both default to the file's own, if any.",
            "--to",
            "--target",
        ),
    ] = None


@dataclass(frozen=True)
class Limits:
    """What each run may spend."""

    time_limit: Annotated[
        float | None,
        _run(
            "SECONDS",
            "For each run. By default solve has none, and compare 60.",
            parser=values.number,
        ),
    ] = None
    memory_limit: Annotated[
        str | None, _run("SIZE", "Such as 2GB; by default half of what is free.")
    ] = None
    threads: Annotated[int | None, _run("N", "By default all cores.")] = None


Progress = Annotated[bool, _run(None, "Show progress, on a terminal.")]


@dataclass(frozen=True)
class Tuning:
    """The methods' own options."""

    relax: Annotated[
        bool | None,
        _tune(None, "Programs: solve the relaxation, in which flow may split.", "--relax"),
    ] = None
    solver_options: Annotated[
        list[str] | None,
        _tune(
            "NAME=VALUE",
            "Programs: an option of the solver, such as presolve=off. Repeat it.",
            "--solver-option",
        ),
    ] = None
    proof: Annotated[
        bool | None,
        _tune(None, "Programs: prove the optimum (the default), or solve the model only once."),
    ] = None
    formulation: Annotated[
        str | None,
        _tune(
            "MODULE:FUNCTION",
            "Programs: your function that adds to the model, such as valid inequalities.",
        ),
    ] = None
    digits: Annotated[int | None, _tune("N", "bisection: decimal places of the deviation.")] = None
    restart: Annotated[
        float | None, _tune("N|inf", "effsol: searches between restarts.", parser=values.period)
    ] = None
    guided: Annotated[
        bool | None, _tune(None, "effsol: guide the searches by distances to the target.")
    ] = None
    independent: Annotated[
        bool | None, _tune(None, "convolution-dp: do not cancel shared arcs.", "--independent")
    ] = None

    def __post_init__(self) -> None:
        if self.solver_options:
            object.__setattr__(self, "solver_options", values.settings(self.solver_options))
