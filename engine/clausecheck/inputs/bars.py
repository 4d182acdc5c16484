"""Round bars as drawings write them: `3Ø20`, `2T16+1T20`, `4#8`."""

import math
import re
import tomllib
from functools import cache
from typing import NamedTuple

from clausecheck.base.errors import InputError
from clausecheck.base.files import SHIPPED_RULES
from clausecheck.base.spelling import join_words
from clausecheck.inputs.numerals import read_numeral
from clausecheck.units import Dimension, parse_unit

_GROUP = re.compile(
    r"(?:(?P<count>[0-9]{1,3})\s*[-x×]?\s*)?"
    r"(?:(?:[ØøΦφϕɸ∅⌀Фф\uf046\uf066TtD]|[Pp]hi|PHI)\s*(?P<diameter>[0-9]{1,2}(?:\.[0-9]+)?)|(?P<name>#\s*[0-9]{1,2}))"
    r"(?:\s*@\s*(?P<spacing>.+))?"
)
_ONE_BAR = re.compile(r"\bone (\w+ )?bar\b")
_LARGEST_DIAMETER = 60


class _Bar(NamedTuple):
    diameter: float
    area: float


def read_bars(text: str, wanted: Dimension, label: str = "") -> float | None:
    """The diameter or the area, in base units. None if the text does not describe bars."""
    groups = [match for part in text.split("+") if (match := _GROUP.fullmatch(part.strip()))]
    if len(groups) <= text.count("+"):
        return None
    length = parse_unit("mm").dimension
    spaced = [group for group in groups if group["spacing"]]
    if _ONE_BAR.search(label) and sum(int(group["count"] or 1) for group in groups) > 1:
        raise InputError("this is the size of one bar; write it without a count: Ø20")
    if wanted == length * length and not spaced:
        return sum(int(group["count"] or 1) * _bar(group).area for group in groups)
    if wanted == length and len(groups) == 1 and not (spaced or groups[0]["count"]):
        return _bar(groups[0]).diameter
    if wanted == length * length:
        raise InputError("an area takes bars without their spacing, with every leg counted: 2Ø10")
    if wanted == length:
        raise InputError("a length takes the size of one bar, without a count or a spacing: Ø20")
    raise InputError("bars can be given only for an area or a diameter")


def _bar(group: re.Match[str]) -> _Bar:
    if group["diameter"]:
        diameter = float(group["diameter"])
        if not 0 < diameter <= _LARGEST_DIAMETER:
            raise InputError(f"a bar's diameter is in mm, and at most {_LARGEST_DIAMETER}")
        return _Bar(diameter, math.pi * diameter**2 / 4)
    name = group["name"].replace(" ", "")
    if name not in _named_bars():
        raise InputError(f"there is no bar {name}; the sizes are {join_words(_named_bars())}")
    return _named_bars()[name]


@cache
def _named_bars() -> dict[str, _Bar]:
    def size(text: str) -> float:
        number = read_numeral(text)
        return number.value * parse_unit(number.unit).scale

    listed = tomllib.loads((SHIPPED_RULES / "bar_sizes.toml").read_text("utf-8"))
    return {name: _Bar(size(bar["diameter"]), size(bar["area"])) for name, bar in listed.items()}
