"""How the runs ended, and those that went wrong, each with a command that shows it again."""

from collections import Counter
from collections.abc import Callable, Sequence

from instances.base.errors import InputError
from mosp import catalog
from mosp.display.documents.document import Finding
from mosp.display.words import counted
from mosp.reports.cases import answered, by_method, case_of, grouped, problem_label
from mosp.reports.labels import COMMAND_KEYS
from mosp.studies.exporting import reason
from mosp.studies.records import Outcome
from mosp.studies.store import Row

_VERDICTS = {
    "disagree": "shown wrong",
    "agree": "in exact agreement with another method",
    "consistent": "consistent with another method",
    "unchecked": "with nothing to be checked against",
}


def summary(rows: Sequence[Row], planned: int) -> str:
    """The runs by outcome, in a sentence or two."""
    outcomes = Counter(row["outcome"] for row in rows)
    listed = ", ".join(f"{outcomes[each]:,} {each}" for each in Outcome if outcomes[each])
    words = f"{counted(len(rows), 'run')}{': ' * bool(rows)}{listed}."
    if planned > len(rows):
        words += f" The study is not finished: {planned - len(rows):,} more to run."
    return words


def agreement(rows: Sequence[Row]) -> str:
    """The verdicts, in a sentence."""
    verdicts = Counter(
        row["verdict"] for row in rows if row["evidence"] or row["outcome"] == Outcome.WRONG
    )
    if verdicts and verdicts["agree"] == verdicts.total():
        return "Every answer agrees with another method's."
    listed = ", ".join(f"{verdicts[v]:,} {words}" for v, words in _VERDICTS.items() if verdicts[v])
    return (
        f"Of {counted(verdicts.total(), 'answer')}: {listed}." if listed else "There is no answer."
    )


def findings(rows: Sequence[Row], outcome: Outcome) -> list[Finding]:
    """One for each method and case with runs of this outcome."""
    found = []
    for case in grouped(rows, case_of).values():
        troubled = [row for row in case if row["outcome"] == outcome]
        for runs in by_method(troubled).values():
            found.append(_finding(runs, case if outcome == Outcome.WRONG else []))
    return found


def refuted_claims(rows: Sequence[Row]) -> list[Finding]:
    """One for each method and case whose solver's claim another answer disproves."""
    found = []
    for case in grouped(rows, case_of).values():
        for runs in by_method(row for row in case if row.get("refutation")).values():
            found.append(_finding(runs, case, lambda row: row["refutation"]))
    return found


def _finding(
    runs: Sequence[Row], case: Sequence[Row], why: Callable[[Row], str | None] = reason
) -> Finding:
    run = runs[0]
    lines = [
        f"{run['method']}: {words} ({counted(len(alike), 'run')})."
        for words, alike in grouped(runs, why).items()
    ]
    others = [row for row in case if row["method"] != run["method"] and row["outcome"] != "wrong"]
    others = sorted((row for row in others if row["costs"]), key=lambda row: not answered(row))
    lines += dict.fromkeys(f"{row['method']} answers {_answer(row)}." for row in others)
    try:
        command = _command(run, others, alone=not case)
    except InputError as obstacle:
        command = None
        lines.append(str(obstacle))
    problem = run.get("problem_name") or problem_label(run, ends=True)
    return Finding(f"{run['method']} on {run['instance']}, {problem}", lines, command)


def _answer(row: Row) -> str:
    if row["objective"] is None:
        return f"with {counted(len(row['costs']), 'point')} ({row['status']})"
    return f"{row['objective']} ({row['status']})"


def _can_be_typed(run: Row) -> bool:
    """Whether flags can state the run's method, its options and its variant."""
    options = run["method_options"]
    hooks = [run.get("variant"), options.get("formulation")]
    if run["side"] == "own":
        return not options and ":" in run["method_name"]
    if run["side"] == "command":
        return options.keys() <= set(COMMAND_KEYS) and ":" in options.get("parse", ":")
    return all(":" in hook for hook in hooks if hook)


def _command(run: Row, others: Sequence[Row], *, alone: bool) -> str:
    """The run, and unless it fails `alone`, one of the `others` that shows it wrong."""
    options = dict(run["instance_options"])
    files, kind = options.pop("files", ()), options.pop("generate", None)
    if not (files or kind) or not _can_be_typed(run):
        raise InputError(
            "No command line repeats this run, since its network or its method was set up in "
            "Python or has options of its own. To see it again, call mosp.compare."
        )
    settings = {"variant": run.get("variant"), **run["method_options"]}
    # A flag reaches every program, so a program is no witness against one that has options.
    shares_flags = run["side"] == "program" and run["method_options"] and not run.get("variant")
    witnesses = [
        row
        for row in others
        if row["side"] != "command"
        and _can_be_typed(row)
        and not (shares_flags and row["side"] == "program")
    ]
    both = [run, *witnesses[:1]]
    names = [row["method_name"] for row in both if row["side"] != "command"]
    if not (alone or witnesses):
        names.append("programs" if run.get("variant") else "graph")
    if run["side"] == "command":
        settings["command"] = [settings["command"]]
    return catalog.compare_command(
        catalog.Source(files, kind, options),
        catalog.problem_type(run["problem"])(**run["problem_options"]),
        names,
        [row["solver"] for row in both],
        time_limit=run["time_limit"] or float("inf"),
        memory_limit=run["memory_limit"],
        threads=run["threads"],
        **settings,
    )
