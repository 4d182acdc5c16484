"""Tells a rewording from a change: by a proof that two formulas agree, or a member for which they do not."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from clausecheck.assure.bounds import Bounds, bounds_of
from clausecheck.assure.sampling import edges_of, explore
from clausecheck.assure.space import ITEM_SLOTS, VARIED, Points
from clausecheck.assure.verification import Effort, new_prover
from clausecheck.assure.view import Runner, View
from clausecheck.assure.witnesses import Witness, find_witness
from clausecheck.editions.algebra import simplifies_to_the_same
from clausecheck.editions.contrast import PLAIN_DIFFERENCE, Contrast, apart, unlike
from clausecheck.editions.functions import are_called_alike
from clausecheck.editions.lemmas import Twins, same, twins
from clausecheck.editions.pair import Pair, Side
from clausecheck.editions.rows import keys_worth_trying
from clausecheck.evaluate.arrays import Array
from clausecheck.model.program import MOST_ITEMS
from clausecheck.model.ruleset import Check, Definition

if TYPE_CHECKING:
    from clausecheck.assure.encoding import Coded, Encoder

Verdict = Literal["equivalent", "changed", "undecided"]

_EFFORT = Effort(samples=1200)
_MOST_CALLERS_ASKED = 3
_ROUNDING_NOISE = 1e-11
ANY, OWN, BOTH_KNOWN, PLAIN, IN_SCOPE = range(1, 6)
"""How well a member shows a difference. Each grade has the merits of those before it. OWN: it is not
merely that something which the formula reads has changed."""


_UNMET = {"check": 2, "scope": 3, "advice": 4, "review": 4}


class Proof(NamedTuple):
    is_found: bool
    models: list[Points]
    """Members on which Z3 expects the two to differ."""
    differs_locally: bool = False


class Comparer:
    def __init__(self, pair: Pair, contrasts: Collection[Contrast]) -> None:
        self.pair, self._contrasts = pair, contrasts
        self.prover = new_prover(pair.space, _EFFORT)
        self.rng = np.random.default_rng(_EFFORT.seed)
        self._share_bounds()

    def _share_bounds(self) -> None:
        """A value that a question hides is one variable for both versions, so it needs room for both."""
        own = [bounds_of(side.graph) for side in self.pair.sides]
        hulls = {
            (old.node, new.node): Bounds(min(a.low, b.low), max(a.high, b.high))
            for old, new in self.pair.alike.values()
            for a, b in [(own[0][old.node], own[1][new.node])]
        }
        for which, side in enumerate(self.pair.sides):
            at_least = {nodes[which]: hull for nodes, hull in hulls.items()}
            self.prover.bounds[side.graph] = bounds_of(side.graph, at_least)

    def compare(self, contrast: Contrast) -> tuple[Verdict, Witness | None]:
        if contrast.inputs & self.pair.clashing or not contrast.subjects:
            return "undecided", None
        proof = self.prove(contrast)
        if proof.is_found:
            return "equivalent", None
        tried = [self.samples, *proof.models, *self._at_changed_rows(contrast), *self._long_lists(contrast)]
        for key in contrast.subjects[:_MOST_CALLERS_ASKED] if contrast.key[0] == "function" else ():
            tried += self.prove(Contrast(self.pair, key, contrast.moved)).models
        witness = self.witness(contrast, np.hstack(tried), ANY if proof.differs_locally else OWN)
        return "changed" if witness else "undecided", witness

    def prove(self, contrast: Contrast) -> Proof:
        models, differs_locally = list[Points](), False
        if contrast.inputs & self.pair.clashing or not (
            contrast.calls if contrast.key[0] == "function" else self.pair.can_compare(contrast.key)
        ):
            return Proof(False, [])
        shared = [name for name, both in self.pair.alike.items() if any(v.packed_formula for v in both)]
        moved = [name for name in shared if name in contrast.moved]
        for depth, hidden in enumerate((shared, moved, [])):
            old, new = self._encoders(contrast, hidden)
            lemmas = twins(
                self.prover, old, new, (contrast.tops(self.pair.old), contrast.tops(self.pair.new))
            )
            verdict, model = self.prover.ask(partial(self._differs, contrast, hidden, lemmas, False))
            if verdict == "none" or (depth == 0 and self._algebra_agrees(contrast, hidden)):
                return Proof(True, [])
            if verdict == "some":
                # Constants that went through other units agree only within the tolerance.
                models.append(self._members(model))
                verdict, model = self.prover.ask(partial(self._differs, contrast, hidden, lemmas, True))
                if verdict == "none":
                    return Proof(True, [])
                models += [self._members(model)] if verdict == "some" else []
                differs_locally |= (
                    depth == 1 and verdict == "some" and self.prover.symbols.is_exact(lets_too=True)
                )
        return Proof(False, models, differs_locally and contrast.key[0] != "function")

    def _some_samples(self, count: int = 8) -> Points:
        return self.samples[:, self.rng.integers(self.samples.shape[1], size=count)]

    def _at_changed_rows(self, contrast: Contrast) -> Iterator[Points]:
        """Where the keys of a table are inputs."""
        old, new = (side.checked(contrast.key).table for side in self.pair.sides)
        nodes = self.pair.old.graph.nodes
        readers = {
            tuple(nodes[arg.node].name if nodes[arg.node].op == "input" else "" for arg in call.args)
            for call, _ in contrast.calls
        }
        if old and new and are_called_alike(self.pair, contrast.key):
            for names, keys in product(sorted(readers), keys_worth_trying(old, new)):
                yield self.pair.space.placed(dict(zip(names, keys, strict=True)), self._some_samples())

    def _long_lists(self, contrast: Contrast) -> Iterator[Points]:
        """Samples have short lists, and a formula may single out a later item."""
        lengths = set()
        for side in self.pair.sides:
            nodes = side.graph.nodes
            for index in side.graph.cone(*contrast.tops(side)):
                args = [nodes[arg] for arg in nodes[index].args]
                if any(arg.op == "index" for arg in args):
                    lengths |= {int(arg.number) + 1 for arg in args if arg.op == "constant"}
        for length in sorted(each for each in lengths if ITEM_SLOTS < each <= MOST_ITEMS):
            points = self._some_samples(30)
            points[self.pair.space.rows_of(self.pair.space.lists & contrast.inputs)] = length
            yield points

    def _members(self, model: Any) -> Points:
        return self.prover.members(model, self._some_samples())

    def _encoders(self, contrast: Contrast, hidden: Collection[str]) -> list[Encoder]:
        names = [name for name in hidden if ("value", name) != contrast.key]
        return [
            self.prover.encoder(side.graph, {side.ruleset.values[name].node for name in names})
            for side in self.pair.sides
        ]

    def _coded(self, contrast: Contrast, hidden: Collection[str]) -> tuple[Encoder, list[Any]]:
        found = []
        for side, encoder in zip(self.pair.sides, self._encoders(contrast, hidden), strict=True):
            definition = side.definitions[contrast.key]
            if isinstance(definition, Check):
                found.append([_status(encoder, definition, contrast.disputed)])
            else:
                found.append([encoder[node] for node in contrast.tops(side)])
        return encoder, list(zip(*found, strict=True))

    def _differs(self, contrast: Contrast, hidden: Collection[str], lemmas: Twins, tolerant: bool) -> Any:
        encoder, pairs = self._coded(contrast, hidden)
        encoders = self._encoders(contrast, hidden)
        judged = (_is_judged(e, d) for e, d in zip(encoders, contrast.definitions, strict=True))
        return encoder.all_of(
            [
                encoder.any_of(encoder.differs(old, new, tolerant) for old, new in pairs),
                encoder.any_of(judged),
                *same(encoders[0], encoders[1], lemmas),
            ]
        )

    def _algebra_agrees(self, contrast: Contrast, hidden: Collection[str]) -> bool:
        """sympy knows the identities of logarithms and angles, but ignores where there is no value."""

        def only_one_has_a_value() -> Any:
            encoder, ((old, new),) = self._coded(contrast, hidden)
            return encoder.differs(old, new._replace(value=old.value))

        return (
            contrast.key[1] in self.pair.alike
            and simplifies_to_the_same(self.pair, contrast.key, self.prover.bounds[self.pair.old.graph])
            and self.prover.ask(only_one_has_a_value).verdict == "none"
        )

    @cached_property
    def samples(self) -> Points:
        """Steered to the boundaries within the formulas that were rewritten, in either version."""
        space, parts = self.pair.space, []
        for side in self.pair.sides:
            graph = side.graph
            tops = {node for contrast in self._contrasts for node in contrast.tops(side)}
            common = {
                v[side is self.pair.new].node for v in self.pair.alike.values() if v[0].type.kind != "boolean"
            }
            near = graph.walk(tops, (set(range(len(graph.nodes))) - (common - tops)).__contains__)
            edges = [edge for edge in edges_of(graph) if edge.site in near]
            parts.append(
                explore(Runner(graph, space), self.rng, _EFFORT.samples, side.ruleset.examples, edges).points
            )
        points = np.hstack(parts)
        plain = points.copy()
        for name in self.one_sided:
            plain[space.rows[name]] = space.slots[space.rows[name][0]].usual
        points[VARIED] = plain[VARIED] = np.nan
        return np.hstack([plain, points]) if self.one_sided else points

    @cached_property
    def one_sided(self) -> list[str]:
        """Inputs that only one version has, and that need not be given. A witness is better without them."""
        space = self.pair.space
        return [
            name
            for name in space.inputs
            if not all(name in side.ruleset.values for side in self.pair.sides)
            if space.slots[space.rows[name][0]].usual is not None
        ]

    def witness(self, contrast: Contrast, points: Points, least: int) -> Witness | None:
        before = self._run(contrast, points[:, :300], False)[0]
        noise = _ROUNDING_NOISE * np.median(np.nan_to_num(abs(before)), axis=1, keepdims=True)
        grades = self._grades(contrast, noise, False, points)

        def shows(grade: int, as_typed: bool, trials: Points) -> Array:
            return self._grades(contrast, noise, as_typed, trials) >= grade

        for grade in range(grades.max(initial=0), least - 1, -1):
            hits = points[:, grades >= grade]
            is_plain = np.ones(hits.shape[1], bool)
            for row in self.pair.space.rows_of(self.one_sided):
                is_plain &= (hits[row] == self.pair.space.slots[row].usual) | np.isnan(hits[row])
            witness = find_witness(
                self.pair.space,
                hits[:, is_plain] if is_plain.any() else hits,
                contrast.inputs,
                partial(shows, grade, False),
                partial(shows, grade, True),
                is_pair=False,
                unwanted=self.one_sided,
            )
            if witness:
                return witness
        return None

    def _run(
        self, contrast: Contrast, points: Points, as_typed: bool, with_scope: bool = False
    ) -> list[Array]:
        old, new = (Runner(side.graph, self.pair.space, as_typed) for side in self.pair.sides)

        def read(view: View) -> Array:
            other = new.view(view.points)
            readings = contrast.both(view, other)
            scope = (
                _in_scope(contrast, self.pair.old, view) & _in_scope(contrast, self.pair.new, other)
                if with_scope
                else 0
            )
            return np.array([*readings, np.broadcast_to(scope, readings[0].shape)])

        return list(old.measure(points, read))

    def _grades(self, contrast: Contrast, noise: Array, as_typed: bool, points: Points) -> Array:
        before, after, held, in_scope = self._run(contrast, points, as_typed, with_scope=True)
        merits = [
            unlike(before, after, noise),
            unlike(before, held, noise),
            ~np.isnan(before + after),
            apart(before, after, PLAIN_DIFFERENCE) & apart(before, held, PLAIN_DIFFERENCE),
            in_scope > 0,
        ]
        return np.logical_and.accumulate(merits).sum(axis=0).max(axis=0)


def _in_scope(contrast: Contrast, side: Side, view: View) -> Array:
    definition = side.definitions[contrast.key]
    return view.all_of(view.admits(guard) for guard in side.graph.guards_of(definition))


def _is_judged(encoder: Encoder, definition: Definition) -> Any:
    """False where a guard refuses a check. One that reads other inputs may be left undecided instead."""
    if not (isinstance(definition, Check) and definition.kind == "check"):
        return True
    graph = encoder.graph
    own = graph.inputs(*graph.nodes_of(definition))
    guards = (g for g in graph.guards_of(definition) if graph.inputs(*graph.nodes_of(g)) <= own)
    return encoder.all_of(encoder.negated(encoder.is_unmet(guard)) for guard in guards)


def _status(encoder: Encoder, check: Check, disputed: Collection[str]) -> Coded:
    """0 where it does not apply, 1 where it holds, and otherwise a number for what follows from that."""
    from clausecheck.assure.encoding import Coded
    from clausecheck.assure.symbols import choose

    holds = False if check.holds_node is None else encoder.surely(check.holds_node, True)
    unmet = encoder.number(_UNMET[check.kind] + 0.5 * (min(disputed, default=None) in check.guards))
    status = unmet if holds is False else choose(holds, encoder.number(1), unmet)
    defined = check.holds_node is None or encoder[check.holds_node].defined
    if check.applies_node is None:
        return Coded(status, defined)
    exempt = encoder.surely(check.applies_node, False)
    defined = encoder.any_of([exempt, encoder.all_of([encoder[check.applies_node].defined, defined])])
    return Coded(choose(exempt, encoder.number(0), status), defined)
