"""From a study's tables to its list of runs, with everything checked on the way."""

import hashlib
import json
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import cloudpickle

from instances.base.errors import show, warn
from instances.network import Network
from instances.problems.base.query import Problem
from mosp import catalog
from mosp.harness.commands.command import Command
from mosp.harness.entrants import Entrant, Turn, function_name, label, turns, with_epsilon
from mosp.harness.sweeps import check_count, distinct, varying, within
from mosp.method_table import SIDES
from mosp.solving import solve
from mosp.studies.bundles import Bundle
from mosp.studies.environment import versions
from mosp.studies.fingerprints import Fingerprint, network_hash
from mosp.studies.jobs import Job
from mosp.studies.methods import check_options_here, contenders_of, packed, packed_hook
from mosp.studies.queries import queries_of
from mosp.studies.query_files import Asked
from mosp.studies.questions import Question, questions_of, without_doubtful
from mosp.studies.records import Setting, storable
from mosp.studies.shipping import Parcel
from mosp.studies.sources import Instance, instances_of

_CHECKED = ("epsilon", "formulation", "solver_options")
"""The options of our methods that need no trial run to be checked."""


@dataclass(frozen=True)
class Planned:
    """A run: what it asks, and either the job that does it or the reason to skip it."""

    setting: Setting
    job: Job
    skip: str | None


class Plan:
    """Makes each instance and bundle once, and keeps it for the workers in a nameless file."""

    def __init__(
        self, tables: Mapping[str, Sequence[Any]], shared: Mapping[str, Any], folder: Path
    ):
        self.runs: list[Planned] = []
        self._tables, self._shared, self._folder = tables, shared, folder
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (closed by __exit__)
        self._spooled: dict[str, tuple[int, int]] = {}
        self._names: dict[str, object] = {}
        self._labels: dict[str, dict[str, object]] = {}
        self._planned: set[tuple[str, str]] = set()
        self._copies: Counter[str] = Counter()
        self._tried: set[str] = set()
        self._hooks: dict[tuple[str, int], Parcel] = {}
        self._bundles: dict[object, tuple[str, str]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._spool.close()

    def pickled(self, content: str) -> bytes:
        """An instance or a command's bundle, pickled."""
        start, length = self._spooled[content]
        self._spool.seek(start)
        return self._spool.read(length)

    def build(self, repeats: int) -> None:
        contenders, instances = [], []
        for place, entry in self._entries("methods"):
            with within(place):
                contenders += [(place, c) for c in contenders_of(entry, self._shared, self._folder)]
        for place, entry in self._entries("instances"):
            with within(place):
                instances += [(place, each) for each in instances_of(entry, self._folder)]
        check_count(len(instances) * len(contenders) * repeats)
        self._varied = varying([contender.limits for _, contender in contenders])
        for place, instance in instances:
            with within(f"{place} ({show(instance.name)})"):
                network, queries = instance.load(), []
                if instance.queries is not None:
                    files = instance.options.get("files", ())
                    queries = queries_of(instance.queries, network, self._folder, files)
            about = self._keep(instance, network)
            for question in self._questions(instance, network, queries):
                case = self._case(about, question)
                for method_place, contender in contenders:
                    with within(method_place):
                        for turn in turns(
                            contender, question.problem, variant=bool(case["variant"])
                        ):
                            self._try_options(network, question.problem, turn)
                            self._add(case, question, contender, turn, repeats)
        self._doubt_commands()

    def _doubt_commands(self) -> None:
        """A command is not told which problem is asked, and most were written for one."""
        asked: dict[str, dict[str, None]] = {}
        for run in self.runs:
            if isinstance(run.job.method, Command) and not (run.job.method.problems or run.skip):
                name = run.setting.method_title or run.setting.method_name
                asked.setdefault(name, {})[run.setting.problem] = None
        for name, problems in asked.items():
            if len(problems) > 1:
                warn(
                    f"The command {show(name)} will run on {' and '.join(problems)}, but it is not "
                    "told which is asked. Name those that it was written for, as in "
                    f"problems = [{show(next(iter(problems)))}]."
                )

    def _entries(self, kind: str) -> Iterator[tuple[str, Any]]:
        for number, entry in enumerate(self._tables[kind], start=1):
            yield f"[[{kind}]] table {number}", entry

    def _set_aside(self, content: str, value: object) -> None:
        if content not in self._spooled:
            start = self._spool.seek(0, 2)
            self._spooled[content] = start, self._spool.write(cloudpickle.dumps(value))

    def _keep(self, instance: Instance, network: Network) -> dict[str, Any]:
        """Spool a network, and give the fields of `Setting` that describe it."""
        content = network_hash(network)
        self._set_aside(content, network)
        return {
            "instance": distinct(instance.name, content, self._names),
            "instance_hash": content,
            "instance_options": instance.options,
            "num_nodes": network.num_nodes,
            "num_arcs": network.num_arcs,
        }

    def _questions(
        self, instance: Instance, network: Network, queries: Sequence[Asked]
    ) -> list[Question]:
        questions = []
        for place, entry in self._entries("problems"):
            with within(f"{place}, on {show(instance.name)}"):
                for question in questions_of(entry, network, queries):
                    self._hook("variant", question.variant)
                    questions.append(question)
        return without_doubtful(questions)

    def _case(self, about: dict[str, Any], question: Question) -> dict[str, Any]:
        """The fields of `Setting` that all runs of a question on an instance share."""
        problem, variant = question.problem, self._hook("variant", question.variant)
        stated = storable(catalog.stated_fields(problem))
        changes = [variant.hash] if variant else []
        known = vars(question.known) if question.known else {}
        return about | {
            "case_key": _hash(about["instance_hash"], problem.name(), stated, *changes),
            "problem": problem.name(),
            "problem_options": stated,
            "problem_name": question.name,
            "variant": variant and function_name(question.variant),
            "variant_hash": variant and variant.hash,
            "known": {key: value for key, value in known.items() if value is not None},
            "query_fields": list(question.query_fields),
        }

    def _hook(self, key: str, given: Any) -> Parcel | None:
        """The function that is given for a variant, a formulation or `parse`, packed once."""
        if given is not None and (key, id(given)) not in self._hooks:
            self._hooks[key, id(given)] = (
                packed("The parser", self._folder, given)[0]
                if key == "parse"
                else packed_hook(f"The {key}", self._folder, given)
            )
        return self._hooks.get((key, id(given)))

    def _bundle(self, command: Command) -> tuple[str, str]:
        """Spool a command's files, and give their hash and their address."""
        key = command.program, command.files
        if key not in self._bundles:
            bundle = Bundle(command)
            self._set_aside(bundle.address, bundle)
            self._bundles[key] = bundle.hash, bundle.address
        return self._bundles[key]

    def _try_options(self, network: Network, problem: Problem, turn: Turn) -> None:
        if turn.side not in SIDES or turn.skip or not turn.options or repr(turn) in self._tried:
            return
        self._tried.add(repr(turn))
        if turn.solver and "solver_options" in turn.options:
            check_options_here(turn.solver, turn.options["solver_options"])
        if own := {key: value for key, value in turn.options.items() if key not in _CHECKED}:
            # A method checks its options as it starts, and with no time it goes no further.
            asked = with_epsilon(problem, turn.options.get("epsilon"))
            solve(network, asked, turn.name, time_limit=0, **own)

    def _job(
        self, instance_hash: str, question: Question, contender: Entrant, turn: Turn
    ) -> tuple[Job, str]:
        """The job, and the hash of the method's source."""
        method, options, bundle = contender.method, dict(turn.options), None
        if isinstance(method, Parcel):
            source = method.hash
        elif isinstance(method, Command):
            source, bundle = self._bundle(method)
        else:
            method, source = turn.name, f"mosp {versions().get('mosp')}"
        key = "parse" if turn.side == "command" else "formulation"
        if turn.side != "own" and key in options:
            options[key] = self._hook(key, options[key])
        job = Job(
            *(instance_hash, question.problem, method, turn.solver, options),
            **contender.limits,
            variant=self._hook("variant", question.variant),
            bundle=bundle,
        )
        return job, source

    def _add(
        self, case: dict[str, Any], question: Question, contender: Entrant, turn: Turn, repeats: int
    ) -> None:
        job, source = self._job(case["instance_hash"], question, contender, turn)
        hashed = {k: v.hash if isinstance(v, Parcel) else v for k, v in job.options.items()}
        options = Fingerprint().of(sorted(hashed.items()))
        # A stored skip must not stand in for a run once `problems` changes, nor a run for a skip.
        skipped = ["skipped"] if turn.skip and turn.side == "command" else []
        entrant = _hash(turn.name, source, turn.solver, options, contender.limits, *skipped)
        both = case["case_key"] + entrant
        if (case["instance"], both) in self._planned:
            return
        self._planned.add((case["instance"], both))
        # Instances with the same content and different names are each run.
        self._copies[both] += 1
        check_count(len(self.runs) + repeats)
        taken = self._labels.setdefault(case["case_key"], {})
        shown = distinct(label(contender, turn, self._varied), entrant, taken)
        for repeat in range(1, repeats + 1):
            setting = Setting(
                key=_hash(case["case_key"], entrant, self._copies[both], repeat),
                method=shown,
                method_name=turn.name,
                method_title=contender.title,
                method_hash=source,
                method_options=storable(turn.stated),
                side=turn.side,
                solver=turn.solver,
                repeat=repeat,
                **case,
                **contender.limits,
            )
            self.runs.append(Planned(setting, job, turn.skip))


def _hash(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(_canonical(parts)).encode()).hexdigest()[:32]


def _canonical(value: Any) -> Any:
    """60.0 is 60. The order of a dict counts, since it can be that of the criteria."""
    if isinstance(value, dict):
        return {key: _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
