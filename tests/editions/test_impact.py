RULES = """
notice load_factors "{}"
input F: kN action
input R: kN
input wet: boolean default false
clause "1" let phi = {}
clause "2" let k = cases when wet: {} otherwise: 1
clause "3" let Rd: kN = phi * k * R
check strength: F <= Rd
"""


def moved(ran):
    return {member["id"]: member for member in ran.json["members"]}


def test_each_member_that_moves_names_only_the_clause_that_moved_it(cli, write):
    write("old.rule", RULES.format("1.2D", "0.9", "0.8"))
    write("new.rule", RULES.format("1.4D", "cases when R > 150 kN: 0.5 otherwise: 0.9", "0.5"))
    write("members.csv", "id,F [kN],R [kN],wet\nsame,45,100,no\nwet,54,100,yes\nlarge,90,200,no\n")
    ran = cli("diff", "old.rule", "new.rule", "--on", "members.csv", "--format", "json")
    found = {
        name: (m["old"], m["new"], round(c["old"]["ratio"], 9), round(c["new"]["ratio"], 9), c["causes"])
        for name, m in moved(ran).items()
        for c in m["checks"]
    }
    assert found == {
        "wet": ("pass", "fail", 0.75, 1.2, [{"name": "k", "clause": "2"}]),
        "large": ("pass", "pass", 0.5, 0.9, [{"name": "phi", "clause": "1"}]),
    }
    assert "do not state the same load factors" in ran.err


def test_a_project_may_give_inputs_that_only_one_edition_has_and_pass_a_change_on(cli, write):
    write(
        "rules/e1/load.rule", 'input zone: integer\nclause "1" let V: kN = zone * 10 kN\ncheck c: V <= 99 kN'
    )
    write("rules/e2/load.rule", 'input S: number\nclause "9" let V: kN = S * 10 kN\ncheck c: V <= 99 kN')
    write("rules/other/wall.rule", "input Vu: kN\ncheck shear: Vu <= 25 kN")
    write(
        "project.toml",
        'rule_folders = ["rules"]\n[[member]]\nid = "B"\nrules = "e1/load"\nzone = 2\nS = 3\n'
        '[[member]]\nid = "W"\nrules = "other/wall"\nVu = { from = "B", value = "V" }',
    )
    ran = cli("diff", "e1", "e2", "--on", "project.toml", "--format", "json")
    wall, building = moved(ran)["W"], moved(ran)["B"]
    assert (wall["old"], wall["new"], wall["checks"][0]["inputs"]) == ("pass", "fail", ["Vu"])
    assert building["checks"][0]["causes"] == [{"name": "V", "clause": "9"}]
    assert ran.json["warnings"] == []


def test_a_ratio_that_moves_by_a_rewording_names_its_check(cli, write):
    write("old.rule", 'input F: kN\nclause "4" check c: F <= 80 kN')
    write("new.rule", 'input F: kN\nclause "4" check c: F + 20 kN <= 100 kN')
    write("members.csv", "id,F [kN]\nA,40\n")
    ran = cli("diff", "old.rule", "new.rule", "--on", "members.csv", "--format", "json")
    assert moved(ran)["A"]["checks"][0]["causes"] == [{"name": "c", "clause": "4"}]


def test_an_upgrade_reaches_rulesets_named_by_id_and_by_path_alike(cli, write):
    member = '[[member]]\nid = "{}"\nrules = "{}"\nF = "40 kN"\n'
    members = member.format("A", "code/tie") + member.format("B", "own/strut.rule")
    write("job.toml", f'rule_folders = ["rules"]\n{members}')
    for capacity in (50, 30):
        for name in ("rules/code/tie.rule", "own/strut.rule"):
            write(name, f"input F: kN\ncheck c: F <= {capacity} kN")
        if capacity == 50:
            cli("lock", "job.toml")
    ran = cli("diff", "job.lock", "job.toml", "--on", "job.toml", "--format", "json")
    assert {name: member["new"] for name, member in moved(ran).items()} == {"A": "fail", "B": "fail"}


def test_a_member_that_a_guard_comes_to_refuse_names_the_guard_alone(cli, write, tmp_path):
    rules = 'input F: kN\nclause "9-پ1" scope small: F <= {0} kN "Small"\nclause "2" let R = {0} kN\n'
    for name, limit in (("old", 90), ("new", 30)):
        write(f"{name}.rule", rules.format(limit) + 'check c: F <= R "Strength" fa "مقاومت"')
    write("members.csv", "id,F [kN]\nA,40\n")
    asked = "--on", "members.csv", "--format", "json", "--lang", "fa", "--out", "diff.html"
    checks = moved(cli("diff", "old.rule", "new.rule", *asked))["A"]["checks"]
    assert {c["name"]: [cause["name"] for cause in c["causes"]] for c in checks} == {
        "small": ["small"],
        "c": ["small"],
    }
    page = (tmp_path / "diff.html").read_text("utf-8")
    assert ("9-<bdi>پ</bdi>1" in page, "مقاومت" in page) == (True, True)
