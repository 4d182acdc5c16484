"""Runs a stretch of arithmetic as one step: its notes are joined once, and it writes over its own values."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from clausecheck.evaluate import arithmetic
from clausecheck.evaluate.arrays import LONG, Array, room_for
from clausecheck.evaluate.frame import Chunk
from clausecheck.evaluate.notes import Signal, joined
from clausecheck.evaluate.plan import Plan

_MOST_NODES = 48
"""All that a stretch reads is held at once, so a long chain of lets is cut into several."""


class _Step(NamedTuple):
    """`first`, `second` and `into` are places in the list of held values."""

    function: Callable[..., Array]
    first: int
    second: int | None
    into: int


class Stretch(NamedTuple):
    reads: tuple[int, ...]
    """The nodes that it needs first, constants aside."""
    nodes: tuple[int, ...]
    """Its own, each after its arguments. No other node reads any but the last."""
    held: tuple[Array, ...]
    """Its constants, and room for its own values. What it reads follows them."""
    steps: tuple[_Step, ...]
    result: int
    basis: int


class Stretches(dict[int, Stretch | None]):
    """The stretch that ends in each node, or None where it is no arithmetic. Each is found when asked for."""

    def __init__(self, plan: Plan, kept: Collection[int], given: Collection[str] = ()) -> None:
        """`kept` nodes are read from outside, and the `given` lets do not take their formulas."""
        super().__init__()
        self._plan, self._given = plan, given
        live = set(kept)
        for index in reversed(range(len(plan.nodes))):
            live.update(plan.nodes[index].args if index in live else ())
        self._readers = Counter([*kept, *(arg for index in live for arg in plan.nodes[index].args)])

    def __missing__(self, index: int) -> Stretch | None:
        self[index] = found = self._compiled(self._gathered(index)) if self._is_plain(index) else None
        return found

    def _is_plain(self, index: int) -> bool:
        node = self._plan.nodes[index]
        if node.op == "let":
            is_number = self._plan.ruleset.values[node.name].type.kind != "integer"
            return is_number and len(node.args) == 1 and node.name not in self._given
        if node.op == "apply":
            return node.name in arithmetic.REPORTING
        return node.op in ("cited", "min", "max")

    def _gathered(self, last: int) -> list[int]:
        """What the unknown of a solve does not reach stays out, and is worked out once for all its trials."""
        unknowns, found, pending = self._plan.unknowns, list[int](), [last]
        while pending and len(found) < _MOST_NODES:
            found.append(index := pending.pop())
            pending += (
                arg
                for arg in self._plan.nodes[index].args
                if self._readers[arg] == 1 and unknowns[arg] == unknowns[last] and self._is_plain(arg)
            )
        return found[::-1]

    def _compiled(self, own: list[int]) -> Stretch:
        plan = self._plan
        outside = [arg for index in own for arg in plan.nodes[index].args if arg not in own]
        constants = [arg for arg in outside if arg in plan.constants]
        reads = [arg for arg in outside if arg not in plan.constants]
        places = {index: place for place, index in enumerate([*own, *constants, *reads])}
        steps, basis = [], 0
        for index in own:
            node, room = plan.nodes[index], places[index]
            first, *others = (places[arg] for arg in node.args)
            if node.op == "cited":
                basis |= plan.ledger.basis(int(node.number))
            if index in plan.unchanged:
                first = places[node.args[plan.unchanged[index]]]
            elif node.op == "apply" or others:
                function = arithmetic.function_of(plan, index)
                seconds: Sequence[int | None] = others or [None]
                for second in seconds:
                    spare = [each for each in (first, second) if each is not None and each < len(own)]
                    into = spare[0] if spare else room
                    steps.append(_Step(function, first, second, into))
                    first = into
            places[index] = first
        held = (*[None] * len(own), *(plan.constants[each].values for each in constants))
        return Stretch(tuple(reads), tuple(own), held, tuple(steps), places[own[-1]], basis)


def run(chunk: Chunk, stretch: Stretch, read: Sequence[Signal]) -> Signal:
    chunk.float_fault = False
    held, own = [*stretch.held, *[each.values for each in read]], len(stretch.nodes)
    for function, first, second, into in stretch.steps:
        a, room = held[first], held[into]
        if second is None:
            held[into] = function(a, out=room_for(a) if room is None or room.size < LONG else room)
            continue
        b = held[second]
        if a.size < LONG and b.size < LONG:
            held[into] = function(a, b)
        elif room is None or room.size < LONG:
            held[into] = function(a, b, out=room_for(a, b))
        # Without a list's axis, an array of this size has every row.
        elif a.ndim + b.ndim <= 2 or np.broadcast(a, b).shape == room.shape:
            held[into] = function(a, b, out=room)
        else:
            held[into] = function(a, b)
        if into != second < own:
            held[second] = None
    if chunk.float_fault:
        return _node_by_node(chunk, stretch, read)
    notes, varying = stretch.basis, []
    for each in read:
        if isinstance(each.notes, int):
            notes |= each.notes
        else:
            varying.append(each.notes)
    return Signal(held[stretch.result], joined(notes, *varying) if varying else notes)


def _node_by_node(chunk: Chunk, stretch: Stretch, read: Sequence[Signal]) -> Signal:
    """Some row has no value, and its notes must name the very node."""
    known, plan = dict(zip(stretch.reads, read, strict=True)), chunk.plan
    for index in stretch.nodes:
        node = plan.nodes[index]
        args = [known.get(arg) or plan.constants[arg] for arg in node.args]
        known[index] = (
            args[0] if node.op == "let" else arithmetic.OPERATIONS[node.op](chunk, index, node, args)
        )
    return known[stretch.nodes[-1]]
