"""Writes an import into its folder, whole or not at all, and never over what an engineer has written."""

import codecs
import csv
import io
import json
import re
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import polars as pl

from clausecheck.base.disk_cache import digest
from clausecheck.base.errors import InputError
from clausecheck.base.files import decode_unicode, read_bytes, replacing
from clausecheck.inputs.cells import as_texts
from clausecheck.inputs.exports.notes import Findings, some_of
from clausecheck.inputs.exports.output import EXPORTED, UNCOVERED, UNCOVERED_ENTRY, Part
from clausecheck.inputs.formats.encoding import find_encoding
from clausecheck.inputs.names import split_heading
from clausecheck.inputs.sheet import Reading, Sheet, read_sheet

PROJECT = "project.toml"
_RECORD = ".imported.json"
"""The digests of the tables as they were written, which show whether one has been edited."""
_OPENING = """\
# Importing again keeps this file and the tables named under `amend`, and renews the other tables.
format = 1

# Values for every member that has none of its own, such as fy = "400 MPa".
[given]
"""


def write_folder(folder: Path, parts: Sequence[Part], findings: Findings) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; --out takes a folder")
    record = _read_record(folder)
    renewed = {part.file: _as_csv(part.table) for part in parts}
    contents = dict(renewed)
    for file, content in renewed.items():
        if (folder / file).exists() and _digest(folder / file) not in [
            *record.get(file, []),
            digest(content),
        ]:
            raise InputError(
                f"{folder / file} has been edited, or is not from an import; move it away, and keep your"
                " own values in the tables named under `amend`"
            )
    for part in parts:
        contents |= {file: _to_fill(folder / file, table, findings) for file, table in part.to_fill.items()}
    contents[PROJECT] = _project(folder / PROJECT, parts, findings)
    if is_covered := UNCOVERED not in renewed and _is_now_covered(folder / UNCOVERED, record, parts):
        contents[PROJECT] = _without_uncovered(contents[PROJECT])
    for file in sorted(record.keys() - renewed.keys()):
        if file.encode() in contents[PROJECT]:
            findings.add("not_renewed", file=file)
    # The record goes first and keeps the last digest too, so that it holds wherever the writing stops.
    record |= {file: [*record.get(file, [])[-1:], digest(content)] for file, content in renewed.items()}
    _write_all(folder, {_RECORD: json.dumps(record, indent=1).encode()} | contents)
    if is_covered and UNCOVERED not in decode_unicode(contents[PROJECT]):
        with suppress(OSError):
            (folder / UNCOVERED).unlink()


def _is_now_covered(path: Path, record: dict[str, list[str]], parts: Sequence[Part]) -> bool:
    """Whether every member that an earlier import could not place is in a table of this one."""
    if not path.exists() or _digest(path) not in record.get(path.name, []):
        return False
    placed = {each for part in parts if "id" in part.table for each in part.table["id"].unique()}
    return placed.issuperset(as_texts(read_sheet(path).columns[0]))


def _without_uncovered(project: bytes) -> bytes:
    """An entry that has been changed or added to stays."""
    entry = '[^"]+'.join(map(re.escape, UNCOVERED_ENTRY.split("{ruleset}"))).replace("\\\n", r"\r?\n")
    return re.sub(rf"(?m)^{entry}(\r?\n)*(?=(#.*\s*)*+(\[|\Z))".encode(), b"", project)


def _write_all(folder: Path, contents: dict[str, bytes]) -> None:
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as renaming:
            for file, content in reversed(contents.items()):
                if not ((folder / file).exists() and read_bytes(folder / file) == content):
                    renaming.enter_context(replacing(folder / file)).write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written ({error.strerror}); is a table open in Excel?"
        ) from None
    finally:
        with suppress(OSError):
            if is_new and not any(folder.iterdir()):
                folder.rmdir()


def _read_record(folder: Path) -> dict[str, list[str]]:
    with suppress(InputError, ValueError, AttributeError, TypeError):
        return {file: list(digests) for file, digests in json.loads(read_bytes(folder / _RECORD)).items()}
    return {}


def _digest(path: Path) -> str:
    """Version control may have changed the line ends."""
    return digest(read_bytes(path).replace(b"\r\n", b"\n"))


def _inert(table: pl.DataFrame) -> pl.DataFrame:
    """A space, which the reader drops, keeps a spreadsheet from taking a name for a formula."""
    names = [name for name in table.columns if "[" not in name and table[name].dtype == pl.String]
    return table.with_columns(pl.col(names).str.replace(r"^([=+@-])", " $1"))


def _as_csv(table: pl.DataFrame) -> bytes:
    """Excel needs the mark to read Persian."""
    data = _inert(table).write_csv().encode()
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _to_fill(path: Path, table: pl.DataFrame, findings: Findings) -> bytes:
    """A table that exists only gains rows, at its end and in its own encoding and layout."""
    if not path.exists():
        return _as_csv(table)
    key, old = table.columns[0], read_bytes(path)
    sheet = read_sheet(path, Reading(is_known=lambda text: text in table.columns))
    names = [split_heading(text).name for text in sheet.headings]
    if key not in names:
        raise InputError(f"{sheet.name} has no column {key}; put it back, or move the file away")
    if changed := _changed(sheet, names.index(key), table):
        findings.add("sections_changed", file=path.name, names=some_of(changed))
    known = list(as_texts(sheet.columns[names.index(key)]).words)
    new = _inert(table.filter(~pl.col(key).is_in(known)))
    if not len(new):
        return old
    text, encoding = io.StringIO(), find_encoding(path, None)[0]
    encoding = "utf-8-sig" if old.isascii() and not "".join(new[key]).isascii() else encoding
    rows = [
        [row.get(each) if name != key else row[key] for each, name in zip(sheet.headings, names, strict=True)]
        for row in new.iter_rows(named=True)
    ]
    try:
        before = old.decode(encoding)
        line_end = "\r\n" if "\r\n" in before else "\n"
        csv.writer(text, delimiter=sheet.separator, lineterminator=line_end).writerows(rows)
        content = (before + ("" if before.endswith("\n") else line_end) + text.getvalue()).encode(encoding)
    except UnicodeError:
        findings.add("rows_to_add", file=path.name, names=some_of(new[key].to_list()))
        return old
    findings.add("rows_added", file=path.name, names=some_of(new[key].to_list()))
    return content


def _changed(sheet: Sheet, key: int, table: pl.DataFrame) -> list[str]:
    """The sections that are no longer what the engineer saw while filling in their rows."""
    if EXPORTED not in table or EXPORTED not in sheet.headings:
        return []
    now = dict(table.select(table.columns[0], pl.col(EXPORTED).fill_null("")).rows())
    shown = zip(*(as_texts(sheet.columns[at]) for at in (key, sheet.headings.index(EXPORTED))), strict=True)
    return [
        f"{name} ({now[name] or '-'})"
        for name, then in shown
        if then and name in now and not set(then.split(" / ")) <= set(now[name].split(" / "))
    ]


def _project(path: Path, parts: Sequence[Part], findings: Findings) -> bytes:
    """It gains only the entries that it does not mention, even in a comment."""
    try:
        text = decode_unicode(read_bytes(path)) if path.exists() else _OPENING
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8") from None
    new = [part for part in parts if f'"{part.file}"' not in text and f"'{part.file}'" not in text]
    for part in parts:
        if part not in new and part.ruleset not in text:
            findings.add("other_rules", file=path.name, ruleset=part.ruleset)
    return "\n".join([text, *(part.entry for part in new)]).encode() if new else read_bytes(path)
