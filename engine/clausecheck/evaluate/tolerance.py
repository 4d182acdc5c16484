"""Every comparison and rounding, with the one tolerance that they share."""

from collections.abc import Callable

import numpy as np

from clausecheck.evaluate.arrays import Array, room_for
from clausecheck.model.program import TOLERANCE


def at_most(a: Array, b: Array) -> Array:
    # The margin goes on the smaller array, which is often a constant.
    if getattr(a, "size", 1) < getattr(b, "size", 1):
        return _widened(a, -TOLERANCE) <= b
    return a <= _widened(b, TOLERANCE)


def _widened(x: Array, share: float) -> Array:
    """Moved by a share of its size. Most columns have no negative number, and take one pass."""
    if not isinstance(x, np.ndarray):
        return x * (1 + share if x >= 0 else 1 - share)
    if np.minimum.reduce(x, None, initial=0) >= 0:
        return np.multiply(x, 1 + share, out=room_for(x))
    return (np.maximum if share > 0 else np.minimum)(x * (1 + share), x * (1 - share))


def equal(a: Array, b: Array) -> Array:
    return a == b if a.dtype == np.bool_ else at_most(a, b) & at_most(b, a)


COMPARISONS: dict[str, Callable[[Array, Array], Array]] = {
    "<=": at_most,
    ">=": lambda a, b: at_most(b, a),
    "<": lambda a, b: ~at_most(b, a),
    ">": lambda a, b: ~at_most(a, b),
    "==": equal,
    "!=": lambda a, b: ~equal(a, b),
}


def snapped(x: Array) -> Array:
    """The whole number that x equals within the tolerance, or else x."""
    whole = np.rint(x)
    return np.where(equal(x, whole), whole, x)
