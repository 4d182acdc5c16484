"""Numbers as people write them: `26.2`, `26,2`, `۲۶/۲`, `1 250,5`, `7/8 in`."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from clausecheck.base.errors import InputError

Mark = Literal["point", "comma", "slash"]
MARKS: tuple[Mark, ...] = ("point", "comma", "slash")

UNSEEN = "\0\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
"""Direction marks and the like, which a spreadsheet does not show."""
EASTERN_DIGITS = "۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩"

_LATIN = str.maketrans(EASTERN_DIGITS + "０１２３４５６７８９．，،−–－", "0123456789" * 3 + ".,,---", UNSEEN)
_SPACERS = " \u00a0\u2009\u202f'’٬"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<digits>(?:[0-9]+[ -])?[0-9]+/[0-9]+|[0-9.,٫]+(?:[{_SPACERS}][0-9.,٫]+)*)"
    r"(?P<exponent>[eE][+-]?[0-9]+)?\s*(?P<unit>(?:[^\W\d_]|[%٪°\"″]|(?<=\s)1/).*)?"
)
_GROUPED_WITH_SLASH = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,٬][0-9]{3})+/")
_RATE = re.compile(r"(?<=[0-9])\s+(?=1/[^\W\d])")
_DOUBTFUL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SIGNS: dict[str, Mark] = {".": "point", ",": "comma"}
_INCHES = ("in", "inch")
_RULER_DIVISIONS = (2, 4, 8, 16, 32, 64)
_HOW_TO_SETTLE = 'write it plainly, or settle it for a table with --decimal {} (decimal = "{}" in a project)'


class Notation(NamedTuple):
    """How a file writes its decimals."""

    marks: frozenset[Mark] = frozenset()
    is_stated: bool = False
    """By the user. Otherwise `marks` are those that the file's other cells leave no doubt about."""


class Numeral(NamedTuple):
    value: float
    unit: str = ""
    shows: Mark | None = None
    """The decimal mark that this number is evidence of."""
    was_doubtful: bool = False


class DoubtfulError(InputError):
    """A number has two readings."""


def notation_of(texts: Iterable[str], known: Iterable[Mark] = ()) -> Notation:
    marks = set(known)
    for text in texts:
        try:
            if not text.isdigit() and (shown := read_numeral(text).shows):
                marks.add(shown)
        except InputError:
            continue
    return Notation(frozenset(marks))


def read_numeral(text: str, notation: Notation = Notation(), unit: str = "") -> Numeral:  # noqa: B008
    """`unit` is that of the column, for a number that names none."""
    written, *rate = _RATE.split(text.translate(_LATIN).strip(), maxsplit=1)
    # Typed from right to left, or in a Persian number format, the sign comes last.
    written = re.sub(r"^([0-9][^-]*(?<=[0-9]))-$", r"-\1", written) if written.endswith("-") else written
    if grouped := _GROUPED_WITH_SLASH.match(written):
        written = re.sub("[,٬]", "", grouped[0]) + written[grouped.end() :]
    match = _NUMBER.fullmatch(written)
    if match is None or (rate and match["unit"]) or len(written) > 400:
        raise InputError("it is not a number")
    own_unit = "in" if match["unit"] in ('"', "″") else match["unit"] or "".join(rate)
    digits, exponent = match["digits"], match["exponent"] or ""
    if "/" in digits and not exponent:
        is_eastern = any(digit in EASTERN_DIGITS for digit in text)
        found = _with_slash(digits, notation, is_eastern, (own_unit or unit) in _INCHES)
    else:
        found = _with_separators(digits, exponent, notation)
    return found._replace(value=-found.value if match["sign"] == "-" else found.value, unit=own_unit)


def _with_separators(digits: str, exponent: str, notation: Notation) -> Numeral:
    if _DOUBTFUL.fullmatch(digits) and not exponent:
        return _doubtful(digits, notation)
    for decimal, grouping in ((".", "," + _SPACERS), (",", "." + _SPACERS), ("٫", "," + _SPACERS)):
        whole, mark, fraction = digits.partition(decimal)
        is_grouped = re.fullmatch(rf"[1-9][0-9]{{0,2}}([{grouping}])[0-9]{{3}}(?:\1[0-9]{{3}})*", whole)
        if (is_grouped or re.fullmatch("[0-9]*", whole)) and re.fullmatch("[0-9]*", fraction):
            if not (fraction or (whole and mark != ",")):
                break
            is_telling = mark or (is_grouped and is_grouped[1] in _SIGNS)
            number = float(f"{re.sub('[^0-9]', '', whole)}.{fraction}{exponent}")
            return Numeral(number, shows=_SIGNS.get(decimal) if is_telling else None)
    raise InputError("it is not a number")


def _doubtful(digits: str, notation: Notation) -> Numeral:
    own, marks = _SIGNS[digits[-4]], notation.marks & {"point", "comma"}
    as_decimal, as_thousands = float(digits.replace(",", ".")), float(digits[:-4] + digits[-3:])
    if own == "point" and marks != {"comma"}:
        return Numeral(as_decimal)
    if len(marks) == 1 or notation.is_stated:
        return Numeral(as_decimal if own in marks else as_thousands, was_doubtful=True)
    how = _HOW_TO_SETTLE.format("comma or --decimal point", "comma")
    raise DoubtfulError(f"it could be {as_decimal:g} or {as_thousands:g}; {how}")


def _with_slash(digits: str, notation: Notation, is_eastern: bool, is_inches: bool) -> Numeral:
    """Persian writes its decimal mark as a slash, and inches come in halves, quarters and eighths."""
    *whole, above, below = re.split("[ /-]", digits)
    is_proper = 0 < int(above) < int(below) and below[0] != "0"
    on_ruler = is_inches and is_proper and int(below) in _RULER_DIVISIONS
    fraction = sum(map(float, whole)) + int(above) / int(below) if is_proper else 0.0
    decimal, by_slash = float(f"{above}.{below}"), "slash" in notation.marks
    if whole:
        if not is_proper or (is_eastern and not is_inches):
            raise InputError("it is not a number")
        return Numeral(fraction)
    if on_ruler and not is_eastern:
        return Numeral(fraction)
    if (is_eastern and not on_ruler) or (int(above) == 0 and int(below) > 0):
        return Numeral(decimal, shows="slash")
    if by_slash and (notation.is_stated or not on_ruler):
        return Numeral(decimal, was_doubtful=True)
    if notation.is_stated and is_proper:
        return Numeral(fraction, was_doubtful=True)
    how = _HOW_TO_SETTLE.format("slash or --decimal point" if is_proper else "slash", "slash")
    raise DoubtfulError(f"it could be {decimal:g} or a fraction; {how}")
