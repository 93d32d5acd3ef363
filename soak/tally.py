"""The counts of a run, an example of each fault, and the report of both."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from soak.cases import Case
from soak.question import Wrong
from soak.trials import Trial

_COLUMNS = ("optimal", "infeasible", "approximate", "time_limit", "other", "WRONG")


class Row(NamedTuple):
    problem: str
    method: str
    solver: str


class Fault(NamedTuple):
    row: Row
    fault: str


@dataclass
class Tally:
    cases: Counter[str] = field(default_factory=Counter)
    """By side."""
    outcomes: Counter[tuple[Row, str]] = field(default_factory=Counter)
    faults: Counter[tuple[Fault, str]] = field(default_factory=Counter)
    """By fault and kind of case."""
    examples: dict[Fault, tuple[Trial, Wrong]] = field(default_factory=dict)

    def count(self, case: Case, trial: Trial, outcome: str | Wrong) -> None:
        notes = ["epsilon"] * ("epsilon" in case.question.keywords)
        notes += ["constraint"] * (case.question.constraint is not None)
        notes += ["stop"] * (trial.method.stop is not None)
        row = Row(case.problem, " +".join([trial.method.name, *notes]), trial.method.solver or "")
        if isinstance(outcome, Wrong):
            self.faults[Fault(row, outcome.fault), case.kind] += 1
            self.examples.setdefault(Fault(row, outcome.fault), (trial, outcome))
            outcome = "WRONG"
        self.outcomes[row, outcome if outcome in _COLUMNS else "other"] += 1

    def add(self, other: "Tally") -> None:
        self.cases += other.cases
        self.outcomes += other.outcomes
        self.faults += other.faults
        self.examples = other.examples | self.examples

    def methods(self) -> set[str]:
        """The names of those that ran."""
        return {row.method.split()[0] for row, _ in self.outcomes}

    def table(self) -> Iterator[str]:
        """A line for each method and solver."""
        yield _line(Row(*Row._fields), list(_COLUMNS))
        for row in sorted({row for row, _ in self.outcomes}):
            yield _line(row, [f"{self.outcomes[row, column]:,}" for column in _COLUMNS])

    def failures(self, scripts: int) -> Iterator[str]:
        """A line for each fault, the commonest first, and a script for the first few."""
        kinds: dict[Fault, Counter[str]] = {fault: Counter() for fault in sorted(self.examples)}
        for (fault, kind), count in self.faults.items():
            kinds[fault][kind] = count
        for place, fault in enumerate(sorted(kinds, key=lambda fault: -kinds[fault].total())):
            counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds[fault].most_common())
            yield f"WRONG {' '.join(filter(None, fault.row))}: {fault.fault} ({counts})"
            if place < scripts:
                trial, wrong = self.examples[fault]
                trial, wrong = trial.shrunk(wrong)
                comment = textwrap.wrap(f"{wrong.fault}: {wrong.detail}", 98)
                yield "\n".join(["", *(f"# {line}" for line in comment), trial.script(), ""])

    def summary(self) -> str:
        unproved = sum(
            count
            for (row, outcome), count in self.outcomes.items()
            if outcome == "approximate" and row.solver and "+epsilon" not in row.method
        )
        return (
            f"{self.cases['program']:,} program cases, {self.cases['graph']:,} graph cases and "
            f"{self.cases['stopped']:,} stopped cases: "
            f"{self.outcomes.total():,} answers, {self.faults.total():,} wrong, "
            f"{unproved:,} left unproved by a program"
        )


def _line(row: Row, counts: list[str]) -> str:
    return f"{row.problem:18}{row.method:34}{row.solver:7}" + "".join(f"{c:>12}" for c in counts)
