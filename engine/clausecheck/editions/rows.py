"""The rows in which two versions of a table differ."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from clausecheck.language.tables import Limits, TableContent, TableRow
from clausecheck.model.ruleset import Constant

_MOST_KEYS = 40


def differing_rows(old: TableContent, new: TableContent) -> tuple[list[TableRow], list[TableRow]]:
    """Those that only the old has, and those that only the new has."""
    before, after = ({_content(table, row): row for row in table.rows} for table in (old, new))
    return [before[k] for k in before if k not in after], [after[k] for k in after if k not in before]


def _content(table: TableContent, row: TableRow) -> tuple[Any, ...]:
    def plain(part: Any) -> Any:
        """A number may have gone through other units."""
        if isinstance(part, tuple):
            return frozenset((op, plain(bound)) for op, bound in part)
        return float(f"{part:.12g}") if isinstance(part, float) else part

    return *map(plain, row.keys), frozenset(zip(table.columns, map(plain, row.cells), strict=True))


def keys_worth_trying(old: TableContent, new: TableContent) -> Iterator[tuple[Constant, ...]]:
    """Samples seldom hit one row of a large table."""
    for rows in differing_rows(old, new):
        yield from islice((keys for row in rows for keys in product(*map(_within, row.keys))), _MOST_KEYS)


def _within(key: Constant | Limits) -> list[Constant]:
    if not isinstance(key, tuple):
        return [key]
    ends = [bound for _, bound in key]
    return [*ends, sum(ends) / 2] if len(ends) == 2 else [ends[0], ends[0] * 0.99, ends[0] * 1.01]
