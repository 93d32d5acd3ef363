"""mosp in a fresh process, among the user's own files."""

import os
import subprocess
import sys

import pytest

SOLVE = "import mosp; print(mosp.solve(mosp.example(), mosp.Lexicographic(1, 5)).objective)"


def python(code, folder, **variables):
    command, environment = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_data_folders_named_like_our_packages_do_no_harm(tmp_path):
    for name in ("instances", "algorithms"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "roads.csv").touch()
    assert python(SOLVE, tmp_path).stdout == "6\n"


@pytest.mark.parametrize("file", ["algorithms.py", "instances.py", "algorithms/__init__.py"])
def test_a_module_that_hides_ours_is_named(file, tmp_path):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).touch()
    message = python(SOLVE, tmp_path).stderr.splitlines()[-1]
    assert str(tmp_path / file.split("/")[0]) in message
    assert "Rename it" in message


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    # Numba then has only the locator for a folder that the user names, and none is named.
    settings = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    assert python(SOLVE, tmp_path, **settings).stdout == "6\n"
