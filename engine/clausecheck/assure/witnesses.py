"""Shrinks a member that shows something to round numbers, and runs it again from its printed text."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np

from clausecheck.assure.space import OTHER, VARIED, Given, Points, Slot, Space, rounded, with_other
from clausecheck.evaluate.arrays import Array

Shows = Callable[[Points], Array]
_MOST_PASSES = 8
_FEW_INPUTS = 6


@dataclass(frozen=True)
class Witness:
    given: Given
    """In the units of `units`."""
    units: dict[str, str]
    second: Given
    """For a pair: the input in which the second member differs."""
    point: Points


def find_witness(
    space: Space,
    hits: Points,
    inputs: Collection[str],
    shows: Shows,
    replays: Shows,
    is_pair: bool,
    shrink: bool = True,
    unwanted: Collection[str] = (),
) -> Witness | None:
    """`inputs` are those that the thing shown depends on. Any other is left out if it can be."""
    rows = [*range(len(space.slots)), *([OTHER] if is_pair else [])]
    hits = hits[:, :200]
    for column in np.argsort(_digits(hits[rows]).sum(axis=0), kind="stable")[:4]:
        start = hits[:, [column]]
        start[[] if is_pair else [VARIED, OTHER]] = np.nan
        points = [start]
        if shrink:
            # Typed, a list has no length without one of its inputs, so trimming can go too far.
            shrunk = _shrunk(space, start, rows, shows)
            points = [_trimmed(space, shrunk, inputs, unwanted, shows), shrunk, start]
        for point in points:
            if replays(point)[0]:
                given = space.given(point[:, 0])
                second = space.given(with_other(point)[:, 0]) if is_pair else given
                units = {name: space.inputs[name].type.unit for name in given}
                return Witness(given, units, {n: v for n, v in second.items() if v != given.get(n)}, point)
    return None


def _digits(values: Array) -> Array:
    return sum((abs(rounded(values, n) - values) > 0) * 1 for n in range(1, 13)) + (abs(values) > 0)


def _shrunk(space: Space, point: Points, rows: list[int], shows: Shows) -> Points:
    for _ in range(_MOST_PASSES):
        changes = []
        for row in rows:
            varied = int(np.nan_to_num(point[VARIED, 0]))
            is_varied = OTHER in rows and row in (OTHER, varied)
            slot = space.slots[varied if row == OTHER else row]
            changes += [([row], value) for value in _simpler(slot, point[row, 0], is_varied)]
        if not _apply_some(point := point.copy(), changes, shows):
            break
    return point


def _simpler(slot: Slot, value: float, is_varied: bool) -> Iterator[float]:
    """Values that are plainer than this one, the plainest first."""
    if math.isnan(value):
        return
    candidates = [slot.usual] if slot.usual is not None and not is_varied else []
    if not slot.choices:
        digits = np.arange(1, 13)
        unit = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits) if value else np.ones(len(digits))
        near = rounded(np.stack([value + 0 * unit, value - unit / 2, value + unit / 2], 1), digits[:, None])
        candidates += (
            [0.0, 1.0]
            if slot.low <= 1 and (slot.high < 10 or math.isinf(slot.high) or slot.is_whole)
            else [0.0]
        )
        candidates += [2.0, 3.0] if slot.is_whole and value > 3 else []
        candidates += list(dict.fromkeys(near.ravel().tolist()))
    own = _digits(np.float64(value))
    for each in candidates:
        if each == value:
            return
        is_plainer = each == slot.usual or each in (0, 1, 2, 3) or _digits(np.float64(each)) < own
        if math.isnan(each) or (
            is_plainer and slot.low <= each <= slot.high and not (slot.is_whole and each % 1)
        ):
            yield each


def _trimmed(
    space: Space, point: Points, inputs: Collection[str], unwanted: Collection[str], shows: Shows
) -> Points:
    """Leaves out what plays no part, and from a long list, what is at its default."""
    changes = []
    for name in space.inputs:
        rows = space.rows[name]
        is_usual = (len(inputs) > _FEW_INPUTS or name in unwanted) and (
            point[rows, 0] == space.slots[rows[0]].usual
        ).all()
        if (
            (name not in inputs or is_usual)
            and point[VARIED, 0] not in rows
            and not np.isnan(point[rows[0], 0])
        ):
            changes.append((rows, math.nan))
    point = point.copy()
    for _ in range(_MOST_PASSES):
        if not _apply_some(point, [c for c in changes if not np.isnan(point[c[0][0], 0])], shows):
            break
    return point


def _apply_some(point: Points, changes: list[tuple[list[int], float]], shows: Shows) -> bool:
    """Tries each change alone, and then makes as many of those that work as still work together."""
    trials = np.repeat(point, len(changes), axis=1)
    for column, (rows, value) in enumerate(changes):
        trials[rows, column] = value
    working: dict[int, tuple[list[int], float]] = {}
    for column in np.flatnonzero(shows(trials)).tolist() if changes else ():
        working.setdefault(changes[column][0][0], changes[column])
    if not working:
        return False
    trials = np.repeat(point, len(working), axis=1)
    for column, (rows, value) in enumerate(working.values()):
        trials[rows, column:] = value
    still_shown = np.flatnonzero(shows(trials))
    point[:, 0] = trials[:, still_shown[-1] if len(still_shown) else 0]
    return True
