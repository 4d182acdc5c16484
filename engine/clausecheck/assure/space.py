"""All the inputs that a ruleset admits, laid out so that many members are one matrix."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from clausecheck.evaluate.arrays import Array
from clausecheck.model.batch import Batch, Column
from clausecheck.model.program import MOST_ITEMS
from clausecheck.model.ruleset import CompiledRuleset, Constant, Value
from clausecheck.units import parse_unit

Points = Array
"""A row for each slot and two more, and a column for each member. Numbers are in the declared units, so that
what is printed is exactly what was run. NaN stands for an input that is not given."""

VARIED, OTHER = -2, -1
"""The rows that make a member a pair: the slot that varies, and its second value."""

ITEM_SLOTS = 6
"""Any further item of a list repeats the last of these."""
Given = dict[str, Constant | tuple[Constant, ...]]


@dataclass(frozen=True)
class Slot:
    """An input, one item of an input, or the length of a given list."""

    name: str
    low: float
    high: float
    item: int = 0
    is_whole: bool = False
    choices: tuple[float, ...] = ()
    scale: float = 1.0
    usual: float | None = None
    """The default: a constant, or NaN for a formula, which only leaving the input out can give."""
    marks: tuple[float, ...] = ()

    @property
    def is_real(self) -> bool:
        return not (self.is_whole or self.choices) and self.low < self.high


def rounded(values: Array, digits: Array) -> Array:
    """To significant digits."""
    with np.errstate(all="ignore"):
        places = np.clip(np.nan_to_num(digits - 1 - np.floor(np.log10(np.abs(values)))), -200, 200)
        power = 10.0 ** np.abs(places)
        return np.where(places >= 0, np.rint(values * power) / power, np.rint(values / power) * power) + 0.0


class Space:
    """Of several rulesets, it has the inputs of each, within the ranges that they share."""

    def __init__(self, *rulesets: CompiledRuleset) -> None:
        self.texts = rulesets[0].program.texts
        self.inputs: dict[str, Value] = {}
        self.slots: list[Slot] = []
        self.rows: dict[str, list[int]] = {}
        for name in dict.fromkeys(
            n for r in rulesets for n, each in r.lists.items() if not each.packed_formula
        ):
            self._add([Slot(name, 1, MOST_ITEMS, is_whole=True)])
        self.lists = set(self.rows)
        for name in dict.fromkeys(name for ruleset in rulesets for name in ruleset.inputs):
            owners = [ruleset for ruleset in rulesets if name in ruleset.inputs]
            self.inputs[name] = value = owners[0].values[name]
            has_items = len(value.lists) == 1 and value.lists[0] in self.lists
            self._add([_slot(name, owners, item) for item in range(ITEM_SLOTS if has_items else 1)])
        self.low = np.array([slot.low for slot in self.slots])
        self.high = np.array([slot.high for slot in self.slots])
        self.item = np.array([slot.item for slot in self.slots], int)

    def _add(self, slots: list[Slot]) -> None:
        self.rows[slots[0].name] = list(range(len(self.slots), len(self.slots) + len(slots)))
        self.slots += slots

    def rows_of(self, names: Iterable[str]) -> list[int]:
        return sorted(row for name in set(names) for row in self.rows.get(name, ()))

    def real_rows(self, names: Iterable[str]) -> list[int]:
        return [row for row in self.rows_of(names) if self.slots[row].is_real]

    def empty(self, count: int) -> Points:
        return np.full((len(self.slots) + 2, count), np.nan)

    def draw(self, rng: Generator, count: int) -> Points:
        points, plainness = self.empty(count), rng.random(count)
        for row, slot in enumerate(self.slots):
            points[row] = self.values(row, rng, count)
            if slot.usual is not None:
                points[row, rng.random(count) < plainness] = slot.usual
        return points

    def values(self, row: int, rng: Generator, count: int) -> Array:
        """A third are range ends and values that the rules name."""
        slot = self.slots[row]
        values = self.spread(row, rng.random(count), rng.random(count) < 0.5, rng.integers(2, 5, count))
        return (
            np.where(rng.random(count) < 0.3, rng.choice(slot.marks, count), values) if slot.marks else values
        )

    def spread(self, row: int, share: Array, by_size: Array, digits: Array = 3) -> Array:
        """The values at these shares of a range, evenly or by order of magnitude."""
        slot = self.slots[row]
        if slot.name in self.lists:
            return np.floor(np.interp(share, [0, 0.95, 1], [1, ITEM_SLOTS + 1, 30]))
        if slot.choices:
            return np.array(slot.choices)[
                np.minimum(share * len(slot.choices), len(slot.choices) - 1).astype(int)
            ]
        low, high = (slot.low, slot.high) if math.isfinite(slot.low) else (-3e3, 1e4)
        least = 1e-4 * max(-low, high) if math.isfinite(slot.low) else 1e-2
        knee = max(low if low > 0 else -high if high < 0 else least, 1e-100)
        ends = np.arcsinh(np.array([low, high]) / knee)
        by_size = by_size | (not math.isfinite(slot.low))
        values = np.where(by_size, knee * np.sinh(ends[0] + share * np.ptp(ends)), low + share * (high - low))
        return self.fitted(row, rounded(values, digits))

    def fitted(self, row: int, values: Array) -> Array:
        slot = self.slots[row]
        return np.clip(np.rint(values) + 0.0 if slot.is_whole else values, slot.low, slot.high)

    def placed(self, given: Mapping[str, Constant | Sequence[Constant]], points: Points) -> Points:
        """The points with these values, which are in base units."""
        points = points.copy()
        for name in given.keys() & self.rows.keys():
            each, rows = given[name], self.rows[name]
            items = [each] * len(rows) if isinstance(each, float | bool | str) else each[: len(rows)]
            if len(rows) > 1 and not isinstance(each, float | bool | str):
                points[self.rows[self.inputs[name].lists[0]][0]] = max(len(each), 1)
            for row, item in zip(rows, items, strict=False):
                slot = self.slots[row]
                number = float(self.texts.index(item)) if isinstance(item, str) else item / slot.scale
                if not slot.choices or number in slot.choices:
                    points[row] = self.fitted(row, float(f"{number:.15g}"))
        return points

    def batch(self, points: Points, ruleset: CompiledRuleset) -> Batch:
        counts = {name: Column(points[self.rows[name][0]]) for name in self.lists}
        columns = {}
        for name in self.inputs.keys() & ruleset.values.keys():
            rows = self.rows[name]
            lengths = counts[self.inputs[name].lists[0]].values if len(rows) > 1 else None
            columns[name] = Column(self._items(points, name), self.slots[rows[0]].scale, lengths=lengths)
        return Batch(points.shape[1], columns, counts)

    def _items(self, points: Points, name: str) -> Array:
        """An input is given for all items or for none, as its first item says."""
        rows = self.rows[name]
        first = points[rows[0]]
        if len(rows) == 1:
            return first
        longest = int(np.nan_to_num(points[self.rows[self.inputs[name].lists[0]][0]], nan=1).max())
        items = points[np.array(rows)[np.minimum(np.arange(longest), ITEM_SLOTS - 1)]]
        return np.where(np.isnan(items + first), first, items)

    def given(self, point: Array) -> Given:
        """One member, in the declared units."""
        found: Given = {}
        for name, value in self.inputs.items():
            numbers = np.atleast_1d(self._items(point, name)).tolist()
            if not math.isnan(numbers[0]):
                kind = value.type.kind
                items = [
                    self.texts[int(n)] if kind == "text" else bool(n) if kind == "boolean" else n
                    for n in numbers
                ]
                found[name] = tuple(items) if len(self.rows[name]) > 1 else items[0]
        return found


def typed(constant: Constant | tuple[Constant, ...], unit: str) -> str:
    """As a user would type it, with every digit."""
    if isinstance(constant, tuple):
        text = f"[{'; '.join(typed(each, '') for each in constant)}]".replace("; ", ", ", _commas(constant))
    else:
        text = constant if isinstance(constant, str) else repr(constant).lower().removesuffix(".0")
    return f"{text} {unit}".rstrip()


def _commas(items: tuple[Constant, ...]) -> int:
    return 0 if any("," in str(each) for each in items) else len(items)


def with_other(points: Points, values: Array = None) -> Points:
    """The second member of each pair, or the members with other values in their varied slots."""
    changed = points.copy()
    changed[points[VARIED].astype(int), np.arange(points.shape[1])] = (
        points[OTHER] if values is None else values
    )
    return changed


def varied_values(points: Points) -> Array:
    return points[points[VARIED].astype(int), np.arange(points.shape[1])]


def _slot(name: str, owners: list[CompiledRuleset], item: int) -> Slot:
    values = [ruleset.values[name] for ruleset in owners]
    declared, scale = values[0].type, parse_unit(values[0].type.unit).scale

    def shown(number: float) -> float:
        return float(f"{number / scale:.15g}")

    defaults = {_constant_default(ruleset, value) for ruleset, value in zip(owners, values, strict=True)}
    usual = None if None in defaults else shown(defaults.pop() or 0.0) if len(defaults) == 1 else math.nan
    if declared.kind in ("text", "boolean"):
        shared = [each for each in declared.choices if all(each in value.type.choices for value in values)]
        codes = [float(owners[0].program.texts.index(each)) for each in shared or declared.choices] or [
            0.0,
            1.0,
        ]
        return Slot(name, min(codes), max(codes), item, choices=tuple(codes), usual=usual)
    ranges = [value.range for value in values if value.range] or [(-math.inf, math.inf)]
    low, high = shown(max(each[0] for each in ranges)), shown(min(each[1] for each in ranges))
    is_whole = any(value.type.kind == "integer" for value in values)
    if is_whole and math.isfinite(low):
        low, high = float(math.ceil(low)), float(math.floor(high))
    named = {shown(each) for ruleset in owners for each in _compared_with(ruleset, name)}
    named |= {0.0, *map(shown, values[0].stock)}
    named = {float(round(each) + step) for each in named for step in (-1, 0, 1)} if is_whole else named
    marks = sorted(each for each in named if low < each < high)
    marks += [each for each in (low, high) if math.isfinite(each)] * max(len(marks) // 2, 1)
    return Slot(name, low, max(low, high), item, is_whole, (), scale, usual, tuple(marks))


def _constant_default(ruleset: CompiledRuleset, value: Value) -> float | None:
    formula = value.formula
    node = ruleset.program.nodes[formula.node] if formula else None
    return node and (node.number if node.op in ("constant", "truth") else math.nan)


def _compared_with(ruleset: CompiledRuleset, name: str) -> Iterable[float]:
    nodes, own = ruleset.program.nodes, ruleset.values[name].node
    for node in nodes:
        if own in node.args and (node.op in ("compare", "min", "max") or node.name == "subtract"):
            yield from (nodes[arg].number for arg in node.args if nodes[arg].op == "constant")
        elif own in node.args and node.op == "lookup":
            yield from ruleset.program.tables[node.name].keys[node.args.index(own)].points
