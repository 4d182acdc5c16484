"""Runs the engine on sampled members, and reads any node of the run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, reduce, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from clausecheck.assure.demand import result_demands, spread
from clausecheck.assure.graph import Graph, Path
from clausecheck.assure.space import ITEM_SLOTS, VARIED, Points, Space, typed
from clausecheck.evaluate.arrays import Array, both, either
from clausecheck.evaluate.frame import Chunk, ChunkTooLargeError, Frame
from clausecheck.evaluate.logic import truth
from clausecheck.evaluate.machine import compute
from clausecheck.evaluate.notes import Notes, Signal, having
from clausecheck.evaluate.stretches import Stretches
from clausecheck.evaluate.verdicts import Verdict, judge
from clausecheck.inputs.batches import assemble, fixed_layer
from clausecheck.model.batch import Batch
from clausecheck.model.ruleset import Check, Definition
from clausecheck.model.status import Status

P = ParamSpec("P")
T = TypeVar("T")
_FEW_ROWS = 60
_ITEMS_AT_ONCE = 64_000


def _remembered(method: Callable[Concatenate["View", P], T]) -> Callable[Concatenate["View", P], T]:
    """Hundreds of claims ask one run the same things. A definition goes by its identity."""

    @wraps(method)
    def remembering(view: "View", /, *args: P.args, **named: P.kwargs) -> T:
        key = (method, *[id(each) if isinstance(each, Definition) else each for each in args], *named.items())
        if (found := view.memory.get(key)) is None:
            found = view.memory[key] = method(view, *args, **named)
        return found

    return remembering


class View:
    """One run. Arrays have an axis for each list that matters, and then the rows. Any may be 1 long."""

    def __init__(
        self,
        graph: Graph,
        batch: Batch,
        points: Points = None,
        item: Array = 0,
        stretches: Stretches | None = None,
    ) -> None:
        self.graph, self.points, self.item, self.rows = graph, points, item, batch.rows
        self.frame = Frame(Chunk(graph.plan, batch, 0, batch.rows, stretches=stretches))
        self.ledger = graph.plan.ledger
        self.memory: dict[tuple[Any, ...], Any] = {}

    def signal(self, node: int) -> Signal:
        """Within a solve, at its solution."""
        frame, unknowns, solves = self.frame, set(self.graph.plan.unknowns[node]), set[int]()
        while unknowns:
            solves.add(solve := self.graph.solve_of[unknowns.pop()])
            unknowns |= self.graph.plan.unknowns[solve]
        for solve in sorted(solves, reverse=True):
            compute(frame, solve)
            frame = frame.holding(solve).solved[solve]
        return compute(frame, node)

    def present(self, lists: Iterable[str]) -> Array:
        """False beyond the end of a row's list."""
        mask = np.True_
        for name in lists:
            count = compute(self.frame, self.graph.ruleset.lists[name].count_node)
            mask = mask & (self.frame.chunk.positions(name) < count.values)
        return mask

    @_remembered
    def known(self, node: int) -> Array:
        return both(
            ~having(self.signal(node).notes, self.ledger.undecided), self.present(self.graph.lists[node])
        )

    def number(self, node: int) -> Array:
        """NaN where there is none."""
        return np.where(self.known(node), self.signal(node).values, np.nan)

    @_remembered
    def surely(self, node: int, wanted: bool) -> Array:
        return both(truth(self.signal(node)) == wanted, self.known(node))

    def follows(self, path: Path) -> Array:
        return self.all_of(self.surely(*step) for step in path)

    def at_some_item(self, mask: Array) -> Array:
        if np.ndim(mask) > 1:
            mask = mask.reshape(-1, mask.shape[-1]).any(0)
        return mask if np.shape(mask) == (self.rows,) else np.full(self.rows, mask)

    def at_item(self, values: Array) -> Array:
        """At the item that each row varies, or the first."""
        if np.ndim(values) < 2:
            return np.broadcast_to(values, self.rows)
        rows = np.arange(self.rows) if values.shape[-1] > 1 else np.zeros(self.rows, int)
        return values[(*(np.minimum(self.item, width - 1) for width in values.shape[:-1]), rows)]

    def first_items(self, values: Array, lists: int) -> Array:
        """The same number of values for every run, however long its lists are."""
        if not lists or np.ndim(values) < 2:
            return np.broadcast_to(np.ravel(values), (ITEM_SLOTS if lists else 1, self.rows))
        views = (tuple(min(item, width - 1) for width in values.shape[:-1]) for item in range(ITEM_SLOTS))
        return np.array([np.broadcast_to(values[at], self.rows) for at in views])

    def least(self, values: Array) -> Array:
        """Over the items, ignoring NaN."""
        flat = np.reshape(values, (-1, np.shape(values)[-1] if np.ndim(values) else 1))
        return np.broadcast_to(np.fmin.reduce(flat, axis=0), self.rows)

    @_remembered
    def verdict(self, check: Check) -> Verdict:
        """Before scope guards."""
        return judge(self.frame, check)

    @_remembered
    def has_status(self, check: Check, status: Status) -> Array:
        return self.at_some_item(self.verdict(check).status == status)

    def noted(self, notes: Notes, mask: int, lists: Iterable[str] = ()) -> Array:
        return self.at_some_item(having(notes, mask) & self.present(lists))

    @_remembered
    def admits(self, guard: Check, even_if_undefined: bool = False) -> Array:
        refused = self.has_status(guard, Status.ERROR)
        if even_if_undefined:
            undefined = -self.ledger.undefined(0)
            refused = refused & self.noted(self.verdict(guard).notes, self.ledger.faulty & ~undefined)
        return ~refused

    @_remembered
    def in_scope(self, result: Definition | None = None) -> Array:
        is_guard = isinstance(result, Check) and result.kind == "scope"
        return self.at_some_item(self.all_of(self.admits(g, is_guard) for g in self.graph.guards_of(result)))

    def not_given(self, name: str) -> Array:
        column = self.frame.chunk.batch.columns.get(name)
        return np.True_ if column is None else np.isnan(np.atleast_2d(column.values)[0])

    def all_of(self, parts: Iterable[Any]) -> Array:
        return reduce(both, parts, np.True_)

    def any_of(self, parts: Iterable[Any]) -> Array:
        return reduce(either, parts, np.False_)

    def negated(self, part: Array) -> Array:
        return ~part

    @cached_property
    def demands(self) -> dict[int, Array]:
        return spread(self, result_demands(self), self.graph.live)

    def needs(self, node: int) -> Array:
        """The rows in scope where some result rests on this node."""
        return self.at_some_item(self.demands.get(node, np.False_) & self.present(self.graph.lists[node]))

    @cached_property
    def _notes_of_results(self) -> list[tuple[Notes, Array]]:
        found = []
        for result in self.graph.results:
            is_check = isinstance(result, Check)
            notes = (
                self.verdict(result).notes if isinstance(result, Check) else self.signal(result.node).notes
            )
            if having(notes, -self.ledger.undefined(0)).any():
                found.append((notes, self.in_scope(result) & self.present(() if is_check else result.lists)))
        return found

    def stops_a_result(self, mask: int) -> Array:
        """The rows in scope where a result has no value because of a node in the mask."""
        stopped = (self.at_some_item(having(notes, mask) & where) for notes, where in self._notes_of_results)
        return self.at_some_item(self.any_of(stopped))

    @_remembered
    def distance(self, node: int, wanted: bool, depth: int = 12) -> Array:
        """0 where a condition has the wanted truth, and otherwise the more the farther it is from that."""
        op, args = self.graph.nodes[node][:2]
        far: Array = 1.0
        if op == "compare":
            left, right = (self.number(arg) for arg in args)
            far = 0.2 + np.nan_to_num(0.7 * abs(left - right) / (abs(left) + abs(right)), nan=0.8)
        elif depth and op in ("and", "or"):
            parts = [self.distance(arg, wanted, depth // 2) for arg in args]
            far = np.maximum(reduce(np.add if (op == "and") == wanted else np.minimum, parts), 0.2)
        elif depth and op in ("not", "let", "cited"):
            far = np.maximum(self.distance(args[0], wanted != (op == "not"), depth - 1), 0.2)
        return np.where(self.surely(node, wanted), 0.0, far)

    def distance_along(self, path: Path) -> Array:
        return self.least(sum((self.distance(*step) for step in path), np.float64(0)))

    @_remembered
    def distance_from_passing(self, check: Check) -> Array:
        """0 where a check or guard does not stand in a member's way."""
        against = self.has_status(check, Status.FAIL) | self.has_status(check, Status.ERROR)
        if check.holds_node is None or not against.any():
            return against * 1.0
        return against * np.maximum(-self.least(-self.distance(check.holds_node, True)), 0.2)

    @_remembered
    def distance_from_scope(self, result: Definition | None = None) -> Array:
        return sum(map(self.distance_from_passing, self.graph.guards_of(result)), np.zeros(self.rows))


@dataclass(frozen=True)
class Runner:
    graph: Graph
    space: Space
    as_typed: bool = False
    """Reads each member from its printed text, as `eval` does."""
    stretches: Stretches | None = None

    def measure(self, points: Points, read: Callable[[View], Any]) -> Array:
        """`read` gives one or several values for each row."""
        if not points.shape[1]:
            return self._read(self.space.empty(1), read)[..., :0]
        if self.as_typed:
            return np.concatenate(
                [self._read(each, read) for each in np.split(points, points.shape[1], 1)], -1
            )
        if points.shape[1] <= _FEW_ROWS:
            return self._read(points, read)
        # A run pads every list to its longest, so members go with others of their own length.
        lengths = self.list_lengths(points)[-2:].prod(axis=0)
        order = np.argsort(lengths, kind="stable")
        ends = np.flatnonzero(np.diff(np.cumsum(np.maximum(lengths[order], 3)) // _ITEMS_AT_ONCE)) + 1
        found = np.concatenate([self._read(points[:, rows], read) for rows in np.split(order, ends)], axis=-1)
        return found[..., np.argsort(order)]

    def list_lengths(self, points: Points) -> Array:
        """For each member, from its shortest list to its longest."""
        counts = [each.count_node for each in self.graph.ruleset.lists.values()]
        if not counts:
            return np.ones((1, points.shape[1]))
        lengths = self._read(points, lambda view: [view.at_item(view.signal(node).values) for node in counts])
        return np.sort(np.maximum(lengths, 1), axis=0)

    def _read(self, points: Points, read: Callable[[View], Any]) -> Array:
        try:
            with np.errstate(all="ignore"):
                return np.asarray(read(self.view(points)))
        except ChunkTooLargeError:
            return np.concatenate([self._read(half, read) for half in np.array_split(points, 2, axis=1)], -1)

    def view(self, points: Points) -> View:
        ruleset, space = self.graph.ruleset, self.space
        item = space.item[np.nan_to_num(points[VARIED]).astype(int)] if space.slots else 0
        if not self.as_typed:
            return View(self.graph, space.batch(points, ruleset), points, item, self.stretches)
        given = space.given(points[:, 0])
        texts = {n: typed(given[n], space.inputs[n].type.unit) for n in given if n in ruleset.values}
        return View(
            self.graph,
            assemble(ruleset, 1, [fixed_layer(ruleset, texts, "a witness", lets_too=True)]),
            points,
            item,
        )
