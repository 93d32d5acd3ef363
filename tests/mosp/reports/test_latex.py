"""Every table fits the page of a plain article, whatever it holds."""

import random
import re

import pytest

from mosp import MospWarning
from mosp.display.documents.document import Chart, Document, Entry, Section, Table
from mosp.display.documents.latex import latex_table
from mosp.display.documents.tex_text import escaped
from mosp.display.documents.writing import write
from mosp.reports.study import study_report

pytestmark = pytest.mark.filterwarnings("ignore::mosp.MospWarning")

LABELS = [
    r"[1em] *\input{x} $a^b_c$ 100% #1 & {~} <script> |x| \\",
    "W" * 300,
    "a very long name for a method " * 12,
    "/data/networks/united-states/road-distance/USA-road-d.NY.gr + USA-road-t.NY.gr",
    'Zürich–Łódź "Ørsted" ą ş Việt e\u0301 ε≤½ Москва 東京 🙂 \x00\n\u202e',
    "!`?`---''",
    "x",
]


def hard_report(on_terrain):
    rows = []
    for number, label in enumerate([*LABELS, *"abcde"]):
        for cols in (30, 40):
            for seed in (1, 2):
                quality = dict.fromkeys(("coverage", "igd_plus", "hypervolume"), 1 / seed)
                rows.append(
                    on_terrain(
                        f"{number} {label}",
                        seed * 10.0 ** (number - 6),
                        cols,
                        seed,
                        "highs",
                        problem_name=LABELS[cols // 10],
                        stats={"nodes": seed * 30**number},
                        outcome=("finished", "overran", "wrong", "finished")[(number + seed) % 4],
                        quality=quality | {"epsilon": float("inf"), "reference": "union"},
                        claim="optimal",
                        machine=dict.fromkeys(("host", "processor", "system"), label)
                        | {"cores": 2, "memory": 2**33},
                        versions={label: label},
                    )
                )
    for number in range(200):
        name = f"{LABELS[number] if number < len(LABELS) else 'net'} {number}"
        named = {"instance": name, "instance_options": {"files": [name]}}
        rows += [on_terrain(method, 1 + number, **named) for method in ("a", "b")]
    return study_report(LABELS[0], len(rows), rows, 1, show="seconds,nodes")


def test_a_report_with_hard_content_fits_the_page(on_terrain, typeset, tmp_path):
    write(hard_report(on_terrain), [tmp_path / "tables.tex"])
    faults, pages = typeset(tmp_path / "tables.tex")
    assert faults == []
    assert pages > 10


def random_table(draw):
    def text():
        return draw.choice([draw.choice(LABELS), "time", "label setting", "lp4 presolve=off"])

    def figure(digits, spread):
        number = f"{draw.random() * 10**digits:,.2f}"
        return Entry(number, number * spread, draw.random() < 0.3)

    labels, remarks = draw.randint(1, 7), draw.randint(0, 1)
    shapes = [(draw.randint(0, 9), draw.random() < 0.5) for _ in range(draw.randint(1, 9))]
    count = labels + len(shapes) + remarks
    groups = [tuple(text() for _ in range(draw.randint(0, 2))) for _ in range(3)]
    over = [groups[3 * k // len(shapes)] for k in range(len(shapes))]
    rows = [
        [*(text() for _ in range(labels)), *(figure(*s) for s in shapes), *[text()] * remarks]
        for _ in range(draw.choice([1, 3, 12]))
    ]
    over = [*[()] * labels, *over, *[()] * remarks]
    return Table(text(), [text() for _ in range(count)], rows, labels, remarks, over, text())


@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_tables_of_any_shape_fit_the_page(size, typeset, tmp_path):
    draw = random.Random(size)
    tables = [random_table(draw) for _ in range(8)]
    letters = [["".join(map(chr, range(start, start + 16)))] for start in range(32, 0x3D0, 16)]
    tables += [Table("Letters", ["Text"], letters), *[Table("Small", ["a"], [["1"]])] * 60]
    write(Document("Shapes", "", [Section("All", tables=tables)]), [tmp_path / "tables.tex"])
    assert typeset(tmp_path / "tables.tex", size)[0] == []


def test_the_check_sees_a_table_that_runs_off_the_page(typeset, tmp_path):
    (tmp_path / "tables.tex").write_text(rf"\begin{{tabular}}{{l}}{'W' * 40}\end{{tabular}}")
    (fault,), _ = typeset(tmp_path / "tables.tex")
    assert fault.startswith(r"Overfull \hbox")


def test_a_wide_table_is_split_between_its_headings_and_loses_no_figure():
    over = [(), *[("Time",)] * 5, *[("Nodes",)] * 5]
    figures = [f"{number}23,456.78" for number in range(10)]
    code = latex_table(Table("Wide", ["Network", *"abcdeabcde"], [["roads", *figures]], over=over))
    assert re.findall(r"^roads & (.*) \\\\$", code, re.MULTILINE) == [
        " & ".join(figures[:5]),
        " & ".join(figures[5:]),
    ]
    assert "Wide (part 2/2)" in code


def test_spreads_move_under_their_means_before_a_table_is_split():
    code = latex_table(Table("", ["n", *"abcdef"], [["1", *[Entry("1,234.5", "1,234.5")] * 6]]))
    assert (code.count("caption["), code.count(r"1,234.5\\[-2pt]")) == (1, 6)


def test_only_a_long_table_breaks_across_pages():
    short, long = (latex_table(Table("", ["a"], [["1"]] * count)) for count in (20, 60))
    assert ("longtable" in short, "longtable" in long) == (False, True)


def test_latin_and_greek_letters_are_set_and_unknown_symbols_are_given_by_number():
    assert escaped("Zürich, Plzeň, ε, ½") == r"Zürich, Plze\v{n}, $\varepsilon$, (U+00BD)"


def test_other_scripts_stay_in_the_file_with_stand_ins_and_a_warning(tmp_path):
    table = Table("Омск", ["City"], [["Щецин"], ["東京"], ["½"]])
    with pytest.warns(MospWarning) as caught:
        write(Document("", "", [Section("", tables=[table])]), [tmp_path / "tables.tex"])
    code = (tmp_path / "tables.tex").read_text(encoding="utf-8")
    for part in ("Щецин ", "東京 ", "{Щ}{Shch}", r"{東}{\mospnumber{67}{71}}", "[Omsk]{Омск."):
        assert part in code
    scripts, symbols = (str(each.message) for each in caught)
    assert ("Щецин, 東京" in scripts, "lack ½," in symbols) == (True, True)


def test_a_figure_says_once_that_its_font_lacks_characters(tmp_path):
    chart = Chart("", lambda figure: None, heading="東京")
    with pytest.warns(MospWarning, match="font lacks") as caught:
        write(Document("", "", [Section("", charts=[chart])]), [tmp_path / "figure.png"])
    assert len(caught) == 1
    assert (tmp_path / "figure.png").read_bytes()[1:4] == b"PNG"
