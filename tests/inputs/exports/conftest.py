import pytest

from export_support import (
    OUT,
    export,
)


@pytest.fixture
def run(cli, write):
    def imported(tables, *options, rules="mabhas9-1399"):
        return cli(
            "import", write("model.xlsx", export(*tables)).name, "--rules", rules, "--out", OUT, *options
        )

    return imported


@pytest.fixture
def checked(cli):
    def members(*options):
        ran = cli("check", OUT / "project.toml", "--format", "json", *options)
        assert ran.json["warnings"] == []
        return {
            m["id"]: {"status": m["status"]} | {c["name"]: c for c in m["checks"]}
            for m in ran.json["members"]
        }

    return members


@pytest.fixture
def report(run):
    def imported(tables, *options, **rules):
        ran = run(tables, "--format", "json", *options, **rules)
        assert ran.status in (0, 3), ran.err
        reasons = {each["id"]: " ".join(each["reasons"]) for each in ran.json["unresolved"]}
        return ran.json | {"unresolved": reasons, "notes": " ".join(ran.json["notes"])}

    return imported
