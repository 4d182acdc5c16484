"""Keeps large arrays to lend again. New memory costs more than the arithmetic on it."""

import sys
import threading
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Shelf(threading.local):
    """Each thread has its own, of at most `most_bytes`."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._blocks: list[NDArray[np.uint8]] = []

    def lend(self, length: int, dtype: DTypeLike) -> NDArray[Any]:
        """Like np.empty. It comes back by itself, when nothing refers to it any more."""
        blocks, size = self._blocks, length * np.dtype(dtype).itemsize
        # The one lent last is the most likely to be in the processor's cache.
        for position in reversed(range(len(blocks))):
            if size <= blocks[position].size <= 2 * size and self._is_free(position):
                blocks.append(blocks.pop(position))
                return blocks[-1][:size].view(dtype)
        spare = self._most_bytes - size - sum(block.size for block in blocks)
        for position in reversed(range(len(blocks))):
            if spare < 0 and self._is_free(position):
                spare += blocks.pop(position).size
        if spare < 0:
            return np.empty(length, dtype)
        blocks.append(np.empty(size, np.uint8))
        return blocks[-1].view(dtype)

    def _is_free(self, position: int) -> bool:
        """Every view of a block refers to it."""
        return _references(self._blocks, position) == _OF_A_FREE_BLOCK


def _references(blocks: list[NDArray[np.uint8]], position: int) -> int:
    return sys.getrefcount(blocks[position])


_OF_A_FREE_BLOCK = _references([np.empty(0, np.uint8)], 0)
