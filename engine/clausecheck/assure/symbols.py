"""The variables of Z3's questions and what is known of them, and logic that also takes Python's truths."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import z3

from clausecheck.assure.exact import ExactNumbers
from clausecheck.assure.space import Space

_MOST_LISTED_WHOLES = 12
_MOST_LISTED_CODES = 150


def all_of(parts: Iterable[Any]) -> Any:
    left = [part for part in parts if part is not True]
    if any(part is False for part in left):
        return False
    return z3.And(left) if len(left) > 1 else left[0] if left else True


def any_of(parts: Iterable[Any]) -> Any:
    left = [part for part in parts if part is not False]
    if any(part is True for part in left):
        return True
    return z3.Or(left) if len(left) > 1 else left[0] if left else False


def negated(part: Any) -> Any:
    return not part if isinstance(part, bool) else z3.Not(part)


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    return if_true if if_true is if_false else z3.If(condition, if_true, if_false, condition.ctx)


@dataclass(eq=False)
class Symbol:
    term: Any
    facts: dict[int, Any] = field(default_factory=dict)
    trend: tuple[str, Any, Any, bool] | None = None
    """Of a monotonic function: its name, its argument, where it has a value, and if it rises."""
    is_root: bool = False
    """Whether its facts leave it only one value."""

    def add(self, facts: Iterable[Any]) -> None:
        self.facts.update({fact.get_id(): fact for fact in facts})


class Symbols:
    def __init__(self, space: Space) -> None:
        self.space, self.context = space, z3.Context()
        self.inputs: dict[tuple[str, bool], Symbol] = {}
        self.in_use: dict[Symbol, None] = {}
        self.told: dict[object, set[int]] = {}
        """For each encoder: the nodes whose symbols are in use."""
        self._variables: dict[tuple[Any, ...], Symbol] = {}
        self._numbers: dict[float, Any] = {}
        self.exact = ExactNumbers()

    def number(self, value: float) -> Any:
        if value not in self._numbers:
            self._numbers[value] = z3.RealVal(str(self.exact.of(float(value))), self.context)
        return self._numbers[value]

    def variable(self, key: tuple[Any, ...], is_truth: bool = False) -> Symbol:
        """One for each key, so that the same function of the same terms has the same value."""
        if key not in self._variables:
            make = z3.Bool if is_truth else z3.Real
            self._variables[key] = Symbol(make(f"v{len(self._variables)}", self.context))
        return self._variables[key]

    def input(self, name: str, second: bool = False) -> Symbol:
        """An input in base units, or the length of a given list."""
        if (name, second) not in self.inputs:
            is_list = name in self.space.lists
            is_truth = not is_list and self.space.inputs[name].type.kind == "boolean"
            self.inputs[name, second] = symbol = self.variable(("input", name, second), is_truth)
            symbol.add([symbol.term >= 1] if is_list else self.within_range(name, symbol.term))
        return self.inputs[name, second]

    def is_given(self, name: str) -> Any:
        """Only a default that is a formula makes leaving an input out a case of its own."""
        usual = self.space.slots[self.space.rows[name][0]].usual
        return usual is None or not math.isnan(usual) or self.variable(("given", name), True).term

    def within_range(self, name: str, term: Any) -> Iterator[Any]:
        slot = self.space.slots[self.space.rows[name][0]]
        if z3.is_bool(term):
            return
        if slot.choices:
            yield self.among(term, slot.choices, is_code=True)
        elif slot.is_whole and slot.high - slot.low < _MOST_LISTED_WHOLES:
            yield z3.Or([term == each for each in range(int(slot.low), int(slot.high) + 1)])
        else:
            if math.isfinite(slot.low):
                scale = self.number(slot.scale)
                yield z3.simplify(self.number(slot.low) * scale) <= term
                yield term <= z3.simplify(self.number(slot.high) * scale)
            if slot.is_whole:
                yield z3.IsInt(term)

    def among(self, term: Any, values: Sequence[float], is_code: bool, margin: float = 0) -> Any:
        """Many codes of texts are told as runs, as good for a whole number and far quicker to solve.

        With a margin of a half, what lies outside the runs is nearest to a code that is not among them.
        """
        if not is_code or len(values) <= _MOST_LISTED_CODES:
            return z3.Or([term == self.number(value) for value in values], self.context)
        codes = np.unique(values)
        runs = np.split(codes, np.flatnonzero(np.diff(codes) > 1) + 1)
        return z3.Or(
            [
                z3.And(self.number(run[0] - margin) <= term, term <= self.number(run[-1] + margin))
                for run in runs
            ]
        )

    def is_exact(self, lets_too: bool = False, trends_too: bool = True) -> bool:
        """Whether the present question hides nothing: it has no variables but inputs and roots,
        and with `trends_too`, functions of which it knows that they rise or fall."""
        free = {
            symbol
            for (kind, *key), symbol in self._variables.items()
            if (lets_too and kind == "let")
            or (
                kind == "input"
                and len(self.space.slots[self.space.rows[key[0]][0]].choices) <= _MOST_LISTED_CODES
            )
        }
        return all(
            symbol in free or symbol.is_root or (trends_too and symbol.trend) for symbol in self.in_use
        )

    def begin(self) -> None:
        self.in_use, self.told = {}, {}

    def facts(self) -> Iterator[Any]:
        """All that is known of the symbols that the present question uses."""
        for symbol in self.in_use:
            yield from symbol.facts.values()
        trends = [(symbol.term, *symbol.trend) for symbol in self.in_use if symbol.trend]
        for (y, name, x, has_y, rises), (v, other, u, has_v, _) in itertools.combinations(trends[:12], 2):
            if name == other:
                order = z3.And((x < u) == (y < v if rises else y > v), (x == u) == (y == v))
                yield any_of([negated(has_y), negated(has_v), order])
