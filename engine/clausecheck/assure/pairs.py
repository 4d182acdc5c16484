"""Claims that compare two members which differ in one input: trends, continuity and jumps."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from clausecheck.assure.claims import Claim, Holds, Question, marks
from clausecheck.assure.graph import Choice, Graph
from clausecheck.assure.sampling import Samples, bisect, climb, straddle
from clausecheck.assure.space import OTHER, VARIED, Points, Space, rounded, varied_values, with_other
from clausecheck.assure.view import Runner, View
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.tolerance import at_most
from clausecheck.model.ruleset import Definition, Property

if TYPE_CHECKING:
    from clausecheck.assure.proving import Lens

SMALLEST_JUMP = 1e-3
"""Constants that a code rounds to three digits leave steps below this share, which are no findings."""
SMALLEST_BREAK = 1e-6
"""The same for a property that declares continuity."""
_WIDEST_STEP = 2e-4
_NEARLY_LEVEL = 1e-2
_ROUNDING_NOISE = 1e-12
_STEPPING = ("floor", "ceil", "round")


def _paired(space: Space, points: Points) -> Points:
    below, above = straddle(space, points)
    below[OTHER] = varied_values(above)
    return below


def _in_turn(points: Points, rows: list[int]) -> Points:
    """Each member with each of these slots as the one that varies."""
    varying = np.repeat(points, len(rows), axis=1)
    varying[VARIED] = np.tile(rows, points.shape[1])
    return varying


def _steps(
    runner: Runner, pairs: Points, read: Callable[[View], Any], share: float
) -> tuple[Array, Array, Array]:
    """The readings of both members, and whether the first moves far more between them than beside them."""
    here, there = varied_values(pairs), pairs[OTHER]
    around = [with_other(pairs, each) for each in (here, there, 2 * here - there, 2 * there - here)]
    first, second, before, after = np.split(runner.measure(np.hstack(around), read), 4, axis=-1)
    step, size = abs(second[0] - first[0]), np.maximum(abs(first[0]), abs(second[0]))
    # Where the first member is a spike, the one before it is like the second.
    behind = np.minimum(abs(first[0] - before[0]), abs(second[0] - before[0]))
    beside = np.nan_to_num(behind) + np.nan_to_num(abs(after[0] - second[0]))
    is_near = abs(here - there) <= _WIDEST_STEP * np.where(here * there > 0, abs(here), 1)
    return first, second, is_near & (step > share * size) & (step > 20 * beside) & (step > 1e-12)


def _can_differ(
    lens: Lens, node: int, loose: frozenset[int], share: float, where: Callable[[Any], Any]
) -> Any:
    """Whether the value depends on which way a comparison goes when its sides are equal."""
    hidden = lens.number_lets - lens.graph.downstream(loose)
    one, other = (lens.encoder(hidden, loose=loose, tag=tag) for tag in "ab")
    a, b = one[node], other[node]
    margin = one.number(share) * a.value
    apart = one.any_of(
        one.all_of([gap > margin, gap > -margin]) for gap in (a.value - b.value, b.value - a.value)
    )
    return one.all_of([a.defined, b.defined, apart, where(one), where(other)])


@dataclass(eq=False)
class HasNoJump(Claim):
    kind = "jump"
    is_about_pairs = True
    written_in: Definition
    boundaries: dict[int, list[int]]
    """For each `cases`: the comparisons at which it should be continuous."""

    @property
    def holder(self) -> Definition:
        return self.written_in

    def own_points(self, runner: Runner, samples: Samples, rng: Generator) -> Points:
        return _paired(
            runner.space, samples.crossings_of(n for each in self.boundaries.values() for n in each)
        )

    def from_solver(self, runner: Runner, members: Points) -> Points:
        inputs = runner.graph.inputs(*(node for each in self.boundaries.values() for node in each))
        return _paired(runner.space, _in_turn(members[:, :4], runner.space.real_rows(inputs)))

    def test(self, runner: Runner, points: Points) -> Array:
        found = np.zeros(points.shape[1], np.int8)
        for node in self.boundaries:
            first, second, jumps = _steps(runner, points, partial(self._read, node), SMALLEST_JUMP)
            (side, level), (other_side, other_level) = (each[2:].astype(np.int64) for each in (first, second))
            # A comparison also turns when one of its sides leaps, but that step is made elsewhere.
            crosses = (first[1] != second[1]) & ((side ^ other_side) & level & other_level != 0)
            found = np.maximum(found, marks(crosses & ~np.isnan(first[0] + second[0]), jumps))
        return found

    def _read(self, node: int, view: View) -> list[Array]:
        args = view.graph.nodes[node].args
        branch = np.argmax(
            [*(view.at_item(view.surely(c, True)) for c in args[:-1:2]), np.ones(view.rows)], axis=0
        )
        side, level = np.zeros((2, view.rows))
        for bit, comparison in enumerate(self.boundaries[node][:50]):
            left, right = map(view.number, view.graph.nodes[comparison].args)
            side += view.at_item(view.surely(comparison, True)) * 2.0**bit
            level += view.at_item(abs(left - right) < _NEARLY_LEVEL * abs(right)) * 2.0**bit
        return [np.where(view.needs(node), view.at_item(view.number(node)), np.nan), branch, side, level]

    def questions(self, graph: Graph) -> list[Question]:
        return [partial(self._jumps, node) for node in self.boundaries]

    def _jumps(self, node: int, lens: Lens) -> Any:
        loose = frozenset(self.boundaries[node])
        return _can_differ(lens, node, loose, SMALLEST_JUMP, lambda encoder: lens.needs(encoder, node))


@dataclass(eq=False)
class _OfOneInput(Claim):
    kind = "property"
    is_about_pairs = True
    definition: Property

    def value(self, view: View) -> Array:
        """NaN where the property says nothing."""
        applies = (
            True if self.definition.applies_node is None else view.surely(self.definition.applies_node, True)
        )
        return np.where(applies & view.in_scope(), view.number(self.definition.node), np.nan)

    def starts(self, runner: Runner, samples: Samples, rng: Generator, count: int) -> Points:
        """Pairs, near and far, whose first member is moved toward the property's condition."""
        space, applies = runner.space, self.definition.applies_node
        points = samples.inside[:, rng.integers(samples.inside.shape[1], size=count)]
        if applies is not None:
            points = climb(
                runner,
                points,
                lambda view: view.distance_along(((applies, True),)) + view.distance_from_scope(),
                [space.rows_of(runner.graph.inputs(applies))],
                rng,
                rounds=4,
            )
        rows = space.rows[self.definition.varying]
        points[VARIED] = np.array(rows)[np.minimum(rng.geometric(0.5, count) - 1, len(rows) - 1)]
        here = varied_values(points)
        here = np.where(np.isnan(here), space.values(rows[0], rng, count), here)
        near = space.fitted(
            rows[0], rounded(here * np.exp(rng.normal(0, 1, count) * rng.choice([0.02, 0.3], count)), 4)
        )
        points[OTHER] = np.where(
            (rng.random(count) < 0.6) & (near != here), near, space.values(rows[0], rng, count)
        )
        return with_other(points, here)

    def where(self, lens: Lens, encoder: Any) -> Any:
        scope = lens.in_scope(encoder, None, *self.nodes)
        return encoder.all_of([encoder.applies(self.definition.applies_node), scope])

    def moving(self, graph: Graph) -> set[int]:
        """The nodes of the value that depend on the input."""
        return graph.downstream([graph.ruleset.values[self.definition.varying].node]) & graph.cone(
            self.definition.node
        )

    def breaks(self, graph: Graph) -> list[int]:
        """The nodes at which the value may jump."""
        return [
            index
            for index in sorted(self.moving(graph))
            if (node := graph.nodes[index]).op in ("compare", "solve")
            or (node.op == "apply" and node.name in (*_STEPPING, "atan2"))
            or (
                node.op == "lookup"
                and any(k.match == "banded" for k in graph.ruleset.program.tables[node.name].keys)
            )
        ]

    def across_breaks(self, runner: Runner, pairs: Points) -> Points:
        """Pairs that straddle a boundary, found between the members of each of these."""
        graph = runner.graph
        breaks = [
            i for i in self.breaks(graph) if graph.nodes[i].op != "solve" and graph.nodes[i].name != "atan2"
        ]
        if not breaks or not runner.space.slots[runner.space.rows[self.definition.varying][0]].is_real:
            return pairs[:, :0]

        def state(view: View) -> Array:
            return [np.nan_to_num(view.at_item(view.number(index))) for index in breaks]

        crosses = (runner.measure(pairs, state) != runner.measure(with_other(pairs), state)).any(axis=0)
        pairs = pairs[:, crosses][:, :200]
        _, there = bisect(runner, pairs, varied_values(pairs), pairs[OTHER], state, halvings=38)
        return _paired(runner.space, with_other(pairs, rounded(there, 8)))


@dataclass(eq=False)
class Trend(_OfOneInput):
    noise: float = 0.0
    """What rounding can do to a value that is the small difference of two large ones."""

    @property
    def topic(self) -> str:
        return self.definition.claim

    def own_points(self, runner: Runner, samples: Samples, rng: Generator) -> Points:
        pairs = self.starts(runner, samples, rng, samples.count)
        sizes = runner.measure(pairs[:, :200], lambda view: view.least(abs(self.value(view))))
        self.noise = _ROUNDING_NOISE * float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else 0.0
        rows = runner.space.rows[self.definition.varying]
        on_boundaries = samples.crossings[:, np.isin(samples.crossings[VARIED], rows)]
        return np.hstack([pairs, _paired(runner.space, on_boundaries)])

    def from_solver(self, runner: Runner, members: Points) -> Points:
        return _in_turn(members, runner.space.rows[self.definition.varying][:1])

    def test(self, runner: Runner, points: Points) -> Array:
        def read(view: View) -> Array:
            return view.first_items(self.value(view), len(view.graph.lists[self.definition.node]))

        first, second = np.split(runner.measure(np.hstack([points, with_other(points)]), read), 2, axis=-1)
        step = points[OTHER] - varied_values(points)
        should_rise = (step > 0) == (self.definition.claim == "increases")
        low, high = np.where(should_rise, first, second), np.where(should_rise, second, first)
        tried = ~np.isnan(low + high) & (abs(step) > 0)
        return marks(tried.any(axis=0), (tried & ~at_most(low, high + self.noise)).any(axis=0))

    def question(self, lens: Lens) -> Any:
        claim, graph = self.definition, lens.graph
        own = graph.ruleset.values[claim.varying].node
        still = set(range(len(graph.nodes))) - graph.downstream([own])
        # What the input does not move is the same for both members, so its bounds are often enough.
        hidden = {
            i
            for i in still
            if graph.nodes[i].op in ("apply", "min", "max", "solve", "gather") and graph.inputs(i)
        }
        one, other = lens.encoder(hidden), lens.encoder(hidden, renamed=claim.varying)
        a, b = one[claim.node], other[claim.node]
        wrong_way = one.compared("<" if claim.claim == "increases" else ">", b.value, a.value)
        parts = [one.symbols.is_given(claim.varying), one[own].value < other[own].value, a.defined, b.defined]
        if graph.lists[own]:
            parts[1] = one[own].value <= other[own].value
        return one.all_of([*parts, wrong_way, self.where(lens, one), self.where(lens, other)])


@dataclass(eq=False)
class Continuity(_OfOneInput):
    @property
    def topic(self) -> str:
        return "continuous"

    def own_points(self, runner: Runner, samples: Samples, rng: Generator) -> Points:
        pairs = self.starts(runner, samples, rng, samples.count // 2)
        found = [self.across_breaks(runner, pairs), _paired(runner.space, pairs)]
        if runner.graph.solves(self.definition.node):
            found.append(self._steepest(runner, pairs[:, :40]))
        return np.hstack(found)

    def from_solver(self, runner: Runner, members: Points) -> Points:
        """Pairs across each member, and from it, since a value can differ at one point alone."""
        on_it = _in_turn(members[:, :8], runner.space.real_rows([self.definition.varying])[:1])
        across = _paired(runner.space, on_it)
        on_it[OTHER] = across[OTHER]
        return np.hstack([across, on_it])

    def _steepest(self, runner: Runner, pairs: Points) -> Points:
        """A root can leap with no comparison to show where, so follow the half that moves more."""
        here, there = varied_values(pairs), pairs[OTHER]
        for _ in range(28):
            three = np.hstack([with_other(pairs, each) for each in (here, (here + there) / 2, there)])
            a, middle, b = np.split(runner.measure(three, self._read)[0], 3)
            is_first = abs(middle - a) > abs(b - middle)
            here, there = (
                np.where(is_first, here, (here + there) / 2),
                np.where(is_first, (here + there) / 2, there),
            )
        return _paired(runner.space, with_other(pairs, here))

    def _read(self, view: View) -> list[Array]:
        return [view.at_item(self.value(view))]

    def test(self, runner: Runner, points: Points) -> Array:
        first, second, jumps = _steps(runner, points, self._read, SMALLEST_BREAK)
        return marks(~np.isnan(first[0] + second[0]), jumps)

    def questions(self, graph: Graph) -> list[Question] | None:
        breaks, node = frozenset(self.breaks(graph)), self.definition.node
        if any(graph.nodes[index].op != "compare" for index in breaks):
            return None
        return (
            [lambda lens: _can_differ(lens, node, breaks, 0.0, partial(self.where, lens))] if breaks else []
        )


def claims_of_properties(graph: Graph) -> Iterator[Claim]:
    for each in graph.ruleset.properties:
        nodes = (each.node, *([] if each.applies_node is None else [each.applies_node]))
        if each.claim == "holds":
            yield Holds(each, nodes)
        else:
            varying = graph.ruleset.values[each.varying].node
            yield (Continuity if each.claim == "continuous" else Trend)(each, (*nodes, varying))


def claims_of_jumps(graph: Graph, space: Space) -> Iterator[HasNoJump]:
    found: dict[tuple[str, str], HasNoJump] = {}
    for choice in graph.choices:
        if choice.term.node in graph.live and (boundaries := _boundaries(graph, space, choice)):
            definition = choice.definition
            claim = HasNoJump(definition, tuple(graph.nodes_of(definition)), choice.holder, {})
            claim = found.setdefault((definition.name, choice.holder.name), claim)
            claim.boundaries[choice.term.node] = boundaries
            claim.nodes += (choice.term.node,)
    yield from found.values()


def _boundaries(graph: Graph, space: Space, choice: Choice) -> list[int]:
    """A choice among constants is meant to step, and a test against zero asks for a sign or an absence."""

    def is_real(*nodes: int) -> bool:
        numeric = graph.walk(nodes, lambda i: graph.nodes[i].op not in ("compare", "and", "or", "not"))
        return bool(space.real_rows(graph.nodes[i].name for i in numeric if graph.nodes[i].op == "input"))

    branches = choice.term.branches()
    if choice.term.shown_as in ("text", "boolean") or not is_real(*(value.node for _, value in branches)):
        return []
    return [
        index
        for index in graph.comparisons(*(condition.node for condition, _ in branches if condition))
        if is_real(*(sides := graph.nodes[index].args))
        if not any(graph.nodes[side].op == "constant" and graph.nodes[side].number == 0 for side in sides)
    ]
