"""What each row's value rests on, as a set of bits. The ledger says what the bits mean.

Most columns have the same notes in every row, and then they are one integer and cost nothing.
Otherwise each row holds a small code for one of the few distinct sets.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clausecheck.evaluate.arrays import Array, both, codes_in, looked_up, selected

_MOST_LOOSE_SETS = 32


class Varying(NamedTuple):
    codes: Array
    sets: tuple[int, ...]


Notes = int | Varying


class Signal(NamedTuple):
    """The value of one node. Where the notes block a row, its value is filler."""

    values: Array
    notes: Notes


def having(notes: Notes, mask: int) -> Array:
    """True in the rows that have any bit of the mask."""
    if isinstance(notes, int):
        return np.True_ if notes & mask else np.False_
    found = [bool(each & mask) for each in notes.sets]
    return np.bool_(found[0]) if len(set(found)) == 1 else looked_up(found, notes.codes, np.bool_)


def mapped(notes: Notes, change: Callable[[int], int]) -> Notes:
    return change(notes) if isinstance(notes, int) else _tidy(notes.codes, [change(s) for s in notes.sets])


def joined(first: Notes, *others: Notes) -> Notes:
    for other in others:
        if isinstance(first, int) and isinstance(other, int):
            first |= other
        elif other and other is not first:
            first = combined(first, other, operator.or_) if first else other
    return first


def combined(a: Notes, b: Notes, merge: Callable[[int, int], int]) -> Notes:
    if isinstance(a, int):
        return mapped(b, lambda each: merge(a, each))
    if isinstance(b, int):
        return mapped(a, lambda each: merge(each, b))
    if a.codes is b.codes:
        return _tidy(a.codes, [merge(x, y) for x, y in zip(a.sets, b.sets, strict=True)])
    width, count = len(b.sets), len(a.sets) * len(b.sets)
    if count <= _MOST_LOOSE_SETS:
        merged = [[merge(x, y) for y in b.sets] for x in a.sets]
        # Most often one of the two adds nothing that varies.
        if all(len(set(row)) == 1 for row in merged):
            return _tidy(a.codes, [row[0] for row in merged])
        if all(row == merged[0] for row in merged):
            return _tidy(b.codes, merged[0])
    codes = _typed(a.codes, count) * width + _typed(b.codes, count)
    return _compact(codes, count, lambda code: merge(a.sets[code // width], b.sets[code % width]))


def chosen(condition: Array, if_true: Notes, if_false: Notes) -> Notes:
    if condition.size == 1:
        return if_true if condition.item() else if_false
    if if_true is if_false or (
        isinstance(if_true, int) and isinstance(if_false, int) and if_true == if_false
    ):
        return if_true
    if (count := np.count_nonzero(condition)) in (0, condition.size):
        return if_true if count else if_false
    if isinstance(if_true, int) and isinstance(if_false, int):
        return _tidy(condition.view(np.uint8), [if_false, if_true])
    (yes, yes_sets), (no, no_sets) = as_varying(if_true), as_varying(if_false)
    sets = no_sets + yes_sets
    codes = selected(condition, _typed(yes, len(sets)) + len(no_sets), _typed(no, len(sets)))
    return _compact(codes, len(sets), sets.__getitem__)


def gathered(notes: Notes, included: Array, spread: Callable[[Array], Array]) -> Notes:
    """The union of the notes of the included items. `spread` carries a mask along the list."""
    codes, sets = as_varying(notes)
    result: Notes = 0
    for each in set(sets) - {0}:
        has_it = looked_up([other == each for other in sets], codes, np.bool_) if len(sets) > 1 else np.True_
        result = joined(result, chosen(spread(both(included, has_it)), each, 0))
    return result


def moved(notes: Notes, move: Callable[[Array], Array]) -> Notes:
    return notes if isinstance(notes, int) else Varying(move(notes.codes), notes.sets)


def as_varying(notes: Notes) -> Varying:
    return Varying(np.uint8(0), (notes,)) if isinstance(notes, int) else notes


def _tidy(codes: Array, sets: list[int]) -> Notes:
    return sets[0] if len(set(sets)) == 1 else Varying(codes, tuple(sets))


def _compact(codes: Array, count: int, set_of: Callable[[int], int]) -> Notes:
    """Drops the sets that no row has, and merges equal ones."""
    if count > max(codes.size, 256):
        present, codes = np.unique(codes, return_inverse=True)
        return _tidy(codes, [set_of(code) for code in present.tolist()])
    distinct: dict[int, int] = {}
    renumbered = [0] * count
    for code in codes_in(codes, count):
        renumbered[code] = distinct.setdefault(set_of(code), len(distinct))
    if len(distinct) < 2:
        return next(iter(distinct), 0)
    return Varying(looked_up(renumbered, codes, _type_for(len(distinct))), tuple(distinct))


def _type_for(count: int) -> type[np.generic]:
    return np.uint8 if count < 256 else np.int64


def _typed(codes: Array, count: int) -> Array:
    """Wide enough for `count` codes."""
    return codes.astype(_type_for(count), copy=False)
