"""A folder that already holds an import."""

from pathlib import Path

import pytest

from export_support import (
    ASSIGNED,
    BEAMS,
    COLUMNS,
    COMBO,
    FRAME,
    OUT,
    RECT,
    fill_in,
    rectangles,
    rows_of,
)


def test_importing_again_keeps_what_was_filled_in(run, checked):
    run(FRAME)
    own = "frame_section;As [cm^2];d [cm];remark\r\nB50x30;9,42;44;تير\r\n".encode("cp1256")
    (OUT / "beam_sections.csv").write_bytes(own)
    project = (OUT / "project.toml").read_text("utf-8").replace("[given]", '[given]\nfy = "400 MPa"')
    (OUT / "project.toml").write_text(project, encoding="utf-8")
    more = [["L1", "B2", 12, "U", COMBO, None, 0, 0, 1, 0, 0, 0, 1]]
    assigned = [*ASSIGNED, ["L1", "B2", 12, RECT, "N.A.", "C60x40"]]
    assert run([BEAMS + more, COLUMNS, assigned, *FRAME[3:]]).status == 0
    assert (OUT / "beam_sections.csv").read_bytes() == own + b"C60x40;;;\r\n"
    assert (OUT / "project.toml").read_text("utf-8") == project
    assert rows_of(OUT / "beams.csv", id="L1/B2/12")

    fill_in(OUT / "beams.csv", fc=30)
    before = {path: path.read_bytes() for path in OUT.iterdir()}
    refused = run(FRAME)
    assert (refused.status, "beams.csv has been edited" in refused.err) == (2, True)
    assert {path: path.read_bytes() for path in OUT.iterdir()} == before


def test_an_interrupted_import_leaves_nothing(run, monkeypatch):
    write_bytes, written = Path.write_bytes, []

    def failing(path, data):
        if path.parent == OUT and len(written) == 3:
            raise OSError(28, "No space left on device")
        written.extend([path] if path.parent == OUT else [])
        return write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert (run(FRAME).status, len(written), OUT.exists()) == (2, 3, False)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_members_that_are_now_covered_leave_no_trace(run, checked, line_end):
    run([BEAMS, COLUMNS, ASSIGNED[:-1], *FRAME[3:]])
    project = OUT / "project.toml"
    own = b'\n# Mine.\n[[member]]\nid = "R1"\nrules = "mabhas9-1399/beam"\n'
    project.write_bytes((project.read_bytes() + own).replace(b"\n", line_end))
    assert "not_covered" in run([BEAMS, ASSIGNED[:-1], *FRAME[3:]]).out
    assert "not_covered" not in run(FRAME).out
    assert not (OUT / "not_covered.csv").exists()
    assert own[1:].replace(b"\n", line_end) in project.read_bytes()
    members = checked()
    assert (sorted(members), "flexure_x" in members["L1/C1/1"]) == (["L1/B1/11", "L1/C1/1", "R1"], True)


def test_an_entry_that_was_added_to_stays(run):
    run([BEAMS, COLUMNS, ASSIGNED[:-1], *FRAME[3:]])
    project = OUT / "project.toml"
    project.write_bytes(edited := project.read_bytes() + b'# Why.\nonly = ["flexure"]\n')
    assert "not_covered.csv is from an earlier import" in run(FRAME).out
    assert project.read_bytes().startswith(edited)
    assert (OUT / "not_covered.csv").exists()


def test_a_section_that_has_changed_is_reported(run, report):
    run([*FRAME[:4]])
    fill_in(OUT / "beam_sections.csv", d=440)
    filled = (OUT / "beam_sections.csv").read_bytes()
    assert "have changed" not in report(FRAME)["notes"]
    shallower = rectangles(["B50x30", "C30", 0.45, 0.3], ["C60x40", "C30", 0.6, 0.4])
    assert "B50x30 (bw = 300 mm / h = 450 mm)" in report([*FRAME[:3], shallower])["notes"]
    assert (OUT / "beam_sections.csv").read_bytes() == filled


@pytest.mark.parametrize(("encoding", "separator"), [("ascii", ","), ("utf-8-sig", ";"), ("utf-16", "\t")])
def test_sections_come_and_go_in_a_table_that_was_saved_again(run, cli, encoding, separator):
    run(FRAME)
    own = "d [cm],frame_section,As\r\n44,B50x30,3T20\r\n40,Gone,2T16\r\n,,".replace(",", separator)
    (OUT / "beam_sections.csv").write_bytes(own.encode(encoding))
    more = [["L1", "B2", 12, "U", COMBO, None, 0, 0, 1, 0, 0, 0, 1]]
    assigned = [*ASSIGNED, ["L1", "B2", 12, RECT, "N.A.", "تیر"]]
    for _ in range(2):
        run([BEAMS + more, COLUMNS, assigned, *FRAME[3:]])
    # Excel needs the mark to read Persian.
    expected = f"{own}\r\n{separator}تیر{separator}\r\n".encode(encoding.replace("ascii", "utf-8-sig"))
    assert (OUT / "beam_sections.csv").read_bytes() == expected
    checked = cli("check", OUT / "project.toml", "--format", "json").json
    assert [each.split(": ")[1] for each in checked["warnings"]] == ["no member has the frame_section Gone"]
    missing = [
        next(c["missing"] for c in m["checks"] if c["name"] == "flexure") for m in checked["members"][:2]
    ]
    assert ["As" in each for each in missing] == [False, True]
