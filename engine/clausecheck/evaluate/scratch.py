"""Lends arrays for the values of a long chunk. New memory costs more than the arithmetic on it."""

import sys
import threading

import numpy as np

from clausecheck.evaluate.arrays import LONG, Array

_MOST_KEPT = 12


class _Shelf(threading.local):
    def __init__(self) -> None:
        self.arrays: list[Array] = []


_shelf = _Shelf()


def room_for(*operands: Array) -> Array:
    """An `out` for their result, which nothing else reads or will write to. None leaves it to NumPy."""
    rows = 0
    for each in operands:
        if each.ndim > 1:
            return None
        rows = max(rows, each.size)
    if rows < LONG:
        return None
    arrays = _shelf.arrays
    # The one lent last is the most likely to be in the processor's cache.
    for position in reversed(range(len(arrays))):
        # Every view of an array refers to it, so one that only the shelf refers to is free.
        if _references(arrays, position) == _WHEN_FREE:
            free = arrays.pop(position)
            arrays.append(free if free.size >= rows else np.empty(rows))
            return arrays[-1][:rows]
    if len(arrays) == _MOST_KEPT:
        return None
    arrays.append(np.empty(rows))
    return arrays[-1][:]


def _references(arrays: list[Array], position: int) -> int:
    return sys.getrefcount(arrays[position])


_WHEN_FREE = _references([np.empty(0)], 0)
