"""Describe the public interface as a flat table of facts, to which a release may only add.

At a release, run `python tests/released/record.py tests/released/VERSION/interface.json`.
The record of an earlier release is never made again.
"""

import contextlib
import dataclasses
import enum
import importlib
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import typer

import mosp
from mosp.cli import main

HERE = Path(__file__).parent
COMMANDS = ["compare", "solve", "distribution", "info", "generate", "export", "study", "reproduce"]

THREE = "three_criteria.csv --from 1 --to 5"
CAPACITY = "capacity.csv --from O --to D"
PRINTING_JSON = [
    f"solve {THREE}",
    f"solve {THREE} --method lp3",
    f"solve {THREE} --method bisection",
    f"solve {THREE} --problem constrained --minimize c1 --limits c2=5",
    "solve three_criteria.csv --pairs 1:5 --problem disjoint-paths --time c1",
    f"solve {CAPACITY} --problem max-capacity",
    f"solve {CAPACITY} --problem quickest --sigma 2",
    f"solve {CAPACITY} --problem reliable-fastest --time length --failure-rate capacity",
    f"solve {CAPACITY} --survival capacity --criteria length,neg_log_survival",
    "solve queues.toml --from 1 --to 5 --problem mean-variance --beta 0.2",
    "solve mixed_arcs.csv --from 1 --to 6 --problem likely-shortest",
    f"compare {THREE} --problem weighted-sum",
    "compare exponential_arcs.csv --from 1 --to 5",
    "distribution exponential_arcs.csv --from 1 --to 5",
    "distribution mixed_arcs.csv --from 1 --to 6 --samples 1000",
    "info three_criteria.csv",
    "info queues.toml",
    "info terrain.graphml",
    f"solve {THREE} --problem k-best --k 2",
    f"solve {THREE} --problem supported-front",
    f"solve {THREE} --pick balanced",
    f"solve {THREE} --method lp3 --no-proof",
    "solve three_criteria.csv --from 1 --to-all --paths",
    f"compare {THREE} --problem pareto --epsilon 0.2 --methods graph,martins",
]
WRITING = [
    f"solve {THREE} --out out.csv",
    f"solve {THREE} --out out.json",
    f"solve {CAPACITY} --problem max-capacity --out out.csv",
    "solve terrain.graphml --out out.geojson",
    f"compare {THREE} --problem weighted-sum --out out.csv",
    "study export runs.sqlite -o out.csv",
    "solve three_criteria.csv --from 1 --to-all --out out.csv",
    "solve terrain.graphml --from 0,0 --to-all --out out.geojson",
    f"solve {THREE} --problem k-best --k 2 --out out.csv",
]


def interface():
    """Each fact of the interface, by a name that says where a user meets it."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(HERE.parent / "cases", folder, dirs_exist_ok=True)
        shutil.copy(HERE / "0.1.0" / "study" / "runs.sqlite", folder)
        shutil.copy(HERE / "0.1.0" / "networks" / "terrain.graphml", folder)
        with warnings.catch_warnings(action="ignore"):
            return dict([*names(), *returned(), *methods(), *flags(), *outputs()])


def names():
    for name in mosp.__all__:
        value = getattr(mosp, name)
        yield f"mosp.{name}", "class" if inspect.isclass(value) else "function"
        if not inspect.isclass(value):
            yield from parameters(f"mosp.{name}", value)
        elif issubclass(value, enum.Enum):
            yield from ((f"mosp.{name}.{member.name}", member.value) for member in value)
        elif issubclass(value, Exception):
            yield from ((f"mosp.{name} is a {base.__name__}", True) for base in value.__mro__[1:])
        else:
            yield from parameters(f"mosp.{name}", value)
            yield from members(f"mosp.{name}", value)


def parameters(place, function):
    """A new parameter needs a default, and comes after those that are given by position."""
    listed = [p for p in inspect.signature(function).parameters.values() if p.name[0] != "_"]
    starred = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    required = [p.name for p in listed if p.default is p.empty and p.kind not in starred]
    yield f"{place}() requires", required
    for position, p in enumerate(listed):
        by_position = p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)
        words = f"{p.kind.description}{f' {position}' if by_position else ''}"
        default = "" if p.default is p.empty else f", default {p.default!r}"
        yield f"{place}({p.name})", words + default


def members(place, owner):
    """The attributes and methods of a class or an object, less those of tuples and the like."""
    fields = [f.name for f in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    for name in {*dir(owner), *fields} - {*dir(tuple)}:
        if not name.startswith("_"):
            yield f"{place}.{name}", True
            if inspect.isroutine(inspect.getattr_static(owner, name, None)):
                yield from parameters(f"{place}.{name}", getattr(owner, name))


def problems():
    three, capacity = mosp.example(), mosp.read("capacity.csv")
    queues = mosp.read("queues.toml")
    return [
        (three, mosp.WeightedSum(1, 5)),
        *((three, mosp.Compromise(1, 5, p=p)) for p in (1, 2, 3, float("inf"))),
        (three, mosp.MinMaxDeviation(1, 5)),
        (three, mosp.Constrained(1, 5, minimize="c1", limits={"c2": 5})),
        (three, mosp.Lexicographic(1, 5)),
        (three, mosp.Pareto(1, 5, criteria=["c1", "c2", "c3"])),
        (three, mosp.DisjointPaths([(1, 5), (1, 5)], time="c1")),
        (three, mosp.DisjointPaths([(1, 5), (2, 3)], time="c1")),
        (capacity, mosp.MaxCapacity("O", "D")),
        (capacity, mosp.Quickest("O", "D", sigma=2)),
        (capacity, mosp.ReliableFastest("O", "D", time="length", failure_rate="capacity")),
        *((queues, mosp.MeanVariance(1, 5, beta=1, risk=risk)) for risk in ("variance", "std")),
        (mosp.read("mixed_arcs.csv"), mosp.LikelyShortest(1, 6)),
        (three, mosp.KBest(1, 5, k=2)),
        (three, mosp.SupportedFront(1, 5)),
        (three, mosp.Pareto(1, 5, criteria=["c1", "c2"])),
    ]


def returned():
    """What users reach through the public names' results."""
    network, queues = mosp.example(), mosp.read("queues.toml")
    comparison = mosp.compare(network, mosp.WeightedSum(1, 5))
    arcs = mosp.read("exponential_arcs.csv")
    fronts = mosp.fronts_from(network, 1)
    exact = mosp.length_distribution(arcs, 1, 5)
    objects = {
        "network": network,
        "queues": queues,
        "queues.stations": queues.stations,
        "queues.stations[0]": queues.stations[0],
        "comparison.rows[0]": comparison.rows[0],
        "fronts": fronts,
        "model": mosp.formulate(network, mosp.WeightedSum(1, 5)),
        "exact length": exact,
        "exact length.given()": exact.given([1, 3, 5]),
        "exact length.likeliest_paths()[0]": exact.likeliest_paths()[0],
        "simulated length": mosp.length_distribution(arcs, 1, 5, "simulation", samples=100),
    }
    for place, value in objects.items():
        yield from members(place, value)
    frames = {
        "network.to_pandas()": network.to_pandas(),
        "stations.to_pandas()": queues.stations.to_pandas(),
        "comparison.to_pandas()": comparison.to_pandas(),
        "result.to_pandas()": comparison.results[0].to_pandas(),
        "fronts.to_pandas()": fronts.to_pandas(paths=True),
        "Study.plan()": mosp.Study(network).plan(),
        "Study.export()": mosp.Study.export("runs.sqlite"),
    }
    for place, frame in frames.items():
        yield from columns(place, frame.columns)
    yield from json_fields("comparison.to_dict()", comparison.to_dict())


def methods():
    """Each problem's methods, in the order that gives "graph" and "program" their meaning."""
    for number, (network, problem) in enumerate(problems()):
        place = f"problem {number} ({problem.name()})"
        yield f"{place} has methods", mosp.methods(problem)
        for method in mosp.methods(problem, all=True):
            result = mosp.solve(network, problem, method)
            own = {key: result.to_dict()[key] for key in ("details", "seconds")}
            yield from json_fields(f"{place} by {method}", own)
            yield from members(f"{place} by {method}: details", result.details)


def flags():
    for name in COMMANDS:
        module = importlib.import_module(f"mosp.cli.{name}")
        if (app := getattr(module, "app", None)) is None:
            (app := typer.Typer(add_completion=False)).command()(getattr(module, name))
        group = typer.main.get_command(app)
        for subcommand, command in getattr(group, "commands", {"": group}).items():
            place = f"mosp {name} {subcommand}".strip()
            yield f"{place} requires", [p.opts[0] for p in command.params if p.required]
            for p in command.params:
                form = "switch" if getattr(p, "is_flag", False) else p.param_type_name
                for spelling in (*p.opts, *p.secondary_opts):
                    yield f"{place} {spelling}", f"{form}, default {p.default!r}"
                    if p.multiple:
                        yield f"{place} {spelling} repeats", True


def outputs():
    for command in PRINTING_JSON:
        yield from json_fields(f"mosp {command}", json.loads(run(f"{command} --json")))
    for command in WRITING:
        run(command)
        text = Path(command.split()[-1]).read_text(encoding="utf-8-sig")
        if command.endswith(".csv"):
            yield from columns(f"mosp {command}", text.splitlines()[0].split(","))
        else:
            yield from json_fields(f"mosp {command}", json.loads(text))


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(shlex.split(command)) == 0, command
    return printed.getvalue()


def columns(place, header):
    """The keys of `stats` may change between releases."""
    return ((f"{place}: column {name}", True) for name in header if not name.startswith("stats_"))


def json_fields(place, value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from json_fields(place, item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(".stats"):
        for key, item in value.items():
            yield f"{place}: field {path}.{key}", True
            yield from json_fields(place, item, f"{path}.{key}")


if __name__ == "__main__":
    facts = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(interface().items()))
    with Path(sys.argv[1]).open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(facts) + "\n}\n")
