"""The items of a list, from a table of their own or from one TOML table each."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import is_one_slip_from
from clausecheck.inputs.batches import Layer, fixed_layer
from clausecheck.inputs.item_order import Item, Order, doubt_from_names, in_list_order, refuse_repeats
from clausecheck.inputs.names import split_heading, value_named
from clausecheck.inputs.sheet import Reading, Sheet
from clausecheck.inputs.tables import TableOptions, body_of, expecting, member_tables
from clausecheck.inputs.values import plain
from clausecheck.model.batch import Batch, Column
from clausecheck.model.program import MOST_ITEMS
from clausecheck.model.ruleset import CompiledRuleset

_NAME, LEVEL = "name", "level"
Mapped = Mapping[str, str | list[str]]


class Items(NamedTuple):
    names: list[str]
    layer: Layer


def given_lists(ruleset: CompiledRuleset) -> list[str]:
    return [name for name, each in ruleset.lists.items() if not each.packed_formula]


def expecting_items(reading: Reading, ruleset: CompiledRuleset, columns: Mapped) -> Reading:
    """Adds the headings that name and number the items to those that the reader of a file looks for."""
    mapped = [columns[key] for key in (_NAME, LEVEL) if key in columns]
    labels = [_NAME, LEVEL, *given_lists(ruleset), *(each for each in mapped if isinstance(each, str))]
    return expecting(reading, ruleset, _of_inputs(columns) | {"case": labels})


def list_in(sheet: Sheet, ruleset: CompiledRuleset, columns: Mapped) -> str | None:
    """The list whose items the rows are, if they are not members."""
    if "id" in columns or _heading(sheet, "id"):
        return None
    return next((name for name in given_lists(ruleset) if _heading(sheet, name, loosely=True)), None)


def items_of_sheet(
    sheet: Sheet,
    ruleset: CompiledRuleset,
    list_name: str,
    options: TableOptions,
    order: Order | None,
    warnings: list[str],
) -> Items:
    """Reads the rows as if each were a member, and then stands each column on end."""
    labels = _labels(sheet, ruleset, list_name, options.columns)
    options = TableOptions(_of_inputs(options.columns) | labels, options.ignore)
    table, *others = member_tables(sheet, ruleset, options, warnings)
    numbers = body_of(sheet, ruleset, options)[1].row_numbers
    items = [
        Item(f"{list_name} {name}", name, level if "case" in labels else "", number)
        for name, level, number in zip(table.ids, table.cases, numbers, strict=True)
    ]
    try:
        if others:
            raise InputError(f"each value of a {list_name} is mapped to one column, not to a list of them")
        if not 0 < len(items) <= MOST_ITEMS:
            raise InputError(f"it has {len(items)} rows, and a list has from 1 to {MOST_ITEMS} items")
        columns = table.batch.columns
        of_each = [name for name in columns if ruleset.values[name].lists == (list_name,)]
        layer = _of_the_member(table.batch, [name for name in columns if name not in of_each], list_name)
        for name in of_each:
            if columns[name].lengths is not None:
                raise InputError(f"a cell of {name} holds a list, but a row is one {list_name}")
        if not of_each:
            raise InputError(f"no column is a value of each {list_name}")
        rows = in_list_order(items, order)
    except InputError as error:
        raise InputError(f"{sheet.name}: {error}") from None
    layer |= {name: _on_end(columns[name], rows) for name in of_each}
    return Items([items[row].name for row in rows], layer)


def items_of_toml(
    tables: list[dict[str, Any]], ruleset: CompiledRuleset, list_name: str, source: str, warnings: list[str]
) -> Items:
    """They are in the order of the list."""
    names = [plain(str(each.get(_NAME, ""))) for each in tables]
    items = [Item(f"{list_name} {name or position}", name) for position, name in enumerate(names, 1)]
    keys = dict.fromkeys(key for each in tables for key in each if key != _NAME)
    try:
        refuse_repeats(items)
        for key in keys:
            if value_named(ruleset, split_heading(key).name).lists != (list_name,):
                raise InputError(f"{key} is not a value of each {list_name}; move it above the first of them")
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if doubt := doubt_from_names(items):
        warnings.append(f"{source}: {doubt}; they were taken in the order written, from the bottom up")
    # One item at a time first, so that a bad value is refused under the item's own name.
    for item, each in zip(items, tables, strict=True):
        fixed_layer(ruleset, {key: each[key] for key in keys if key in each}, f"{source}, {item.title}")
    return Items(
        names, fixed_layer(ruleset, {key: [each.get(key) for each in tables] for key in keys}, source)
    )


def _of_the_member(batch: Batch, names: list[str], list_name: str) -> Layer:
    """Values of the whole member. Filled in every row, one is likely a misnamed value of each item."""
    layer = {}
    for name in names:
        column = batch.columns[name]
        filled = np.flatnonzero(~np.isnan(np.atleast_2d(column.values)).all(axis=0)).tolist()
        if len(filled) > 1:
            raise InputError(
                f"{name} is not a value of each {list_name}; give it once, in one row or outside this table"
            )
        if filled or column.blank_is_missing:
            layer[name] = batch.row(filled[0] if filled else 0).columns[name]
    return layer


def _of_inputs(columns: Mapped) -> dict[str, str | list[str]]:
    return {key: each for key, each in columns.items() if key not in (_NAME, LEVEL)}


def _labels(
    sheet: Sheet, ruleset: CompiledRuleset, list_name: str, columns: Mapped
) -> dict[str, str | list[str]]:
    """The columns of names and levels, mapped as the `id` and `case` of a member table."""
    taken = [each for each in columns.values() if isinstance(each, str)]
    level = columns.get(LEVEL) or (None if LEVEL in ruleset.inputs else _heading(sheet, LEVEL, taken))
    name = (
        columns.get(_NAME)
        or _heading(sheet, list_name, taken, loosely=True)
        or _heading(sheet, _NAME, taken)
        or _heading(sheet, "id", taken)
    )
    if name:
        return {"id": name, "case": level} if level else {"id": name}
    if level:
        return {"id": level}
    raise InputError(
        f"{sheet.name}: no column names each {list_name}; call one {list_name}, or map one to {_NAME}"
    )


def _heading(sheet: Sheet, wanted: str, taken: Collection[str] = (), loosely: bool = False) -> str | None:
    """`loosely` also takes another spelling of a word, but never a column of quantities."""
    headings = [split_heading(text) for text in sheet.headings if text not in taken]
    names = [heading.name for heading in headings if not heading.unit]
    exact = [name for name in names if name.casefold() == wanted.casefold()]
    near = [name for name in names if len(name) > 3 and is_one_slip_from(name.casefold(), wanted.casefold())]
    return next(iter(exact + (near if loosely else [])), None)


def _on_end(column: Column, rows: list[int]) -> Column:
    cells = tuple(column.cell(row) for row in rows)
    whole = cells[0]._replace(row=0, text="", fault="", items=cells)
    return replace(
        column,
        values=np.asarray(column.values)[rows][:, None],
        cell=lambda row: whole,
        lengths=np.array([len(rows)], float),
    )
