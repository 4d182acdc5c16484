"""Parses a block of a long text file with Polars, if the block is regular."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from clausecheck.inputs.cells import Cells, Positions, Texts, blanks
from clausecheck.inputs.formats.layout import filled_rows, only_rows
from clausecheck.inputs.numerals import EASTERN_DIGITS, Mark

if TYPE_CHECKING:
    import polars as pl

_DOUBTFUL = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_PLAIN = r"^[+-]?[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]{1,2})?$"


@dataclass
class Shape:
    separator: str
    headings: list[str]
    numeric: list[bool]
    span: int
    """The number of cells in the usual row."""


@dataclass
class Part:
    """A stretch of rows."""

    columns: list[Sequence[Any]]
    rows: Positions
    """Those that are not empty, counted from 0."""
    height: int
    broken: dict[int, str] = field(default_factory=dict)


def by_polars(block: bytes, shape: Shape, careful: bool) -> Part | None:
    """`careful` leaves each number that depends on the file's decimal mark as text."""
    import polars as pl

    if not shape.separator.isascii() or not _is_regular(block, ord(shape.separator)):
        return None
    numeric = [*shape.numeric, *[False] * (shape.span - len(shape.numeric))]
    for at_once in [False] if careful else [True, False]:
        schema = {str(at): pl.Float64 if each and at_once else pl.String for at, each in enumerate(numeric)}
        try:
            frame = pl.read_csv(block, has_header=False, separator=shape.separator, schema=schema)
        except pl.exceptions.PolarsError:
            continue
        # "NaN" is not a blank, and a message must be able to quote it.
        if all(each.is_finite().all() for each in frame if each.dtype == pl.Float64):
            break
    else:
        return None
    if frame[:, -1].has_nulls() and not _has_every_cell(block, shape):
        return None
    has_breaks = b'"' in block and np.count_nonzero(np.frombuffer(block, np.uint8)[:-1] == 10) >= frame.height
    if has_breaks and any(_may_hold_rows(each, shape) for each in frame if each.dtype == pl.String):
        return None
    columns: list[Sequence[Any]] = [
        _numbers(each) if is_numeric else Texts.of_part(each.fill_null(""))
        for each, is_numeric in zip(frame, numeric, strict=True)
    ]
    width = len(shape.headings)
    if not all(blanks(column).all() for column in columns[width:]):
        return None
    rows = filled_rows(sorted(columns, key=lambda column: not isinstance(column, Cells)))
    return Part(only_rows(columns[:width], rows), rows, frame.height)


def _is_regular(block: bytes, separator: int) -> bool:
    """Lines end alike, and quotes stand only around whole cells."""
    if not block or block[:1] in b"\r\n\xef":
        return False
    data = np.frombuffer(block, np.uint8)
    if b"\r" in block and (data.take(np.flatnonzero(data == 13) + 1, mode="clip") != 10).any():
        return False
    if b'"' not in block:
        return True
    quotes = np.flatnonzero(data == ord('"'))
    beside = data.take(np.concatenate([quotes[::2] - 1, quotes[1::2] + 1]), mode="clip")
    return len(quotes) % 2 == 0 and bool(np.isin(beside, [separator, 10, 13, ord('"')]).all())


def _may_hold_rows(cells: pl.Series, shape: Shape) -> bool:
    of_several_lines = cells.filter(cells.str.contains("\n", literal=True))
    return bool((of_several_lines.str.count_matches(shape.separator, literal=True) >= shape.span - 1).any())


def _has_every_cell(block: bytes, shape: Shape) -> bool:
    """Polars fills a short row with blanks."""
    data = np.frombuffer(block + b"\n", np.uint8)
    marks, ends = np.flatnonzero(data == ord(shape.separator)), np.flatnonzero(data == 10)
    if b'"' in block:
        quotes = np.flatnonzero(data == ord('"'))
        marks, ends = (each[np.searchsorted(quotes, each) % 2 == 0] for each in (marks, ends))
    lengths = np.diff(ends, prepend=-1) - 1 - (data[ends - 1] == 13)
    return bool(((np.diff(np.searchsorted(marks, ends), prepend=0) == shape.span - 1) | (lengths == 0)).all())


def _numbers(series: pl.Series) -> Cells:
    import polars as pl

    if series.dtype == pl.Float64:
        # The mark matters only to a file with commas, which is read again with care.
        return Cells(series.to_numpy(), np.empty(0, np.intp), Texts.of([]))
    text = series.str.strip_chars(" ")
    if text.str.contains(f"[{EASTERN_DIGITS}]").any():
        text = text.str.replace_many(list(EASTERN_DIGITS), list("0123456789" * 2))
    is_plain = text.str.contains(_PLAIN) & ~text.str.contains(_DOUBTFUL)
    numbers = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    is_plain = (is_plain & numbers.is_finite()).fill_null(False)
    signs: dict[Mark, str] = {"point": ".", "comma": ","}
    marks = [mark for mark, sign in signs.items() if (is_plain & text.str.contains(sign, literal=True)).any()]
    at = (~is_plain & series.is_not_null()).arg_true()
    return Cells(
        np.where(is_plain.to_numpy(), numbers.to_numpy(), np.nan),
        at.to_numpy().astype(np.intp),
        Texts.of(series[at]),
        frozenset(marks),
    )
