"""What a reader must know about a checked project, in a size that does not grow with it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from clausecheck.base.storage import release
from clausecheck.checking.grouping import RulesetResult
from clausecheck.checking.results import CheckResult
from clausecheck.evaluate.arrays import Array, both
from clausecheck.evaluate.given import is_surely_acceptable, unusable
from clausecheck.evaluate.ledger import Grounds
from clausecheck.evaluate.notes import Notes, as_varying, chosen, having, joined, mapped
from clausecheck.evaluate.verdicts import severity
from clausecheck.model.ruleset import BASES, Check
from clausecheck.model.status import Status
from clausecheck.report.reasons import faults, invalid_value
from clausecheck.report.wording import Wording


@dataclass(frozen=True)
class Failing:
    members: int
    worst_id: str
    worst: CheckResult


class Summary:
    """Of the members under one ruleset. Each count is a number of members."""

    def __init__(self, group: RulesetResult) -> None:
        self.group = group

    def with_status(self, status: Status) -> dict[str, int]:
        counts = {
            name: int(np.count_nonzero(column.status == int(status)))
            for name, column in self.group.columns.items()
        }
        return {name: count for name, count in counts.items() if count}

    def failing(self) -> list[Failing]:
        found = []
        for name, count in self.with_status(Status.FAIL).items():
            column = self.group.columns[name]
            ranks = np.where(column.status == Status.FAIL, severity(column.status, column.ratio), -np.inf)
            worst = int(ranks.argmax())
            found.append(Failing(count, self.group.ids[worst], self.group.check_result(name, worst)))
            release()
        return sorted(found, key=lambda each: -each.members)

    def missing_inputs(self) -> Counter[str]:
        missing, columns = int(Status.MISSING), self.group.columns.values()
        parts = (chosen(column.status == missing, column.notes, 0) for column in columns)
        return self._count_names(parts, "missing")

    def defaults(self) -> Counter[str]:
        own = self._count_names((column.notes for column in self.group.columns.values()), "defaults")
        return own + Counter({name: int(fed.sum()) for name, (_, fed) in self.group.linked_defaults.items()})

    def left_out(self) -> dict[str, int]:
        """A member counts if a check is left out for any of its rows."""
        selections = self.group.selections.items()
        counts = {
            name: int(np.any([members for (_, names), members in selections if name in names], axis=0).sum())
            for name in self.group.columns
        }
        return {name: count for name, count in counts.items() if count}

    def unverified(self) -> list[str]:
        """The checks that gave a verdict which rests on an unverified clause."""
        bit = self.group.ledger.basis(BASES.index("unverified"))
        return [
            name
            for name, column in self.group.columns.items()
            if both(_is_judged(column.status), having(column.notes, bit)).any()
        ]

    def inherited(self) -> list[Check]:
        checks = self.group.ruleset.checks
        return [
            checks[n]
            for n, column in self.group.columns.items()
            if checks[n].clause.inherited_from and _is_judged(column.status).any()
        ]

    def bad_cells(self, say: Wording, most: int) -> tuple[list[str], int]:
        """The first few unreadable or out-of-range values, needed or not, and how many more there are."""
        messages: dict[str, None] = {}
        more, seen = 0, set()
        for table, _ in self.group.checked:
            for name, column in table.batch.columns.items():
                if id(column) in seen:
                    continue
                seen.add(id(column))
                release()
                if is_surely_acceptable(column, table.ruleset.values[name]):
                    continue
                bad = unusable(column.values, column.scale, table.ruleset.values[name])
                rows = np.flatnonzero(bad.any(axis=0) if bad.ndim == 2 else bad)
                shown = rows[: max(most - len(messages), 0)].tolist()
                messages |= dict.fromkeys(
                    invalid_value(table.ruleset, table.batch, row, name, say) for row in shown
                )
                more += len(rows) - len(shown)
        return list(messages), more

    def errors(self, say: Wording) -> dict[str, tuple[int, str]]:
        """Each reason for an error other than a bad cell, with the number of members and the first one."""
        group, ledger = self.group, self.group.ledger
        members: dict[str, Array] = {}
        for name, column in group.columns.items():
            codes = column.notes.codes[column.status == int(Status.ERROR)]
            release()
            for code in np.flatnonzero(np.bincount(codes)).tolist():
                affected = (column.notes.codes == code) & (column.status == Status.ERROR)
                result = group.check_result(name, int(affected.argmax()))
                for reason in self._reasons(result, ledger.read(column.notes.sets[code]), say):
                    members[reason] = members.get(reason, False) | affected
        return {reason: (int(mask.sum()), group.ids[int(mask.argmax())]) for reason, mask in members.items()}

    def _reasons(self, result: CheckResult, grounds: Grounds, say: Wording) -> Iterator[str]:
        batch = result.table.batch
        not_cells = tuple(name for name in result.grounds.invalid if name not in batch.columns)
        yield from faults(self.group.ruleset, batch, result.row, replace(grounds, invalid=not_cells), say)

    def _count_names(self, parts: Iterable[Notes], field: str) -> Counter[str]:
        notes: Notes = 0
        for part in parts:
            notes = joined(notes, mapped(part, self._only(field)))
            release()
        (codes, sets), members = as_varying(notes), len(self.group.ids)
        counts: Counter[str] = Counter()
        for code, count in enumerate(np.bincount(codes).tolist() if codes.ndim else [members]):
            counts.update(
                dict.fromkeys(getattr(self.group.ledger.read(sets[code]), field) if count else (), count)
            )
        return counts

    def _only(self, field: str) -> Callable[[int], int]:
        ledger = self.group.ledger
        bits = ledger.missing | ledger.awaited if field == "missing" else ~ledger.undecided
        return lambda notes: notes & bits


def _is_judged(status: Array) -> Array:
    return (status == int(Status.PASS)) | (status == int(Status.FAIL))
