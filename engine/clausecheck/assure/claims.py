"""What `verify` tries to establish, each as a test of members and as questions for the solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.random import Generator

from clausecheck.assure.bounds import Bounds, cannot_fail
from clausecheck.assure.graph import Graph, Path
from clausecheck.assure.sampling import Samples
from clausecheck.assure.space import Points
from clausecheck.assure.view import Runner, View
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.verdicts import nodes_of
from clausecheck.model.ruleset import Check, Definition, Property
from clausecheck.model.status import Status
from clausecheck.model.term import Term

if TYPE_CHECKING:
    from clausecheck.assure.proving import Lens

TRIED, HIT = 1, 2
"""What a member says of a claim, if not 0 for nothing. A hit is the member that was looked for."""

Question = Callable[["Lens"], Any]
_PARTIAL_FUNCTIONS = ("divide", "sqrt", "power", "ln", "log10", "asin", "acos", "atan2", "exp")


def marks(tried: Array, hit: Array) -> Array:
    return (tried * np.where(hit, HIT, TRIED)).astype(np.int8)


@dataclass(eq=False)
class Claim:
    kind: ClassVar[str]
    wants_a_hit: ClassVar[bool] = False
    """Whether a hit proves the claim. Otherwise a hit refutes it."""
    is_about_pairs: ClassVar[bool] = False
    can_be_approached: ClassVar[bool] = True

    definition: Definition
    nodes: tuple[int, ...]
    """A witness gives the inputs of these."""

    @property
    def topic(self) -> str:
        """Which of the claims of its kind it is, for the message."""
        return self.kind

    @property
    def holder(self) -> Definition:
        """Where the formula is written: the definition, or a function that it calls."""
        return self.definition

    @property
    def term(self) -> Term | None:
        return None

    def read(self, view: View) -> Array:
        raise NotImplementedError

    def test(self, runner: Runner, points: Points) -> Array:
        return runner.measure(points, self.read)

    def own_points(self, runner: Runner, samples: Samples, rng: Generator) -> Points:
        """For a claim about pairs."""
        raise NotImplementedError

    def from_solver(self, runner: Runner, members: Points) -> Points:
        """What to test, of the members that the solver offers."""
        return members

    def distance(self, view: View) -> Array:
        """How far each member is from being a hit."""
        raise NotImplementedError

    def questions(self, graph: Graph) -> list[Question] | None:
        """There is no hit if the answer to each is no. None if the solver cannot be asked."""
        return [self.question]

    def question(self, lens: Lens) -> Any:
        raise NotImplementedError


@dataclass(eq=False)
class HasValue(Claim):
    """These operations have a value wherever a result needs them."""

    kind = "undefined"
    can_be_approached = False
    sites: tuple[int, ...]
    doubtful: tuple[int, ...]
    """Those that their bounds do not settle."""

    def read(self, view: View) -> Array:
        mask = sum(view.ledger.undefined(site) for site in self.sites)
        hit = view.stops_a_result(mask)
        return marks(hit | view.any_of(map(view.needs, self.doubtful or self.sites)), hit)

    def culprit(self, view: View) -> int:
        return next(site for site in self.sites if view.stops_a_result(view.ledger.undefined(site)).any())

    def questions(self, graph: Graph) -> list[Question]:
        return [partial(self._fails, site) for site in self.doubtful]

    @staticmethod
    def _fails(site: int, lens: Lens) -> Any:
        encoder = lens.encoder(lens.number_lets - {site})
        fault = encoder[site].fault
        return fault is not False and encoder.all_of([fault, lens.needs(encoder, site)])


@dataclass(eq=False)
class HasNoGap(HasValue):
    kind = "gap"


@dataclass(eq=False)
class CapacityIsNotNegative(Claim):
    kind = "negative_capacity"
    definition: Check
    capacity: int

    def read(self, view: View) -> Array:
        applies = view.follows(_applying(self.definition.applies_node))
        tried = applies & view.known(self.capacity) & view.in_scope(self.definition)
        # A solve leaves a capacity of nothing a hair's breadth from zero.
        negative = view.number(self.capacity) < -1e-9 * abs(np.nan_to_num(view.number(self._demand))) - 1e-9
        return marks(view.at_some_item(tried), view.at_some_item(tried & negative))

    @property
    def _demand(self) -> int:
        return (self.definition.ratio_nodes or (self.capacity,))[0]

    can_be_approached = False

    def question(self, lens: Lens) -> Any:
        encoder = lens.encoder()
        value, defined, _ = encoder[self.capacity]
        scope = lens.in_scope(encoder, self.definition, *self.nodes)
        return encoder.all_of([defined, value < 0, encoder.applies(self.definition.applies_node), scope])


@dataclass(eq=False)
class IsTaken(Claim):
    """Some member within the ranges takes a branch. The scope changes no value, so it plays no part."""

    kind = "unreachable"
    wants_a_hit = True
    condition: Term | None
    offset: int
    """Of the branch in its file."""
    paths: list[Path]
    choices: list[int]
    """The `cases` that each path leads through."""

    @property
    def topic(self) -> str:
        return "branch" if self.condition else "otherwise"

    @property
    def term(self) -> Term | None:
        return self.condition

    def read(self, view: View) -> Array:
        return marks(np.True_, view.any_of(view.at_some_item(view.follows(path)) for path in self.paths))

    def distance(self, view: View) -> Array:
        return np.min([view.distance_along(path) for path in self.paths], axis=0)

    def question(self, lens: Lens) -> Any:
        encoder = lens.encoder()
        return encoder.any_of(encoder.all_of(encoder.surely(*step) for step in path) for path in self.paths)


@dataclass(eq=False)
class Occurs(Claim):
    """Some member in scope meets these conditions."""

    wants_a_hit = True
    path: Path

    def read(self, view: View) -> Array:
        return marks(view.in_scope(self.definition), view.at_some_item(view.follows(self.path)))

    def distance(self, view: View) -> Array:
        return view.distance_along(self.path) + view.distance_from_scope(self.definition)

    def question(self, lens: Lens) -> Any:
        encoder = lens.encoder()
        scope = lens.in_scope(encoder, self.definition, *self.nodes)
        return encoder.all_of([scope, *(encoder.surely(*step) for step in self.path)])


@dataclass(eq=False)
class Applies(Occurs):
    kind = "unreachable"

    @property
    def topic(self) -> str:
        return "never_applies"


@dataclass(eq=False)
class CanFail(Occurs):
    kind = "never_fails"


@dataclass(eq=False)
class CanPass(Claim):
    """Some member passes these checks or guards, and none of the others stands in its way."""

    kind = "contradiction"
    wants_a_hit = True
    passing: tuple[Check, ...]
    others: tuple[Check, ...] = ()

    @property
    def checks(self) -> tuple[Check, ...]:
        return (*self.passing, *self.others)

    @property
    def topic(self) -> str:
        return "no_scope" if self._is_of_guards else "never_passes" if len(self.checks) == 1 else self.kind

    @property
    def _is_of_guards(self) -> bool:
        return self.checks[0].kind == "scope"

    def read(self, view: View) -> Array:
        passes = [view.has_status(check, Status.PASS) for check in self.passing]
        in_the_way = [
            view.has_status(c, status) for c in self.others for status in (Status.FAIL, Status.ERROR)
        ]
        scope = self._is_of_guards or view.in_scope(self.definition)
        return marks(view.at_some_item(scope), view.all_of(passes) & ~view.any_of(in_the_way))

    def distance(self, view: View) -> Array:
        total = sum(map(view.distance_from_passing, self.checks)) + view.distance_from_scope(self.definition)
        return total + sum(view.distance_along(_applying(check.applies_node)) for check in self.passing)

    def question(self, lens: Lens) -> Any:
        encoder = lens.encoder()
        parts = [encoder.negated(encoder.is_unmet(check)) for check in self.checks]
        parts += [encoder.applies(check.applies_node) for check in self.passing if not check.lists]
        scope = self._is_of_guards or lens.in_scope(encoder, self.definition, *self.nodes)
        return encoder.all_of([scope, *parts])


@dataclass(eq=False)
class Holds(Claim):
    kind = "property"
    definition: Property

    def read(self, view: View) -> Array:
        applies = view.follows(_applying(self.definition.applies_node)) & view.in_scope()
        node = self.definition.node
        return marks(
            view.at_some_item(applies & view.known(node)),
            view.at_some_item(applies & view.surely(node, False)),
        )

    def distance(self, view: View) -> Array:
        path = (*_applying(self.definition.applies_node), (self.definition.node, False))
        return view.distance_along(path) + view.distance_from_scope()

    def question(self, lens: Lens) -> Any:
        encoder, claim = lens.encoder(), self.definition
        scope = lens.in_scope(encoder, None, *self.nodes)
        return encoder.all_of([encoder.surely(claim.node, False), encoder.applies(claim.applies_node), scope])


def says_something(claim: Property, lens: Lens) -> Any:
    """Whether a property has a value for any member that it is about."""
    encoder = lens.encoder()
    scope = lens.in_scope(encoder, None, claim.node)
    return encoder.all_of([encoder[claim.node].defined, encoder.applies(claim.applies_node), scope])


def can_pass(passing: tuple[Check, ...], others: tuple[Check, ...] = ()) -> CanPass:
    checks = (*passing, *others)
    return CanPass(checks[0], tuple(node for check in checks for node in nodes_of(check)), passing, others)


def _applying(node: int | None) -> Path:
    return () if node is None else ((node, True),)


def claims_of_values(graph: Graph, bounds: list[Bounds]) -> Iterator[HasValue]:
    sites: dict[tuple[type[HasValue], str], list[int]] = {}
    for index in sorted(graph.live):
        node = graph.nodes[index]
        if node.op == "lookup" or (node.op == "cases" and len(node.args) % 2 == 0):
            sites.setdefault((HasNoGap, node.owner), []).append(index)
        elif _is_partial(graph, index, bounds):
            sites.setdefault((HasValue, node.owner), []).append(index)
    for (claim, _), found in sites.items():
        doubtful = [i for i in found if graph.nodes[i].op == "let" or not cannot_fail(graph.nodes[i], bounds)]
        definition = graph.definition_of(found[0])
        yield claim(definition, (*found, *graph.nodes_of(definition)), tuple(found), tuple(doubtful))


def _is_partial(graph: Graph, index: int, bounds: list[Bounds]) -> bool:
    """A division by a plain number is not worth a claim."""
    node = graph.nodes[index]
    if node.op == "let":
        return graph.ruleset.values[node.name].type.kind == "integer"
    if node.op == "apply" and node.name in _PARTIAL_FUNCTIONS:
        operands = node.args[1:] if node.name == "divide" else node.args
        return bool(graph.inputs(*operands)) or not cannot_fail(node, bounds)
    return not cannot_fail(node, bounds)


def claims_of_branches(graph: Graph) -> Iterator[IsTaken]:
    found: dict[tuple[int, tuple[int, int]], IsTaken] = {}
    for choice in graph.choices:
        for condition, value, path in choice.branches():
            key = (id(choice.holder), value.span)
            claim = found.setdefault(
                key, IsTaken(choice.holder, (), condition, (condition or value).span[0], [], [])
            )
            claim.choices.append(choice.term.node)
            claim.paths.append(path)
            claim.nodes += tuple(node for node, _ in path)
    yield from found.values()


def claims_of_requirements(graph: Graph) -> Iterator[Claim]:
    """Whether a thing applies at all comes before the rest, which would only repeat that finding."""
    ruleset = graph.ruleset
    checks = [check for check in ruleset.checks.values() if check.kind == "check"]
    conditional: list[Check | Property] = [each for each in ruleset.checks.values() if each.kind != "scope"]
    for each in [*conditional, *ruleset.properties]:
        if each.applies_node is not None:
            yield Applies(each, (each.applies_node,), _applying(each.applies_node))
    for check in checks:
        assert check.holds_node is not None
        nodes = tuple(nodes_of(check))
        yield CanFail(check, nodes, (*_applying(check.applies_node), (check.holds_node, False)))
        yield can_pass((check,), tuple(other for other in checks if other is not check))
        if check.ratio_nodes and _is_a_capacity(graph, *check.ratio_nodes):
            yield CapacityIsNotNegative(check, nodes, check.ratio_nodes[1])


def _is_a_capacity(graph: Graph, demand: int, capacity: int) -> bool:
    """Of a force, if the ruleset marks any. Not an input, nor what reads an input that has no range."""
    values = graph.ruleset.values
    inputs = [values[name] for name in graph.inputs(capacity) if name in values]
    is_bounded = all(value.range or value.type.kind in ("text", "boolean") for value in inputs)
    loads = {v.node for v in values.values() if v.action} or {v.node for v in values.values() if v.is_input}
    is_loaded = loads & graph.walk([demand], lambda index: graph.nodes[index].op != "compare")
    return bool(inputs and is_loaded) and is_bounded and graph.nodes[capacity].op != "input"
