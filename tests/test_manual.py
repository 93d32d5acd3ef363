"""Every example in the README and the manual runs, and the manual lists what the code has."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import mosp
from mosp.cli import main
from mosp.method_table import TABLE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: (\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, cases, tmp_path, monkeypatch):
    """A block that has a file name after its language is saved under that name."""
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    names = {"__name__": "__main__"}
    for language, file, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs
        elif language == "console":
            for command in re.findall(r"^\$ (.*)$", text.replace("\\\n", " "), re.MULTILINE):
                program, *arguments = shlex.split(command, comments=True)
                assert (program, main(arguments)) == ("mosp", 0), command
        else:
            assert language != "python", "A Python example must be a session, or a named file."


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_list_of_methods_is_the_method_table():
    text = (ROOT / "docs" / "problems.md").read_text(encoding="utf-8")
    listed = [
        (getattr(mosp, name).name(), method)
        for name, cells in re.findall(r"^\| \[?`(\w+)\(.*?\|.*?\|(.*\|.*)\|$", text, re.MULTILINE)
        for method in re.findall(r"`([\w-]+)`", cells)
    ]
    assert listed == [(row.problem, row.name) for row in TABLE]


@pytest.mark.parametrize("name", mosp.__all__)
def test_each_export_has_an_example(name):
    assert ">>>" in getattr(mosp, name).__doc__
