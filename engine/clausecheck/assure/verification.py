"""Settles each claim about a ruleset: first on samples, then with the solver."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from clausecheck.assure import claims as single
from clausecheck.assure import pairs
from clausecheck.assure.bounds import bounds_of
from clausecheck.assure.claims import HIT, Applies, CanPass, Claim, Question, can_pass
from clausecheck.assure.examples import examples_for
from clausecheck.assure.graph import Graph
from clausecheck.assure.sampling import climb, explore
from clausecheck.assure.space import OTHER, Points, Space
from clausecheck.assure.view import Runner, View
from clausecheck.assure.witnesses import Witness, find_witness
from clausecheck.base.errors import ClausecheckError
from clausecheck.base.progress import advance
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.plan import Plan
from clausecheck.evaluate.stretches import Stretches
from clausecheck.evaluate.verdicts import nodes_of
from clausecheck.library.folders import RuleFolders
from clausecheck.library.loading import load_ruleset
from clausecheck.model.ruleset import Acceptance, CompiledRuleset, Example, Property
from clausecheck.model.status import Status

if TYPE_CHECKING:
    from clausecheck.assure.proving import Prover

Outcome = Literal["proved", "held", "refuted", "undecided"]

_MOST_PAIRS_OF_CHECKS = 30


@dataclass(frozen=True)
class Effort:
    samples: int = 2000
    steps: int = 150_000
    """The solver's limit for one question."""
    steps_in_all: int = 25_000_000
    seed: int = 0


QUICK = Effort(samples=500, steps=15_000, steps_in_all=1_000_000)


@dataclass(frozen=True)
class Result:
    claim: Claim
    outcome: Outcome
    samples: int = 0
    """How many sampled members the claim was tried on."""
    witness: Witness | None = None
    acceptance: Acceptance | None = None
    site: int | None = None
    """The node that has no value for the witness."""

    @property
    def is_finding(self) -> bool:
        return self.outcome == "refuted" and self.acceptance is None


@dataclass(frozen=True)
class Verification:
    ruleset: CompiledRuleset
    results: list[Result]
    needless: list[Acceptance]
    """The file's own acceptances of what is proved not to happen, or is never claimed."""

    def count(self, outcome: Outcome) -> int:
        return sum(result.outcome == outcome for result in self.results)


def new_prover(space: Space, effort: Effort) -> Prover:
    if find_spec("z3") is None:
        raise ClausecheckError(
            'this command needs the Z3 solver; install it with: pip install "clausecheck[proofs]"'
        )
    from clausecheck.assure.proving import Prover

    return Prover(space, effort.steps, effort.steps_in_all)


def verify(ruleset: CompiledRuleset, effort: Effort, examples: Sequence[Example] = ()) -> Verification:
    """The examples only say where realistic members lie."""
    results = _Verifier(ruleset, effort, examples).run()
    in_doubt = {key for result in results if result.outcome != "proved" for key in _keys(result.claim)}
    needless = [
        a for a in ruleset.acceptances if a.defined_in == ruleset.id and (a.kind, a.name) not in in_doubt
    ]
    return Verification(ruleset, results, needless)


def verify_file(folders: RuleFolders, effort: Effort, path: Path) -> Verification:
    ruleset = load_ruleset(path, folders)
    return verify(ruleset, effort, examples_for(ruleset, folders))


def _keys(claim: Claim) -> list[tuple[str, str]]:
    """What an acceptance may call this claim."""
    checks = claim.checks if isinstance(claim, CanPass) and len(claim.passing) != 1 else ()
    return [(claim.kind, each.name) for each in (claim.definition, claim.holder, *checks)]


class _Verifier:
    def __init__(self, ruleset: CompiledRuleset, effort: Effort, examples: Sequence[Example]) -> None:
        plan = Plan(ruleset, only_obstacles=True)
        self.graph, self.space, self.effort = Graph(plan), Space(ruleset), effort
        self.prover, self.examples = new_prover(self.space, effort), examples
        named = [
            node
            for each in (*ruleset.values.values(), *ruleset.checks.values())
            for node in self.graph.nodes_of(each)
        ]
        self.runner = Runner(self.graph, self.space, stretches=Stretches(plan, named))
        self.rng = np.random.default_rng(effort.seed)
        self.checks = [check for check in ruleset.checks.values() if check.kind == "check"]
        self.accepted = {(each.kind, each.name): each for each in ruleset.acceptances}

    def run(self) -> list[Result]:
        graph = self.graph
        claims: list[Claim] = [
            *([can_pass((), tuple(graph.guards))] if graph.guards else []),
            *single.claims_of_values(graph, bounds_of(graph)),
            *single.claims_of_branches(graph),
            *pairs.claims_of_jumps(graph, self.space),
            *single.claims_of_requirements(graph),
            *pairs.claims_of_properties(graph),
        ]
        preparing = max(len(claims) // 8, 1)
        total = len(claims) + 2 * preparing
        progress = partial(advance, graph.ruleset.id)
        progress(0, total)
        self.samples = explore(self.runner, self.rng, self.effort.samples, self.examples)
        progress(preparing, total)

        def approaching(done: int, rounds: int) -> None:
            progress(preparing + preparing * done // rounds, total)

        plain = [claim for claim in claims if not claim.is_about_pairs]
        self.points = self.samples.points
        found = self._read_all(plain, self.points)
        if (more := self._approach(plain, found, approaching)).shape[1]:
            self.points, found = (
                np.hstack([self.points, more]),
                np.hstack([found, self._read_all(plain, more)]),
            )
        marks = dict(zip(plain, found, strict=False))
        results = self._small_contradictions(found[len(plain) :])
        for number, claim in enumerate(claims):
            progress(2 * preparing + number, total)
            if not self._is_moot(claim, marks.get(claim), results):
                results.append(self._settle(claim, marks.get(claim)))
        progress(total, total)
        return results

    def _read_all(self, claims: list[Claim], points: Points) -> Array:
        """A row for each claim, and then the status of each check."""

        def read(view: View) -> Array:
            statuses = [np.ravel(view.verdict(check).status) * view.in_scope(check) for check in self.checks]
            rows = [np.broadcast_to(each, view.rows) for each in (*(c.read(view) for c in claims), *statuses)]
            return np.array(rows, np.int8).reshape(-1, view.rows)

        return self.runner.measure(points, read)

    def _approach(self, claims: list[Claim], marks: Array, report: Callable[[int, int], None]) -> Points:
        """Members that are moved toward the hits that the samples lack."""
        points = self.points[:, self.rng.permutation(self.points.shape[1])[: self.effort.samples // 2]]
        lacking = [c for c, own in zip(claims, marks, strict=False) if c.can_be_approached and HIT not in own]
        if not lacking:
            return points[:, :0]

        def distances(view: View) -> Array:
            found = np.zeros(view.rows)
            for number in np.unique(view.points[OTHER]).astype(int):
                found = np.where(view.points[OTHER] == number, lacking[number].distance(view), found)
            return found

        size = max(min(self.effort.samples // 3 // len(lacking), 100), 16)
        far = self.runner.measure(points, lambda view: [claim.distance(view) for claim in lacking])
        starts = points[:, np.resize(np.argsort(far, kind="stable").T[:size], (size, len(lacking))).T.ravel()]
        starts[OTHER] = np.repeat(np.arange(len(lacking)), size)
        rows = [self.space.rows_of(self._inputs(claim)) for claim in lacking]
        rounds = max(self.effort.samples // 80, 10)
        return climb(self.runner, starts, distances, rows, self.rng, rounds, one_will_do=True, report=report)

    def _inputs(self, claim: Claim) -> set[str]:
        """Its own, and those of the guards that share one with it."""
        own = self.graph.inputs(*claim.nodes)
        of_guards = [self.graph.inputs(*nodes_of(guard)) for guard in self.graph.guards]
        return own.union(*(inputs for inputs in of_guards if inputs & own))

    def _is_moot(self, claim: Claim, marks: Array, results: list[Result]) -> bool:
        """True where an earlier finding is the whole reason why this claim would be refuted."""
        if not claim.wants_a_hit or HIT in marks or isinstance(claim, single.IsTaken):
            return False
        for earlier in (result.claim for result in results if result.outcome == "refuted"):
            never_applies = isinstance(earlier, Applies) and earlier.definition is claim.definition
            contradicts = isinstance(earlier, CanPass) and isinstance(claim, CanPass)
            if never_applies or contradicts or earlier.topic == "no_scope":
                return True
        return False

    def _small_contradictions(self, status: Array) -> list[Result]:
        """Checks that never pass, and two that can each pass where both apply, but never both."""
        checks = self.checks
        passes, fails = ((status == each).astype(np.float32) for each in (Status.PASS, Status.FAIL))
        both, only_first = passes @ passes.T > 0, passes @ fails.T > 0
        suspects = [(check,) for i, check in enumerate(checks) if fails[i].any() and not both[i, i]]
        inputs = [self.graph.inputs(*nodes_of(check)) for check in checks]
        twos = [
            (checks[i], checks[j])
            for i, j in itertools.combinations(range(len(checks)), 2)
            if not both[i, j] and only_first[i, j] and only_first[j, i] and inputs[i] & inputs[j]
        ]
        claims = [can_pass(each) for each in (*suspects, *twos[:_MOST_PAIRS_OF_CHECKS])]
        return [self._refuted(claim, 0) for claim in claims if self._ask(claim, claim.question)[0] == "none"]

    def _settle(self, claim: Claim, marks: Array) -> Result:
        points = self.points
        if claim.is_about_pairs:
            points = claim.own_points(self.runner, self.samples, self.rng)
            marks = claim.test(self.runner, points)
        tried = int(np.count_nonzero(marks))
        if HIT in marks:
            return self._with_hits(claim, points[:, marks == HIT], tried)
        questions = claim.questions(self.graph)
        answers = set() if questions is not None else {"unknown"}
        for question in questions or ():
            answer, hits = self._ask(claim, question)
            if answer == "hit":
                return self._with_hits(claim, hits, tried)
            answers.add(answer)
        if answers <= {"none"} and claim.wants_a_hit:
            return self._refuted(claim, tried)
        if answers <= {"none"}:
            return Result(claim, "undecided" if not tried and self._is_empty(claim) else "proved", tried)
        return Result(
            claim, "undecided" if claim.wants_a_hit or "exact" in answers or not tried else "held", tried
        )

    def _is_empty(self, claim: Claim) -> bool:
        """A property that has a value for no member is not proved by having no counterexample."""
        from clausecheck.assure.proving import Lens

        if not isinstance(claim.definition, Property):
            return False
        question = partial(single.says_something, claim.definition, Lens(self.prover, self.graph, 2))
        return self.prover.ask(question).verdict == "none"

    def _ask(self, claim: Claim, question: Question) -> tuple[str, Points]:
        """The answer "exact" is a member that exists in real numbers, but that no floats were found for."""
        from clausecheck.assure.proving import Lens

        verdict, is_exact = "unknown", False
        for depth in range(4):
            # What was too hard with part of the ruleset is seldom easier with all of it.
            if depth == 2 and verdict == "unknown":
                break
            if depth == 3 and (verdict != "some" or not is_exact):
                break
            verdict, model = self.prover.ask(partial(question, Lens(self.prover, self.graph, depth)))
            if verdict == "none":
                return verdict, None
            is_exact = self.prover.symbols.is_exact()
            if verdict == "some" and (hits := self._hits_near(claim, model)).shape[1]:
                return "hit", hits
        is_exact = verdict == "some" and self.prover.symbols.is_exact(trends_too=False)
        return "exact" if is_exact and not claim.is_about_pairs else "unknown", None

    def _hits_near(self, claim: Claim, model: object) -> Points:
        inside = self.samples.inside
        members = self.prover.members(model, inside[:, self.rng.integers(inside.shape[1], size=24)])
        points = claim.from_solver(self.runner, members)
        return points[:, claim.test(self.runner, points) == HIT]

    def _with_hits(self, claim: Claim, hits: Points, tried: int) -> Result:
        if claim.wants_a_hit:
            return Result(claim, "proved", tried)
        result = self._refuted(claim, tried)
        witness = find_witness(
            self.space,
            hits,
            self.graph.inputs(*claim.nodes),
            lambda points: claim.test(self.runner, points) == HIT,
            lambda points: claim.test(replace(self.runner, as_typed=True), points) == HIT,
            claim.is_about_pairs,
            shrink=result.acceptance is None,
        )
        if witness is None:
            return Result(claim, "undecided", tried)
        site = claim.culprit(self.runner.view(witness.point)) if isinstance(claim, single.HasValue) else None
        return replace(result, witness=witness, site=site)

    def _refuted(self, claim: Claim, tried: int) -> Result:
        if isinstance(claim, CanPass) and claim.others:
            claim = self._fewest_checks(claim)
        checks = claim.checks if isinstance(claim, CanPass) else ()
        keys = [*_keys(claim), *((claim.kind, check.name) for check in checks)]
        return Result(claim, "refuted", tried, None, next(filter(None, map(self.accepted.get, keys)), None))

    def _fewest_checks(self, claim: CanPass) -> CanPass:
        for check in claim.checks:
            passing, others = (
                tuple(c for c in each if c is not check) for each in (claim.passing, claim.others)
            )
            if passing or others:
                smaller = can_pass(passing, others)
                claim = smaller if self._ask(smaller, smaller.question)[0] == "none" else claim
        return claim
