"""Whether a definition that was rewritten has changed."""

import math
from collections.abc import Collection
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clausecheck.assure.witnesses import Witness
from clausecheck.editions.contrast import Contrast
from clausecheck.editions.equivalence import ANY, Comparer, Verdict
from clausecheck.editions.functions import Probes, are_called_alike, probes_of, with_same_functions
from clausecheck.editions.pair import Pair
from clausecheck.editions.rows import differing_rows
from clausecheck.language.syntax import Key
from clausecheck.model.ruleset import Check, Constant, Function, Value, ValueType
from clausecheck.units import parse_unit

_DECLARED = ("kind", "each", "range", "stock", "action", "adjustable", "assuming")
"""A difference in one of these is a change, whatever the formulas give."""


class Call(NamedTuple):
    """Arguments on which two versions of a function differ."""

    pair: Pair
    arguments: list[str]
    result: Key
    witness: Witness


class Judgement(NamedTuple):
    verdict: Verdict
    aspects: list[str]
    """What differs beside the formula."""
    witness: Witness | None = None
    call: Call | None = None
    """For a function whose change no member was found to show."""


class Judge:
    def __init__(self, pair: Pair, rewritten: Collection[Key], asked: Collection[Key] | None = None) -> None:
        """`asked` are the definitions that will be judged, if not all that were rewritten."""
        self.pair, self._rewritten = pair, rewritten
        self.touched = {*rewritten, *(pair.old.definitions.keys() ^ pair.new.definitions.keys())}
        reached = {each for key in self.touched for side in pair.sides for each in side.reached_from(key)}
        moved = {name for space, name in reached if space == "value"}
        self.contrasts = {key: Contrast(pair, key, moved) for key in (rewritten if asked is None else asked)}
        self._same_functions: dict[frozenset[Key], list[Judge]] = {}

    @cached_property
    def _comparer(self) -> Comparer:
        return Comparer(self.pair, self.contrasts.values())

    def judge(self, key: Key) -> Judgement:
        pair, contrast = self.pair, self.contrasts[key]
        old, new = contrast.definitions
        before, after = (side.as_written(key) for side in pair.sides)
        aspects = [part for part in _DECLARED if not _is_same(before.get(part), after.get(part))]
        aspects += ["guards"] * bool(contrast.disputed and "kind" not in aspects)
        if isinstance(old, Function) and isinstance(new, Function):
            return self._function(contrast, old, new, [each for each in aspects if each != "kind"])
        if isinstance(old, Value) and isinstance(new, Value):
            is_input = old.is_input and new.is_input
            has_other_type = is_input and _admitted(old.type) != _admitted(new.type)
            aspects += ["type"] * (has_other_type or old.name not in pair.alike)
            aspects += ["spellings"] * (is_input and old.type.aliases != new.type.aliases)
            if old.is_input or new.is_input:
                return self._input(contrast, old, new, aspects)
        elif isinstance(old, Value) or isinstance(new, Value):
            return Judgement("changed", aspects)
        verdict, witness = self._formulas(key)
        if aspects or verdict == "changed":
            return Judgement("changed", aspects, witness)
        if (
            isinstance(old, Check)
            and verdict == "equivalent"
            and before.get("wording") != after.get("wording")
        ):
            return Judgement("undecided", ["wording"])
        return Judgement(verdict, [])

    def _formulas(self, key: Key, probed: Key | None = None) -> tuple[Verdict, Witness | None]:
        """A rewording stays one though a function that it calls has changed."""
        verdict, witness = self._comparer.compare(self.contrasts[key])
        called = {each for side in self.pair.sides for each in side.functions_in(key)}
        others = frozenset(called.intersection(self._rewritten) - {probed})
        if verdict != "equivalent" and others:
            if others not in self._same_functions:
                pairs = with_same_functions(self.pair, others)
                self._same_functions[others] = [Judge(p, self._rewritten, self.contrasts) for p in pairs]
            judges = self._same_functions[others]
            if judges and all(each._comparer.prove(each.contrasts[key]).is_found for each in judges):
                return "equivalent", None
        return verdict, witness

    def _input(self, contrast: Contrast, old: Value, new: Value, aspects: list[str]) -> Judgement:
        witness = None
        verdict: Verdict = "equivalent"
        if {"type", "range", "spellings"}.intersection(aspects):
            witness = _read_otherwise(old, new)
        if witness is None and old.is_input and new.is_input and old.has_default != new.has_default:
            # They differ where it is not given.
            points = self._comparer.samples.copy()
            points[self.pair.space.rows[old.name]] = np.nan
            return Judgement("changed", [*aspects, "default"], self._comparer.witness(contrast, points, ANY))
        if witness is None and (old.packed_formula or new.packed_formula):
            verdict, witness = self._formulas(contrast.key)
        return Judgement("changed" if aspects else verdict, aspects, witness)

    def _function(self, contrast: Contrast, old: Function, new: Function, aspects: list[str]) -> Judgement:
        """It is judged on any arguments. Its callers then give the member that shows a change."""
        pair, key = self.pair, contrast.key
        if not are_called_alike(pair, key):
            aspects.append("columns" if old.results.keys() != new.results.keys() else "parameters")
        elif _choices(old) != _choices(new):
            aspects.append("rows" if old.is_table and new.is_table else "parameters")
        elif [e.aliases for e in old.parameters.values()] != [e.aliases for e in new.parameters.values()]:
            aspects.append("spellings")
        own, call = ("changed", None) if aspects else self._on_any_arguments(key)
        if own == "equivalent":
            return Judgement("equivalent", [])
        callers = pair.old.callers_of(key) | pair.new.callers_of(key)
        is_used_as_before = callers and not callers & self.touched
        if own == "undecided" and not is_used_as_before:
            return Judgement("undecided", [])
        verdict, witness = self._formulas(key)
        if witness:
            return Judgement("changed", [each for each in aspects if each != "rows"], witness)
        if verdict == "equivalent" and is_used_as_before and not (aspects or old.is_table):
            return Judgement("equivalent", [])
        aspects += ["rows"] * (old.is_table and new.is_table and not aspects)
        return Judgement("changed" if own == "changed" else "undecided", aspects, None, call)

    def _on_any_arguments(self, key: Key) -> tuple[Verdict, Call | None]:
        old, new = (side.checked(key).table for side in self.pair.sides)
        has_other_rows = bool(old and new and any(differing_rows(old, new)))
        if old and new and not has_other_rows and [a[0] for a in old.axes] == [a[0] for a in new.axes]:
            return "equivalent", None
        verdicts = set[Verdict]()
        if self._probes:
            probes, judge = self._probes
            for result in probes.results[key]:
                verdict, witness = judge._formulas(result, key)
                if witness:
                    return "changed", Call(probes.pair, probes.arguments[key], result, witness)
                verdicts.add(verdict)
        return "equivalent" if verdicts == {
            "equivalent"
        } else "changed" if has_other_rows else "undecided", None

    @cached_property
    def _probes(self) -> "tuple[Probes, Judge] | None":
        keys = [key for key in self._rewritten if key[0] == "function" and are_called_alike(self.pair, key)]
        if (probes := probes_of(self.pair, keys)) is None:
            return None
        return probes, Judge(
            probes.pair, self._rewritten, [r for each in probes.results.values() for r in each]
        )


def _admitted(declared: ValueType) -> tuple[str, set[str]]:
    return declared.kind, {*declared.choices}


def _choices(function: Function) -> list[set[str]]:
    return [{*each.choices} for each in function.parameters.values()]


def _is_same(one: Any, other: Any) -> bool:
    """A range may have gone through other units."""
    if isinstance(one, tuple) and isinstance(other, tuple) and len(one) == len(other):
        return all(abs(a - b) <= 1e-9 * abs(a) for a, b in zip(one, other, strict=True))
    return bool(one == other)


def _read_otherwise(old: Value, new: Value) -> Witness | None:
    """A value that one version takes, and that the other refuses or takes for another."""
    for source in (_out_of_range, _of_another_type, _spelt_otherwise):
        for taking, other in ((old, new), (new, old)):
            for value in source(taking, other):
                given = (value,) if taking.lists else value
                return Witness({taking.name: given}, {taking.name: taking.type.unit}, {}, None)
    return None


def _out_of_range(taking: Value, other: Value) -> list[Constant]:
    unit = parse_unit(taking.type.unit)
    if not other.range or unit.dimension != parse_unit(other.type.unit).dimension:
        return []
    low, high = other.range
    ends = taking.range or (low - abs(low) - unit.scale, high + abs(high) + unit.scale)
    if taking.type.kind == "integer":
        ends = math.ceil(ends[0]), math.floor(ends[1])
    outside = (end for end in ends if not low - 1e-9 * abs(low) <= end <= high + 1e-9 * abs(high))
    return [float(f"{end / unit.scale:.15g}") for end in outside]


def _of_another_type(taking: Value, other: Value) -> list[Constant]:
    if not (taking.is_input and other.is_input):
        return []
    if (taking.type.kind, taking.type.unit) == ("number", "") and other.type.kind != "number":
        low, high = taking.range or (0, 1)
        return [each for each in (math.floor(low) + 0.5, low, high) if low <= each <= high and each % 1]
    return [choice for choice in taking.type.choices if choice not in other.type.choices]


def _spelt_otherwise(taking: Value, other: Value) -> list[Constant]:
    return [word for word, meant in taking.type.aliases.items() if other.type.aliases.get(word) != meant]
