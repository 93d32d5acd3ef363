"""A first program does not wait for the parts of SciPy that it does not use."""

import subprocess
import sys

SCRIPT = """
import builtins, sys, mosp
plain = builtins.__import__
mosp.solve(mosp.example(), mosp.WeightedSum(1, 5), "lp3")
print("scipy.stats" in sys.modules, builtins.__import__ is plain)
from pyomo.common.dependencies import scipy
print(scipy.spatial.distance.cityblock([0, 0], [1, 2]))
"""


def test_scipys_parts_load_only_when_pyomo_uses_them():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True", "3"], done.stderr
