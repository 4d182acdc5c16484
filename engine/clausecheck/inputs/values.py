"""Reads one value as a user writes it, into the number that the program holds."""

import math
import numbers
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import did_you_mean, join_words, nearest_in_series
from clausecheck.inputs.bars import read_bars
from clausecheck.inputs.numerals import UNSEEN, Notation, read_numeral
from clausecheck.model.batch import BLANK
from clausecheck.model.ruleset import CompiledRuleset, Value
from clausecheck.units import Unit, UnitError, describe, parse_unit
from clausecheck.units.registry import named_units

_PLAIN = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩٫−يىك\u00a0", "01234567890123456789.-ییک ", UNSEEN + "\x1a")
_ARRAY = re.compile(r"\[(.*)\]\s*([^\]]*)", re.DOTALL)
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "بله", "بلی", "آری", "دارد", "درست"), 1.0) | dict.fromkeys(
    ("false", "no", "n", "0", "خیر", "نه", "ندارد", "نادرست"), 0.0
)


class NoUnitError(InputError):
    """A dimensioned number was given bare."""


def plain(text: str) -> str:
    text = text.translate(_PLAIN).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not plain(cell)
    is_nan = isinstance(cell, float | np.floating) and math.isnan(cell)
    return cell is None or is_nan or type(cell).__name__ == "NAType"


def read_unit(text: str) -> Unit:
    """Also with each name in capitals, in small letters or capitalised, as in `MM`, `kn.m` and `Kgf/Cm2`."""
    try:
        return parse_unit(text)
    except UnitError as error:
        spellings = {name.lower(): name for name in named_units()}

        def respelt(found: re.Match[str]) -> str:
            name = found[0]
            is_plain = name in (name.upper(), name.lower(), name.capitalize())
            return spellings.get(name.lower(), name) if is_plain else name

        try:
            return parse_unit(re.sub("[A-Za-z]+", respelt, text))
        except UnitError:
            raise error from None


class ValueReader:
    """Reads the cells of one input. `unit` is that of its column, for cells that name none."""

    def __init__(
        self,
        ruleset: CompiledRuleset,
        value: Value,
        unit: str | None = None,
        notation: Notation | None = None,
    ) -> None:
        self.value = value
        self.notation = notation or Notation()
        self.settled: tuple[str, float] | None = None
        """The first doubtful number that the notation settled, and how."""
        self._texts = ruleset.program.texts
        self._declared = parse_unit(value.type.unit)
        self._unit = self._suitable(unit) if unit else None

    def scale(self, unit: str = "") -> float:
        """What turns a bare number into base units."""
        stated = self._suitable(unit) if unit else self._unit
        if stated is None and self._declared.text:
            raise NoUnitError(f"{self.value.name} needs a unit, such as {self._declared.text}")
        return stated.scale if stated else 1.0

    def read(self, cell: object, unit: str = "") -> float:
        """Raises InputError with the reason if the cell is unreadable."""
        if is_blank(cell):
            return BLANK
        cell = Decimal(cell.numerator) / cell.denominator if isinstance(cell, Fraction) else cell
        is_number = isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool)
        text = f"{cell}".removesuffix(".0") if is_number else plain(str(cell))
        if self.value.type.kind == "text":
            return self._choice(text)
        if self.value.type.kind == "boolean":
            if (truth := _TRUTHS.get(text.casefold().removesuffix(".0"))) is None:
                raise InputError("write yes or no")
            return truth
        if is_number:
            number = float(text) * self.scale(unit)
        elif (bars := read_bars(text, self._declared.dimension, self.value.label.en)) is not None:
            # An area per length has the dimension of a diameter.
            if "/" in self._declared.text:
                raise InputError(
                    f"bars cannot stand for a quantity in {self._declared.text}; write the number"
                )
            return bars
        elif re.search(r"\?[\d?]", text):
            raise InputError("a sign was lost when the file was saved; save it as CSV UTF-8 or as .xlsx")
        else:
            found = read_numeral(str(cell), self.notation, unit or (self._unit.text if self._unit else ""))
            if found.was_doubtful:
                self.settled = self.settled or (text, found.value)
            number = found.value * self.scale(found.unit or unit)
        if not math.isfinite(number):
            raise InputError("it is too large a number")
        return number

    def items(self, cell: object) -> tuple[Sequence[object], str] | None:
        """The items of a cell that holds a list, and the unit written after them."""
        if isinstance(cell, str) and "[" in cell and (match := _ARRAY.fullmatch(cell.strip(UNSEEN + " "))):
            parts = (
                re.split("[;؛]" if re.search("[;؛]", match[1]) else "[,،]", match[1])
                if match[1].strip()
                else []
            )
            return [part.strip().strip("\"'") for part in parts], plain(match[2])
        return (list(cell), "") if isinstance(cell, list | tuple | np.ndarray) else None

    def _suitable(self, text: str) -> Unit:
        unit = read_unit(text)
        if unit.dimension != self._declared.dimension:
            wanted, found = describe(self._declared.dimension), describe(unit.dimension)
            is_mass = unit.dimension * parse_unit("m/s^2").dimension == self._declared.dimension
            hint = "; for kilograms of force, write kgf" if is_mass else ""
            raise InputError(f"{self.value.name} is {wanted}, but {text} is {found}{hint}")
        return unit

    @cached_property
    def _spellings(self) -> dict[str, set[str]]:
        spellings: dict[str, set[str]] = {}
        for spelling, choice in (
            {each: each for each in self.value.type.choices} | self.value.type.aliases
        ).items():
            spellings.setdefault(_folded(spelling), set()).add(choice)
        return spellings

    def _choice(self, text: str) -> float:
        choices = self.value.type.choices
        matches = {text} if text in choices else self._spellings.get(_folded(text), set())
        matches = matches or self._spellings.get(text.removesuffix(".0"), set())
        if len(matches) == 1:
            return float(self._texts.index(min(matches)))
        if matches:
            raise InputError(f"it could be {join_words(sorted(matches), 'or')}")
        listed = f"write {join_words(choices, 'or')}" if len(choices) <= 12 else "see: clausecheck rules ID"
        raise InputError(f"it is not one of the choices; {self._suggestion(text) or listed}")

    def _suggestion(self, text: str) -> str:
        """In a series of sizes the neighbours are meant, under whichever spelling was used."""
        spellings = nearest_in_series(_folded(text), self._spellings)
        sizes = list(dict.fromkeys(min(self._spellings[each]) for each in spellings))
        if len(sizes) > 3:
            return f"did you mean {join_words(sizes[:3], 'or')}?"
        return did_you_mean(text, self.value.type.choices)


def _folded(text: str) -> str:
    return re.sub(r"[\s_\u200c]|-(?!\d)|(?<=[a-z])-", "", plain(text).casefold().replace("×", "x"))
