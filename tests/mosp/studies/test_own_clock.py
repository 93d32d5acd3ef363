"""In a study's process, a user's own use of Numba is off the clock."""

import subprocess
import sys

SCRIPT = """
import sys
from instances.base import clock
from mosp.studies.child import _Own

def compiles(network, problem):
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock:
        return clock.now() == clock.now()

print(_Own(lambda *_: "numba" in sys.modules, False)(None, None), _Own(compiles, False)(None, None))
"""


def test_numba_is_loaded_only_for_a_method_that_uses_it_and_then_stops_the_clock():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True"], done.stderr
