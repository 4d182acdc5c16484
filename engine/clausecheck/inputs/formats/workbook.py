"""Excel workbooks, old and new."""

import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clausecheck.base.errors import InputError
from clausecheck.base.files import read_bytes, shown_path
from clausecheck.inputs.cells import Cells, Texts, as_text
from clausecheck.inputs.formats.layout import (
    HEAD_ROWS,
    Reading,
    Sheet,
    filled_rows,
    header_of,
    numbered,
    only_rows,
)
from clausecheck.inputs.formats.package import LARGEST_WORKBOOK, Oddities, Package, as_shown
from clausecheck.model.batch import Floats

GUIDE_PREFIX = "ⓘ "
_OLD_MARK = b"\xd0\xcf\x11\xe0"
_PROTECTED = "is protected by a password; save a copy without one"


@dataclass
class _Grid:
    """The cells of a sheet from A1 on, column by column."""

    numbers: list[Floats]
    texts: list[NDArray[Any]]
    """None where a cell is blank or a number."""
    oddities: Oddities = field(default_factory=Oddities)


@dataclass(frozen=True)
class Tab:
    """A sheet that has not been read yet."""

    name: str
    is_hidden: bool
    read: Callable[[Reading], Sheet | None]
    """Gives None for an empty sheet."""
    first_words: Callable[[], list[str]]
    """The texts of its first row."""

    @property
    def is_guide(self) -> bool:
        """The notes and lists that a template comes with."""
        return self.name.startswith(GUIDE_PREFIX)


def open_workbook(path: Path) -> list[Tab]:
    name = shown_path(path)
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise InputError(f"{name} is over the limit of {LARGEST_WORKBOOK // 2**20} MB; save it as CSV")
    data = read_bytes(path)
    if data.startswith(_OLD_MARK) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{name} {_PROTECTED}")
    tabs = list((_old_tabs if data.startswith(_OLD_MARK) else _new_tabs)(data, name))
    if len(tabs) > 1:
        return tabs
    # A message need not name the only sheet.
    return [
        replace(tab, read=lambda how, tab=tab: (sheet := tab.read(how)) and replace(sheet, name=name))  # type: ignore[misc]
        for tab in tabs
    ]


def _new_tabs(data: bytes, name: str) -> Iterator[Tab]:
    package = Package(data, name)
    import fastexcel

    try:
        book = fastexcel.read_excel(data)
    except fastexcel.FastExcelError as error:
        raise InputError(f"{name} is a damaged workbook ({str(error).splitlines()[0]})") from None

    def load(tab: str, kind: Any, rows: int | None = None) -> tuple[list[Any], int]:
        try:
            sheet = book.load_sheet(tab, header_row=None, skip_rows=0, n_rows=rows, dtypes=kind)
            columns = sheet.available_columns()
            return sheet.to_polars().get_columns(), columns[0].absolute_index if columns else 0
        except fastexcel.FastExcelError as error:
            raise InputError(f"{name}, sheet {tab} is damaged ({str(error).splitlines()[0]})") from None

    def grid(tab: str) -> _Grid:
        oddities = package.oddities(tab)
        texts, skipped = load(tab, "string")
        height = len(texts[0]) if texts else 0
        found = _Grid([np.full(height, np.nan)] * skipped, [np.full(height, None)] * skipped, oddities)
        # As text a number loses digits, and as a number the text 007 loses its zeros. Only a true
        # number, or a truth value, can be read as a boolean.
        for text, number, truth in zip(texts, load(tab, "float")[0], load(tab, "boolean")[0], strict=True):
            is_number = truth.is_not_null() & ~text.is_in(["true", "false"]).fill_null(False)
            found.numbers.append(np.where(is_number.to_numpy(), number.to_numpy(), np.nan))
            found.texts.append(text.set(is_number, None).to_numpy())
        return found

    def tab_of(tab: str, is_hidden: bool) -> Tab:
        def first_words() -> list[str]:
            package.oddities(tab)
            return [as_text(column[0]) for column in load(tab, "string", 1)[0] if len(column)]

        return Tab(tab, is_hidden, lambda reading: _table(grid(tab), name, tab, reading), first_words)

    return (tab_of(*each) for each in package.hidden.items())


def _old_tabs(data: bytes, name: str) -> Iterator[Tab]:
    """With xlrd: fastexcel would give a cell in error as a blank, which takes a default."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)
    except Exception as error:  # Damage shows as any exception at all.
        cause = _PROTECTED if "encrypted" in str(error) else "is damaged or cut short, or is not a workbook"
        raise InputError(f"{name} {cause}") from None

    def text(cell: Any) -> str | None:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return as_shown(cell.value, _format_of(book, cell))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _date(cell.value, book.datemode)
        return {
            xlrd.XL_CELL_TEXT: cell.value,
            xlrd.XL_CELL_BOOLEAN: "true" if cell.value else "false",
            xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get(cell.value, "#ERROR"),
        }.get(cell.ctype)

    def grid(sheet: Any) -> _Grid:
        found = _Grid([], [], Oddities(merged=list(sheet.merged_cells)))
        for column in map(sheet.col, range(sheet.ncols)):
            texts = [text(cell) for cell in column]
            numbers = [
                cell.value if cell.ctype == xlrd.XL_CELL_NUMBER and each is None else np.nan
                for cell, each in zip(column, texts, strict=True)
            ]
            found.numbers.append(np.array(numbers, np.float64))
            found.texts.append(np.array(texts, object))
        return found

    def tab_of(sheet: Any) -> Tab:
        return Tab(
            sheet.name,
            bool(sheet.visibility),
            lambda reading: _table(grid(sheet), name, sheet.name, reading),
            lambda: list(map(as_text, sheet.row_values(0))) if sheet.nrows else [],
        )

    return map(tab_of, book.sheets())


def _format_of(book: Any, cell: Any) -> str:
    found = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return (found.format_str or "") if found else ""


def _date(days: float, mode: int) -> str:
    import xlrd

    try:
        return str(xlrd.xldate_as_datetime(days, mode))
    except (OverflowError, ValueError):
        return f"a date, day {days:.15g}"


def _table(grid: _Grid, file: str, tab: str, reading: Reading) -> Sheet | None:
    columns = _columns(grid)
    rows = filled_rows(columns)
    if not len(rows):
        return None
    head = [[column[row] for column in columns] for row in rows[:HEAD_ROWS].tolist()]
    at, headings, title = header_of(head, reading)
    if spread := _spread_texts(grid, columns, int(rows[at]), headings):
        columns = _columns(grid, spread)
    name, zeros = f"{file}, sheet {tab}", grid.oddities.doubtful_zeros
    remarks = [
        f"{name}, row {row + 1}, column {headings[column]}: this formula's 0 may never have been calculated;"
        " open the workbook in Excel and save it"
        for row, column in zeros
        if row > rows[at] and reading.is_known(headings[column])
    ]
    return Sheet(
        name,
        headings,
        only_rows(columns, rows[at + 1 :]),
        numbered(rows[at + 1 :] + 1),
        title=title,
        tab=tab,
        decimal=reading.decimal,
        remarks=remarks[:1],
    )


def _spread_texts(
    grid: _Grid, columns: list[Sequence[Any]], header: int, headings: list[str]
) -> dict[tuple[int, int], str]:
    """A text that is merged across columns of a member stands in each. Alone in its row, it is a caption."""
    spread: dict[tuple[int, int], str] = {}
    for top, bottom, left, right in grid.oddities.merged:
        if header < top < len(columns[0]) and left + 1 < min(right, len(columns)):
            text, beside = columns[left][top], [*columns[:left], *columns[right:]]
            if isinstance(text, str) and text and any(as_text(column[top]) for column in beside):
                rows = range(top, min(bottom, len(columns[0])))
                named = [at for at in range(left + 1, min(right, len(columns))) if headings[at]]
                spread |= {(row, at): text for row in rows for at in named}
    return spread


def _columns(grid: _Grid, spread: dict[tuple[int, int], str] | None = None) -> list[Sequence[Any]]:
    """As the sheet shows them: with its errors and percentages, and a merged cell in each of its rows."""
    odd = grid.oddities
    height = max([0, *map(len, grid.numbers), *(row + 1 for row, _ in odd.faults)])
    width = max([len(grid.numbers), *(column + 1 for _, column in odd.faults)])
    numbers, texts = np.full((width, height), np.nan), np.full((width, height), None)
    for at, (own_numbers, own_texts) in enumerate(zip(grid.numbers, grid.texts, strict=True)):
        numbers[at, : len(own_numbers)], texts[at, : len(own_texts)] = own_numbers, own_texts
    for (row, column), number_format in odd.formats.items():
        is_number = row < height and column < width and not np.isnan(numbers[column, row])
        if is_number and (shown := as_shown(float(numbers[column, row]), number_format)):
            numbers[column, row], texts[column, row] = np.nan, shown
    for (row, column), fault in odd.faults.items():
        numbers[column, row], texts[column, row] = np.nan, fault
    for top, bottom, left, right in odd.merged:
        if top < height and left < width:
            numbers[left:right, top:bottom] = numbers[left, top]
            # A text across columns is a caption, unless it is a quantity.
            is_quantity = as_text(texts[left, top])[:1].isdigit()
            texts[left : right if is_quantity else left + 1, top:bottom] = texts[left, top]
    for (row, column), text in (spread or {}).items():
        texts[column, row] = text
    columns: list[Sequence[Any]] = []
    for own_numbers, own_texts in zip(numbers, texts, strict=True):
        filled = np.flatnonzero(own_texts != None)  # noqa: E711
        columns.append(Cells(own_numbers, filled, Texts.of(own_texts[filled].tolist())))
    return columns
