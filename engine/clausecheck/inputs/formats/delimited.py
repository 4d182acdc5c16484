"""CSV and TSV. The csv module reads a short file, and whatever Polars might read otherwise than it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from clausecheck.base import progress
from clausecheck.base.errors import InputError
from clausecheck.base.files import shown_path
from clausecheck.base.storage import Growing
from clausecheck.inputs.cells import Cells, Positions, Texts
from clausecheck.inputs.formats.blocks import Part, Shape, by_polars
from clausecheck.inputs.formats.encoding import BLOCK_SIZE, find_encoding, utf8_blocks
from clausecheck.inputs.formats.layout import (
    HEAD_ROWS,
    Reading,
    Sheet,
    header_of,
    header_position,
    known_in,
    numbered,
    title_of,
)
from clausecheck.inputs.numerals import Mark
from clausecheck.inputs.values import is_blank

SHORT_FILE = 300_000
"""In bytes. Up to this size, the csv module is done before Polars is imported."""
_HEAD_SIZE = 2**19
_SEPARATORS = ",;\t|؛"
"""The last is what Windows lists with, in Persian."""


def read_delimited(path: Path, reading: Reading) -> Sheet:
    encoding, remarks = find_encoding(path, reading.encoding)
    try:
        return _read(path, reading, encoding, remarks, careful=reading.decimal == "comma")
    except _HastyError:
        return _read(path, reading, encoding, remarks, careful=True)


class _HastyError(Exception):
    """Polars took 1.250 for a decimal, and a comma further down may make it 1250."""


class _OpenQuoteError(InputError):
    """A block ends within a quoted cell."""


def _read(path: Path, reading: Reading, encoding: str, remarks: list[str], careful: bool) -> Sheet:
    name, size = shown_path(path), path.stat().st_size
    blocks = _whole_lines(utf8_blocks(path, encoding))
    first = next(blocks, b"")
    separator, head, lengths = _head(first, name, reading)
    at, headings, title = header_of(head, reading)
    width = len(headings)
    span = max(width, Counter(len(row) for row in head[at:] if row).most_common(1)[0][0])
    shape = Shape(separator, headings, [reading.holds_numbers(each) for each in headings], span)
    if size <= SHORT_FILE:
        part = _by_csv_module(b"".join([first[lengths[at] :], *blocks]), shape, name, at + 1)
        columns, rows, broken = part.columns, part.rows + at + 2, part.broken
    else:
        # A row of units goes apart, or Polars would read a whole block as text.
        cut = lengths[min(at + 2, len(lengths) - 1)]
        table, done = _Table(name, shape, at + 1, careful), 0
        for block in chain([first[lengths[at] : cut], first[cut:]], blocks):
            table.read(block)
            progress.advance(name, done := done + len(block), size)
        columns, rows, broken = table.columns(), table.rows.whole(), table.broken
    return Sheet(
        name, headings, columns, numbered(rows), broken, title, "", reading.decimal, remarks, separator
    )


def _whole_lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    held = next(blocks, b"")
    for block in blocks:
        cut = held.rfind(b"\n") + 1
        if cut:
            yield held[:cut]
        held = held[cut:] + block
    yield held


def _head(data: bytes, name: str, reading: Reading) -> tuple[str, list[list[str]], list[int]]:
    """The separator, the first rows, and the number of bytes up to the end of each."""
    lines = data[:_HEAD_SIZE].splitlines(keepends=True)
    if data.isspace() or all(
        is_blank(re.sub("[,;|؛]", "", line.decode("utf-8", "ignore"))) for line in lines
    ):
        raise InputError(f"{name} is empty")
    if re.search(rb"[\x01-\x08\x0e-\x19]", lines[0]) or not lines[0].strip(b"\0"):
        raise InputError(f"{name} is not a text file; it may be damaged, or have the wrong extension")
    declared = re.fullmatch(r'"?sep=([ -~\t؛])"?[,;\s]*', lines[0].decode("utf-8", "ignore"), re.IGNORECASE)
    found = []
    for separator in declared[1] if declared else _SEPARATORS:
        reader = _reader((line.decode("utf-8", "ignore") for line in lines), separator, strict=False)
        rows: list[list[str]] = []
        ends, filled = [], 0
        try:
            for row in reader:
                rows.append([] if declared and not rows else row)
                ends.append(reader.line_num)
                if (filled := filled + (not all(map(is_blank, row)))) == HEAD_ROWS:
                    break
        except csv.Error as error:
            raise InputError(f"{name}, line {reader.line_num}: this is not valid CSV ({error})") from None
        if not title_of(rows):
            raise InputError(f"{name} is empty")
        header = rows[header_position(rows, reading)]
        alike = sum(len(row) == len(header) for row in rows) if len(header) > 1 else 0
        found.append(((known_in(header, reading), alike, len(header)), separator, rows, ends))
    _, separator, rows, ends = max(found, key=lambda each: each[0])
    lengths = np.cumsum([len(line) for line in islice(lines, ends[-1])])
    return separator, rows, lengths[np.array(ends) - 1].tolist()


def _reader(lines: Any, separator: str, strict: bool = True) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _by_csv_module(block: bytes, shape: Shape, name: str, rows_above: int) -> Part:
    records: list[list[str]] = []
    try:
        records.extend(_reader(io.StringIO(block.decode(), newline=""), shape.separator))
    except csv.Error as error:
        where = f"{name}, row {rows_above + len(records) + 1}"
        if "end of data" in str(error) or "field limit" in str(error):
            raise _OpenQuoteError(f"{where}: a quote is not closed, so the file may be cut short") from None
        raise InputError(f"{where}: this is not valid CSV ({error})") from None
    if b'"' in block:
        _refuse_swallowed_rows(records, shape, name, rows_above)
    kept = [at for at, row in enumerate(records) if not all(map(is_blank, row))]
    body, width = [records[at] for at in kept], len(shape.headings)
    named = max(at for at, heading in enumerate(shape.headings, 1) if not is_blank(heading))
    # An unquoted decimal comma moves the later cells along, and the one pushed out may be blank.
    longest = shape.span if shape.separator == "," else np.inf
    broken = {
        position: f"the row has {len(row)} cells, and the header has {width}"
        for position, row in enumerate(body)
        if not named <= len(row) <= longest or not all(map(is_blank, row[width:]))
    }
    columns: list[Sequence[Any]] = [[row[i] if i < len(row) else "" for row in body] for i in range(width)]
    return Part(columns, np.array(kept, np.int32), len(records), broken)


def _refuse_swallowed_rows(records: list[list[str]], shape: Shape, name: str, rows_above: int) -> None:
    """Two ditto marks, or a stray quote and a sign for inches, make one cell of the rows between them."""
    for number, row in enumerate(records, rows_above + 1):
        for at, cell in enumerate(row):
            if shape.separator in cell and len(lines := re.split("\r\n?|\n", cell)) > 1:
                first, last = (line.count(shape.separator) for line in (lines[0], lines[-1]))
                if at + first + 1 == last + len(row) - at == shape.span > 2:
                    raise InputError(
                        f"{name}, row {number}: a stray quote makes one cell of the rows after it; remove it"
                    )


class _Table:
    """Gathers the parts of a long file."""

    def __init__(self, name: str, shape: Shape, rows_above: int, careful: bool) -> None:
        self._name, self._shape, self._height, self._careful = name, shape, rows_above, careful
        self._is_hasty, self._held = False, b""
        self.rows = Growing(np.int32)
        self.broken: dict[int, str] = {}
        self._numbers = {at: Growing(np.float64) for at, is_numeric in enumerate(shape.numeric) if is_numeric}
        self._at: dict[int, list[Positions]] = {at: [] for at in self._numbers}
        self._marks: dict[int, frozenset[Mark]] = dict.fromkeys(self._numbers, frozenset())
        self._texts: list[list[Texts]] = [[] for _ in shape.numeric]

    def read(self, block: bytes) -> None:
        block, self._held = self._held + block, b""
        part = by_polars(block, self._shape, self._careful)
        self._is_hasty |= part is not None and not self._careful
        try:
            self._add(part or _by_csv_module(block, self._shape, self._name, self._height))
        except _OpenQuoteError:
            if len(block) > 4 * BLOCK_SIZE + csv.field_size_limit():
                raise
            self._held = block
        if self._is_hasty and self._careful:
            raise _HastyError

    def _add(self, part: Part) -> None:
        start = self.rows.length
        for at, column in enumerate(part.columns):
            if at in self._numbers:
                cells = column if isinstance(column, Cells) else Cells.of_texts(column)
                self._numbers[at].extend(cells.numbers)
                self._at[at].append(cells.at + start)
                self._marks[at] |= cells.marks
                column = cells.texts
                self._careful |= "comma" in cells.marks or any(
                    re.search(r"\d[,،，]\d|,\d|\.\d+\.", word) for word in column.words
                )
            self._texts[at].append(column if isinstance(column, Texts) else Texts.of(column))
        self.broken |= {start + position: why for position, why in part.broken.items()}
        self.rows.extend(part.rows + (self._height + 1))
        self._height += part.height

    def columns(self) -> list[Sequence[Any]]:
        self._add(_by_csv_module(self._held, self._shape, self._name, self._height))
        return [
            Cells(self._numbers[at].whole(), np.concatenate(self._at[at]), texts, self._marks[at])
            if at in self._numbers
            else texts
            for at, texts in enumerate(map(Texts.joined, self._texts))
        ]
