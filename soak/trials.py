"""One method's answer to one question: running it, shrinking it, and writing it as a script."""

import warnings
from dataclasses import dataclass, replace
from typing import Any, Self

import pyomo.environ as pyo

import mosp
from soak.exact import plain, source
from soak.question import SENSES, Method, Question, Wrong
from soak.stopping import TIME_LIMIT


def _network_arguments(question: Question) -> dict[str, Any]:
    net, table = question.net, question.table()
    rows = [(*link, *cells) for link, *cells in zip(net.links, *table.values(), strict=True)]
    arguments = {"rows": rows, "columns": list(table), "nodes": range(net.size)}
    oddities = {"undirected": net.undirected, "zones": net.zones}
    return arguments | {name: value for name, value in oddities.items() if value}


def build(question: Question) -> mosp.Network:
    arguments = plain(_network_arguments(question))
    if stations := plain(question.stations()):
        return mosp.QueueNetwork([mosp.Station(**each) for each in stations], arguments["rows"])
    network = mosp.Network.from_arcs(**arguments)
    if question.derivation:
        function, *arguments = question.derivation
        return getattr(mosp, function)(network, *arguments)
    return network


def _listed(*arguments: str, **keywords: Any) -> str:
    return ", ".join([*arguments, *(f"{name}={source(value)}" for name, value in keywords.items())])


@dataclass(frozen=True)
class Trial:
    question: Question
    method: Method

    def run(self, network: mosp.Network | None = None) -> str | Wrong:
        """The status of a right answer, or "refused"; or else what is wrong."""
        question, method = self.question, self.method
        try:
            with warnings.catch_warnings(action="ignore", category=mosp.MospWarning):
                result, *later = self._results(build(question) if network is None else network)
        except Exception as error:
            if isinstance(error, mosp.InputError) and question.may_be_refused():
                return "refused"
            return Wrong(f"raises {type(error).__name__}", str(error))
        if question.may_be_refused():
            return Wrong("no refusal", f"got {result.status}; right is an InputError")
        try:
            with warnings.catch_warnings(action="ignore", category=mosp.MospWarning):
                question.judge(result, method)
                for whole in later:
                    question.judge(whole, replace(method, stop=None))
        except Wrong as wrong:
            return wrong
        return str(result.status)

    def _results(self, network: mosp.Network) -> tuple[mosp.Result, ...]:
        stop = self.method.stop
        return stop.runs(network, self._solve) if stop else (self._solve(network),)

    def _solve(self, network: mosp.Network) -> mosp.Result:
        question, method, row = self.question, self.method, self.question.constraint
        keywords: dict[str, Any] = method.options | self._solver() | {"time_limit": TIME_LIMIT}
        if row is None:
            return mosp.solve(network, question.pose(), method.name, threads=1, **keywords)
        model = mosp.formulate(network, question.pose(), method.name, **self._solver())
        by_arc = plain(row.coefficients(question.net))
        terms = (by_arc[i[-1] if isinstance(i, tuple) else i] * x for i, x in model.pyomo.x.items())
        model.pyomo.own = pyo.Constraint(expr=SENSES[row.sense](sum(terms), plain(row.limit)))
        return model.solve(**keywords)

    def _solver(self) -> dict[str, Any]:
        return {"solver": self.method.solver} if self.method.solver else {}

    def shrunk(self, wrong: Wrong) -> tuple[Self, Wrong]:
        """The trial without the links that its fault does not need."""
        trial = self
        for link in reversed(range(len(self.question.net.links))):
            if len(trial.question.net.links) == 1:
                break
            question = replace(trial.question, net=trial.question.net.without(link))
            outcome = replace(trial, question=question).run()
            if isinstance(outcome, Wrong) and outcome.fault == wrong.fault:
                trial, wrong = replace(trial, question=question), outcome
        return trial, wrong

    def script(self) -> str:
        """A program that prints the result. It needs only mosp, unless the run is stopped."""
        question, method, row = self.question, self.method, self.question.constraint
        network = _network_arguments(question)
        problem = _listed(*map(source, question.arguments()), **question.keywords)
        asked = ("network", "problem", repr(method.name))
        lines = [
            "import mosp",
            "rows = [",
            *(f"    {source(cells)}," for cells in network.pop("rows")),
            "]",
        ]
        if stations := question.stations():
            lines += [
                "stations = [",
                *(f"    mosp.Station({_listed(**s)})," for s in stations),
                "]",
            ]
            lines += ["network = mosp.QueueNetwork(stations, rows)"]
        else:
            lines += [f"network = mosp.Network.from_arcs({_listed('rows', **network)})"]
        if question.derivation:
            function, *arguments = question.derivation
            lines += [f"network = mosp.{function}({_listed('network', *map(source, arguments))})"]
        lines += [f"problem = mosp.{question.problem}({problem})"]
        if method.stop:
            limits = {"threads": 1, "time_limit": TIME_LIMIT}
            call = f"mosp.solve({_listed(*asked, **self._solver(), **method.options, **limits)})"
            lines += [
                "from soak.stopping import Stop",
                f"stopped, result = {method.stop}.runs(network, lambda network: {call})",
                "print(stopped)",
            ]
        elif row is None:
            lines += [f"result = mosp.solve({_listed(*asked, **self._solver(), **method.options)})"]
        else:
            lines += [
                "import pyomo.environ as pyo",
                f"model = mosp.formulate({_listed(*asked, **self._solver())})",
                f"by_arc = {source(row.coefficients(question.net))}",
                "x = model.pyomo.x",
                "total = sum(by_arc[i[-1] if isinstance(i, tuple) else i] * x[i] for i in x)",
                f"model.pyomo.own = pyo.Constraint(expr=total {row.sense} {source(row.limit)})",
                f"result = model.solve({_listed(**self._solver(), **method.options)})",
            ]
        if any("inf" in line for line in lines):
            lines.insert(0, "from math import inf")
        return "\n".join([*lines, "print(result)", *question.epilogue()])
