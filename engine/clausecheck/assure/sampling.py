"""Seeded members to try claims on: within the scope, at range ends, and on both sides of each boundary."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from clausecheck.assure.graph import Graph
from clausecheck.assure.space import OTHER, VARIED, Points, Space, rounded, varied_values, with_other
from clausecheck.assure.view import Runner, View
from clausecheck.base import disk_cache
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.verdicts import nodes_of
from clausecheck.model.ruleset import Example

BESIDE = 1e-7
"""How far from a boundary its two sides are taken: well beyond the tolerance of comparisons."""
_GRID = 96
_SHORT_LIST = 16
_MOST_TABLE_EDGES = 12


class Edge(NamedTuple):
    """Where `left` equals `right` plus `offset`, something happens at `site`."""

    site: int
    left: int
    right: int | None = None
    offset: float = 0.0

    def gap(self, view: View) -> Array:
        right = self.offset if self.right is None else view.number(self.right)
        return view.at_item(view.number(self.left) - right)


@dataclass(frozen=True)
class Samples:
    count: int
    """How many were asked for."""
    points: Points
    inside: Points
    """Those in scope, or all if none is."""
    crossings: Points
    """Members on a boundary. Each names the slot that crosses it, and has the boundary's site as OTHER."""

    def crossings_of(self, sites: Iterable[int]) -> Points:
        return self.crossings[:, np.isin(self.crossings[OTHER], list(sites))]


def explore(
    runner: Runner, rng: Generator, count: int, examples: Sequence[Example], edges: list[Edge] | None = None
) -> Samples:
    space, graph = runner.space, runner.graph
    drawn = np.hstack([from_hypothesis(space, rng, min(count // 10, 100)), space.draw(rng, count)])
    near = [_around(example, space, rng, max(count // 4 // len(examples), 2)) for example in examples]
    guarded = space.rows_of(graph.inputs(*(node for guard in graph.guards for node in nodes_of(guard))))
    climbed = climb(runner, np.hstack([drawn, *near]), View.distance_from_scope, [guarded], rng)
    points = np.hstack([climbed, drawn[:, : count // 4]]) if graph.guards else climbed
    if any(node.op == "solve" and _runs_along_a_list(graph, index) for index, node in enumerate(graph.nodes)):
        points = points[
            :,
            rng.random(points.shape[1]) < (_SHORT_LIST / runner.list_lengths(points)[-1]) ** 1.5,
        ]
    is_inside = runner.measure(points, View.in_scope)
    inside = points[:, is_inside] if is_inside.any() else points
    crossings = find_crossings(
        runner, points, list(edges_of(graph)) if edges is None else edges, rng, max(count // 250, 2)
    )
    below, above = straddle(space, crossings, at_zero=0.1)
    return Samples(count, np.hstack([points, crossings, below, above]), inside, crossings)


def _runs_along_a_list(graph: Graph, solve: int) -> bool:
    """Then members with long lists take nearly all the time, and fewer of them are kept."""
    return any(graph.lists[index] and graph.plan.unknowns[index] for index in graph.cone(solve))


def from_hypothesis(space: Space, rng: Generator, count: int) -> Points:
    """It favours ends and repeats, which even draws seldom give. It is slow, so these are few."""
    points = space.empty(count)
    if space.slots and count:
        shares = _shares(count, int(rng.integers(2**31)), len(space.slots))
        points = space.empty(shares.shape[1])
        for row in range(len(space.slots)):
            points[row] = space.spread(row, shares[row], np.False_)
    return points


@lru_cache(maxsize=32)
def _shares(count: int, seed: int, width: int) -> Array:
    from hypothesis import configuration

    # Otherwise it leaves a folder wherever the command is run.
    configuration.set_hypothesis_home_dir(disk_cache.folder() / "hypothesis")
    import hypothesis
    from hypothesis import strategies

    drawn = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategies.tuples(*[strategies.integers(0, _GRID)] * min(width, 60)))
    def collect(steps: tuple[int, ...]) -> None:
        drawn.append(np.resize(steps, width))

    collect()
    return np.array(drawn).T / _GRID


def _around(example: Example, space: Space, rng: Generator, count: int) -> Points:
    points = space.draw(rng, count)
    for row, slot in enumerate(space.slots):
        if slot.usual is not None:
            points[row] = slot.usual
    points = space.placed(example.given, points)
    return np.hstack([points[:, :1], varied(space, points[:, 1:], range(len(space.slots)), rng)])


def varied(space: Space, points: Points, rows: Sequence[int], rng: Generator) -> Points:
    """The members, each with a few of these slots drawn again or scaled."""
    points, count = points.copy(), points.shape[1]
    chance = np.where(rng.random(count) < 0.7, 1.5 / max(len(rows), 1), 0.25)
    changes = rng.random((len(rows), count)) < chance
    for row, change in zip(rows, changes, strict=True):
        if number := int(change.sum()):
            slot, values, how = space.slots[row], space.values(row, rng, number), rng.random(number)
            if not slot.choices:
                scaled = space.fitted(
                    row, rounded(points[row, change] * np.exp(rng.normal(0, 0.4, number)), 3)
                )
                values = np.where((how < 0.4) & (abs(scaled) > 0), scaled, values)
            points[row, change] = values if slot.usual is None else np.where(how > 0.8, slot.usual, values)
    return points


def climb(
    runner: Runner,
    points: Points,
    distance: Callable[[View], Array],
    groups: Sequence[Sequence[int]],
    rng: Generator,
    rounds: int = 12,
    one_will_do: bool = False,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Points:
    """Moves members toward a distance of 0. They form equal groups, and each may change its own slots."""
    points, size = points.copy(), points.shape[1] // len(groups)
    score, group = runner.measure(points, distance), np.arange(points.shape[1]) // size
    for done in range(rounds):
        report(done, rounds)
        is_open = (score > 0) & ~(np.isin(group, group[score == 0]) & one_will_do)
        if not is_open.any():
            break
        trial = points.copy()
        for number in np.unique(group[is_open]):
            own, rows = np.flatnonzero(is_open & (group == number)), list(groups[number])
            rivals = number * size + rng.integers(size, size=(2, len(own)))
            donor = np.where(score[rivals[0]] < score[rivals[1]], *rivals)
            donor = np.where((score[donor] < score[own]) & (rng.random(len(own)) < 0.6), donor, own)
            across = np.array(rows, int)[:, None]
            trial[across, own] = points[across, donor]
            trial[:, own] = varied(runner.space, trial[:, own], rows, rng)
        tried = np.flatnonzero(is_open)
        new_score = runner.measure(trial[:, tried], distance)
        better = new_score <= score[tried]
        points[:, tried[better]], score[tried[better]] = trial[:, tried[better]], new_score[better]
    return points


def edges_of(graph: Graph) -> Iterator[Edge]:
    claimed = graph.cone(*(each.node for each in graph.ruleset.properties if each.claim == "holds"))
    for index in sorted(graph.live | claimed):
        node = graph.nodes[index]
        if node.op == "compare":
            yield Edge(index, *node.args)
        elif node.op == "apply" and node.name in ("divide", "sqrt", "ln", "log10", "power"):
            yield Edge(index, node.args[node.name == "divide"])
        elif node.op == "apply" and node.name == "tan":
            yield from (Edge(index, node.args[0], None, turns * np.pi) for turns in (-0.5, 0.5, 1.5))
        elif node.op == "lookup":
            for arg, key in zip(node.args, graph.ruleset.program.tables[node.name].keys, strict=True):
                points = (
                    key.points if len(key.points) <= _MOST_TABLE_EDGES else (key.points[0], key.points[-1])
                )
                yield from (Edge(index, arg, None, point) for point in points)


def find_crossings(runner: Runner, points: Points, edges: list[Edge], rng: Generator, each: int) -> Points:
    graph, space = runner.graph, runner.space
    sides = {edge: [n for n in (edge.left, edge.right) if n is not None] for edge in edges}
    rows = {edge: space.real_rows(graph.inputs(*nodes)) for edge, nodes in sides.items()}
    edges = [edge for edge in edges if rows[edge]]
    if not edges:
        return space.empty(0)
    points = points[:, rng.permutation(points.shape[1])[: 200 * each]]
    needed = runner.measure(points, lambda view: [view.needs(edge.site) for edge in edges])
    found = [space.empty(0)]
    # Rows that need no solve are kept apart, or they would pay for the solves of the others.
    for is_slow in (False, True):
        starts = [
            _pairs(
                space,
                points[:, where] if where.any() else points,
                rows[edge],
                rng,
                (4 if is_slow else 8) * each,
                number,
            )
            for number, (edge, where) in enumerate(zip(edges, needed, strict=True))
            if graph.solves(*sides[edge]) == is_slow
        ]
        if starts:
            pairs, here, there = map(np.hstack, zip(*starts, strict=True))
            found.append(_cross(runner, pairs, here, there, edges, each))
    return np.hstack(found)


def _pairs(
    space: Space, points: Points, rows: list[int], rng: Generator, count: int, edge: int
) -> tuple[Points, Array, Array]:
    points = points[:, rng.integers(points.shape[1], size=count)]
    points[VARIED], points[OTHER] = rng.choice(rows, count), edge
    here, there = varied_values(points), np.empty(count)
    for row in np.unique(points[VARIED]).astype(int):
        own = points[VARIED] == row
        ends = space.spread(row, rng.integers(2, size=own.sum()), np.False_, 15)
        there[own] = np.where(rng.random(own.sum()) < 0.6, ends, space.values(row, rng, own.sum()))
        here[own] = np.where(np.isnan(here[own]), space.values(row, rng, own.sum()), here[own])
    return points, here, there


def _cross(runner: Runner, points: Points, here: Array, there: Array, edges: list[Edge], each: int) -> Points:
    def gaps(view: View) -> Array:
        found = np.full(view.rows, np.nan)
        for number in np.unique(np.nan_to_num(view.points[OTHER])).astype(int):
            found = np.where(view.points[OTHER] == number, edges[number].gap(view), found)
        return found

    first, last = (runner.measure(with_other(points, values), gaps) for values in (here, there))
    crossing = np.flatnonzero((np.sign(first) * np.sign(last) <= 0) & (first != last))
    numbers = points[OTHER, crossing]
    kept = crossing[np.arange(len(crossing)) - np.searchsorted(numbers, numbers) < each]
    points, first, last, here, there = points[:, kept], first[kept], last[kept], here[kept], there[kept]
    span = abs(here - there)
    there = _root(
        lambda rows, x: runner.measure(with_other(points[:, rows], x), gaps), here, there, first, last
    )
    root = np.where(abs(there) < 1e-12 * span, 0.0, rounded(there, 10))
    # A comparison has a tolerance, but a divisor is zero only at the very root.
    is_sharp = np.array([runner.graph.nodes[edge.site].op == "apply" for edge in edges])[
        points[OTHER].astype(int)
    ]
    root = np.where(is_sharp & (abs(root - there) > 1e-12 * span), there, root)
    rows = points[VARIED].astype(int)
    points = with_other(points, np.clip(root, runner.space.low[rows], runner.space.high[rows]))
    # A gap that changes sign by a jump of its own marks no boundary of this site.
    is_root = abs(runner.measure(points, gaps)) <= 1e-6 * np.maximum(abs(first), abs(last))
    points[OTHER] = np.where(is_root, np.array([edge.site for edge in edges])[points[OTHER].astype(int)], -1)
    return points


def _root(gap: Callable[[Array, Array], Array], a: Array, b: Array, at_a: Array, at_b: Array) -> Array:
    """By the Illinois method, since each step is a run of the rules, and most gaps are nearly linear."""
    a, b, at_a, at_b = a.copy(), np.where(at_a == 0, a, b), at_a.copy(), np.where(at_a == 0, 0, at_b)
    rows = np.flatnonzero(at_b != 0)
    for step in range(24):
        if not len(rows):
            break
        x = b[rows] - at_b[rows] / (at_b[rows] - at_a[rows]) * (b[rows] - a[rows])
        x = (a[rows] + b[rows]) / 2 if step % 4 == 1 else x
        at_x = gap(rows, x)
        has_crossed, is_close = (at_x < 0) != (at_b[rows] < 0), abs(x - b[rows]) <= 1e-12 * abs(x)
        a[rows] = np.where(has_crossed, b[rows], a[rows])
        at_a[rows] = np.where(has_crossed, at_b[rows], at_a[rows] / (1 if step % 4 == 1 else 2))
        b[rows], at_b[rows] = x, at_x
        rows = rows[(abs(at_x) > 1e-14 * abs(at_a[rows])) & ~is_close]
    return b


def bisect(
    runner: Runner,
    points: Points,
    here: Array,
    there: Array,
    state: Callable[[View], Array],
    halvings: int,
) -> tuple[Array, Array]:
    """Closes in on a value of each varied slot at which the state stops being what it is `here`."""
    start = np.atleast_2d(runner.measure(with_other(points, here), state))
    for _ in range(halvings if points.shape[1] else 0):
        middle = (here + there) / 2
        is_same = (np.atleast_2d(runner.measure(with_other(points, middle), state)) == start).all(axis=0)
        here, there = np.where(is_same, middle, here), np.where(is_same, there, middle)
    return here, there


def straddle(space: Space, points: Points, at_zero: float = BESIDE) -> tuple[Points, Points]:
    """The members just below and just above each of these, in its varied slot."""
    rows, values = points[VARIED].astype(int), varied_values(points)
    low, high = space.low[rows], space.high[rows]
    step = np.where(values == 0, at_zero * np.minimum(high - low, 1), BESIDE * abs(values))
    below, above = (np.clip(rounded(values + each, 9), low, high) for each in (-step, step))
    return with_other(points, below), with_other(points, above)
