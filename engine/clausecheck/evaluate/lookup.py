"""Reads a table at each row's keys. Nothing is extrapolated: beyond its rows, a table has no value."""

import itertools
import math
from functools import lru_cache

import numpy as np

from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.frame import Chunk
from clausecheck.evaluate.notes import Signal, joined
from clausecheck.evaluate.tolerance import at_most
from clausecheck.model.program import TOLERANCE, Node, TableKey
from clausecheck.model.ruleset import CompiledRuleset

Corner = tuple[Array, Array]
"""A position on one axis of the grid, and its weight."""


def lookup(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    ruleset = chunk.plan.ruleset
    keys = ruleset.program.tables[node.name].keys
    cells = _cells(ruleset, node.name, int(node.number))
    located = [locate(key, np.asarray(arg.values, np.float64)) for key, arg in zip(keys, args, strict=True)]
    values: Array = np.float64(0)
    for corner in itertools.product(*(corners for corners, _ in located)):
        weight = math.prod(weight for _, weight in corner)
        values = values + np.where(weight == 0, 0.0, weight * cells[tuple(at for at, _ in corner)])
    for _, found in located:
        values = np.where(found, values, np.nan)
    notes = chunk.undefined_where(np.isnan(values), index, joined(*(arg.notes for arg in args)))
    is_boolean = list(ruleset.functions[node.name].results.values())[int(node.number)].kind == "boolean"
    return Signal(values == 1 if is_boolean else values, notes)


@lru_cache(maxsize=512)
def _cells(ruleset: CompiledRuleset, name: str, column: int) -> Array:
    table = ruleset.program.tables[name]
    cells = np.array([*table.columns[column], None], np.float64)
    return cells[list(table.grid)].reshape([key.size for key in table.keys])


def locate(key: TableKey, x: Array) -> tuple[list[Corner], Array]:
    """The one or two positions that each value falls on, and whether it lies within the table."""
    points = np.array(key.points)
    above = np.searchsorted(points, x - TOLERANCE * abs(x))
    nearest = np.minimum(above, len(points) - 1)
    on_point = (above < len(points)) & at_most(points[nearest], x)
    if key.match == "exact":
        return [(nearest, 1.0)], on_point
    if key.match == "banded":
        return [(2 * above + on_point, 1.0)], np.isfinite(x)
    below = np.maximum(nearest - 1, 0)
    between = ~on_point & (above > 0) & (above < len(points))
    share = np.where(between, (x - points[below]) / (points[nearest] - points[below]), 1.0)
    return [(below, 1 - share), (nearest, share)], on_point | between
