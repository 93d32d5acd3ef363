"""MOSP_LP2: the compromise for p=1. No path is below the ideal point, so no |.| is needed."""

from fractions import Fraction

from instances.problems.compromise import CompromiseQuery
from instances.results import Result
from instances.run import Run
from mosp_models.bases.compromise import CompromiseProgram
from mosp_models.modelling.flow import FlowModel


class LP2(CompromiseProgram):
    def state(self, flow: FlowModel) -> None:
        """Minimise the sum of F / scale."""
        flow.minimize(self.weighted(self.goal().rates))

    def shift(self) -> Fraction:
        """The sum of F* / scale."""
        goal = self.goal()
        return -goal.level((0,) * len(goal.rates))


formulate = LP2


def solve(query: CompromiseQuery, run: Run, *, relax: bool = False) -> Result:
    return LP2(query, run).solve(run, relax)
