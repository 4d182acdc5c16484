"""A folder that already holds an import."""

from pathlib import Path

from export_support import (
    ASSIGNED,
    BEAMS,
    COLUMNS,
    COMBO,
    FRAME,
    OUT,
    RECT,
    fill_in,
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
