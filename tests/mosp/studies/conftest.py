"""A folder with the paper's network and a user's module of methods, good and bad."""

import shutil
import time

import pytest

METHODS = '''
import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

from routes.known import BEST


def right(network, problem):
    print("what a method prints does no harm")
    return BEST


def detour(network, problem):
    return [1, 4, 5]


def teleport(network, problem):
    return [1, 5]


def hangs(network, problem):
    """In native code that holds the interpreter's lock, with a process of its own."""
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    if log := os.environ.get("HANG_LOG"):
        Path(log + ".new").write_text(f"{os.getpid()} {helper.pid}")
        os.replace(log + ".new", log)
    ctypes.PyDLL(None).sleep(120)


def crashes(network, problem):
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def raises(network, problem):
    raise KeyError("lost")


def gobbles(network, problem):
    hoard = [b"x" * 2**24 for _ in range(20)]
    time.sleep(60)
    return hoard


def declines(network, problem):
    import mosp

    raise mosp.InputError("Only fronts, please.")


def imports_slowly(network, problem):
    import slow

    return BEST


def stalls_if_told(network, problem):
    return hangs(network, problem) if os.environ.get("HANG_LOG") else BEST
'''


@pytest.fixture(scope="session")
def furnish(cases):
    def fill(folder):
        shutil.copy(cases / "three_criteria.csv", folder)
        (folder / "mine.py").write_text(METHODS)
        (folder / "slow.py").write_text("import time\ntime.sleep(2.8)\n")
        (folder / "routes").mkdir()
        (folder / "routes" / "__init__.py").touch()
        (folder / "routes" / "known.py").write_text("BEST = [1, 2, 5]\n")
        return folder

    return fill


@pytest.fixture
def folder(furnish, tmp_path):
    return furnish(tmp_path)


@pytest.fixture(scope="session")
def write_study():
    """Write a study of the paper's weighted sum, whose optimum is 1-2-5 at 19/18."""

    def write(folder, *methods, head=""):
        tables = "".join(f"[[methods]]\n{method}\n" for method in methods)
        (folder / "study.toml").write_text(
            f'{head}\n[[instances]]\nfiles = "*.csv"\nqueries = [[1, 5]]\n'
            f'[[problems]]\nproblem = "weighted-sum"\n{tables}'
        )
        return folder / "study.toml"

    return write


@pytest.fixture(scope="session")
def eventually():
    def wait(holds):
        deadline = time.monotonic() + 60
        while not holds():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait
