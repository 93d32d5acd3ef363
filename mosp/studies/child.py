"""The process in which runs are done: it reads jobs from its input, and writes back records."""

import builtins
import dataclasses
import faulthandler
import importlib
import os
import pickle
import select
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import psutil

from instances.base import clock
from instances.base.errors import InputError, MospWarning
from instances.base.status import FAILED, SKIPPED, Status
from instances.network import Network
from instances.problems.base.query import Problem
from mosp.harness.commands.command import Command
from mosp.harness.trials import Trial, trial
from mosp.own_functions import error_line
from mosp.studies.bundles import Bundle
from mosp.studies.environment import solver_version
from mosp.studies.jobs import Job, Watch
from mosp.studies.pulse import Pulse
from mosp.studies.records import STATED, Outcome, Record, storable
from mosp.studies.shipping import Parcel

_TICK_SECONDS = 0.25


def serve() -> None:
    """Do jobs until the input ends."""
    jobs, reporter = os.fdopen(os.dup(0), "rb"), Reporter(os.fdopen(os.dup(1), "wb"))
    # What a method reads or prints must not touch the two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    while jobs.peek(1):
        job, news, files = pickle.load(jobs)
        if news is not None:
            network = pickle.loads(news)
        if files is not None:
            _bundles[job.bundle] = pickle.loads(files)
        record = _do(job, network, reporter)
        sys.stdout.flush()
        reporter.send(record)


class Reporter:
    """Tells the worker how much of a run's time has counted. The clock stops for compiling."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._lock = threading.RLock()
        self._process = psutil.Process()
        self._watch = Watch()
        self._start = 0.0
        self._resident = 0
        self._pulse = Pulse(_TICK_SECONDS)
        self.error: BaseException | None = None
        """What the last timed call raised."""
        threading.Thread(target=self._tick, daemon=True).start()

    def send(self, message: Watch | Record) -> None:
        with self._lock:
            pickle.dump(message, self._stream)
            self._stream.flush()

    @contextmanager
    def timed(self) -> Iterator[None]:
        with self._lock:
            self._start, self._resident = clock.now(), self._process.memory_info().rss
            self._pulse = Pulse(_TICK_SECONDS)
            self._report(Watch(True, 0.0, self._resident))
        try:
            yield
        except BaseException as error:
            self.error = error
            raise
        finally:
            with self._lock:
                self._report(Watch(False, clock.now() - self._start))

    @property
    def seconds(self) -> float:
        return self._watch.seconds

    def reset(self) -> None:
        self._watch, self.error = Watch(), None

    def _report(self, watch: Watch, *, needed: bool = True) -> None:
        self._pulse.beat()
        self._watch = dataclasses.replace(watch, stalled=self._pulse.missed)
        # While the worker is paused, ticks would fill the pipe, and then hold up the run.
        if needed or os.name != "posix" or select.select([], [self._stream], [], 0)[1]:
            self.send(self._watch)

    def _tick(self) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with self._lock:
                if self._watch.running:
                    seconds, resident = clock.now() - self._start, self._process.memory_info().rss
                    # While the clock stands, the memory goes to the compiler or to an import.
                    stood = seconds - self._watch.seconds < _TICK_SECONDS / 2
                    excused = max(0, resident - self._resident) * stood
                    self._resident = resident
                    self._report(Watch(True, seconds, self._watch.baseline + excused), needed=False)


def _do(job: Job, network: Network, reporter: Reporter) -> Record:
    reporter.reset()
    try:
        with ExitStack() as stack:
            variant = _opened(job.variant, stack)
            options = {key: _opened(value, stack) for key, value in job.options.items()}
            method = _method(job, stack)
            caught = stack.enter_context(warnings.catch_warnings(record=True))
            warnings.simplefilter("always", MospWarning)
            done = trial(
                network,
                job.problem,
                method,
                solver=job.solver,
                time_limit=job.time_limit,
                memory_limit=job.memory_limit,
                threads=job.threads,
                options=options,
                variant=variant,
                timed=reporter.timed,
            )
    except Exception as error:
        if isinstance(error, InputError) and isinstance(job.method, str):
            return Record(Outcome.SKIPPED, reason=str(error))
        return Record(Outcome.CRASHED, reason=f"it could not be started: {error_line(error)}")
    return dataclasses.replace(
        _answered(job, done) if done.result else _unanswered(done, reporter),
        warnings=list(dict.fromkeys(str(warning.message) for warning in caught)),
        versions=solver_version(job.needed_solver),
    )


def _method(job: Job, stack: ExitStack) -> Any:
    if isinstance(job.method, Command):
        return _bundles[job.bundle].placed(job.method)
    if not isinstance(job.method, Parcel):
        return job.method
    function = _opened(job.method, stack)
    # The same object each time, by which the harness knows that it has been warmed up.
    if job.method.hash not in _own_methods:
        _own_methods[job.method.hash] = _Own(function, job.method.heuristic)
    return _own_methods[job.method.hash]


def _opened(value: Any, stack: ExitStack) -> Any:
    """`value`, or the function in it, whose module is imported once in this process."""
    if not isinstance(value, Parcel):
        return value
    return stack.enter_context(_parcels.setdefault(value.hash, value).opened())


class _Own:
    """A user's function, with its imports and compiling off the clock."""

    def __init__(self, function: Callable[..., Any], heuristic: bool) -> None:
        self.__wrapped__ = function
        self.heuristic = heuristic or getattr(function, "heuristic", False)

    def __call__(self, network: Network, problem: Problem, /, **keywords: Any) -> Any:
        plain_import = builtins.__import__

        @clock.paused()
        def untimed_import(name: str, *arguments: Any, **named: Any) -> Any:
            if name.partition(".")[0] == "numba" and "numba" not in sys.modules:
                _watch_numba()
            return plain_import(name, *arguments, **named)

        if "numba" in sys.modules:
            _watch_numba()
        builtins.__import__ = untimed_import
        try:
            return self.__wrapped__(network, problem, **keywords)
        finally:
            builtins.__import__ = plain_import


@clock.paused()
def _watch_numba() -> None:
    """Have the clock stop while Numba compiles. A method without Numba is spared this import."""
    importlib.import_module("algorithms.engine.compiling")


_parcels: dict[str, Parcel] = {}
_own_methods: dict[str, _Own] = {}
_bundles: dict[str | None, Bundle] = {}


def _answered(job: Job, done: Trial) -> Record:
    result, evidence = done.result, storable(vars(done.answer))
    assert result is not None
    late = job.time_limit is not None and result.seconds["total"] > job.time_limit
    reason = None
    if done.answer.stopped:
        reason = f"it stopped at its {done.answer.status.replace('_', ' ')}"
    elif late:
        reason = f"it answered after its time limit of {job.time_limit:g} s"
    listed = not (done.answer.faults or done.answer.agreement == "front")
    return Record(
        Outcome.OVERRAN if reason else Outcome.FINISHED,
        reason=reason,
        **{name: evidence.pop(name) for name in (*STATED, "costs")},
        criteria=storable(result.criteria),
        paths=[storable(path.nodes) for path in result.paths] if listed else [],
        seconds=storable(result.seconds),
        stats=storable(dict(result.stats)),
        evidence=evidence,
    )


def _unanswered(done: Trial, reporter: Reporter) -> Record:
    answer, error = done.answer, reporter.error
    if answer.status == SKIPPED:
        return Record(Outcome.SKIPPED, reason=answer.reason)
    assert answer.status == FAILED
    seconds = {"total": reporter.seconds}
    if answer.faults:
        return Record(Outcome.WRONG, reason=answer.reason, seconds=seconds)
    if isinstance(error, MemoryError):
        return Record(Outcome.OVERRAN, Status.MEMORY_LIMIT, answer.reason, seconds=seconds)
    return Record(Outcome.CRASHED, reason=answer.reason, seconds=seconds)
