"""Matches the names that users write with the inputs of a ruleset."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import is_one_slip_from, join_words, with_suggestion
from clausecheck.inputs.values import plain
from clausecheck.model.ruleset import CompiledRuleset, Value
from clausecheck.units import UnitError, parse_unit

_EXTREMES = ("max", "min", "abs", "pos", "neg", "env")


class Heading(NamedTuple):
    name: str
    unit: str = ""


def split_heading(text: str) -> Heading:
    """`Mu [kN*m]` or `Mu (kN*m)`."""
    text = " ".join(plain(text).split())
    match = re.fullmatch(r"([^\[]*?)\s*\[([^\]]*)\]", text) or re.fullmatch(r"([^(]*?)\s*\((.*)\)", text)
    return Heading(match[1], match[2].strip()) if match else Heading(text)


def find_name(name: str, known: Collection[str]) -> str | None:
    """An exact match wins. Otherwise letter case is ignored, unless that leaves a choice."""
    matches = [name] if name in known else [each for each in known if each.casefold() == name.casefold()]
    if len(matches) > 1:
        raise InputError(f"{name} could be {join_words(matches, 'or')}; write it in the same letter case")
    return matches[0] if matches else None


def value_named(ruleset: CompiledRuleset, name: str, lets_too: bool = False) -> Value:
    known = ruleset.values if lets_too or name in ruleset.values else ruleset.inputs
    if (found := find_name(name, known)) is None:
        raise InputError(
            with_suggestion(f"{ruleset.id} has no {'value' if lets_too else 'input'} {name}", name, known)
        )
    if not (lets_too or known[found].is_input):
        raise InputError(f"{name} is computed by {ruleset.id}; only eval and examples may set it")
    return known[found]


def check_names(names: Iterable[str], rulesets: Collection[CompiledRuleset]) -> None:
    known = {name for ruleset in rulesets for name in ruleset.checks}
    for name in names:
        if name not in known:
            where = join_words(sorted({ruleset.id for ruleset in rulesets}), "or")
            raise InputError(with_suggestion(f"there is no check {name} in {where}", name, known))


def match_headings(
    ruleset: CompiledRuleset, headings: Mapping[int, Heading], supplied: Collection[str]
) -> tuple[dict[str, int], list[str]]:
    """The column of each input, and the names of the columns left over.

    `supplied` are the inputs that have a value from elsewhere.
    """
    inputs, exact = ruleset.inputs, {heading.name for heading in headings.values()}
    columns: dict[str, int] = {}
    unknown: list[Heading] = []
    for position, heading in headings.items():
        name = heading.name if heading.name in ruleset.values else find_name(heading.name, inputs)
        if name is None or name not in inputs or (name != heading.name and name in exact):
            unknown.append(heading)
        elif name in columns:
            raise InputError(f"two columns give {name}; remove or rename one")
        else:
            columns[name] = position
    at_risk = [
        v for v in inputs.values() if v.has_default and v.name not in columns and v.name not in supplied
    ]
    for heading in unknown:
        if meant := [value.name for value in at_risk if looks_like(heading, value)]:
            raise InputError(
                f"the column {heading.name} looks like {join_words(meant, 'or')}, which would take its"
                " default; rename the column, map it, or ignore it"
            )
    return columns, list(dict.fromkeys(heading.name for heading in unknown))


def looks_like(heading: Heading, value: Value) -> bool:
    try:
        if heading.unit and parse_unit(heading.unit).dimension != parse_unit(value.type.unit).dimension:
            return False
    except UnitError:
        pass
    written, name = (re.sub(r"[\W_]", "", _spelt_out(text)).casefold() for text in (heading.name, value.name))
    if written == name or _without_remarks(heading.name) == value.name:
        return True
    if _letters(heading.name) in {_letters(label) for label in (value.label.en, value.label.fa) if label}:
        return True
    if match := re.fullmatch(rf"{re.escape(value.name)}[\s_,(\[]+(.+?)[)\]]?", heading.name):
        is_extreme = value.action and match[1].casefold() in _EXTREMES
        if is_extreme or _is_unit(match[1]):
            return True
    if min(len(written), len(name)) < 2:
        return written != "" and is_one_slip_from(written, name) and written[0] == name[0]
    return is_one_slip_from(written, name) or difflib.SequenceMatcher(None, written, name).ratio() >= 0.85


def _without_remarks(text: str) -> str:
    """Without what stands in brackets, footnote signs, and words in Persian."""
    return re.sub(r"[(\[{].*?[)\]}]|[\u0600-\u06ff\u200c*:]", "", unicodedata.normalize("NFKC", text)).strip()


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text)).casefold()


def _spelt_out(text: str) -> str:
    """Greek letters by their names, as inputs have them."""
    return re.sub(
        "[Α-ΡΣ-Ωα-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].replace("LAMDA", "LAMBDA"), text
    )


def _is_unit(text: str) -> bool:
    try:
        return bool(parse_unit(text).dimension)
    except UnitError:
        return False
