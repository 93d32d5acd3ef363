"""Fixtures for the tests, and the names that docstring examples take for granted."""

import compileall
import doctest
import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import mosp
from mosp.public import HOMES

ROOT = Path(__file__).parent
PACKAGES = ("instances", "algorithms", "mosp_models", "mosp")
COMPILING = ("tests/algorithms/", "tests/mosp/questions/", "tests/test_soak.py")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_is_from_module = doctest.DocTestFinder._from_module


def _is_written_in(finder, module, thing):
    """Public classes say that they are from `mosp`, for which doctest would pass them over."""
    if isinstance(thing, type) and thing in HOMES:
        return HOMES[thing] == module.__name__
    return _is_from_module(finder, module, thing)


doctest.DocTestFinder._from_module = _is_written_in


def pytest_configure(config):
    # Pyomo, Numba and Matplotlib make objects by the million, and few of them are garbage.
    gc.set_threshold(50_000)
    # A shell starts a background job with Ctrl-C ignored, and the tests of Ctrl-C would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if not hasattr(config, "workerinput"):
        # For the many processes that the tests start: bytecode, as an install has it, and no
        # threads that spin while they wait for linear algebra.
        for package in (*PACKAGES, "soak"):
            compileall.compile_dir(ROOT / package, quiet=2)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Numba colours a message for each overload that it tries in vain.
        os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Deal the tests to workers so that no kernel is compiled twice, and no fixture made twice.

    A file goes to one worker, and so do all the tests that are the first to need a kernel.
    Meanwhile the other workers run what needs few. So `tests/mosp` and docstrings come last.
    """
    for item in items:
        file = item.nodeid.partition("::")[0]
        group = "kernels" if file.startswith(COMPILING) else file
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: item.nodeid.startswith(("tests/mosp/", *PACKAGES)))


@pytest.fixture(autouse=True, scope="module")
def _short_collections():
    """What has been imported and compiled is there to stay, so no collection need scan it."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def examples_folder(tmp_path_factory):
    """Where docstring examples write. They share it, so a study that several show runs once."""
    return tmp_path_factory.mktemp("examples")


@pytest.fixture(autouse=True)
def _setting_of_examples(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("doctest_namespace")["mosp"] = mosp
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("examples_folder"))


@pytest.fixture(scope="session")
def cases():
    """The folder of the papers' worked examples."""
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def data():
    """The folder of public networks with known answers, which the project does not hold."""
    folder = os.environ.get("MOSP_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set MOSP_DATA to the folder of public networks")
    return Path(folder).resolve()
