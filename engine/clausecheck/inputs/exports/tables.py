"""Finds the tables of an export, and reads their columns by meaning."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clausecheck.base.errors import InputError
from clausecheck.inputs.cells import Cells, Texts, as_text, as_texts, blanks, written
from clausecheck.inputs.exports.notes import Findings
from clausecheck.inputs.formats.layout import only_rows
from clausecheck.inputs.formats.workbook import open_workbook
from clausecheck.inputs.names import split_heading
from clausecheck.inputs.numerals import read_numeral
from clausecheck.inputs.sheet import Reading, Sheet, is_workbook, read_sheet
from clausecheck.inputs.tables import notation_in
from clausecheck.inputs.values import read_unit
from clausecheck.model.batch import BLANK, UNREADABLE, Floats
from clausecheck.units import UnitError, describe, parse_unit

Export = dict[str, list["Table"]]
"""By the kinds of table in csi.toml."""

_TITLE = re.compile(r'table:\s*"?([^"]*)', re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_NUMERIC = ("station", "p", "v2", "v3", "t", "m2", "m3")


@cache
def _layout() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("csi.toml").read_text("utf-8"))


def reads_as(word: str, text: str) -> bool:
    """`word` is one of the patterns in csi.toml."""
    return re.search(_layout()["words"][word], text.casefold()) is not None


def place_of(story: str, label: str) -> str:
    return f"{story}/{label}" if story or label else "?"


def _key(text: str) -> str:
    """The signs of "(-) Moment" and "(+) Moment" are kept."""
    return re.sub(r"(?<!\()[^\w*]|_", "", text.casefold())


def _fields(kind: str) -> dict[str, list[str]]:
    return dict(_layout()["common"] | _layout()["tables"][kind]["fields"])


class Table:
    def __init__(self, sheet: Sheet, kind: str, title: str, findings: Findings) -> None:
        self.title, self._sheet, self._findings = title, sheet, findings
        self._positions = _positions(sheet, kind)
        self._units = [split_heading(heading).unit for heading in sheet.headings]
        self._numbers = np.asarray(sheet.row_numbers)
        first = _layout()["tables"][kind]["needs"][0]
        is_kept = self._filled("name", "label") if first == "name" else self._filled(first)
        if kind == "forces":
            # A row that has lost one of these is still a row of forces. A user's sum has one at most.
            is_kept = np.sum([is_kept, self._filled("case"), self._filled("station")], axis=0) > 1
        nameless = np.flatnonzero(~is_kept)
        # Where no column has a unit, the row of units is empty and already gone.
        if len(self) and self._starts_with_units(first):
            self._units = [
                own or as_text(column[0]) for own, column in zip(self._units, sheet.columns, strict=True)
            ]
            is_kept[0], nameless = False, nameless[nameless > 0]
        if len(nameless) and kind != "combinations":
            findings.add(
                "nameless_rows", table=sheet.name, count=len(nameless), row=int(self._numbers[nameless[0]])
            )
        for position, why in sheet.broken_rows.items():
            if is_kept[position]:
                raise InputError(
                    f"{sheet.name}, row {sheet.row_numbers[position]}: {why}; the file may be cut short"
                )
        self._sheet = replace(sheet, columns=only_rows(sheet.columns, np.flatnonzero(is_kept)))
        self._numbers = self._numbers[is_kept]

    def __len__(self) -> int:
        return len(self._numbers)

    def __contains__(self, field: str) -> bool:
        return field in self._positions

    def place(self, field: str, row: int) -> dict[str, Any]:
        column = self._sheet.headings[self._positions[field]]
        return {"table": self._sheet.name, "row": int(self._numbers[row]), "column": column}

    def texts(self, field: str) -> Texts:
        """A column that the table lacks is blank."""
        if field not in self:
            return Texts.repeated("", len(self))
        texts = as_texts(self._sheet.columns[self._positions[field]])
        if field != "name":
            return texts
        # A tool that took unique names for numbers has saved 14 as 14.0.
        return texts.changed(lambda name: re.sub(r"^(\d+)\.0$", r"\1", name), r"\.0$")

    def names(self) -> Texts:
        """Of the members. A row that has no unique name goes by its storey and label."""
        names = self.texts("name")
        if "" not in names:
            return names
        rows = zip(names, self.texts("story"), self.texts("label"), strict=True)
        return Texts.of([name or place_of(story, label) for name, story, label in rows])

    def numbers(self, field: str, like: str = "") -> Floats:
        """In base units. `like` is any unit of the dimension that the column must have."""
        if field not in self or blanks(column := self._sheet.columns[self._positions[field]]).all():
            return np.full(len(self), BLANK)
        cells = column if isinstance(column, Cells) else Cells.of_texts(as_texts(column))
        texts, values = cells.texts.compact(), cells.numbers.copy()
        if len(texts):
            has_unit = [at for at, unit in enumerate(self._units) if unit not in ("", "Text", "Yes/No")]
            notation = notation_in(self._sheet, {self._positions[field], *has_unit})
            read = []
            for code, text in enumerate(texts.words):
                try:
                    numeral = read_numeral(text, notation) if text else None
                    if numeral and numeral.unit:
                        raise InputError("it is not a number")
                    read.append(numeral.value if numeral else BLANK)
                except InputError as error:
                    if UNREADABLE not in read:
                        row = int(cells.at[np.argmax(texts.codes == code)])
                        self._findings.add(
                            "unreadable", text=text[:40], fault=str(error), **self.place(field, row)
                        )
                    read.append(UNREADABLE)
            values[cells.at] = np.array(read)[texts.codes]
        return values * self._scale(field, like)

    def records(self, texts: Sequence[str], numbers: dict[str, str]) -> Iterator[dict[str, Any]]:
        """Each row, with the fields that it has, and under "at" the table and the position."""
        columns: dict[str, Sequence[Any]] = {field: list(self.texts(field)) for field in texts}
        columns |= {field: self.numbers(field, like).tolist() for field, like in numbers.items()}
        for row in range(len(self)):
            cells = {field: column[row] for field, column in columns.items()}
            yield {"at": (self, row)} | {
                field: cell
                for field, cell in cells.items()
                if (not reads_as("nothing", cell) if isinstance(cell, str) else not np.isnan(cell))
            }

    def _filled(self, *fields: str) -> NDArray[np.bool_]:
        """Whether each row has any of them."""
        is_filled = np.zeros(len(self), bool)
        for field in fields & self._positions.keys():
            is_filled |= ~blanks(self._sheet.columns[self._positions[field]])
        return is_filled

    def _starts_with_units(self, naming: str) -> bool:
        """A user's own columns do not count."""
        cells = {field: as_text(self._sheet.columns[at][0]) for field, at in self._positions.items()}
        return all(cells.get(field, "") in ("", "Text") for field in (naming, "label")) and not any(
            map(_NUMBER.fullmatch, cells.values())
        )

    def _scale(self, field: str, like: str) -> float:
        position, wanted = self._positions[field], parse_unit(like).dimension
        text, where = self._units[position], f"{self._sheet.name}, column {self._sheet.headings[position]}"
        if like and not text:
            raise InputError(
                f"{where} has no unit; keep the row of units under the header, as it is exported"
            )
        try:
            unit = read_unit(_spelled(text, like))
        except UnitError as error:
            raise InputError(f"{where}: {error}") from None
        if unit.dimension != wanted:
            raise InputError(f"{where} must be {describe(wanted)}, but it is in {text}")
        return unit.scale


def _spelled(unit: str, like: str) -> str:
    # Among masses, these programs mean the metric ton.
    if (unit, like) == ("ton", "kg"):
        return "tonne"
    spellings = _layout()["units"] | {"Unitless": ""}
    return re.sub("[A-Za-z]+", lambda word: str(spellings.get(word[0], word[0])), unit)


def _positions(sheet: Sheet, kind: str) -> dict[str, int]:
    """Of two columns with one name the first counts, since users add theirs at the right."""
    known: dict[str, int] = {}
    for position, heading in enumerate(sheet.headings):
        for text in (heading, split_heading(heading).name):
            known.setdefault(_key(text), position)
    found = {
        field: [known[key] for key in map(_key, names) if key in known]
        for field, names in _fields(kind).items()
    }
    return {field: positions[0] for field, positions in found.items() if positions}


def _kinds_titled(title: str) -> list[str]:
    return [
        kind
        for kind, table in _layout()["tables"].items()
        if any(fnmatchcase(_key(title), _key(pattern)) for pattern in table["titles"])
    ]


def _title_in(words: Sequence[str]) -> str | None:
    return next((match[1].strip() for word in words if (match := _TITLE.match(word))), None)


def read_export(paths: Sequence[Path], reading: Reading, findings: Findings) -> Export:
    headings = {
        _key(name) for kind in _layout()["tables"] for names in _fields(kind).values() for name in names
    }
    reading = replace(
        reading,
        is_known=lambda text: bool({_key(text), _key(split_heading(text).name)} & headings),
        holds_numbers=lambda text: _key(split_heading(text).name) in _NUMERIC,
    )
    export: Export = {kind: [] for kind in _layout()["tables"]}
    for path in paths:
        count = sum(map(len, export.values()))
        for sheet in _sheets(path, reading):
            if found := _recognised(sheet, findings):
                export[found[0]].append(Table(sheet, *found, findings))
        if count == sum(map(len, export.values())):
            raise InputError(
                f"{path} has no table of ETABS or SAP2000 that can be imported; for a table of your own,"
                " name its columns under `columns` in a project file"
            )
    return export


def _sheets(path: Path, reading: Reading) -> Iterator[Sheet]:
    if not is_workbook(path):
        yield replace(read_sheet(path, reading), tab=path.stem)
        return
    for tab in open_workbook(path):
        title = _title_in(tab.first_words())
        if (title is None or _kinds_titled(title)) and (sheet := tab.read(reading)):
            yield sheet


def _recognised(sheet: Sheet, findings: Findings) -> tuple[str, str] | None:
    """The kind and the title. Without a title, it goes by the sheet's or file's name, or its headings."""
    title = _title_in([word for row in sheet.title for word in row])
    kinds = _kinds_titled(title or sheet.tab)

    def lacking(kind: str) -> list[str]:
        found = set(_positions(sheet, kind))
        found |= {"name"} if "label" in found else set()
        return [_fields(kind)[field][0] for field in _layout()["tables"][kind]["needs"] if field not in found]

    if title is None and (not kinds or lacking(kinds[0])):
        kinds = [
            kind for kind in ("forces", "assignments", "drifts", "concrete") if not lacking(kind)
        ] or kinds
        if not kinds:
            findings.add("unknown_sheet", table=sheet.name)
    if kinds:
        _refuse_a_second_table(sheet)
    if kinds and lacking(kinds[0]):
        if kinds[0] == "forces":
            raise InputError(f"{sheet.name} has no column {lacking(kinds[0])[0]}")
        findings.add("column_absent", table=sheet.name, column=lacking(kinds[0])[0])
        return None
    for remark in sheet.remarks:
        findings.add("remark", text=remark)
    return (kinds[0], title or sheet.tab) if kinds else None


def _refuse_a_second_table(sheet: Sheet) -> None:
    """Its rows would be read in the columns and units of the first."""
    repeats, starts = np.zeros(len(sheet.row_numbers)), []
    for heading, column in zip(sheet.headings, sheet.columns, strict=True):
        for word in written(column):
            if word.startswith("TABLE:"):
                starts.append(as_texts(column).index(as_text(word)))
            elif word and word == heading:
                repeats += as_texts(column).equal_to(as_text(word))
    rows = [sheet.row_numbers[at] for at in (*starts, *np.flatnonzero(repeats > 1).tolist())]
    if rows or sum(word.startswith("TABLE:") for row in sheet.title for word in row) > 1:
        where = f", the second from row {min(rows)}" if rows else ""
        raise InputError(f"{sheet.name} holds several tables{where}; give each a sheet or a file of its own")


def by_name(
    tables: Sequence[Table], key: str, texts: Sequence[str] = (), **numbers: str
) -> dict[str, dict[str, Any]]:
    """Merges what several tables say of each name. Two that disagree are not of one model."""
    merged: dict[str, dict[str, Any]] = {}
    for table in tables:
        names = table.names() if key == "name" else table.texts(key)
        for name, record in zip(names, table.records(texts, numbers), strict=True):
            known = merged.setdefault(name, {})
            for field, value in record.items():
                old = known.setdefault(field, value)
                differs = (
                    old != value
                    if isinstance(value, str)
                    else field != "at" and abs(old - value) > 0.005 * abs(old)
                )
                if differs:
                    place = table.place(field, record["at"][1])
                    raise InputError(
                        f"{place['table']}, row {place['row']}: the {place['column']} of {name}"
                        " differs from an earlier row; import one model at a time"
                    )
    return merged


def unique_names(tables: Iterable[Table]) -> dict[str, str]:
    """Of the members, by storey and label."""
    found, labels = {}, dict[str, str]()
    for table in tables:
        for name, story, label in dict.fromkeys(
            zip(*map(table.texts, ("name", "story", "label")), strict=True)
        ):
            if name and label:
                if labels.setdefault(name, label) != label:
                    raise InputError(
                        f"the unique name {name} is that of both {labels[name]} and {label}; import one model"
                        " at a time"
                    )
                found[place_of(story, label)] = name
    return found
