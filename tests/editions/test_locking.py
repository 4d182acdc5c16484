import json
import shutil

import pytest

from clausecheck.base.files import SHIPPED_RULES
from clausecheck.editions.edition import read_edition

BASE = 'input F: kN\ntable t(n: integer) gives R: kN from "r.csv"\n'
BASE += 'clause "1" let k = {}\ncheck strength: F <= k * t(1)'
OFFICE = 'extends code/beam\nclause "O-1" replace let k = 0.5'
PROJECT = 'rule_folders = ["rules"]\n[[member]]\nid = "B"\nrules = "{}"\nF = "40 kN"\n'


@pytest.fixture
def project(write):
    write("rules/code/beam.rule", BASE.format("0.8"))
    write("rules/code/r.csv", "n,R\n1,100\n")
    write("rules/code/edition.toml", 'title = "A code"\npublisher = "Someone"\nrevision = 3')
    return write("job.toml", PROJECT.format("code/beam"))


def ratio(ran):
    return ran.json["members"][0]["checks"][0]["ratio"]


def check(cli, *more):
    return cli("check", "job.toml", "--format", "json", *more)


def test_a_locked_project_keeps_its_rules_and_says_when_newer_ones_differ(cli, write, project, tmp_path):
    (locked,) = cli("lock", "--format", "json").json["rulesets"]
    assert (locked["hash"], locked["revision"]) == (check(cli).json["rulesets"][0]["hash"], 3)
    write("rules/code/beam.rule", "# only a comment\n" + BASE.format("0.80"))
    assert check(cli).err == ""
    write("rules/code/r.csv", "n,R\n1,50\n")
    assert (ratio(check(cli)), "newer rules differ" in check(cli).err) == (0.5, True)
    assert "changed: t" in cli("diff", "job.lock", "job.toml").out
    cli("lock", project)
    assert (ratio(check(cli)), check(cli).err) == (1.0, "")
    assert len(list((tmp_path / "job.locked").iterdir())) == 2


def test_an_earlier_lock_can_be_compared_where_it_lies(cli, write, project):
    earlier = cli("lock", "--format", "json").json["folder"]
    write("rules/code/beam.rule", BASE.format("0.7"))
    cli("lock")
    assert "k goes from 0.8 to 0.7" in cli("diff", f"{earlier}/job.lock", "job.lock").out


def test_windows_line_ends_alter_neither_the_rules_nor_their_copy(cli, project, tmp_path):
    cli("lock", project)
    for path in (each for each in tmp_path.rglob("*") if each.is_file()):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert (ratio(check(cli)), check(cli).err) == (0.5, "")


def test_the_project_runs_elsewhere_without_its_rule_folder(cli, project, tmp_path):
    cli("lock", project)
    shutil.rmtree(tmp_path / "rules")
    shutil.copytree(tmp_path, tmp_path / "moved")
    shutil.rmtree(tmp_path / "job.locked")
    ran = cli("check", "moved/job.toml", "--format", "json")
    assert (ratio(ran), ran.json["rulesets"][0]["id"], "are gone" in ran.err) == (0.5, "code/beam", True)
    assert (check(cli).status, "does not load" in check(cli).err) == (2, True)


def test_an_altered_copy_or_a_damaged_lock_is_refused(cli, project, tmp_path, write):
    cli("lock", project)
    lock = json.loads((tmp_path / "job.lock").read_text("utf-8"))
    write(f"{lock['folder']}/code/beam.rule", BASE.format("0.9"))
    assert (check(cli).status, "has been altered" in check(cli).err) == (2, True)
    for damaged in (
        "{",
        "[]",
        json.dumps(lock | {"files": 3}),
        json.dumps(lock | {"folder": "../elsewhere"}),
    ):
        write("job.lock", damaged)
        assert (check(cli).status, "is damaged" in check(cli).err) == (2, True)


def test_rules_that_are_not_locked_are_used_with_a_warning(cli, project, write):
    cli("lock", project)
    write("rules/office/beam.rule", OFFICE)
    ran = check(cli, "--rules", "office")
    assert (ratio(ran), "office/beam is not in job.lock" in ran.err) == (0.8, True)


def test_the_trace_of_an_office_rule_shows_what_it_replaced(cli, project, write, tmp_path):
    write("rules/office/beam.rule", OFFICE)
    write("job.toml", PROJECT.format("office/beam"))
    cli("lock", project)
    ran = cli("explain", project, "--member", "B", "--check", "strength")
    assert "replaces the definition in code/beam, 1: 0.8" in ran.out
    cli("check", project, "--out", "book.html", "--derive", "all")
    assert "replaces the definition in code/beam" in (tmp_path / "book.html").read_text("utf-8")


@pytest.mark.parametrize(
    "folder", sorted({p.relative_to(SHIPPED_RULES).parts[0] for p in SHIPPED_RULES.rglob("*.rule")})
)
def test_every_shipped_edition_describes_itself_in_both_languages(folder):
    assert read_edition(SHIPPED_RULES / folder / "edition.toml").title_fa


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "revision is missing"),
        ('revision = "1"', "revision: it should be a valid integer"),
        ('revision = 1\nsupercedes = "x"', "did you mean supersedes"),
        ('revision = 1\nin_force_from = "1399"', "write a Gregorian date"),
        ("revision = 1\nin_force_from = 2020-01-01\nin_force_until = 2019-01-01", "is before in_force_from"),
    ],
)
def test_lint_refuses_a_faulty_edition(cli, project, write, line, message):
    write("rules/code/edition.toml", f'title = "A code"\npublisher = "Someone"\n{line}')
    ran = cli("lint", "rules/code")
    assert (ran.status, message in ran.err) == (2, True)
