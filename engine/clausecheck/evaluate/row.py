"""The same program on one row, with every step kept. Traces and examples read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.frame import Chunk, Frame
from clausecheck.evaluate.ledger import Grounds
from clausecheck.evaluate.machine import compute
from clausecheck.evaluate.notes import Notes, as_varying
from clausecheck.evaluate.plan import plan_of
from clausecheck.evaluate.run import judge_all
from clausecheck.evaluate.verdicts import Verdict, judge_each_item
from clausecheck.model.batch import Batch
from clausecheck.model.ruleset import Check, CompiledRuleset, Constant
from clausecheck.model.status import Status


class Reading(NamedTuple):
    value: Constant | None
    """In base units. None where it is missing or undefined."""
    grounds: Grounds

    @property
    def status(self) -> Status:
        if self.grounds.invalid or self.grounds.undefined:
            return Status.ERROR
        return Status.MISSING if self.value is None else Status.PASS


class Judgement(NamedTuple):
    status: Status
    ratio: float | None
    grounds: Grounds
    items: dict[str, int]
    """The governing position in each of the check's lists."""


@dataclass(frozen=True)
class Row:
    """A view of one row: at one item of each list that matters, and within any solves."""

    ruleset: CompiledRuleset
    frame: Frame
    items: Mapping[str, int] = field(default_factory=dict)

    @staticmethod
    def of(ruleset: CompiledRuleset, batch: Batch, row: int = 0) -> "Row":
        return Row(ruleset, Frame(Chunk(plan_of(ruleset), batch, row, row + 1)))

    @property
    def batch(self) -> Batch:
        return self.frame.chunk.batch

    @property
    def number(self) -> int:
        return self.frame.chunk.start

    def at_items(self, items: Mapping[str, int]) -> "Row":
        return replace(self, items={**self.items, **items})

    def at_solution(self, solve_node: int) -> "Row":
        compute(self.frame, solve_node)
        return replace(self, frame=self.frame.holding(solve_node).solved[solve_node])

    def read(self, node: int, shown_as: str = "") -> Reading:
        """`shown_as` is "text" or "boolean" for such a value."""
        values, notes = compute(self.frame, node)
        ledger, bits = self.frame.chunk.plan.ledger, self._notes(notes)
        if bits & ledger.blocking:
            return Reading(None, ledger.read(bits))
        value = self._pick(values)
        if shown_as == "text":
            return Reading(self.ruleset.program.texts[int(value)], ledger.read(bits))
        return Reading(bool(value) if shown_as == "boolean" else float(value) + 0.0, ledger.read(bits))

    def value(self, name: str) -> Reading:
        value = self.ruleset.values[name]
        return self.read(value.node, value.type.shown_as)

    def is_given(self, name: str) -> bool:
        column = self.batch.columns.get(name)
        if column is None:
            return False
        given = column.between(self.number, self.number + 1)
        position = self.items.get(self.ruleset.values[name].lists[0], 0) if given.ndim == 2 else 0
        return position < len(given) and not np.isnan(given[position]).all()

    def varies_along(self, node: int, list_name: str) -> bool:
        values, axis = compute(self.frame, node).values, self.frame.chunk.plan.axes[list_name]
        return bool(values.ndim >= -axis and values.shape[axis] > 1)

    def count(self, list_name: str) -> int | None:
        length = self.read(self.ruleset.lists[list_name].count_node).value
        return None if length is None else int(length)

    def each_item(self, lists: tuple[str, ...]) -> list["Row"]:
        """A view for each item. A list of unknown length has one, which tells what is lacking."""
        views = [self]
        for name in lists:
            count = self.count(name)
            views = [view.at_items({name: i}) for view in views for i in range(1 if count is None else count)]
        return views

    def item_name(self, lists: tuple[str, ...]) -> str:
        return ", ".join(
            self.batch.item_name(n, self.number, self.items[n]) for n in lists if n in self.items
        )

    def judgement(self, name: str) -> Judgement:
        return self._judgement(self.ruleset.checks[name], self._verdicts[name])

    def item_judgement(self, check: Check) -> Judgement:
        """The verdict at this view's items, before scope guards."""
        return self._judgement(check, judge_each_item(self.frame, check))

    @cached_property
    def _verdicts(self) -> dict[str, Verdict]:
        return judge_all(self.frame, list(self.ruleset.checks.values()))

    def _judgement(self, check: Check, verdict: Verdict) -> Judgement:
        ratio = float(self._pick(verdict.ratio))
        positions = zip(check.lists, (int(self._pick(item)) for item in verdict.items), strict=False)
        return Judgement(
            Status(self._pick(verdict.status)),
            None if np.isnan(ratio) else ratio + 0.0,
            self.frame.chunk.plan.ledger.read(self._notes(verdict.notes)),
            {name: position for name, position in positions if position >= 0},
        )

    def _notes(self, notes: Notes) -> int:
        codes, sets = as_varying(notes)
        return sets[int(self._pick(codes))]

    def _pick(self, values: Array) -> Any:
        index = [0] * values.ndim
        for name, position in self.items.items():
            axis = self.frame.chunk.plan.axes[name]
            if values.ndim >= -axis and values.shape[axis] > 1:
                index[axis] = position
        return values[tuple(index)].item()
