"""Why a member's check moves: the changes that it rests on, and that make a difference to that member."""

from dataclasses import replace

import numpy as np

from clausecheck.assure.demand import check_demands, spread
from clausecheck.assure.graph import Graph
from clausecheck.assure.view import View
from clausecheck.checking.grouping import RulesetResult
from clausecheck.editions.changes import Change, Comparison
from clausecheck.editions.contrast import unlike
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.plan import plan_of
from clausecheck.model.batch import Batch, Column
from clausecheck.model.ruleset import Check

_ROWS_AT_ONCE = 300


def reasons_for(
    comparison: Comparison | None, old: RulesetResult, new: RulesetResult, name: str, rows: list[Array]
) -> list[tuple[list[Change], list[str]]]:
    """For each member, whose governing row in each version is given: changes, and inputs that differ."""
    if not len(rows[0]):
        return []
    graphs = (
        [s.graph for s in comparison.pair.sides]
        if comparison
        else [Graph(plan_of(r.ruleset)) for r in (old, new)]
    )
    names = {name, *(guard.name for graph in graphs for guard in graph.guards if name in guard.guards)}
    suspects = [
        change
        for change in (comparison.changes if comparison else ())
        if _may_move(change) and names.intersection(change.reaches)
    ]
    sizes = [[table.batch.rows for table, _ in result.checked] for result in (old, new)]
    if sizes[0] != sizes[1]:
        # The load combinations differ, so no row has a counterpart to be compared with.
        return [(suspects, [])] * len(rows[0])
    inputs = [each for each in new.ruleset.inputs if each in old.ruleset.inputs]
    found: dict[int, Array] = {}
    wanted, starts = np.unique(rows), np.cumsum([0, *sizes[0]])
    for which in range(len(sizes[0])):
        own = wanted[(wanted >= starts[which]) & (wanted < starts[which + 1])]
        for stretch in np.array_split(own, len(own) // _ROWS_AT_ONCE + 1) if len(own) else ():
            batches = (
                _taken(result.checked[which][0].batch, stretch - starts[which]) for result in (old, new)
            )
            views = [View(graph, batch) for graph, batch in zip(graphs, batches, strict=True)]
            with np.errstate(all="ignore"):
                found |= dict(
                    zip(stretch.tolist(), _at_fault(comparison, suspects, inputs, name, views).T, strict=True)
                )
    return [
        (
            [change for change, is_cause in zip(suspects, marks, strict=False) if is_cause],
            [each for each, differs in zip(inputs, marks[len(suspects) :], strict=True) if differs],
        )
        for marks in (found[first] | found[second] for first, second in zip(*map(list, rows), strict=True))
    ]


def _may_move(change: Change) -> bool:
    """A check that was reworded keeps its verdict, but perhaps not its ratio."""
    return change.kind != "renumbered" and (change.kind != "equivalent" or change.key[0] == "check")


def _at_fault(
    comparison: Comparison | None, suspects: list[Change], inputs: list[str], name: str, views: list[View]
) -> Array:
    """A row for each suspect and then each input, and a column for each row of the views."""
    checks, rows = [view.graph.ruleset.checks[name] for view in views], views[0].rows
    is_judged = views[0].all_of(
        v.in_scope(c) for v, c in zip(views, checks, strict=True) if c.kind == "check"
    )
    needs = [_needs(view, check, is_judged) for view, check in zip(views, checks, strict=True)]

    def is_needed(nodes: list[list[int]]) -> Array:
        parts = (
            v.at_some_item(n[node])
            for v, n, own in zip(views, needs, nodes, strict=True)
            for node in own
            if node in n
        )
        return views[0].at_some_item(views[0].any_of(parts))

    sure, possible = [], []
    for change in suspects:
        assert comparison is not None
        sides, contrast = comparison.pair.sides, change.contrast
        own = [side.definitions.get(change.key) for side in sides]
        tops = [
            contrast.tops(s) if contrast else s.graph.nodes_of(d) if d else []
            for s, d in zip(sides, own, strict=True)
        ]
        differs = np.bool_(change.key[0] == "check")
        if contrast and tops[0]:
            before, after, held = contrast.both(views[0], views[1], with_ratio=True)
            differs = (unlike(before, after) & unlike(before, held)).any(axis=0)
        sure.append(is_needed(tops) & differs)
        possible.append(is_needed(tops) & (change.kind != "equivalent"))
    for each in inputs:
        nodes = [view.graph.ruleset.values[each].node for view in views]
        differs = is_needed([[node] for node in nodes]) & ~(
            views[0].not_given(each) & views[1].not_given(each)
        )
        if differs.any():
            before, after = (v.first_items(v.number(n), 1) for v, n in zip(views, nodes, strict=True))
            differs = differs & unlike(before, after).any(axis=0)
        sure.append(differs)
    found = np.array(sure, bool).reshape(-1, rows)
    # Where no single change shows by itself, every one that the check rests on is named.
    found[: len(suspects)] |= np.array(possible, bool).reshape(-1, rows) & ~found.any(axis=0)
    return found


def _needs(view: View, check: Check, is_judged: Array) -> dict[int, Array]:
    """A guard counts only where it refuses the member, and the check's own formula only where none does."""
    starts = list(check_demands(view, check, is_judged))
    for guard in view.graph.guards_of(check) if check.kind == "check" else ():
        starts += check_demands(view, guard, ~view.admits(guard))
    return spread(view, starts, view.graph.cone(*(node for node, _ in starts)))


def _taken(batch: Batch, rows: Array) -> Batch:
    def taken(column: Column) -> Column:
        lengths = None if column.lengths is None else column.lengths[rows % len(column.lengths)]
        return replace(column, values=column.values[..., rows % column.values.shape[-1]], lengths=lengths)

    columns, counts = (
        {name: taken(each) for name, each in part.items()} for part in (batch.columns, batch.item_counts)
    )
    return Batch(len(rows), columns, counts)
