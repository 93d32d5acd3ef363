import pytest

import mosp


@pytest.mark.parametrize(
    ("number", "solver", "optimum"), [(1, "highs", 131), (9, "cbc", 420), (6, "highs", 100)]
)
def test_lp4_gives_the_or_librarys_optima(data, number, solver, optimum):
    network = mosp.read(data / "rcsp" / f"rcsp{number}.txt")
    result = mosp.solve(network, network.default_problem, "lp4", solver=solver)
    assert (result.status, result.objective) == ("optimal", optimum)
