"""Finds the nearest value of one input at which a member is mended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from clausecheck.evaluate.arrays import Array
from clausecheck.explain.levers import Lever
from clausecheck.explain.trials import Cases, Outcomes, Settings, one_after_another, run_trials
from clausecheck.model.batch import Floats
from clausecheck.model.status import Status

Flags = Array
Changes = Mapping[Lever, float]

_MOST_ROUNDS = 8
_ROUNDS_FOR_DIPS = 3
_MOST_GAPS = 4
_SUBDIVISIONS = 36
_FINEST_DIGITS = 8


@dataclass(frozen=True)
class Goal:
    """Every failing check passes, and no check has a worse status in any load case than it had."""

    cases: Cases
    before: NDArray[np.int8]
    """The status of each check in each load case."""
    failing: Flags
    may_exempt: bool = False
    """Whether it is enough that a failing check no longer applies."""

    def within(self, positions: list[int]) -> "Goal":
        return replace(self, cases=[self.cases[at] for at in positions], before=self.before[positions])

    def violations(self, outcomes: Outcomes) -> Flags:
        allowed = np.where(self.failing, 0, self._badness(self.before))
        violated: Flags = self._badness(outcomes.status) > allowed
        if self.may_exempt:
            return violated
        is_exempt: Flags = self.failing & (outcomes.status.max(axis=1, keepdims=True) < Status.PASS)
        return violated | is_exempt

    def _badness(self, status: NDArray[np.int8]) -> NDArray[np.int8]:
        is_advice = np.array([check.kind == "advice" for check in self.cases[0][0].ruleset.checks.values()])
        return np.where((status > Status.PASS) | (is_advice & (status == Status.REVIEW)), status, 0)


def settings_of(changes: Changes, count: int = 1) -> Settings:
    return {lever.slot: np.full(count, number * lever.scale) for lever, number in changes.items()}


@dataclass
class Search:
    """The values of one lever that were tried, in order, while other changes are held."""

    lever: Lever
    held: Changes = field(default_factory=dict)
    numbers: Floats = field(default_factory=lambda: np.empty(0))
    violated: Flags = field(default_factory=lambda: np.empty(0, bool))
    excess: Floats = field(default_factory=lambda: np.empty(0))
    """The greatest ratio among the violated checks."""

    @property
    def nearest(self) -> float | None:
        passing = self.numbers[~self.violated.any(axis=(1, 2))] if len(self.numbers) else self.numbers
        return float(passing[self.lever.distance(passing).argmin()]) if len(passing) else None

    def record(self, numbers: Floats, violated: Flags, ratio: Floats) -> None:
        excess = np.where(violated, np.nan_to_num(ratio, nan=np.inf), 0).max(axis=(1, 2))
        if len(self.numbers):
            numbers, excess = np.append(self.numbers, numbers), np.append(self.excess, excess)
            violated = np.concatenate([self.violated, violated])
        order = numbers.argsort()
        self.numbers, self.violated, self.excess = numbers[order], violated[order], excess[order]

    def next_numbers(self, with_dips: bool) -> Floats:
        """Values within the gaps that may hide a nearer answer than the best so far."""
        if self.lever.options is not None or len(self.numbers) < 2:
            return np.empty(0)
        passes, distance = ~self.violated.any(axis=(1, 2)), self.lever.distance(self.numbers)
        # Where one check stops failing and another starts, a window narrower than the gap may lie between.
        may_hide = ~(self.violated[:-1] & self.violated[1:]).any(axis=(1, 2)) & ~(passes[:-1] & passes[1:])
        reach = np.minimum(distance[:-1], distance[1:])
        is_nearer = reach < distance[passes].min(initial=np.inf)
        found = [np.empty(0)]
        for gap in sorted(np.flatnonzero(may_hide & is_nearer).tolist(), key=lambda at: reach[at])[
            :_MOST_GAPS
        ]:
            found.append(self._within(gap, gap + 1, finer=not passes[gap : gap + 2].any()))
        middle = self.excess[1:-1] * (1 + 1e-6)
        is_dip = (middle < self.excess[:-2]) & (middle < self.excess[2:]) & ~passes[1:-1] & with_dips
        is_dip &= is_nearer[:-1] | is_nearer[1:]
        for dip in sorted(np.flatnonzero(is_dip).tolist(), key=lambda at: middle[at])[:1]:
            found.append(self._within(dip, dip + 2, finer=False))
        return np.unique(np.concatenate(found))

    def _within(self, first: int, last: int, finer: bool) -> Floats:
        low, high = self.numbers[first], self.numbers[last]
        spread = np.linspace(low, high, _SUBDIVISIONS)
        for numbers in (self.lever.rounded(spread), *[self.lever.rounded(spread, _FINEST_DIGITS)] * finer):
            if len(new := np.setdiff1d(numbers[(low < numbers) & (numbers < high)], self.numbers)):
                break
        return new


def run_searches(goal: Goal, searches: Sequence[Search]) -> None:
    """All searches share each run of the program."""
    pending = [(search, search.lever.survey()) for search in searches]
    for round_number in range(_MOST_ROUNDS):
        if not (pending := [(search, numbers) for search, numbers in pending if len(numbers)]):
            return
        parts = [
            {**settings_of(search.held, len(numbers)), search.lever.slot: numbers * search.lever.scale}
            for search, numbers in pending
        ]
        outcomes = run_trials(goal.cases, one_after_another(parts))
        violated, start = goal.violations(outcomes), 0
        for search, numbers in pending:
            own = slice(start, start := start + len(numbers))
            search.record(numbers, violated[own], outcomes.ratio[own])
        pending = [(search, search.next_numbers(round_number < _ROUNDS_FOR_DIPS)) for search, _ in pending]
