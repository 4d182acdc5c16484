"""What two versions of one definition give for the same members."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clausecheck.assure.graph import NAMED
from clausecheck.assure.view import View
from clausecheck.editions.pair import Pair, Side
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.notes import Signal, chosen, having
from clausecheck.language.syntax import Key
from clausecheck.model.ruleset import Check, Definition, ItemList, Value
from clausecheck.model.status import Status
from clausecheck.model.term import Term

PLAIN_DIFFERENCE = 1e-3


@dataclass(eq=False)
class Contrast:
    pair: Pair
    key: Key
    moved: Collection[str]
    """The values that may differ for a reason of their own, or because something that they read does."""

    @property
    def definitions(self) -> tuple[Definition, Definition]:
        return self.pair.old.definitions[self.key], self.pair.new.definitions[self.key]

    @cached_property
    def subjects(self) -> list[Key]:
        """Where a difference shows. A function or a table has no value but through its callers."""
        if self.key[0] != "function":
            old, new = self.definitions
            return [self.key] if isinstance(old, ItemList) == isinstance(new, ItemList) else []
        callers = self.pair.old.callers_of(self.key) & self.pair.new.callers_of(self.key)
        return [key for key in self.pair.new.definitions if key in callers and self.pair.can_compare(key)]

    @cached_property
    def calls(self) -> list[tuple[Term, Term]]:
        """Of a function or a table: those in the old version, each with its counterpart."""
        found = []
        for key in self.subjects if self.key[0] == "function" else ():
            old, new = (list(_calls(side.definitions[key], self.key[1])) for side in self.pair.sides)
            found += list(zip(old, new, strict=False))
        return found

    def tops(self, side: Side) -> list[int]:
        """The nodes that the definition itself computes."""
        if self.key[0] != "function":
            return [node for key in self.subjects for node in side.nodes_of(key)]
        return [both[side is self.pair.new].node for both in self.calls]

    @cached_property
    def disputed(self) -> set[str]:
        """Of a scope guard: the checks of both versions that it guards in only one."""
        old, new = self.definitions
        if not (isinstance(old, Check) and isinstance(new, Check)):
            return set()
        before, after = (
            {c.name for c in s.ruleset.checks.values() if c.kind == "check"} for s in self.pair.sides
        )
        return ({*old.guards} ^ {*new.guards}) & before & after

    @cached_property
    def inputs(self) -> set[str]:
        space = self.pair.space
        named = (
            side.graph.nodes[index]
            for side in self.pair.sides
            for index in side.graph.cone(*(node for key in self.subjects for node in side.nodes_of(key)))
        )
        names = {node.name for node in named if node.op in NAMED and node.name in space.rows}
        for name in names & space.lists:
            # A list gets its length from an input of its items.
            own = [each.name for each in space.inputs.values() if name in each.lists]
            if not names.intersection(each for each in own if not space.inputs[each].has_default):
                names.update([each for each in own if not space.inputs[each].has_default][:1])
        return names

    def both(self, old: View, new: View, with_ratio: bool = False) -> tuple[Array, Array, Array]:
        """The old readings, the new, and the new as they would be if all that they read were as before.

        Each has a row for each thing compared, with NaN where that has no value.
        """
        pair, held = self.pair, self._held(old, new)
        found = []
        for key in self.subjects:
            readings = [_readings(key, view, with_ratio) for view in (old, new, held)]
            if key[0] == "check":
                # Outside the scope of both versions, a check is `error` whatever its formula says.
                refused = _is_refused(key[1], old) & _is_refused(key[1], new)
                readings = [[np.where(refused, np.nan, part) for part in each] for each in readings]
            found += [_telling_item(*parts) for parts in zip(*readings, strict=True)]
        if self.disputed:
            guards = [(view, view.graph.ruleset.checks[self.key[1]]) for view in (old, new, held)]
            found.append(
                np.array([~v.admits(g) & (min(self.disputed) in g.guards) for v, g in guards], float)
            )
        before, after, as_held = np.stack(found, axis=1)
        if self.key[0] == "function":
            is_own = np.zeros(old.rows, bool)
            for one, other in zip(self.tops(pair.old), self.tops(pair.new), strict=True):
                first, second, third = _telling_item(
                    _items(old, one), _items(new, other), _items(held, other)
                )
                # Within a solve, a call may take the same value at either solution.
                is_own |= unlike(first, second) & unlike(first, third) | bool(old.graph.plan.unknowns[one])
            as_held = np.where(is_own, as_held, before)
        return before, after, as_held

    def _held(self, old: View, new: View) -> View:
        if not self._pinned:
            return new
        held = View(new.graph, new.frame.chunk.batch, new.points, new.item)
        for one, other in self._pinned:
            values, notes = old.signal(one.node)
            blocked = having(notes, old.ledger.blocking)
            held.frame.known[other.node] = Signal(
                values, chosen(blocked, held.ledger.undefined(other.node), 0)
            )
        return held

    @cached_property
    def _pinned(self) -> list[tuple[Value, Value]]:
        old, new = (side.graph for side in self.pair.sides)
        read = new.cone(*(node for key in self.subjects for node in self.pair.new.nodes_of(key)))
        return [
            both
            for name, both in self.pair.alike.items()
            if name in self.moved
            and ("value", name) not in self.subjects
            and both[1].node in read
            and all(e not in self.moved and old.plan.axes[e] == new.plan.axes[e] for e in both[1].lists)
        ]


def apart(one: Array, other: Array, share: float, noise: Array = 0.0) -> Array:
    """Where both have a value, and the two differ by more than this share."""
    return abs(one - other) > share * np.maximum(abs(one), abs(other)) + noise


def unlike(one: Array, other: Array, noise: Array = 0.0) -> Array:
    return apart(one, other, 2e-9, noise) | (np.isnan(one) != np.isnan(other))


def _readings(key: Key, view: View, with_ratio: bool) -> list[Array]:
    ruleset = view.graph.ruleset
    if key[0] != "check":
        is_list = key[1] in ruleset.lists
        return [_items(view, ruleset.lists[key[1]].count_node if is_list else ruleset.values[key[1]].node)]
    verdict = view.verdict(check := ruleset.checks[key[1]])
    status, ratio = (view.at_item(np.ravel(each)).astype(float)[None] for each in verdict[:2])
    has_none = (status == Status.MISSING) | ((status == Status.ERROR) & (check.kind != "scope"))
    return [np.where(has_none, np.nan, status), *[ratio] * with_ratio]


def _is_refused(name: str, view: View) -> Array:
    check = view.graph.ruleset.checks[name]
    return ~view.in_scope(check) & (check.kind == "check")


def _items(view: View, node: int) -> Array:
    """A row for each item, in an order that does not depend on which list was declared first."""
    values, axes, lists = view.number(node), view.graph.plan.axes, sorted(view.graph.lists[node])
    for name in lists:
        values = np.where(view.known(view.graph.ruleset.lists[name].count_node), values, np.nan)
    if len(lists) > 1:
        values = np.moveaxis(values, [axes[name] for name in lists], range(len(lists)))
    flat = np.reshape(values, (-1, np.shape(values)[-1] if np.ndim(values) else 1))
    return np.broadcast_to(flat, (len(flat), view.rows))


def _telling_item(*readings: Array) -> Array:
    """The old, the new and the held reading of each member, at the item that shows a difference best."""
    padded = np.full((3, max(map(len, readings)), readings[0].shape[1]), np.nan)
    for row, each in zip(padded, readings, strict=True):
        row[: len(each)] = each
    before, after, held = padded
    merit = unlike(before, after) * (1 + unlike(before, held) * (1 + apart(before, after, PLAIN_DIFFERENCE)))
    return np.take_along_axis(padded, merit.argmax(axis=0)[None, None], axis=1)[:, 0]


def _calls(definition: Definition, name: str) -> Iterator[Term]:
    conditions = [term for _, term in definition.conditions] if isinstance(definition, Check) else []
    assumed = definition.assumption if isinstance(definition, Value) else None
    pending = [term for term in (definition.formula, assumed, *conditions) if term]
    while pending:
        for term in pending.pop().walk():
            if term.kind == "call" and term.text == name:
                yield term
            elif term.body:
                pending.append(term.body)
