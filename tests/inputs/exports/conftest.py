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
