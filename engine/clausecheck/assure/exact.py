"""The exact number that each float of a program stands for."""

import math
from decimal import Context
from fractions import Fraction

_LARGEST_PLAIN_DENOMINATOR = 100_000
_MOST_FAMILIES = 12


def simplest(value: float) -> Fraction:
    """0.85 is 17/20."""
    written = Fraction(repr(value))
    if len(str(written.numerator).rstrip("0")) <= 12:
        return written
    candidates = (written.limit_denominator(10**digits) for digits in range(1, 16))
    return next((each for each in candidates if float(each) == value), written)


class ExactNumbers:
    """No float holds a psi or a degree. Rounded one by one, 8 ksi would not be twice 4000 psi, and a
    boundary that is written twice would become two. So a long number is a plain multiple of an earlier one
    where it can be."""

    def __init__(self) -> None:
        self._families: list[Fraction] = []

    def of(self, value: float) -> Fraction:
        own = simplest(value)
        if float(f"{value:.12g}") == value or _is_plain_ratio(own):
            return own
        for unit in self._families:
            for multiple in _plain_near(Fraction(value) / unit):
                if abs(float(multiple * unit) - value) <= 2 * math.ulp(value):
                    return multiple * unit
        if len(self._families) < 2 * _MOST_FAMILIES:
            self._families += [own, 1 / own]
        return own


def _is_plain_ratio(number: Fraction) -> bool:
    return max(abs(number.numerator), number.denominator) <= _LARGEST_PLAIN_DENOMINATOR


def _plain_near(ratio: Fraction) -> list[Fraction]:
    def decimal(number: Fraction) -> Fraction:
        return Fraction(Context(11).divide(number.numerator, number.denominator))

    size = Fraction(10) ** round(math.log10(abs(ratio)))
    return [
        decimal(ratio),
        1 / decimal(1 / ratio),
        (ratio / size).limit_denominator(_LARGEST_PLAIN_DENOMINATOR) * size,
    ]
