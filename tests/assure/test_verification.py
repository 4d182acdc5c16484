import shlex
import sys

import pytest

from clausecheck.assure.verification import QUICK, Effort, verify
from support import compile_text


def results(text, effort=QUICK):
    return verify(compile_text(text).ruleset, effort).results


def findings(text):
    return {(r.claim.kind, r.claim.definition.name): r for r in results(text) if r.is_finding}


def outcome_of_property(text, effort=QUICK):
    return next(r.outcome for r in results(text, effort) if r.claim.kind == "property")


X = "input x: mm range 1 .. 100\n"
PLANTED = {
    "a gap at one point": (
        "input x: MPa\nlet y = cases when x < 417.3 MPa: 1 when x > 417.3 MPa: 2",
        "gap",
        {"x": 417.3},
    ),
    "a gap at one point of two inputs": (
        "input a: number\ninput b: number\nlet y = cases when a + b != 10: 1 when a - b != 4: 2",
        "gap",
        {"a": 7, "b": 3},
    ),
    "a gap in other units": (
        "input x: ksi\nlet y = cases when x < 60000 psi: 1 when x > 60 ksi: 2",
        "gap",
        {"x": 60},
    ),
    "a choice left out": ('input k: one of ("a", "b")\nlet y = cases when k == "a": 1', "gap", {"k": "b"}),
    "a truth left out": ("input k: boolean\nlet y = cases when k: 1", "gap", {"k": False}),
    "a whole number left out": (
        "input n: integer range 1 .. 900\nlet y = cases when n <= 611: 1 when n >= 613: 2",
        "gap",
        {"n": 612},
    ),
    "a gap between bands": (
        X + "table t(k: mm) gives v: number row < 37: 1 row > 37: 2\nlet y = t(x)",
        "gap",
        {"x": 37},
    ),
    "a division by zero": ("input x: number\nlet y = 1 / (3 * x - 37.5)", "undefined", {"x": 12.5}),
    "a divisor that only touches zero": (
        "input x: number\nlet y = 1 / (x * x - 26 * x + 169)",
        "undefined",
        {"x": 13},
    ),
    "a zero at the end of a range": ("input x: m range 0 .. 5\nlet y = 1 m / x", "undefined", {"x": 0}),
    "a tangent of a right angle": ("input t: deg range 10 .. 170\nlet y = tan(t)", "undefined", {"t": 90}),
    "a zero that rounding hides": (
        "input x: number range 0 .. 2\nlet y = 1 / (3 * x - 0.7 - 0.2)",
        "undefined",
        {"x": 0.3},
    ),
    "a zero that rounding hides, at a whole number": (
        "input n: integer range 1 .. 90\nlet q = abs(n * 0.1 - 0.3)\nlet y = (2 * q)^-0.5",
        "undefined",
        {"n": 3},
    ),
    "a zero that rounding hides, beyond the solver": (
        "input t: deg range 10 .. 80\nlet y = 1 / (sin(t) - 0.5)",
        "undefined",
        {"t": 30},
    ),
    "a division in a default": (
        "input x: number\ninput y: number default 1 / (x - 2)",
        "undefined",
        {"x": 2},
    ),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_found_at_its_only_point(name):
    text, kind, point = PLANTED[name]
    found = findings(text)
    assert list(found) == [(kind, "y")]
    assert found[kind, "y"].witness.given == point


FOUND = [
    (X + "let y = sqrt((x - 2 mm) * 1 mm)", "undefined", "y"),
    (X + "let y: mm = solve u between 0 mm and 99 mm such that u == x", "undefined", "y"),
    ("list s\ninput w for each s: number range 0 .. 9\nlet y = 1 / sum(w over s)", "undefined", "y"),
    ("list s\ninput w for each s: number range 1 .. 9\nlet y for each s = next(w)", "undefined", "y"),
    (X + "let y = cases when x < 50 mm: 1 when x < 20 mm: 2 otherwise: 3", "unreachable", "y"),
    (X + "let y = cases when x <= 100 mm: 1 otherwise: 3", "unreachable", "y"),
    ("input x: number\nlet y = cases when x * x < 0: 1 otherwise: 3", "unreachable", "y"),
    (X + "check c: x <= 5 mm applies when x > 200 mm", "unreachable", "c"),
    (X + "let y = cases when x <= 28 mm: x otherwise: 1.01 * x", "jump", "y"),
    ("input x: psi range 2500 .. 8000\nlet y = cases when x > 8 ksi: 1 otherwise: 2", "unreachable", "y"),
    ("input x: MPa range 2500 psi .. 7000 psi\ncheck c: 2500 psi <= x <= 7000 psi", "never_fails", "c"),
    ("input x: deg range 30 .. 60\ncheck c: 30 deg <= x <= 60 deg", "never_fails", "c"),
    ("input x: number range 1 .. 3\nlet y = 1 / (exp(x) - 7)", "undefined", "y"),
    ("input x: number range 0 .. 3\nlet y = tan((2 * x^2 + 0.1) * 1 rad)", "undefined", "y"),
    ('input x: number range 1 .. 900\nproperty "p": x^0.37 < 5.01 or x^0.37 > 5.0101', "property", "p"),
    (X + 'property "p": (cases when x == 17 mm: 5 otherwise: 4) is continuous in x', "property", "p"),
    (
        X + "input z: number range 1 .. 900\n"
        'property "p": (cases when x > 30 mm and 411.1 < z * z < 411.2: 5 otherwise: 4) is continuous in x',
        "property",
        "p",
    ),
    (X + "check c: x <= 100 mm", "never_fails", "c"),
    (X + "check c: x > 100 mm", "contradiction", "c"),
    (X + "scope s: x > 50 mm\nscope t: x < 40 mm\ncheck c: x < 45 mm", "contradiction", "s"),
    (X + "input F: N range 0 .. 9 action\ncheck c: F <= (x - 2 mm) * 1 N/mm", "negative_capacity", "c"),
    (X + 'property "p": x * (80 mm - x) < 1599.9999 mm^2', "property", "p"),
    ('input x: number\nproperty "p": x != 1234.5', "property", "p"),
    (X + 'property "p": x * (199.9 mm - x) increases with x', "property", "p"),
    (X + 'property "p": x - floor(x / 99 mm) * 0.001 mm is continuous in x', "property", "p"),
    (X + 'property "p": (cases when x < 7 mm: x otherwise: x - 1e-4 mm) increases with x', "property", "p"),
    (
        'list s\ninput w for each s: number range 1 .. 9\nproperty "p": 1 / sum(w over s) increases with w',
        "property",
        "p",
    ),
]


@pytest.mark.parametrize(("text", "kind", "name"), FOUND)
def test_each_kind_of_fault_gives_its_finding_and_no_other(text, kind, name):
    assert list(findings(text)) == [(kind, name)]


CLEAN = [
    "input x: MPa\nlet y = cases when x < 420 MPa: 0.002 when x >= 420 MPa: 0.0018",
    "input a: mm\ninput b: mm\ncheck c: a <= b\ncheck d: 2 * a <= b + 5 mm",
    "input x: number\nlet q = 1 / x\nlet y = cases when x != 0: q otherwise: 0",
    "input x: number\ncheck c: 1 / x <= 2 applies when x > 0",
    "input x: number\ncheck c: x > 0 and 1 / x < 2",
    "input x: number\nscope s: x >= 1\nlet y = 1 / x",
    "input x: number\nlet y = cases when x == 12.345: 1 otherwise: 2",
    "input n: integer range 1 .. 50\nlet y = cases when n <= 3: 1 when n >= 4: 2",
    X + "let y: mm = cases when x <= 4 mm: 2 mm otherwise: 2 mm + sqrt((x - 4 mm) * 1 mm)",
    X + "input k: boolean\ncheck a: x <= 5 mm applies when k\ncheck b: x >= 9 mm unless k",
    "list s\ninput w for each s: number range 1 .. 9\n"
    "check c for each s: w <= next(w) / sum(w over s) * 9 applies when index(s) < count(s)",
    "list s\ninput w for each s: number\nlet y = cases when count(s) > 120: 1 otherwise: 2",
    "input x: in range 1 .. 9\nlet g = x - 3 in\nlet y = cases when g > 0 in: 1 in / g otherwise: 0",
    "input t: deg range 0 .. 180\nscope s: t <= 89 deg\nlet y = tan(t)",
    "input x: number range -9 .. 9\n"
    'property "p": (cases when x > 2: 0 otherwise: sqrt(2 - x)) is continuous in x',
    "let y = 2",
]


@pytest.mark.parametrize("text", CLEAN)
def test_everything_about_a_clean_file_is_proved(text):
    assert {result.outcome for result in results(text)} <= {"proved"}


@pytest.mark.parametrize(
    ("checks", "culprits"),
    [
        ("check p: a <= b\ncheck ok: c >= 0\ncheck q: b < c\ncheck r: c <= a", {"p", "q", "r"}),
        (
            "check p: a <= 5 applies when c > 0\ncheck q: a >= 6 applies when c < 3\ncheck ok: b > 1",
            {"p", "q"},
        ),
    ],
)
def test_a_contradiction_names_the_fewest_checks(checks, culprits):
    found = [
        r for r in results("input a: number\ninput b: number\ninput c: number\n" + checks) if r.is_finding
    ]
    assert [{check.name for check in result.claim.checks} for result in found] == [culprits]


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ("x * (80 mm - x) <= 1600 mm^2", "proved"),
        ("x * (80 mm - x) increases with x applies when x <= 40 mm", "proved"),
        ("ln(x / 1 mm) + (x / 1 mm)^0.37 increases with x", "proved"),
        ("(cases when x < 5 mm: x otherwise: 2 * x - 5 mm) is continuous in x", "proved"),
        ("sin(x / 1 mm * 1 deg) <= x / 57 mm", "held"),
        ("ln(x / 1 mm) <= x / 1 mm", "held"),
        ("sqrt(-x / 1 mm) > 5", "undecided"),
        ("(solve u between 0 mm and 200 mm such that 2 * u == x) increases with x", "held"),
    ],
)
def test_only_what_the_solver_shows_is_called_proved(claim, outcome):
    assert outcome_of_property(f'{X}property "p": {claim}') == outcome


def test_running_out_of_steps_is_no_proof():
    text = X + 'property "p": x * (80 mm - x) <= 1600 mm^2'
    assert outcome_of_property(text, Effort(samples=200, steps=1)) == "held"


def test_a_pole_that_no_float_reaches_is_a_finding(cli, write):
    path = write("a.rule", "input x: number range 1 .. 2\nlet y = 1 / (x^2 - 2)")
    ran = cli("verify", "--quick", "--format", "json", path)
    (finding,) = ran.json["findings"]
    assert (ran.status, finding["kind"]) == (1, "undefined")
    assert cli("eval", path, f"x={finding['witness']['x']['value']!r}", "--want", "y").status == 3
    assert finding["witness"]["x"]["value"] == pytest.approx(2**0.5, rel=1e-11)


@pytest.mark.parametrize(
    ("unit", "one", "same"),
    [
        ("psi", "a != 4100 psi", "3 * a != 12.3 ksi"),
        ("deg", "a != 31 deg", "7 * a != 217 deg"),
        ("kip*ft", "a != 31 kip*ft", "a / 31 in != 12000 lbf"),
    ],
)
def test_a_boundary_written_in_two_ways_is_one_boundary(unit, one, same):
    text = f"input a: {unit} range 2 .. 9000\ninput b: number\ninput c: number\n"
    text += f"let y = cases when {one} or {same}: 1 when 3 * b != 7 + c or b - c != 1.1: 2"
    assert findings(text)["gap", "y"].witness.given["b"] == pytest.approx(2.95)


@pytest.mark.parametrize(
    "choice",
    [
        "let e = cases when v < 0: x / 2 otherwise: 99 mm\nlet y = cases when e < 99 mm: x otherwise: 2 * x",
        "let y = cases when v > 0 and v * 1 mm > 0 * x: x otherwise: 2 * x",
    ],
)
def test_a_step_that_comes_from_a_test_of_sign_is_no_jump(choice):
    assert findings(f"{X}input v: number range -9 .. 9\n{choice}") == {}


def test_the_one_empty_cell_of_a_long_table_is_found():
    rows = "".join(f'row "S{i}": {"none" if i == 211 else 1}\n' for i in range(400))
    text = f"table t(k: text) gives v: number\n{rows}input s: one of t\ninput x: number\n"
    text += "let y = cases when x^3 == 2: t(s) otherwise: 1"
    assert findings(text)["gap", "y"].witness.given["s"] == "S211"


def test_an_overflow_is_not_proved_away():
    text = "input x: number range 0 .. 9\ninput z: number range 0 .. 9\n"
    text += "let y = exp(1 / (0.001 + (x - 4.321)^2 + (z - 1.234)^2))"
    assert "proved" not in {result.outcome for result in results(text)}


def test_a_witness_that_needs_only_the_length_of_a_list_is_round():
    text = "list s\ninput w for each s: kN range 1 .. 90\n"
    items = findings(text + "let y = cases when count(s) != 41: 1")["gap", "y"].witness.given["w"]
    assert len(items) == 41
    assert all(item == float(f"{item:.1g}") for item in items)


def test_a_property_that_no_member_was_tried_on_is_not_a_pass(cli, write):
    text = X + 'property "p": x > 200 mm applies when sin(x / 1 mm * 1 deg) > x / 50 mm'
    assert cli("verify", "--quick", write("a.rule", text)).status == 3


def test_witnesses_are_round_and_replay_through_eval(cli, write):
    text = (
        'input b: cm range 10 .. 300\ninput d: m range 0.1 .. 3\ninput k: one of ("it\'s", "b c")\n'
        "list s\ninput w for each s: kN range 1 .. 9\n"
        'let y = cases when b < d: 1 when k == "it\'s": 2 when sum(w over s) < 17 kN: 3'
    )
    ran = cli("verify", write("a.rule", text), "--quick", "--format", "json")
    (finding,) = ran.json["findings"]
    assert (ran.status, finding["kind"], finding["witness"]["b"]["unit"]) == (1, "gap", "cm")
    assert all(len(str(finding["witness"][name]["value"]).strip("0.")) == 1 for name in "bd")
    replayed = cli(*shlex.split(finding["commands"][0])[1:])
    assert (replayed.status, "none of its cases holds" in replayed.out) == (3, True)


def test_an_acceptance_covers_only_its_own_kind_and_name(cli, write):
    text = (
        X
        + "let y = cases when x < 9 mm: x otherwise: 2 * x\nlet z = cases when x < 8 mm: x otherwise: 3 * x\n"
    )
    text += 'accept jump y "Printed so"\naccept gap z "Stale"\n'
    ran = cli("verify", "--quick", "--format", "json", write("a.rule", text))
    assert (ran.status, [each["name"] for each in ran.json["findings"]]) == (1, ["z"])
    assert [(each["name"], each["reason"]) for each in ran.json["accepted"]] == [("y", "Printed so")]
    assert "a.rule:5: there is no gap in z to accept" in ran.err
    ran = cli(
        "verify",
        "--quick",
        "--all",
        "--lang",
        "fa",
        write("a.rule", text + 'accept jump z "Too" fa "این هم"'),
    )
    assert (ran.status, "این هم" in ran.out) == (0, True)


def test_the_same_seed_gives_the_same_results(cli, write, tmp_path):
    path = write("a.rule", X + 'input y: mm\nproperty "p": sin(x / y * 1 rad) < 0.5')
    assert cli("verify", path, "--quick", "--all") == cli("verify", path, "--quick", "--all")
    assert [each.name for each in tmp_path.iterdir()] == ["a.rule"]


def test_many_rulesets_are_reported_in_order(cli, write):
    for number in range(6):
        write(f"rules/e/r{number}.rule", f"use e/parts/x\nlet y = 1 / (x - {number} mm)")
    write("rules/e/parts/x.rule", "input x: mm range 4 .. 9")
    ran = cli("verify", "--quick", "--format", "json", "rules/e")
    assert [each["id"] for each in ran.json["rulesets"]] == [f"e/r{number}" for number in range(6)]
    assert [(f["ruleset"], f["witness"]["x"]["value"]) for f in ran.json["findings"]] == [
        ("e/r4", 4),
        ("e/r5", 5),
    ]


def test_the_filler_of_an_unused_value_hides_no_member():
    text = (
        "input x: number range 0 .. 9\ninput z: number range 0 .. 9\n"
        "table t(k: number) gives v: number row < 1: 4 row >= 1: none\n"
        'property "p": (cases when x < 1: sqrt(t(x)) otherwise: (x - 4.321)^2 + (z - 1.234)^2) > 0'
    )
    assert outcome_of_property(text) == "refuted"


def test_without_the_solver_it_says_how_to_install_it(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    ran = cli("verify", write("a.rule", X))
    assert (ran.status, 'pip install "clausecheck[proofs]"' in ran.err) == (2, True)
