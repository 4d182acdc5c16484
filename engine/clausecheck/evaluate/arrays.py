"""What NumPy does too, but slowly: on a scalar, in new memory, or where the rows go either way."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from clausecheck.evaluate.shelf import Shelf

Array = Any
"""A NumPy array or scalar. Rows are on the last axis, and any axis may have length 1."""

LONG = 4000
"""In fewer cells than this, Python takes more time than the work itself."""
_FEW_CODES = 24
_SCRATCH = Shelf(24_000_000)


def room_for(*operands: Array) -> Array:
    """An `out` for floats made from these, which nothing else reads. None leaves it to NumPy."""
    rows = 0
    for each in operands:
        if each.ndim > 1:
            return None
        rows = max(rows, each.size)
    return _SCRATCH.lend(rows, np.float64) if rows >= LONG else None


def some(mask: Array) -> bool:
    return bool(mask if mask.ndim == 0 else np.count_nonzero(mask))


def every(mask: Array) -> bool:
    return bool(mask if mask.ndim == 0 else np.count_nonzero(mask) == mask.size)


def both(a: Array, b: Array) -> Array:
    """a & b. NumPy takes twenty times as long when one of them is a scalar."""
    if a.ndim == 0:
        return b if a else a
    return (a if b else b) if b.ndim == 0 else a & b


def either(a: Array, b: Array) -> Array:
    if a.ndim == 0:
        return a if a else b
    return (b if b else a) if b.ndim == 0 else a | b


def selected(mask: Array, a: Array, b: Array, out: Array = None) -> Array:
    """np.where, by the bits and so without a branch for each row. `out` is used only for floats."""
    if mask.size < LONG or a.dtype != b.dtype:
        return np.where(mask, a, b)
    if out is None or out.dtype != a.dtype:
        out = np.empty(np.broadcast(mask, a, b).shape, a.dtype)
    bits = out.view(f"i{a.itemsize}")
    base = np.asarray(b).view(bits.dtype)
    np.bitwise_xor(np.asarray(a).view(bits.dtype), base, out=bits)
    bits &= np.negative(mask.view(np.int8))
    bits ^= base
    return out


def codes_in(codes: Array, count: int) -> list[int]:
    """Which of the codes below `count` occur."""
    if codes.size >= LONG and count <= _FEW_CODES and codes.itemsize == 1:
        return [code for code in range(count) if (codes == code).any()]
    return np.flatnonzero(np.bincount(codes.ravel(), minlength=count)).tolist()


def looked_up(table: Sequence[int], codes: Array, dtype: type[np.generic]) -> Array:
    """table[codes]"""
    entries = np.array(table, dtype)
    if codes.size < LONG or len(table) > _FEW_CODES or not codes.itemsize == entries.itemsize == 1:
        return entries.take(codes)
    found = np.zeros(codes.shape, np.uint8)
    for code, entry in enumerate(entries.view(np.uint8)):
        if entry:
            found |= (codes == code).view(np.uint8) * entry
    return found.view(dtype)
