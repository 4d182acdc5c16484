"""What every reader returns, and where in a file its table begins."""

import re
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from clausecheck.inputs.cells import Positions, as_text, blanks, picked
from clausecheck.inputs.numerals import Mark
from clausecheck.inputs.values import read_unit
from clausecheck.units import UnitError

_NO_LETTER = re.compile(r"[\W\d]*")
HEAD_ROWS = 60
"""The header is looked for in this many rows."""


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: list[str]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]
    broken_rows: dict[int, str] = field(default_factory=dict)
    """By position: why no cell of the row can be trusted."""
    title: list[list[str]] = field(default_factory=list)
    """The cells that are not blank, of each row above the header."""
    tab: str = ""
    """The name of a workbook's sheet."""
    decimal: Mark | None = None
    """As the user stated it."""
    remarks: list[str] = field(default_factory=list)
    """What the user must be told about how the file was read."""
    separator: str = ","
    """Of a text file."""


@dataclass(frozen=True)
class Reading:
    """What the user has said about a file, and what its reader may expect in it."""

    sheet: str | None = None
    decimal: Mark | None = None
    encoding: str | None = None
    is_known: Callable[[str], bool] = lambda heading: False
    """Tells the header from a title, and a table from a cover sheet."""
    holds_numbers: Callable[[str], bool] = lambda heading: False
    """Lets a long file be parsed faster. Such a column does not keep the spelling of its numbers."""


class Header(NamedTuple):
    last_row: int
    headings: list[str]
    title: list[list[str]]


def known_in(row: Sequence[Any], reading: Reading) -> int:
    texts = {as_text(cell) for cell in row if isinstance(cell, str) and not _NO_LETTER.fullmatch(cell)}
    return sum(map(reading.is_known, texts))


def header_position(rows: Sequence[Sequence[Any]], reading: Reading) -> int:
    """The first row that has an id among known names; failing that, the most known names or cells."""
    known = [known_in(row, reading) for row in rows]
    for position, row in enumerate(rows):
        if known[position] > 1 and "id" in (as_text(cell).casefold() for cell in row):
            # Names of groups may stand above the names of the columns.
            return max(range(len(rows))[position : position + 2], key=known.__getitem__)
    if max(known) > 1:
        return known.index(max(known))
    filled = [sum(map(bool, map(as_text, row))) for row in rows]
    return next(
        at for at, count in enumerate(filled) if count * 2 >= max(filled) and count >= min(2, max(filled))
    )


def header_of(rows: Sequence[Sequence[Any]], reading: Reading) -> Header:
    at = header_position(rows, reading)
    for upper in (at, at - 1):
        if 0 <= upper < len(rows) - 1 and (joined := _joined(rows[upper], rows[upper + 1], reading)):
            return Header(upper + 1, joined, title_of(rows[:upper]))
    headings = list(map(as_text, rows[at]))
    # A heading that is merged with the row above shows there too.
    above = [[cell for cell, own in zip_longest(row, headings) if as_text(cell) != own] for row in rows[:at]]
    return Header(at, headings, title_of(above))


def _joined(upper: Sequence[Any], lower: Sequence[Any], reading: Reading) -> list[str] | None:
    """Of a header in two rows, where some names stand beside the groups and the others under them."""
    pairs = list(zip_longest(map(as_text, upper), map(as_text, lower), fillvalue=""))
    if any(re.match(r"\W*\d", text) for pair in pairs for text in pair):
        return None
    under_names = [below for above, below in pairs if reading.is_known(above) and below != above]
    # The s of a row of units is no name.
    under_groups = [below for above, below in pairs if below != above and not _is_unit(below)]
    if under_names and not any(under_names) and any(map(reading.is_known, under_groups)):
        return [below or (above if reading.is_known(above) else "") for above, below in pairs]
    return None


def _is_unit(text: str) -> bool:
    try:
        read_unit(text)
    except UnitError:
        return False
    return True


def title_of(rows: Sequence[Sequence[Any]]) -> list[list[str]]:
    return [cells for row in rows if (cells := list(filter(None, map(as_text, row))))]


def numbered(rows: Positions) -> Sequence[int]:
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
        return range(int(rows[0]), int(rows[-1]) + 1)
    return array("i", rows.astype(np.intc).tobytes())


def filled_rows(columns: Sequence[Sequence[Any]]) -> Positions:
    is_empty = np.ones(len(columns[0]) if columns else 0, bool)
    for column in columns:
        if is_empty.any():
            is_empty &= blanks(column)
    return np.flatnonzero(~is_empty)


def only_rows(columns: Sequence[Sequence[Any]], rows: Positions) -> list[Sequence[Any]]:
    kept = numbered(rows)
    if isinstance(kept, range):
        return [column[kept.start : kept.stop] for column in columns]
    return [picked(column, rows) for column in columns]
