"""The checks whose status or ratio differs between two runs of the same members."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clausecheck.checking.grouping import MemberColumn, RulesetResult
from clausecheck.evaluate.arrays import Array
from clausecheck.model.program import TOLERANCE
from clausecheck.model.status import Status

State = tuple[Status, float | None]


class Moves(NamedTuple):
    check: str
    old: Array
    new: Array
    """The members that it moves, by their positions in each run."""


def moves_between(old: RulesetResult, new: RulesetResult) -> Iterator[Moves]:
    """The new run may have further members, in another order."""
    here = there = np.arange(len(old.ids))
    if (before_ids := list(old.ids)) != (after_ids := list(new.ids)):
        positions = {member: at for at, member in enumerate(after_ids)}
        there = np.array([positions.get(member, -1) for member in before_ids], int)
        here, there = here[there >= 0], there[there >= 0]
    for name in {**new.columns, **old.columns}:
        before, after = old.columns.get(name), new.columns.get(name)
        if before and after:
            moved = (before.status[here] != after.status[there]) | _differ(
                before.ratio[here], after.ratio[there]
            )
        else:
            # A guard that only one run has matters only where it stands in a member's way.
            result, members = (new, there) if after else (old, here)
            least = Status.PASS if result.ruleset.checks[name].kind == "check" else Status.MISSING
            moved = result.columns[name].status[members] >= least
        if moved.any():
            yield Moves(name, here[moved], there[moved])


def _differ(one: Array, other: Array) -> Array:
    return ~np.isclose(one, other, rtol=2 * TOLERANCE, atol=TOLERANCE, equal_nan=True)


def state_of(column: MemberColumn | None, member: int) -> State | None:
    if column is None:
        return None
    return Status(column.status[member]), None if np.isnan(ratio := column.ratio[member]) else float(ratio)
