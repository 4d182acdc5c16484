"""The bracket of a root in every row at once, narrowed by Chandrupatla's method."""

from __future__ import annotations

from copy import copy

import numpy as np

from clausecheck.evaluate.arrays import Array, both, every, selected
from clausecheck.evaluate.subsets import of_rows

PRECISION = 1e-13
_BISECT_EVERY = 4
"""Interpolation can creep along a kink, so every few steps must halve the bracket."""
_HALF = np.float64(0.5)


class Bracket:
    """a is the newest point, b the other end, and c the point dropped last."""

    def __init__(self, a: Array, at_a: Array, b: Array, at_b: Array) -> None:
        self.a, self.at_a, self.b, self.at_b, self.c, self.at_c = a, at_a, b, at_b, a, at_a
        self._width = self._earlier_width = abs(b - a)
        self._floor = self._width * PRECISION * 1e-3
        self._resolution = PRECISION * abs(a) + self._floor

    def of_rows(self, rows: Array) -> Bracket:
        few = copy(self)
        vars(few).update({name: of_rows(values, rows) for name, values in vars(self).items()})
        return few

    def is_closed(self, any_root_will_do: bool) -> Array:
        closed = self._width <= 2 * self._resolution
        return closed | (self.at_a == 0) if any_root_will_do else closed

    def best(self, is_equation: bool) -> Array:
        return selected(abs(self.at_a) <= abs(self.at_b) if is_equation else self.at_a >= 0, self.a, self.b)

    def next_point(self, step: int, active: Array) -> Array:
        a, b, c, fa, fb, fc = self.a, self.b, self.c, self.at_a, self.at_b, self.at_c
        span, rise, outer_rise = b - a, fb - fa, fb - fc
        xi, phi = span / (b - c), rise / outer_rise
        is_smooth = (phi * phi < xi) & (np.square(1 - phi) < 1 - xi)
        if step % _BISECT_EVERY == _BISECT_EVERY - 1:
            is_smooth, self._earlier_width = is_smooth & (self._width < self._earlier_width / 2), self._width
        quadratic = fa / rise * fc / outer_rise - (c - a) / span * fa / (fc - fa) * fb / outer_rise
        least = np.minimum(self._resolution / self._width, 0.5)
        x = a + np.minimum(np.maximum(selected(is_smooth, quadratic, _HALF), least), 1 - least) * span
        return x if every(active) and active.size <= x.size else selected(active, x, a)

    def narrow(self, active: Array, x: Array, gap: Array) -> None:
        crossed = both(active, (gap < 0) != (self.at_a < 0))
        self.c, self.at_c = selected(crossed, self.b, self.a), selected(crossed, self.at_b, self.at_a)
        self.b, self.at_b = selected(crossed, self.a, self.b), selected(crossed, self.at_a, self.at_b)
        if every(active):
            self.a, self.at_a = x, gap
        else:
            self.a, self.at_a = selected(active, x, self.a), selected(active, gap, self.at_a)
        self._width, self._resolution = abs(self.b - self.a), PRECISION * abs(self.a) + self._floor
