"""The rows under a header that are not members: its units, and the header or the units once more."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.inputs.cells import Cells, Texts, as_text
from clausecheck.inputs.formats.layout import Reading, Sheet, numbered, only_rows
from clausecheck.inputs.names import Heading, split_heading
from clausecheck.inputs.values import plain, read_unit
from clausecheck.units import UnitError

LABELS = ("id", "case")
_NO_UNIT = (
    *("-", "--", "–", "—", "unit", "units", "text", "number", "unitless", "yes/no", "y/n", "true/false"),
    *("واحد", "یکا", "ندارد", "بدون واحد", "بی بعد", "بدون بعد", "بله/خیر"),
)
_VALUE = re.compile(r"(?<![A-Za-z^])\d|\d\d|[TD]\d")
"""A digit that is not the power of a unit."""
_WORD = re.compile(r"\W*[^\W\d]|\W*[%٪]")
_ADVICE = "give each table a file or a sheet of its own"


def header_and_body(sheet: Sheet, reading: Reading) -> tuple[list[Heading], Sheet]:
    """The headings with their units, and the sheet with only its members."""
    return _HeaderRows(sheet, reading).split()


def second_header(row: int) -> InputError:
    return InputError(f"row {row} is a second header, and differs from the first; {_ADVICE}")


def as_unit(cell: object) -> str | None:
    """The unit that a cell states, "" if it is blank, or None if it holds anything else."""
    text = _unbracketed(cell)
    if text.casefold().strip(":").replace("\u200c", " ") in _NO_UNIT:
        return ""
    try:
        read_unit(text)
    except UnitError:
        return None
    return None if text == "1" else text


def _is_same(unit: str, other: str) -> bool:
    if not (as_unit(unit) and as_unit(other)):
        return False
    first, second = read_unit(unit), read_unit(other)
    return (first.factor, first.dimension) == (second.factor, second.dimension)


def _unbracketed(cell: object) -> str:
    text = as_text(cell)
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


class _HeaderRows:
    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        self._sheet, self._is_known = sheet, reading.is_known
        self._texts = [plain(text) for text in sheet.headings]
        self._headings = [split_heading(text) for text in sheet.headings]
        self._labels = [at for at, each in enumerate(self._headings) if each.name.casefold() in LABELS]
        self._numeric = [at for at, text in enumerate(sheet.headings) if reading.holds_numbers(text)]
        self._named = [at for at, text in enumerate(sheet.headings) if reading.is_known(text)]

    def split(self) -> tuple[list[Heading], Sheet]:
        sheet, start = self._sheet, 0
        height = len(sheet.row_numbers)
        # A heading that is merged over several rows shows in each.
        while start < height and self._is_the_header(start):
            start += 1
        unit_row = self._row(start) if start < height and self._take_units(start) else None
        start += unit_row is not None
        repeats = set()
        for row in self._rows_with_words():
            if row < start:
                continue
            if self._row(row) == unit_row or self._is_the_header(row):
                repeats.add(row)
            elif self._is_a_header(row):
                raise second_header(sheet.row_numbers[row])
            elif (units := self._units_of(row)) is not None:
                if any(unit and not _is_same(unit, self._headings[at].unit) for at, unit in enumerate(units)):
                    raise InputError(
                        f"row {sheet.row_numbers[row]} holds other units than the header; put them"
                        f" right under it, or {_ADVICE}"
                    )
                repeats.add(row)
        for row in sorted(repeats) if unit_row else ():
            if self._is_the_header(row) and row + 1 < height and row + 1 not in repeats:
                raise InputError(f"row {sheet.row_numbers[row]} is a second header, without the row of units")
        return self._headings, _without(sheet, start, sorted(repeats))

    def _row(self, row: int) -> list[str]:
        return [as_text(column[row]) for column in self._sheet.columns]

    def _is_the_header(self, row: int) -> bool:
        return self._row(row) == self._texts and row not in self._sheet.broken_rows

    def _is_a_header(self, row: int) -> bool:
        cells = self._row(row)
        names = [cells[at] for at in self._named if self._is_known(cells[at])]
        # Among numbers, a name is a bad cell that means "the same as".
        has_numbers = any(re.match(r"\W*\d", cells[at]) for at in self._numeric)
        return not has_numbers and (len(names) > 1 or any(split_heading(name).unit for name in names))

    def _take_units(self, row: int) -> bool:
        units = self._plain_units(row) or self._units_of(row)
        for position, unit in enumerate(units or ()):
            name, own = self._headings[position]
            if unit and as_unit(own) and not _is_same(unit, own):
                raise InputError(f"the column {name} has two units: {own} and {unit}")
            self._headings[position] = Heading(name, own if as_unit(own) != "" else unit)
        return units is not None

    def _own_cells(self, row: int) -> list[str]:
        return ["" if cell == text else cell for cell, text in zip(self._row(row), self._texts, strict=True)]

    def _plain_units(self, row: int) -> list[str] | None:
        """Of a row that holds nothing else. A member whose id is `m` or `N` is not such a row."""
        units = [as_unit(cell) for cell in self._own_cells(row)]
        stated = {at in self._labels for at, unit in enumerate(units) if unit}
        return [unit or "" for unit in units] if None not in units and stated == {False} else None

    def _units_of(self, row: int) -> list[str] | None:
        """Of a row that has units in place of numbers, whatever stands in the other columns."""
        cells = [_unbracketed(cell) for cell in self._own_cells(row)]
        units = {at: "" if cells[at] == "1" else as_unit(cells[at]) for at in self._numeric}
        unread = [at for at, unit in units.items() if unit is None]
        if not any(units.values()) or any(_VALUE.search(cells[at]) for at in unread):
            return None
        if any(re.search(r"\d", cells[at]) for at in self._named if at not in units):
            return None
        # What is no unit is kept, so that the message about its column can quote it.
        return [cell if at in unread else units.get(at) or "" for at, cell in enumerate(cells)]

    def _rows_with_words(self) -> list[int]:
        """Those with a name or a unit where a number should stand."""

        def is_telling(word: str) -> bool:
            return bool(_WORD.match(word) and (self._is_known(word) or as_unit(word)))

        return sorted(
            {row for at in self._numeric for row in _rows_with(self._sheet.columns[at], is_telling)}
        )


def _rows_with(column: Sequence[Any], is_wanted: Callable[[str], bool]) -> list[int]:
    if not isinstance(column, Cells | Texts):
        column = Texts.of([cell if isinstance(cell, str) else "" for cell in column])
    texts = column.texts if isinstance(column, Cells) else column
    rows = np.flatnonzero(np.fromiter(map(is_wanted, texts.words), bool)[texts.codes])
    found: list[int] = (column.at[rows] if isinstance(column, Cells) else rows).tolist()
    return found


def _without(sheet: Sheet, start: int, others: list[int]) -> Sheet:
    """Without the rows above `start`, and without the others."""
    if not (start or others):
        return sheet
    columns, numbers = [column[start:] for column in sheet.columns], sheet.row_numbers[start:]
    if others:
        kept = np.delete(np.arange(len(numbers)), np.array(others) - start)
        columns, numbers = only_rows(columns, kept), numbered(np.asarray(numbers)[kept])
    broken = {
        row - start - bisect_left(others, row): why
        for row, why in sheet.broken_rows.items()
        if row >= start and row not in others
    }
    return replace(sheet, columns=columns, row_numbers=numbers, broken_rows=broken)
