import openpyxl
import pytest

from table_support import RULE

MANY = ", ".join(f'"section {number}"' for number in range(40))
HEADINGS = [
    "id",
    "case",
    "d [cm]",
    "As [cm^2]",
    "fc [MPa]",
    "Mu [kN*m]",
    "shape",
    "Pu [kN]",
    "lambda",
    "legs",
    "role",
    "proven",
]


@pytest.fixture(autouse=True)
def _rule(write):
    write("member.rule", f"{RULE}\ninput shape: one of ({MANY})")


def validations(sheet):
    return {sheet[f"{str(each.sqref)[0]}1"].value: each for each in sheet.data_validations.dataValidation}


@pytest.mark.parametrize(("language", "no", "label"), [("en", "no", "Depth"), ("fa", "خیر", "عمق")])
def test_filled_in_it_checks_as_it_is(cli, language, no, label):
    assert cli("template", "member.rule", "--out", "t.xlsx", "--lang", language).status == 0
    book = openpyxl.load_workbook("t.xlsx")
    sheet, rules = book.worksheets[0], validations(book.worksheets[0])
    assert [cell.value for cell in sheet[1]] == HEADINGS
    assert bool(sheet.sheet_view.rightToLeft) == (language == "fa")
    assert (float(rules["d [cm]"].formula1), float(rules["d [cm]"].formula2)) == (1, 500)
    assert rules["d [cm]"].prompt.startswith(label)
    assert label in [cell.value for cell in book.worksheets[1]["B"]]
    assert (rules["role"].formula1, rules["legs"].type) == ('"beam,joist"', "whole")
    assert no in rules["proven"].formula1
    assert rules["shape"].formula1 == f"'{book.sheetnames[2]}'!$A$2:$A$41"
    assert book.worksheets[2]["A41"].value == "section 39"
    assert cli("check", "t.xlsx", "--rules", "member.rule").status == 3

    sheet.append(["007", "C1", 50, 10, 25, 100, None, 0, None, None, "joist", no])
    book.save("t.xlsx")
    ran = cli("check", "t.xlsx", "--rules", "member.rule", "--format", "json")
    (member,) = ran.json["members"]
    assert (ran.status, ran.err, member["id"]) == (0, "", "007")
    assert member["checks"][0]["ratio"] == pytest.approx(100 / 125, rel=1e-12)


def test_ranges_follow_the_units(cli):
    cli("template", "member.rule", "--out", "t.xlsx", "--units", "mks")
    rule = validations(openpyxl.load_workbook("t.xlsx").worksheets[0])["fc [kgf/cm^2]"]
    assert float(rule.formula1) == pytest.approx(17 / 0.0980665, rel=1e-10)


def test_the_persian_guide_reads_from_the_right_and_keeps_its_command_whole(cli):
    cli("template", "member.rule", "--out", "t.xlsx", "--lang", "fa")
    guide = openpyxl.load_workbook("t.xlsx").worksheets[1]
    assert (guide["A3"].value, "A3:D3" in guide.merged_cells) == (
        "clausecheck check t.xlsx --rules member.rule",
        True,
    )
    assert [guide[cell].alignment.readingOrder for cell in ("A2", "A3", "C9")] == [2, 1, 2]


def test_csv(cli, tmp_path):
    assert cli("template", "member.rule").out == ",".join(HEADINGS) + "\n"
    cli("template", "member.rule", "--out", "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8") == ",".join(HEADINGS) + "\n"


def test_a_file_is_never_written_over(cli, write):
    path = write("t.xlsx", "filled in")
    assert cli("template", "member.rule", "--out", path).status == 2
    assert path.read_text("utf-8") == "filled in"
    assert cli("template", "member.rule", "--out", "t.pdf").status == 2
