"""What users stored with a release opens whole. A release's files are never made again."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import mosp
from mosp.cli import main

RELEASES = [Path(__file__).parent / version for version in ("0.1.0", "0.2.0")]
NETWORKS = {
    release / "networks" / name: then
    for release in RELEASES
    for name, then in json.loads((release / "networks.json").read_text(encoding="utf-8")).items()
}
"""What each release itself read from each network that it wrote."""


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def study(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release / "study", tmp_path / "study"))
    return mosp.Study.read("study.toml")


def table(file):
    with Path(file).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("file", NETWORKS, ids=lambda file: f"{file.parents[1].name}-{file.name}")
@pytest.mark.filterwarnings("ignore::mosp.MospWarning")
def test_a_written_network_reads_as_it_did(file):
    network, then = mosp.read(file), NETWORKS[file]
    assert repr(list(network.nodes)) == then["nodes"]
    assert (network.tails.tolist(), network.heads.tolist()) == (then["tails"], then["heads"])
    columns = [(column, repr(network.column(column).tolist())) for column in network.columns]
    assert columns == list(then["columns"].items())
    assert (network.undirected, repr(sorted(network.zones))) == (then["undirected"], then["zones"])
    if problem := network.default_problem:
        fields = {key: repr(getattr(problem, key)) for key in then["problem"].keys() - {"name"}}
        assert fields | {"name": problem.name()} == then["problem"]
    else:
        assert then["problem"] is None
    near_origin = network.geometry and network.index_of(mosp.Point(0.4, 0.4))
    assert near_origin == then["node at origin"]


def test_a_store_exports_every_cell_that_it_did(study, release):
    assert main(["study", "export", "runs.sqlite", "-o", "today.csv"]) == 0
    then = table("export.csv")
    assert [{column: row[column] for column in then[0]} for row in table("today.csv")] == then
    assert Path("runs.sqlite").read_bytes() == (release / "study" / "runs.sqlite").read_bytes()


def test_a_store_gives_its_report(study):
    mosp.Study.report("runs.sqlite", "report.html", "tables.md")
    assert "its front lacks the point [6, 6, 2]" in Path("report.html").read_text(encoding="utf-8")
    assert "dijkstra" in Path("tables.md").read_text(encoding="utf-8")


def test_a_study_file_resumes_its_store(study, release):
    """Our own methods may run again in a new version. The user's do not, and no run is lost."""
    before, after = mosp.Study.export("runs.sqlite"), study.run("runs.sqlite")
    same = ["instance", "problem", "method", "outcome", "verdict", "status", "objective"]
    assert after[same].equals(before[same])
    own = before.side == "own"
    assert own.sum() == {"0.1.0": 5, "0.2.0": 6}[release.name]
    assert after.ended_at[own].equals(before.ended_at[own])
    assert set(before.ended_at) <= set(mosp.Study.export("runs.sqlite", earlier=True).ended_at)
