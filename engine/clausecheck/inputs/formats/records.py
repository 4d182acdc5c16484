"""JSON and Parquet, whose columns have names and whose rows are numbered from 1."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from clausecheck.base import progress
from clausecheck.base.errors import InputError
from clausecheck.base.files import shown_path
from clausecheck.base.storage import stored
from clausecheck.inputs.cells import Cells, Texts
from clausecheck.inputs.formats.encoding import find_encoding, utf8_blocks
from clausecheck.inputs.formats.layout import Reading, Sheet, filled_rows, numbered, only_rows

if TYPE_CHECKING:
    import polars as pl

_ROWS_AT_ONCE = 500_000
_SHAPES = 'write a list of members, [{"id": "B1", "bw [mm]": 300}], or an object of columns'


def read_json(path: Path, reading: Reading) -> Sheet:
    name = shown_path(path)
    encoding, remarks = find_encoding(path, reading.encoding)
    content = _parse(b"".join(utf8_blocks(path, encoding)).decode(), name)
    if isinstance(content, dict):
        tables = [key for key, each in content.items() if _is_records(each) and each]
        if reading.sheet is not None and tables and reading.sheet not in tables:
            raise InputError(f"{name} has no table {reading.sheet}; it has {', '.join(tables)}")
        # An id beside the table is that of the project, if the rows have their own.
        if reading.sheet in tables or (
            len(tables) == 1 and ("id" not in content or "id" in content[tables[0]][0])
        ):
            key = reading.sheet if reading.sheet in tables else tables[0]
            if others := [other for other in content if other != key]:
                remarks.append(f"{name}: only {key} was read, and not {', '.join(others)}")
            content = content[key]
        elif len(tables) > 1:
            raise InputError(f"{name} has the tables {', '.join(tables)}; name one with --sheet")
        elif isinstance(content.get("id"), dict) and all(isinstance(each, dict) for each in content.values()):
            # As pandas writes a frame: each column is keyed by the index.
            index = dict.fromkeys(row for column in content.values() for row in column)
            content = {key: [column.get(row) for row in index] for key, column in content.items()}
        elif not (content and all(isinstance(each, list) for each in content.values())):
            content = [content]
    if _is_records(content):
        keys = dict.fromkeys(key for record in content for key in record)
        content = {key: [record.get(key) for record in content] for key in keys}
    if not isinstance(content, dict):
        raise InputError(f"{name} is not a table; {_SHAPES}")
    if len({len(each) for each in content.values()}) > 1:
        lengths = ", ".join(f"{key} has {len(each)}" for key, each in content.items())
        raise InputError(f"{name}: the columns differ in length: {lengths}")
    columns: list[Sequence[Any]] = [list(map(_cell, each)) for each in content.values()]
    return _sheet(name, list(content), columns, reading, remarks)


def _parse(text: str, name: str) -> Any:
    """One value, or one on each line."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            raise InputError(f"{name}: one object has two values for {max(keys, key=keys.count)}")
        return found

    decoder = json.JSONDecoder(object_pairs_hook=unique, parse_constant=str)
    values, at = [], 0
    try:
        while (at := json.decoder.WHITESPACE.match(text, at).end()) < len(text):  # type: ignore[attr-defined]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
        if "\\ud" in text or "\\uD" in text:
            json.dumps(values, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise InputError(f"{name} is damaged: a \\u escape in it is half of a letter") from None
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it is cut short" if is_cut else error.msg
        raise InputError(f"{name}, line {error.lineno}: this is not valid JSON ({cause})") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is not a table; {_SHAPES}") from None
    return values[0] if len(values) == 1 else values


def _is_records(content: object) -> bool:
    return isinstance(content, list) and all(isinstance(each, dict) for each in content)


def _cell(value: Any) -> Any:
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        number = value["value"]
        # With an exponent, 6.283 cannot be taken for thousands.
        exact = f"{number}e0" if isinstance(number, float) and "e" not in str(number) else number
        return None if number is None else f"{exact} {value['unit'] or ''}"
    return value


def read_parquet(path: Path, reading: Reading) -> Sheet:
    import polars as pl

    name = shown_path(path)
    columns: list[Sequence[Any]] = []
    try:
        scan = pl.scan_parquet(path.resolve(), glob=False)
        headings = scan.collect_schema().names()
        for at, heading in enumerate(headings):
            series = scan.select(pl.nth(at)).collect().to_series()
            columns.append(_column(series, reading.holds_numbers(heading)))
            progress.advance(name, at + 1, len(headings))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(f"{name} is damaged or cut short, or is not a Parquet file") from None
    return _sheet(name, headings, columns, reading, [])


def _column(series: pl.Series, holds_numbers: bool) -> Sequence[Any]:
    import polars as pl

    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration, pl.Object):
        return [_cell(each) for each in series.to_list()]
    if series.dtype.is_float() or (series.dtype.is_numeric() and holds_numbers):
        # Through text, the 26.2 of a narrow float stays 26.2.
        is_exact = series.dtype == pl.Float64 or series.dtype.is_integer()
        series = (series if is_exact else series.cast(pl.String)).cast(pl.Float64)
        at = series.is_nan().arg_true().to_numpy().astype(np.intp)
        numbers = stored([part.to_numpy() for part in series.get_chunks() or [series]])
        return Cells(numbers, at, Texts.repeated("NaN", len(at)))
    texts = series.cast(pl.String).fill_null("")
    starts = range(0, max(len(texts), 1), _ROWS_AT_ONCE)
    return Texts.joined([Texts.of_part(texts.slice(start, _ROWS_AT_ONCE)) for start in starts])


def _sheet(
    name: str, headings: list[str], columns: list[Sequence[Any]], reading: Reading, remarks: list[str]
) -> Sheet:
    if not headings:
        raise InputError(f"{name} is empty")
    rows = filled_rows(sorted(columns, key=lambda column: not isinstance(column, Cells)))
    return Sheet(
        name, headings, only_rows(columns, rows), numbered(rows + 1), decimal=reading.decimal, remarks=remarks
    )
