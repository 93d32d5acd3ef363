"""Every example in the README and the manual runs, and the manual lists what the code has."""

import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mosp
from mosp.cli import main
from mosp.method_table import TABLE

ROOT = Path(__file__).parents[1]
TOPICS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIALS = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
PAGES = TOPICS + TUTORIALS
BLOCK = re.compile(r"^```(\w*)(?: (\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
QUOTED_TABLE = re.compile(r"^<!-- (\S+) -->\n\n((?:\|.*\n)+)", re.MULTILINE)
TIME = re.compile(r"\b[\d,.]+(?: m?s|x)\b")
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The reader's empty working folder. Its modules can be imported, and are then forgotten."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)


def follow(page, capsys):
    """Yield each command's shown and printed output. A block with a file name is saved as that."""
    runner = doctest.DocTestRunner(optionflags=LOOSELY)
    names = {"__name__": "__main__"}
    for language, file, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs
        elif language == "console":
            for command, shown in COMMAND.findall(text.replace("\\\n", " ")):
                capsys.readouterr()
                execute(*shlex.split(command, comments=True))
                yield shown, capsys.readouterr()
        else:
            assert language != "python", "A Python example must be a session, or a named file."


def execute(program, *arguments):
    if program == "python":
        runpy.run_path(*arguments, run_name="__main__")
    elif program == "pdflatex":
        if not shutil.which(program):
            pytest.skip("the last step needs pdflatex")
        subprocess.run([program, *arguments], stdin=subprocess.DEVNULL, check=True)
    else:
        assert (program, main(list(arguments))) == ("mosp", 0), arguments


def without_times(table):
    """The columns of a Markdown table, of which those of times keep only their heading."""
    columns = zip(*(line.split("|") for line in table.splitlines()), strict=True)
    return [column[:1] if "Time" in column[0] else column for column in columns]


@pytest.mark.parametrize("page", TOPICS, ids=lambda page: page.name)
def test_the_examples_run(page, cases, folder, capsys):
    shutil.copytree(cases, folder, dirs_exist_ok=True)
    list(follow(page, capsys))


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.name)
def test_a_tutorial_gives_what_it_shows_from_an_empty_folder(page, folder, capsys):
    """A table that follows the comment `<!-- FILE -->` is quoted from that file."""
    text = page.read_text(encoding="utf-8")
    if "[gis]" in text:
        for module in ("pyogrio", "rasterio", "shapely"):
            pytest.importorskip(module, reason="this tutorial needs the gis extra")
    for shown, printed in follow(page, capsys):
        assert "Warning" not in printed.err
        if shown:
            wanted, got = TIME.sub("TIME", shown), TIME.sub("TIME", printed.out)
            assert doctest.OutputChecker().check_output(wanted, got, LOOSELY), printed.out
    for file, table in QUOTED_TABLE.findall(text):
        written = re.findall(r"(?:^\|.*\n)+", Path(file).read_text(encoding="utf-8"), re.MULTILINE)
        assert without_times(table) in map(without_times, written)
    for picture in re.findall(r"!\[.*\]\((.*)\)", text):
        assert Path(picture).exists() or Path(picture).with_suffix(".pdf").exists()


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
        for name, cells in re.findall(r"^\| `(\w+)` \|(.*\|.*)\|$", text, re.MULTILINE)
        for method in re.findall(r"`([\w-]+)`", cells)
    ]
    assert listed == [(row.problem, row.name) for row in TABLE]
