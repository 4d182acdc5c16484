"""Puts questions to Z3. Its work is bounded in steps, so an answer does not depend on the machine."""

from collections.abc import Callable, Collection
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import z3

from clausecheck.assure.bounds import Bounds, bounds_of
from clausecheck.assure.demand import result_demands, spread
from clausecheck.assure.encoding import Encoder
from clausecheck.assure.graph import NAMED, Graph
from clausecheck.assure.space import OTHER, Points, Space
from clausecheck.assure.symbols import Symbols, all_of, negated
from clausecheck.evaluate.verdicts import nodes_of
from clausecheck.model.ruleset import Definition

_BACKSTOP_MS = 5_000
"""Z3 does not count all of its steps. Running into this only ever loses a proof."""


class Answer(NamedTuple):
    verdict: Literal["none", "some", "unknown"]
    model: Any = None


class Prover:
    def __init__(self, space: Space, steps: int, steps_in_all: int) -> None:
        self.space, self.symbols = space, Symbols(space)
        self._steps, self._left, self._counted = steps, steps_in_all, 0
        self._encoders: dict[tuple[Any, ...], Encoder] = {}
        self.bounds: dict[Graph, list[Bounds]] = {}

    def encoder(self, graph: Graph, hidden: Collection[int] = (), **options: Any) -> Encoder:
        key = (graph, frozenset(hidden), *sorted(options.items()))
        if key not in self._encoders:
            if graph not in self.bounds:
                self.bounds[graph] = bounds_of(graph)
            self._encoders[key] = Encoder(
                graph, self.bounds[graph], self.symbols, frozenset(hidden), **options
            )
        return self._encoders[key]

    def ask(self, question: Callable[[], Any]) -> Answer:
        """Is there a member of which the question's formula is true?"""
        self.symbols.begin()
        if (formula := question()) is False:
            return Answer("none")
        context, facts = self.symbols.context, [formula, *self.symbols.facts()]
        # Once the ruleset's allowance is spent, there is still enough for each easy question.
        steps = self._steps if self._left > 0 else self._steps // 20
        for solver in (z3.Tactic("qfnra-nlsat", context).solver(), z3.SimpleSolver(context)):
            solver.set("rlimit", steps, "timeout", _BACKSTOP_MS)
            solver.add(*(fact for fact in facts if fact is not True))
            verdict = solver.check()
            statistics = solver.statistics()
            if "rlimit count" in statistics.keys():  # noqa: SIM118
                counted = statistics.get_key_value("rlimit count")
                self._left, self._counted = self._left - (counted - self._counted), counted
            if verdict != z3.unknown:
                return Answer("none") if verdict == z3.unsat else Answer("some", solver.model())
        return Answer("unknown")

    def members(self, model: Any, others: Points) -> Points:
        """What the model says, completed from other members, with the neighbouring floats of each value."""
        points, space, told = others.copy(), self.space, []
        for (name, is_second), symbol in self.symbols.inputs.items():
            if symbol in self.symbols.in_use:
                rows, is_given = space.rows[name], self.symbols.is_given(name)
                scale = self.symbols.exact.of(space.slots[rows[0]].scale)
                value = space.fitted(rows[0], _as_float(model, symbol.term, scale))
                value = min(space.slots[rows[0]].choices or [value], key=lambda code: abs(code - value))
                is_left_out = is_given is not True and z3.is_false(model.eval(is_given, True))
                points[[OTHER] if is_second else rows] = np.nan if is_left_out else value
                told += [] if is_second else space.real_rows([name])[:1]
        nudged = []
        # The neighbours of zero are so small that dividing by them overflows, which is no fault of a rule.
        for row in [row for row in told if points[row, 0]][:12]:
            for step in (1, -1, 2, -2):
                nudged.append(points[:, :1].copy())
                nudged[-1][row] += step * np.spacing(points[row, 0])
        return np.hstack([points, *nudged])


def _as_float(model: Any, term: Any, scale: Fraction) -> float:
    value = model.eval(term, True)
    if z3.is_bool(value):
        return float(z3.is_true(value))
    exact = (value.approx(30) if z3.is_algebraic_value(value) else value).as_fraction()
    return float(max(min(exact / scale, 10**150), -(10**150)))


class Lens:
    """How much of a ruleset one question shows. Less is quicker, and a proof from less is still a proof.

    Depth 0 shows one formula. Depth 1 adds all that it reads, and the plain guards of those inputs.
    Depth 2 shows the whole scope, and what reads the formula. Depth 3 adds the tolerance of comparisons.
    """

    def __init__(self, prover: Prover, graph: Graph, depth: int) -> None:
        self.prover, self.graph, self.depth = prover, graph, depth

    @cached_property
    def number_lets(self) -> frozenset[int]:
        values = self.graph.ruleset.values.values()
        return frozenset(v.node for v in values if not v.is_input and v.type.kind in ("number", "integer"))

    def encoder(self, hidden: Collection[int] | None = None, **options: Any) -> Encoder:
        """`hidden` is what depth 0 hides, if not every number that has a name."""
        hidden = () if self.depth else self.number_lets if hidden is None else hidden
        return self.prover.encoder(self.graph, hidden, tolerant=self.depth > 2, **options)

    def in_scope(self, encoder: Encoder, result: Definition | None, *nodes: int) -> Any:
        if self.depth > 1:
            return encoder.in_scope(result)
        guards = self.graph.guards_of(result)
        return all_of(encoder.admits(g) for g in guards if self._bears_on(nodes_of(g), nodes))

    def needs(self, encoder: Encoder, node: int) -> Any:
        graph = self.graph
        above = graph.downstream([node]) & graph.live
        if self.depth > 1:
            return spread(encoder, result_demands(encoder), above).get(node, False)
        own, pending = {node}, [node]
        while pending:
            if graph.nodes[index := pending.pop()].op not in NAMED:
                pending += (readers := set(graph.readers[index]) & above - own)
                own |= readers
        tops = {index for result in graph.results for index in graph.nodes_of(result)}
        starts = [(index, True) for index in sorted(own) if graph.nodes[index].op in NAMED or index in tops]
        guards = [
            negated(encoder.is_unmet(guard))
            for guard in graph.general_guards
            if node not in graph.cone(*nodes_of(guard)) and self._bears_on(nodes_of(guard), [node])
        ]
        return all_of([spread(encoder, starts, own)[node], *guards])

    def _bears_on(self, guard: Collection[int], nodes: Collection[int]) -> bool:
        graph = self.graph
        return self.depth > 0 and not graph.solves(*guard) and graph.inputs(*guard) <= graph.inputs(*nodes)
