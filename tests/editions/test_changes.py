import json
import shutil
import subprocess

import pytest

INPUTS = "input a: mm\ninput b: mm\ninput x: number\ninput p: number range 1 .. 9\n"


@pytest.fixture
def diff(cli, write):
    def run(old, new, inputs=INPUTS):
        ran = cli(
            "diff", write("old.rule", inputs + old), write("new.rule", inputs + new), "--format", "json"
        )
        assert ran.status == bool(ran.json["changes"])
        return {change["name"]: change for change in ran.json["changes"]}

    return run


def kinds(changes):
    return {name: change["kind"] for name, change in changes.items()}


def replayed(cli, file, change, name):
    given = [
        f"{key}={json.dumps(each['value']).strip(chr(34))} {each['unit']}"
        for key, each in change["witness"].items()
    ]
    result = cli("eval", file, *given, "--format", "json").json
    statuses = {check["name"]: check["status"] for check in result["checks"]}
    return statuses[name] if name in statuses else result["values"][name]["value"]


REWORDED = [
    ("let y = a * (b - 2 * a)", "let y = a * b - 2 * a^2"),
    ("let y = a + 1 in", "let y = 25.4 mm + a"),
    ("let y: mm = a", "let y: cm = a"),
    ("let y = min(x, 5)", "let y = cases when x > 5: 5 otherwise: x"),
    ("let y = sqrt(x^2)", "let y = abs(x)"),
    ("let y = p^1.5", "let y = p * sqrt(p)"),
    ("let y = ln(p^2) + 2 * sin(x * 1 rad)^2", "let y = 2 * ln(p) + 1 - cos(2 * x * 1 rad)"),
    ("let y: psi = 3 * a using in", "let y: psi = a * 3 psi / 1 in"),
    ("check y: a <= b", "check y: b - a >= 0 mm"),
    ("check y: a <= b unless x > 1", "check y: a <= b applies when x <= 1"),
    ("input y: m range 1 .. 2", "input y: mm range 1000 .. 2000"),
    ("function y(u: number) = 2 * u\nlet z = y(x)", "function y(v: number) = v + v\nlet z = y(x)"),
]


@pytest.mark.parametrize(("old", "new"), REWORDED)
def test_a_rewording_is_equivalent(diff, old, new):
    assert kinds(diff(old, new)) == {"y": "equivalent"}


CHANGED = [
    ("let y = 0.083 * a", "let y = 0.08 * a"),
    ("let y = 1.000001 * a", "let y = a"),
    ("let y = cases when x < 417.3: 1 otherwise: 2", "let y = cases when x <= 417.3: 1 otherwise: 2"),
    ("let y = cases when x < 4: 1 when x > 4: 2", "let y = cases when x < 4: 1 otherwise: 2"),
    ("let y = x", "let y = min(x, 1e9)"),
    ("let y = cases when a + b == 9 mm and a - b == 1 mm: 1 otherwise: 2", "let y = 2"),
    ("let y = exp(p)", "let y = 2.718^p"),
    ("let y = 2", "let y = 3"),
    ("check y: a <= b", "check y: a < b"),
    ("check y: a <= b", "check y: a <= b unless x == 77"),
    ('review y "Look"', 'review y "Look" applies when x > 3'),
    ("input y: number default 1", "input y: number default 2"),
    ("input y: number default 1", "input y: number"),
    ("input y: number range 1 .. 5", "input y: number range 1 .. 4"),
    ("input y: number range 1 .. 5", "input y: integer range 1 .. 5"),
    ("input y: mm default a", "input y: mm"),
    ("check y: a <= b", 'scope y: a <= b "Small"'),
]


@pytest.mark.parametrize(("old", "new"), CHANGED)
def test_a_change_comes_with_an_input_on_which_the_two_differ(diff, cli, old, new):
    changes = diff(old, new)
    assert kinds(changes) == {"y": "changed"}
    assert replayed(cli, "old.rule", changes["y"], "y") != replayed(cli, "new.rule", changes["y"], "y")


LIST = INPUTS + "list s\ninput q for each s: number range 0 .. 9\ninput r for each s: number range 1 .. 9\n"
ROOT = "solve u between 0 and 9 such that"


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("sum(q * r over s where q > 3)", "sum(r * q over s where 3 < q)", "equivalent"),
        (f"{ROOT} u * u == p", f"{ROOT} p == u^2", "equivalent"),
        (f"{ROOT} u * u >= p", f"{ROOT} p >= u^2", "changed"),
        ("sum(q * r over s)", "max(r * q over s)", "changed"),
        ("sum(q over s where index(s) <= 40)", "sum(q over s)", "changed"),
    ],
)
def test_within_a_sum_or_a_solve(diff, old, new, kind):
    assert kinds(diff(f"let y = {old}", f"let y = {new}", LIST)) == {"y": kind}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("let y for each s = cases when index(s) == 9: 0 otherwise: q", "let y for each s = q"),
        ("input y for each s: number default 1", "input y for each s: number default 2"),
        ("input y for each s: number range 1 .. 5", "input y for each s: number range 1 .. 6"),
    ],
)
def test_a_change_for_items_comes_with_a_list_that_shows_it(diff, cli, old, new):
    change = diff(old, new, LIST)["y"]
    assert replayed(cli, "old.rule", change, "y") != replayed(cli, "new.rule", change, "y")


def test_a_check_that_differs_only_where_a_guard_refuses_it_is_the_same(diff, cli):
    rules = 'scope small: p <= {} "Small"\ncheck y: x <= {}'
    assert kinds(diff(rules.format(5, "p"), rules.format(5, "min(p, 6)"))) == {"y": "equivalent"}
    change = diff(rules.format(7, "p"), rules.format(7, "min(p, 6)"))["y"]
    assert [replayed(cli, file, change, "y") for file in ("old.rule", "new.rule")] == ["pass", "fail"]


def test_a_guard_is_compared_by_the_checks_that_it_guards(diff, cli):
    rules = 'check c: p <= 8\ncheck d: p <= 9\nscope y: p <= 5 "Small" '
    assert kinds(diff(rules, rules + "guards c, d")) == {"y": "equivalent"}
    change = diff(rules, rules + "guards c")["y"]
    assert [replayed(cli, file, change, "d") for file in ("old.rule", "new.rule")] == ["error", "pass"]
    assert change["reaches"] == ["y", "c", "d"]


FUNCTION = "function y(u: number) = {}\n{}"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (("2 * u", ""), ("u + u", ""), {"y": "equivalent"}),
        (("u", "let z = y(p)"), ("min(u, 20)", "let z = y(p)"), {"y": "equivalent"}),
        (("u", "let w = y(1)"), ("u * u", "let w = y(1)\nlet z = y(p)"), {"y": "changed", "z": "added"}),
        (("2 * u", "let z = y(p)"), ("u", "let z = y(2 * p)"), {"y": "changed", "z": "equivalent"}),
        (("2 * u", "let z = y(p)"), ("u + u", "let z = y(p + 1)"), {"y": "equivalent", "z": "changed"}),
        (("u", "let z = 2 * y(p)"), ("3 * u", "let z = y(p) * 2"), {"y": "changed", "z": "equivalent"}),
        (("1", "let z = y(p)"), ("2", "let z = y(p)^2"), {"y": "changed", "z": "changed"}),
    ],
)
def test_a_function_is_judged_apart_from_its_callers(diff, old, new, expected):
    assert kinds(diff(FUNCTION.format(*old), FUNCTION.format(*new))) == expected


@pytest.mark.parametrize(
    "caller",
    ["let z = cases when x > 5: y(p) otherwise: 0", "check z: y(p) <= x", f"let z = {ROOT} y(u) == p"],
)
def test_the_witness_of_a_function_moves_its_caller(diff, cli, caller):
    change = diff(FUNCTION.format("u * u", caller), FUNCTION.format("1.001 * u * u", caller))["y"]
    assert replayed(cli, "old.rule", change, "z") != replayed(cli, "new.rule", change, "z")


def test_a_cell_that_no_formula_reads_is_a_change_and_is_shown_by_a_call(diff):
    rules = "table y(k: integer) gives u: number, v: number row 7: 1, {}\nlet z = y(7).u"
    change = diff(rules.format(2), rules.format(3))["y"]
    assert (change["kind"], change["witness"], change["effect"]) == ("changed", {}, "y(7) goes from 2 to 3")


def test_one_cell_of_a_large_table_comes_with_its_key(diff):
    rows = " ".join(f"row {key}.5: {key}" for key in range(900))
    rules = f"let z = y(a)\ntable y(k: mm) gives v: number {rows}"
    assert diff(rules, rules.replace(": 617 ", ": 617.01 "))["y"]["witness"]["a"]["value"] == 617.5


def test_a_spelling_that_comes_to_mean_another_row_is_a_change(diff):
    rules = 'input k: one of t\ntable t(k: text) gives v: number row "I{}": 1 row "II{}": 2'
    changes = diff(rules.format("|rock", ""), rules.format("", "|rock"))
    assert (kinds(changes), changes["k"]["witness"]["k"]["value"]) == (
        {"k": "changed", "t": "changed"},
        "rock",
    )


def test_only_what_was_touched_is_listed_with_the_checks_that_it_reaches(diff):
    rules = (
        'clause "{}"\nlet k = {}\nclause "2"\nlet y = {}\nlet z = y + a\ncheck c: z <= b\ncheck d: x <= 1\n'
    )
    old = rules.format("1", "0.85", "k * a") + 'clause "3"\nlet w = 1\nlet gone = 2'
    new = (
        "# a comment\n" + rules.format("1", "0.8", "a * k") + 'clause "4"\nlet   w = 1 "Label"\nlet fresh = 2'
    )
    changes = diff(old, new)
    assert kinds(changes) == {
        "k": "changed",
        "y": "equivalent",
        "w": "renumbered",
        "gone": "removed",
        "fresh": "added",
    }
    assert changes["k"]["reaches"] == ["c"]
    assert (changes["k"]["old"]["formula"], changes["k"]["new"]["formula"]) == ("k = 0.85", "k = 0.8")


def test_a_formula_that_was_split_is_equivalent_though_what_it_reads_has_changed(diff):
    changes = diff("let k = 2 * p\nlet y = k * (a - b)", "let k = 3 * p\nlet z = a - b\nlet y = k * z")
    assert kinds(changes) == {"k": "changed", "y": "equivalent", "z": "added"}


def test_values_of_a_changed_name_from_either_version_count(diff):
    changes = diff("let k = 1\nlet y = k * x", "let k = 2\nlet y = k * k * x")
    assert kinds(changes) == {"k": "changed", "y": "changed"}


def test_what_is_neither_proved_nor_refuted_is_undecided(diff):
    root = "let y = solve u between 0 and 9 such that {}"
    assert kinds(diff(root.format("u + u == p"), root.format("u == p / 2"))) == {"y": "undecided"}


def test_choices_and_tables_are_compared_by_their_words(diff, cli):
    rules = 'input k: one of t\ntable t(k: text) gives v: number {} row "m": 1 row "z": {}\nlet y = t(k)'
    changes = diff(rules.format("", 2), rules.format('row "a": 5', 3))
    assert kinds(changes) == {"k": "changed", "t": "changed"}
    assert [changes[name]["witness"]["k"]["value"] for name in "kt"] == ["a", "z"]


def test_an_input_of_another_dimension_proves_nothing(diff):
    changes = diff("input u: mm\nlet y = u / u", "input u: kN\nlet y = u * 1 / u")
    assert kinds(changes) == {"u": "changed", "y": "undecided"}


def test_folders_are_matched_by_file_and_reports_are_written(cli, write, tmp_path):
    for name, text in {
        "v1/a": "let y = 1",
        "v2/a": 'let y = 2 "<b>"',
        "v1/b": "let y = 1",
        "v2/c": "let y = 1",
    }.items():
        write(f"{name}.rule", text)
    ran = cli("diff", "v1", "v2", "--format", "json", "--lang", "fa", "--out", "diff.html")
    assert [(c["kind"], c["name"]) for c in ran.json["changes"]] == [
        ("added", "c"),
        ("removed", "b"),
        ("changed", "y"),
    ]
    page = (tmp_path / "diff.html").read_text("utf-8")
    assert ("y = 2" in page, "&lt;b&gt;" in page, 'dir="rtl"' in page) == (True, True, True)
    assert cli("diff", "v1/a.rule", "v1").out == "No changes.\n"
    assert "there is no ruleset v3" in cli("diff", "v1", "v3").err


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_revision_brings_its_own_parts(cli, write, tmp_path):
    def git(*arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        subprocess.run(["git", *identity, *arguments], cwd=tmp_path, check=True, capture_output=True)

    git("init")
    table = 'table t(n: integer) gives v: number from "data.txt"'
    write("rules/office/beam.rule", f"use office/parts/factors\nlet y = 2 * k\n{table}")
    write("rules/office/data.txt", "n,v\n1,1\n")
    write("job.toml", 'rule_folders = ["rules"]\n[[member]]\nid = "B"\nrules = "office/beam"')
    for factor in (3, 4):
        write("rules/office/parts/factors.rule", f"let k = {factor}")
        git("add", ".")
        git("commit", "-m", "A step")
    for old, new in [
        ("HEAD~1", "HEAD"),
        ("HEAD~1", "job.toml"),
        ("HEAD~1", "rules/office/beam.rule"),
        ("HEAD~1:rules/office", "rules/office"),
    ]:
        assert "k goes from 3 to 4" in cli("diff", old, new).out
    assert cli("diff", "HEAD", "rules").status == 0
    assert "no rule file at nowhere" in cli("diff", "HEAD:nowhere", "rules").err


def test_mabhas_9_differs_from_aci_318_in_a_beam_only_where_it_is_known_to(cli):
    ran = cli("diff", "aci318m-19/beam", "mabhas9-1399/beam", "--format", "json")
    found = kinds({change["name"]: change for change in ran.json["changes"]})
    known = {"concrete_strength", "steel_strength", "alpha_0", "beta_1", "V_stirrups", "ds_min"}
    assert {name for name, kind in found.items() if kind in ("changed", "undecided", "removed")} == known
    assert (found["min_cover_in_chlorides"], "1.6W" in ran.err) == ("added", True)
