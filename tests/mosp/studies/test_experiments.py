"""Commands, hooks, solver options and known answers, from the study file to the export."""

import os
import pickle
import shutil
import subprocess
import sys

import psutil
import pytest

import mosp
from mosp.harness.commands.command import command_of
from mosp.studies.bundles import Bundle

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The programs are shell scripts.")

FILES = {
    "solver": '#!/bin/sh\ncase $2 in 1) cat answer;; *) echo "no $2" >&2; exit 1;; esac\n',
    "answer": "found 6 6 2\n",
    "queries.csv": "source,target,front_size\n1,5,2\n2,5,7\n",
    "hooks.py": """
def avoid(model, network, problem):
    model.pyomo.x[0].fix(0)

def read(output):
    return [output.split()[1:], {"seconds": 0, "labels": 3}]

def mine(network, problem, solver, epsilon):
    return [1, 2, 5] if (solver, epsilon) == ("highs", "mine") else None
""",
    "fronts.toml": """
[[instances]]
files = "three_criteria.csv"
queries = "queries.csv"
[[methods]]
method = "enumerate"
[[methods]]
name = "cpp"
command = "./solver {graph} {source} {epsilon}"
parse = "hooks:read"
depends = ["answer"]
epsilon = [0.1, 0.2]
""",
    "models.toml": """
solver_options = { presolve = ["on", "off"] }
[[instances]]
files = "three_criteria.csv"
queries = [[1, 5]]
[[problems]]
problem = "weighted-sum"
[[problems]]
name = "detour"
problem = "weighted-sum"
variant = "hooks:avoid"
[[methods]]
method = ["enumerate", "programs"]
[[methods]]
name = "cut"
method = "lp3"
solver_options = {}
formulation = "hooks:avoid"
proof = false
[[methods]]
method = "hooks:mine"
epsilon = "mine"
""",
}


@pytest.fixture(scope="module")
def lay_out(cases):
    def fill(folder):
        shutil.copy(cases / "three_criteria.csv", folder)
        for name, text in FILES.items():
            (folder / name).write_text(text)
        (folder / "solver").chmod(0o755)
        return folder

    return fill


@pytest.fixture
def lab(lay_out, tmp_path):
    return lay_out(tmp_path)


@pytest.fixture(scope="module")
def done(lay_out, tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("fronts"))
    return folder, mosp.Study.read(folder / "fronts.toml").run(folder / "runs.sqlite")


def keys(file):
    with mosp.Study.read(file)._planned() as plan:
        return [run.setting.key for run in plan.runs]


def test_a_command_is_timed_checked_and_measured_beside_the_exact_front(done):
    exact, tight, loose = (done[1].iloc[k] for k in range(3))
    assert (exact.verdict, exact.known_points) == ("agree", 2)
    assert (tight.method, tight.outcome) == ("cpp epsilon=0.1", "wrong")
    assert (loose.outcome, loose.status, loose.verdict) == ("finished", "approximate", "consistent")
    assert (loose.seconds, loose.seconds_wall > 0, loose.stats_labels) == (0, True, 3)
    assert (loose.quality_reference, loose.quality_coverage) == ("exact", 0.5)
    assert loose.quality_epsilon == pytest.approx(6 / 5 - 1)


def test_a_failed_command_is_a_crash_with_its_last_words(done):
    assert done[1].iloc[4][["outcome", "reason"]].tolist() == [
        *("crashed", "its process exited with status 1: no 2")
    ]


def test_a_command_and_its_children_end_with_the_process_that_runs_it(lab, eventually):
    script = "sleep 100 & echo $$ $! > pids; kill -9 $PPID; wait"
    call = f"execute(['sh', '-c', {script!r}], '.', None, None)"
    start = f"from mosp.harness.commands.process import execute; {call}"
    assert subprocess.run([sys.executable, "-c", start], cwd=lab).returncode == -9

    def is_over(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(lambda: all(map(is_over, (lab / "pids").read_text().split())))


def test_a_corrected_known_answer_changes_the_verdict_and_redoes_nothing(done):
    folder, before = done
    assert before.reason[3] == "its front has 1 point, but the known front has 7"
    (folder / "queries.csv").write_text(FILES["queries.csv"].replace(",7", ",1"))
    after = mosp.Study.read(folder / "fronts.toml").run(folder / "runs.sqlite")
    assert (before.outcome[3], after.outcome[3]) == ("wrong", "finished")
    assert after.ended_at.equals(before.ended_at)


def test_options_formulations_claims_and_variants_reach_the_export(lab):
    runs = mosp.Study.read(lab / "models.toml").run(lab / "runs.sqlite")
    plain, variant = runs[runs.variant.isna()], runs[runs.variant == "hooks:avoid"]
    assert plain[["method", "verdict"]].to_numpy().tolist() == [
        ["enumerate", "agree"],
        ["lp3 (highs) presolve=on", "agree"],
        ["lp3 (highs) presolve=off", "agree"],
        ["cut", "consistent"],
        ["hooks:mine (highs) epsilon=mine", "agree"],
    ]
    assert plain.option_solver_options_presolve[1:3].tolist() == ["on", "off"]
    assert plain.iloc[3][["outcome", "claim", "refuted"]].tolist() == ["finished", "optimal", True]
    assert variant.outcome.tolist() == ["skipped", *["finished"] * 3, "skipped"]
    assert variant.objective[1:4].tolist() == pytest.approx([16 / 15] * 3)
    assert (set(variant.problem_name), variant.refuted.iloc[3]) == ({"detour"}, False)


@pytest.mark.parametrize(
    ("study", "file", "changed"),
    [
        ("fronts.toml", "solver", "011011"),
        ("fronts.toml", "answer", "011011"),
        ("fronts.toml", "hooks.py", "011011"),
        ("models.toml", "hooks.py", "0001111111"),
    ],
)
def test_a_rebuild_or_an_edit_redoes_its_own_runs(lab, study, file, changed):
    before = keys(lab / study)
    (lab / file).write_text(FILES[file] + "# edited\n")
    assert (
        "".join(str(int(a != b)) for a, b in zip(before, keys(lab / study), strict=True)) == changed
    )


def test_a_study_that_is_moved_keeps_its_runs(lab, tmp_path_factory):
    moved = shutil.copytree(lab, tmp_path_factory.mktemp("moved") / "lab")
    assert keys(lab / "fronts.toml") == keys(moved / "fronts.toml")


@pytest.mark.parametrize("text", ["./solver x 1", "sh solver x 1"])
@pytest.mark.parametrize("fate", ["removed", "rebuilt"])
def test_a_worker_runs_the_files_as_they_were_hashed(
    lab, text, fate, tmp_path_factory, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path_factory.mktemp("worker")))
    command = command_of({"command": text, "depends": "answer"}, lab)
    shipped = pickle.loads(pickle.dumps(Bundle(command)))
    assert shipped.placed(command) == command
    if fate == "removed":
        shutil.rmtree(lab)
    else:
        (lab / "solver").write_text("#!/bin/sh\necho new\n")
    placed = shipped.placed(command)
    output = subprocess.check_output(placed.filled({}), cwd=placed.folder, text=True)
    assert output == FILES["answer"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("{ presolve", "{ presolv", 'Did you mean "presolve"'),
        (
            'variant = "hooks:avoid"',
            'variant = "hooks:gone"',
            'problems.*variant.*no function "gone"',
        ),
        ('formulation = "hooks:avoid"', 'formulation = "hooks:read"', "cannot be called with"),
        ("proof = false", 'proof = "no"', "true or false"),
        ('epsilon = "mine"', "", "cannot be called with"),
    ],
)
def test_a_faulty_hook_or_option_is_refused_before_anything_runs(lab, old, new, words):
    (lab / "models.toml").write_text(FILES["models.toml"].replace(old, new))
    with pytest.raises(mosp.InputError, match=words):
        mosp.Study.read(lab / "models.toml").plan()


def test_a_function_sweeps_over_solvers_only_where_the_study_names_them():
    def mine(network, problem, solver="its own"): ...

    def solvers(**settings):
        return mosp.Study(mosp.example(), methods=mine, **settings).plan()["solver"].tolist()

    assert (solvers(), solvers(solver=["highs", "other"])) == ([None], ["highs", "other"])


def test_a_command_is_skipped_on_the_problems_that_it_was_not_written_for(lab):
    file, problems = lab / "fronts.toml", "[[problems]]\n[[problems]]\nproblem = 'k-best'\nk = 2\n"
    file.write_text(f"{FILES['fronts.toml']}{problems}")
    with pytest.warns(mosp.MospWarning, match="will run on pareto and k-best"):
        before = keys(file)
    file.write_text(f"{FILES['fronts.toml']}problems = ['pareto', 'constrained']\n{problems}")
    plan = mosp.Study.read(file).plan()
    skipped = (plan.problem == "k-best") & (plan.method != "enumerate")
    assert set(plan.skip[skipped]) == {"It solves pareto and constrained, not k-best."}
    assert plan.skip[~skipped].isna().all()
    assert [a != b for a, b in zip(before, keys(file), strict=True)] == skipped.tolist()
    file.write_text(f"{FILES['fronts.toml']}problems = 'paretto'")
    with pytest.raises(mosp.InputError, match='Did you mean "pareto"'):
        keys(file)
