"""What the columns of a table mean."""

import pytest

from clausecheck.cli import main
from table_support import RULE, Read

FULL = "id,d [cm],As [cm^2],fc [MPa],Mu [kN*m]"


@pytest.fixture
def check(cli, write):
    def run(table, *options, rule=RULE):
        write("member.rule", rule)
        return cli("check", write("t.csv", table).name, "--rules", "member.rule", *options)

    return run


def flexure(ran, member=0):
    return ran.json["members"][member]["checks"][0]


@pytest.mark.parametrize(
    "table",
    [
        f"{FULL}\nB1,50,10,25,100",
        "id,d,As,fc,Mu\n,mm,cm²,MPa,kN.m\nB1,500,10,25,100",
        "id,d,As,fc,Mu\nB1,0.5 m,1000 mm2,25 N/mm2,100 kN-m",
        "ID,D [CM],AS [CM2],FC [MPA],MU [kn.m]\nB1,50,10,25,100",
        "id,d,As,fc,Mu [kN*m]\nUnits,cm,cm2,MPa,-\nB1,50,10,25,100",
        "id,d (mm),As,fc [kPa],Mu (kN.m)\nB1,50 cm,10 cm^2,25000,100",
        'id,"d\n[cm]",As [cm2],fc [MPa],Mu [kNm]\nB1,50,10,25,100',
    ],
)
def test_a_unit_in_the_header_under_it_or_in_the_cell(check, table):
    # 1000 mm2 x 10 x 25 MPa x 500 mm = 125 kN*m
    assert flexure(check(table, "--format", "json"))["ratio"] == pytest.approx(0.8, rel=1e-12)


def test_metric_force_units(write):
    read = Read(write("t.csv", "id,fc [kgf/cm2],Mu (tonf-m)\nB1,250,2\n"))
    assert (read["fc"], read["Mu"]) == ([24.516625], [19.6133])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,d\nB1,50", "d needs a unit, such as cm; write the header as d [cm]"),
        ("id,d [kN]\nB1,50", "d is a length, but kN is a force"),
        ("id,fc [kg/cm2]\nB1,250", "write kgf"),
        ("id,d [cm]\n,mm\nB1,50", "two units"),
        ("id,d [cm],d [mm]\nB1,50,500", "two columns give d"),
        ("name,d [cm]\nB1,50", "no id column"),
    ],
)
def test_a_table_that_is_refused(check, table, message):
    ran = check(table)
    assert (ran.status, ran.out) == (2, "")
    assert "t.csv" in ran.err
    assert message in ran.err


def test_a_bare_number_among_quantities_spoils_its_own_row(write):
    assert Read(write("t.csv", "id,d\nB1,50 cm\nB2,50\nB3,\n"))["d"] == [50, "?", None]


def test_a_bad_cell_spoils_only_the_checks_that_need_it(check):
    ran = check(f"Title\n{FULL}\nB1,50,ten,25,100\n\nB2,50,10,25,100\nB3,50,10,250,100", "--format", "json")
    statuses = [[each["status"] for each in member["checks"]] for member in ran.json["members"]]
    assert (ran.status, statuses) == (3, [["error", "pass"], ["pass", "pass"], ["error", "pass"]])
    assert flexure(ran)["reasons"][0].startswith("t.csv, row 3, column As: 'ten'")
    assert flexure(ran, 2)["reasons"][0].startswith("t.csv, row 6, column fc: fc = 250 MPa is outside")


def test_unknown_columns_are_listed_once(check):
    ran = check(f"{FULL},Story,Note\nB1,50,10,25,100,1,a\nB2,50,10,25,100,2,b")
    assert ran.status == 0
    assert ran.err.count("Story and Note") == 1


@pytest.mark.parametrize("heading", ["lamda", "lambda_", "Lambada"])
def test_a_misspelt_column_does_not_leave_a_default_in_place(check, heading):
    table = f"{FULL},{heading}\nB1,50,10,25,100,0.75"
    refused = check(table)
    assert refused.status == 2
    assert f"{heading} looks like lambda" in refused.err
    assert check(table, "--ignore", heading).status == 0
    assert check(table, "--map", f"lambda={heading}").status == 1
    assert check(table, "--set", "lambda=1").status == 0


def test_a_misspelt_column_without_a_default_is_missing(check):
    ran = check("id,d [cm],As [cm^2],fcc [MPa],Mu [kN*m]\nB1,50,10,25,100", "--format", "json")
    assert (ran.status, flexure(ran)["missing"]) == (3, ["fc"])


def test_blanks(check):
    rows = "B1,50,10,25,100,0,\nB2,50,10,25,100,,1\nB3,50,,25,100,0,1"
    ran = check(f"{FULL},Pu [kN],lambda\n{rows}", "--format", "json")
    assert (flexure(ran)["status"], "lambda" in ran.json["members"][0]["defaults"]) == ("pass", True)
    assert [flexure(ran, member)["missing"] for member in (1, 2)] == [["Pu"], ["As"]]


def test_precedence(cli, write):
    write("member.rule", RULE)
    write("t.csv", f"{FULL},lambda\nCell,50,10,25,100,0.9\nBlank,50,10,25,100,\n")
    entry = '[[table]]\nfile = "t.csv"\nrules = "member.rule"\n'

    def factors(project, *options):
        ran = cli("check", write("p.toml", project), "--format", "json", *options)
        return [round(0.8 / flexure(ran, member)["ratio"], 9) for member in (0, 1)]

    whole = f"[given]\nlambda = 0.8\n{entry}given = {{ lambda = 0.85 }}"
    assert factors(whole, "--set", "lambda=0.95") == [0.95, 0.95]
    assert factors(whole) == [0.9, 0.85]
    assert factors(f"[given]\nlambda = 0.8\n{entry}") == [0.9, 0.8]
    assert factors(entry) == [0.9, 1]


def test_a_blank_action_is_not_filled_from_given_but_set_overrides_it(cli, write):
    write("member.rule", RULE)
    write("t.csv", f"{FULL}\nB1,50,10,25,\n")
    project = write("p.toml", '[given]\nMu = "1 kN*m"\n[[table]]\nfile = "t.csv"\nrules = "member.rule"')
    assert flexure(cli("check", project, "--format", "json"))["missing"] == ["Mu"]
    assert cli("check", project, "--set", "Mu=1 kN*m").status == 0


def test_names_that_differ_only_in_case(check):
    rule = "input Fy: MPa\ninput fy: MPa\ncheck order: fy <= Fy"
    assert flexure(check("id,fy [MPa],Fy [MPa]\nB1,100,400", "--format", "json", rule=rule))["ratio"] == 0.25
    assert flexure(check("id,Fy [MPa]\nB1,400", "--format", "json", rule=rule))["missing"] == ["fy"]
    ambiguous = check("id,FY [MPa]\nB1,400", rule=rule)
    assert ambiguous.status == 2
    assert "FY could be Fy or fy" in ambiguous.err


def test_a_table_may_not_set_a_let(check):
    ran = check("id,a,b\nB1,3,1", "--format", "json", rule="input a: number\nlet b = 2 * a\ncheck c: b <= 2")
    assert (ran.status, flexure(ran)["ratio"]) == (1, 3)
    assert "b (the rules compute it)" in ran.err


def test_rows_of_one_id_are_one_member_and_007_is_not_7(check):
    rows = "007,50,10,25,100,C1\n7,50,10,25,50,C1\n007,50,10,25,-150,C2\n007,50,10,25,,C3"
    ran = check(f"{FULL},case\n{rows}", "--format", "json")
    assert [(member["id"], member["status"]) for member in ran.json["members"]] == [
        ("007", "fail"),
        ("7", "pass"),
    ]
    assert flexure(ran)["case"] == "C2"


def test_a_list_of_columns_gives_one_case_each(cli, write):
    write("member.rule", RULE)
    write("t.csv", "Name;Depth_mm;M_max;M_min\nB1;500;100;-150,000\n")
    project = """
        [[table]]
        file = "t.csv"
        rules = "member.rule"
        decimal = "comma"
        columns = { id = "Name", d = "Depth_mm [mm]", Mu = ["M_max [kN*m]", "M_min [kN*m]"] }
        given = { fc = "25 MPa", As = "10 cm^2" }
    """
    found = flexure(cli("check", write("p.toml", project), "--format", "json"))
    assert (found["case"], found["ratio"]) == ("M_min", pytest.approx(1.2, rel=1e-12))


def test_rows_without_an_id_and_totals_are_checked_and_named(write):
    read = Read(write("t.csv", "id,d [cm]\nB1,50\n,10\nTotal,60\n"))
    assert (read.ids[1][-11:], read["d"]) == ("t.csv row 3", [50, 10, 60])
    assert "looks like a total" in read.warnings[0]
    assert "1 row(s) have no id" in read.warnings[1]


def test_a_member_is_never_taken_for_the_row_of_units(write):
    assert Read(write("t.csv", "id,d,facing\nB1,,N\nB2,5 cm,S\n")).ids == ["B1", "B2"]
    assert Read(write("t.csv", "id,d,facing\nm,,N\n")).ids == ["m"]


def test_the_area_of_one_bar_takes_no_count(write):
    rule = 'input Ab: mm^2 "Area of one bar"\ncheck c: Ab > 0 mm^2'
    assert Read(write("t.csv", "id,Ab\nC1,8Ø20\nC2,Ø20\n"), rule)["Ab"] == ["?", pytest.approx(314.159265)]


def test_a_bar_is_not_an_area_per_length(write):
    rule = "input mesh: mm^2/m\ncheck c: mesh > 0 mm^2/m"
    assert Read(write("t.csv", "id,mesh [mm^2/m]\nS1,Ø12\nS2,565\n"), rule)["mesh"] == ["?", 565]


@pytest.mark.parametrize(
    "heading",
    [
        "(kN) Pu",
        "Pu (kN) *",
        "Pu {kN}",
        "Pu (نیرو) [kN]",
        "نیرو Pu (kN)",
        "نيروي محوري (kN)",
        "Axial force [kN]",
    ],
)
def test_an_input_among_remarks_or_under_its_label_is_not_left_to_its_default(check, heading):
    ran = check(f"{FULL},{heading}\nB1,50,10,25,100,900")
    assert (ran.status, "looks like Pu," in ran.err) == (2, True)


def test_a_header_alone_checks_nothing(check):
    assert check(FULL).status == 3


def test_the_options_of_the_command(check):
    table = f'{FULL}\nB1,50,"1,250",25,100'
    assert [check(table, *each).status for each in ([], ["--decimal", "comma"], ["--decimal", "point"])] == [
        3,
        1,
        0,
    ]
    assert "not an encoding" in check(table, "--encoding", "nonsense").err
    assert "not a workbook" in check(table, "--sheet", "Beams").err


def test_amendments(cli, write):
    write("member.rule", RULE)
    write("t.csv", f"{FULL},type\nB1,50,10,25,100,A\nB2,50,10,25,100,A\nB3,50,10,25,100,B\nB4,50,,25,100,C\n")
    write("types.csv", "type,As [cm^2],Mu [kN*m]\nA,20,\nB,,\nC,much,\nZ,1,\n")
    write("own.csv", "id,As [cm^2]\nB2,40\n")
    amend = 'amend = [{ file = "types.csv", on = "type" }, { file = "own.csv", on = "id" }]'
    project = write("p.toml", f'[[table]]\nfile = "t.csv"\nrules = "member.rule"\n{amend}')
    ran = cli("check", project, "--format", "json")
    assert [flexure(ran, member)["ratio"] for member in range(3)] == pytest.approx([0.4, 0.2, 0.8], rel=1e-12)
    assert flexure(ran, 3)["reasons"][0].startswith("types.csv, row 4, column As")
    assert ran.json["warnings"] == ["types.csv: no member has the type Z"]
    assert flexure(cli("check", project, "--format", "json", "--set", "As=8 cm^2"))["ratio"] == pytest.approx(
        1
    )
    write("own.csv", "id,As [cm^2]\nB2,40\nB2,30\n")
    assert "own.csv has two rows for B2" in cli("check", project).err


def test_a_project_file_as_an_editor_saves_it(cli, write):
    write("member.rule", RULE)
    text = 'format = 1\r[[member]]\rid =\u00a0"B1"\rrules = "member.rule"\rd = "۲۶/۲ cm"\r'
    ran = cli("check", write("p.toml", text.encode("utf-16")), "--format", "json")
    assert ran.json["members"][0]["checks"][1]["ratio"] == pytest.approx(20 / 26.2, rel=1e-12)
    assert "without quotes" in cli("check", write("p.toml", 'format = "1"')).err


def test_a_run_interrupted_while_it_writes_leaves_the_old_report(write, monkeypatch):
    def interrupted(path, content):
        with path.open("wb") as file:
            file.write(content[:10])
        raise KeyboardInterrupt

    report, table = write("out/r.csv", "old"), write("t.csv", f"{FULL}\nB1,50,10,25,100")
    write_bytes = type(table).write_bytes
    monkeypatch.setattr(
        type(table),
        "write_bytes",
        lambda p, data: (interrupted if "r.csv" in p.name else write_bytes)(p, data),
    )
    with pytest.raises(SystemExit, match="130"):
        main(["check", str(table), "--rules", str(write("member.rule", RULE)), "--out", str(report)])
    assert (list(report.parent.iterdir()), report.read_text("utf-8")) == ([report], "old")
