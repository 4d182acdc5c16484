"""The branches and checks that no example reaches. An expected result must rest on a branch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from clausecheck.assure.claims import IsTaken, claims_of_branches
from clausecheck.assure.demand import check_demands, spread
from clausecheck.assure.examples import example_row, is_of_a_check
from clausecheck.assure.graph import Graph
from clausecheck.assure.view import View
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.plan import plan_of
from clausecheck.model.ruleset import Check, CompiledRuleset, Example
from clausecheck.model.status import Status

_OUTCOMES = {
    "check": (Status.PASS, Status.FAIL),
    "scope": (Status.ERROR,),
    "advice": (Status.PASS, Status.REVIEW),
    "review": (),
}


@dataclass(frozen=True)
class Coverage:
    ruleset: CompiledRuleset
    branches: dict[IsTaken, bool]
    outcomes: list[tuple[Check, Status, bool]]
    """Each status that a check can be shown to have, and whether an example shows it."""


def coverage(ruleset: CompiledRuleset, examples: Sequence[Example]) -> Coverage:
    graph = Graph(plan_of(ruleset))
    branches = dict.fromkeys(claims_of_branches(graph), False)
    seen: set[tuple[str, Status]] = set()
    for example in examples:
        row = example_row(ruleset, example)
        seen |= {
            (e.name, row.judgement(e.name).status) for e in example.expectations if is_of_a_check(ruleset, e)
        }
        view = View(graph, row.batch)
        starts = list(_expected(view, example))
        needed = spread(view, starts, graph.cone(*(node for node, _ in starts)))
        for claim in [claim for claim, is_reached in branches.items() if not is_reached]:
            branches[claim] = any(
                (needed[node] & view.follows(path)).any()
                for node, path in zip(claim.choices, claim.paths, strict=True)
                if node in needed
            )
    outcomes = [
        (check, status, (check.name, status) in seen)
        for check in ruleset.checks.values()
        for status in _OUTCOMES[check.kind]
    ]
    return Coverage(ruleset, branches, outcomes)


def _expected(view: View, example: Example) -> Iterator[tuple[int, Array]]:
    ruleset, always = view.graph.ruleset, view.all_of(())
    for expectation in example.expectations:
        if is_of_a_check(ruleset, expectation):
            yield from check_demands(view, ruleset.checks[expectation.name], always)
        else:
            yield ruleset.values[expectation.name].node, always
