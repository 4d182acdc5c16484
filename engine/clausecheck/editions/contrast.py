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
from clausecheck.evaluate.verdicts import nodes_of
from clausecheck.language.syntax import Key
from clausecheck.model.ruleset import Check, Definition, ItemList, Value
from clausecheck.model.status import Status
from clausecheck.model.term import Term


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
    def calls(self) -> list[tuple[Key, Term, Term]]:
        """For a function or a table, which is compared where it is called: the caller, and the two calls."""
        found = []
        for key in self.pair.old.definitions if self.key[0] == "function" else ():
            if key[0] != "function" and key in self.pair.new.definitions:
                old, new = (list(_calls(side.definitions[key], self.key[1])) for side in self.pair.sides)
                found += (
                    [(key, *both) for both in zip(old, new, strict=False)] if len(old) == len(new) else []
                )
        return found

    @cached_property
    def nodes(self) -> list[tuple[int, int]]:
        """What is compared. Of a check it is the status instead."""
        old, new = self.definitions
        if self.key[0] == "check":
            return []
        if isinstance(old, Value | ItemList) and isinstance(new, Value | ItemList):
            return [(_node(old), _node(new))]
        return list(dict.fromkeys((one.node, other.node) for _, one, other in self.calls))

    def tops(self, side: Side) -> list[int]:
        definition = side.definitions[self.key]
        return (
            nodes_of(definition)
            if isinstance(definition, Check)
            else [n[side is self.pair.new] for n in self.nodes]
        )

    @cached_property
    def inputs(self) -> set[str]:
        named = (side.graph.nodes[i] for side in self.pair.sides for i in side.graph.cone(*self.tops(side)))
        return {node.name for node in named if node.op in NAMED and node.name in self.pair.space.rows}

    def readings(self, side: Side, view: View, with_ratio: bool) -> Array:
        """A row for each thing compared. NaN where it has no value."""
        definition = side.definitions[self.key]
        if isinstance(definition, Check):
            status = view.at_item(np.ravel(view.verdict(definition).status)).astype(float)
            status = np.where((status == Status.ERROR) | (status == Status.MISSING), np.nan, status)
            return np.array(
                [status, *([view.at_item(np.ravel(view.verdict(definition).ratio))] * with_ratio)]
            )
        lists = (
            max(len(s.graph.lists[n]) for s, n in zip(self.pair.sides, both, strict=True))
            for both in self.nodes
        )
        return np.vstack(
            [view.first_items(view.number(n), many) for n, many in zip(self.tops(side), lists, strict=True)]
        )

    def both(self, old: View, new: View, with_ratio: bool = False) -> tuple[Array, Array, Array]:
        """The old readings, the new, and the new as they would be if all that they read were as before."""
        before, after = (
            self.readings(self.pair.old, old, with_ratio),
            self.readings(self.pair.new, new, with_ratio),
        )
        if not self._pinned:
            return before, after, after
        held = View(new.graph, new.frame.chunk.batch, new.points, new.item)
        for one, other in self._pinned:
            values, notes = old.signal(one.node)
            blocked = having(notes, old.ledger.blocking)
            held.frame.known[other.node] = Signal(
                values, chosen(blocked, held.ledger.undefined(other.node), 0)
            )
        return before, after, self.readings(self.pair.new, held, with_ratio)

    @cached_property
    def _pinned(self) -> list[tuple[Value, Value]]:
        read = self.pair.new.graph.cone(*self.tops(self.pair.new))
        return [
            both
            for name, both in self.pair.alike.items()
            if name in self.moved
            and ("value", name) != self.key
            and both[1].node in read
            and not both[1].lists
        ]


def apart(one: Array, other: Array, share: float, noise: Array = 0.0) -> Array:
    """Where both have a value, and the two differ by more than this share."""
    return abs(one - other) > share * np.maximum(abs(one), abs(other)) + noise


def unlike(one: Array, other: Array, noise: Array = 0.0) -> Array:
    return apart(one, other, 2e-9, noise) | (np.isnan(one) != np.isnan(other))


def _node(definition: Value | ItemList) -> int:
    return definition.node if isinstance(definition, Value) else definition.count_node


def _calls(definition: Definition, name: str) -> Iterator[Term]:
    conditions = [term for _, term in definition.conditions] if isinstance(definition, Check) else []
    pending = [term for term in (definition.formula, *conditions) if term]
    while pending:
        for term in pending.pop().walk():
            if term.kind == "call" and term.text == name:
                yield term
            elif term.body:
                pending.append(term.body)
