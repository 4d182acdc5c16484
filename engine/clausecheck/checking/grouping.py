"""The rows of one ruleset, from any number of tables, gathered into members."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from clausecheck.base.storage import release, stored
from clausecheck.checking.results import CheckResult, MemberResult, lowest_counted
from clausecheck.evaluate.arrays import Array, both
from clausecheck.evaluate.collecting import CheckColumn
from clausecheck.evaluate.notes import Varying, as_varying, gathered
from clausecheck.evaluate.plan import plan_of
from clausecheck.evaluate.run import Verdicts
from clausecheck.evaluate.verdicts import precedence, severity
from clausecheck.inputs.cells import Texts
from clausecheck.inputs.members import MemberTable
from clausecheck.model.batch import Floats
from clausecheck.model.ruleset import Check, CompiledRuleset, Value
from clausecheck.model.status import Status


@dataclass(frozen=True)
class MemberColumn:
    """One check, with an entry for each member."""

    status: NDArray[np.int8]
    ratio: Floats
    row: NDArray[np.intp]
    """The governing row, counted through all tables."""
    notes: Varying
    """The union over the member's rows."""
    unconfirmed: NDArray[np.bool_]


class RulesetResult:
    def __init__(self, ruleset: CompiledRuleset, checked: list[tuple[MemberTable, Verdicts]]) -> None:
        self.ruleset, self.checked = ruleset, checked
        self.ledger = plan_of(ruleset).ledger
        self._starts = np.cumsum([0, *(table.batch.rows for table, _ in checked)])
        ids = Texts.joined(
            [each if isinstance(each := table.ids, Texts) else Texts.of(each) for table, _ in checked]
        ).compact()
        self.member_of_row = stored([ids.codes])
        self.ids: Sequence[str] = (
            ids.words
            if isinstance(ids.words, list)
            else Texts(np.arange(len(ids.words), dtype=np.int32), ids.words)
        )
        self.columns = {name: self._column(check) for name, check in ruleset.checks.items()}

    @cached_property
    def status(self) -> NDArray[np.int8]:
        worst = np.full(len(self.ids), Status.NOT_APPLICABLE, np.int8)
        for name, column in self.columns.items():
            counted = column.status >= int(lowest_counted(self.ruleset.checks[name]))
            np.maximum(worst, column.status * counted, out=worst)
            release()
        return worst

    @cached_property
    def severity(self) -> Floats:
        """Orders the members of one status."""
        worst = np.full(len(self.ids), -np.inf)
        for column in self.columns.values():
            if (governs := column.status == self.status).any():
                np.maximum(
                    worst, np.where(governs, severity(column.status, column.ratio), -np.inf), out=worst
                )
            release()
        return worst

    @cached_property
    def linked_defaults(self) -> dict[str, tuple[Value, NDArray[np.bool_]]]:
        """Each default that other members took for values that they feed in, and the members that are fed."""
        found: dict[str, tuple[Value, NDArray[np.bool_]]] = {}
        for (table, _), start in zip(self.checked, self._starts.tolist(), strict=False):
            for value, rows in table.linked_defaults:
                if rows.any():
                    _, is_fed = found.setdefault(value.name, (value, np.zeros(len(self.ids), bool)))
                    is_fed[self.member_of_row[start + np.flatnonzero(rows)]] = True
        return found

    def defaulted(self, name: str) -> Value:
        """The input behind a name in a member's `defaults`."""
        return self.ruleset.values.get(name) or self.linked_defaults[name][0]

    @cached_property
    def selections(self) -> dict[tuple[str, frozenset[str]], NDArray[np.bool_]]:
        """For each file, and set of checks that it leaves out: the members that have such a row."""
        found: dict[tuple[str, frozenset[str]], NDArray[np.bool_]] = {}
        for (table, verdicts), start in zip(self.checked, self._starts.tolist(), strict=False):
            if left_out := frozenset(self.ruleset.checks.keys() - verdicts.columns.keys()):
                if (key := (table.origin, left_out)) not in found:
                    found[key] = np.zeros(len(self.ids), bool)
                found[key][self.member_of_row[start : start + table.batch.rows]] = True
        return found

    def _left_out_in(self, name: str, member: int) -> tuple[str, ...]:
        files = [at for (at, names), has_row in self.selections.items() if name in names and has_row[member]]
        return tuple(dict.fromkeys(files))

    def worst(self, most: int) -> list[int]:
        """By status, then by severity, then the first."""
        found: list[int] = []
        for status in sorted(Status, reverse=True):
            if (wanted := most - len(found)) <= 0:
                break
            members = np.flatnonzero(self.status == int(status))
            if len(members) > wanted:
                ranks = self.severity[members]
                least = np.partition(ranks, -wanted)[-wanted]
                members = np.concatenate([members[ranks > least], members[ranks == least][:wanted]])
            found += members[np.lexsort((members, -self.severity[members]))][:wanted].tolist()
        return found

    @cached_property
    def _first_rows(self) -> NDArray[np.intp]:
        """Members are numbered in the order of their first rows."""
        if self._has_one_row_each:
            return self._every_row
        return np.flatnonzero(np.diff(np.maximum.accumulate(self.member_of_row), prepend=np.int32(-1)))

    @property
    def _has_one_row_each(self) -> bool:
        return len(self.ids) == len(self.member_of_row)

    @cached_property
    def _every_row(self) -> NDArray[np.intp]:
        return stored([np.arange(len(self.member_of_row))])

    def locate(self, row: int) -> tuple[MemberTable, Verdicts, int]:
        which = int(np.searchsorted(self._starts, row, side="right")) - 1
        return *self.checked[which], row - int(self._starts[which])

    def rows_of(self, member: int) -> list[tuple[MemberTable, int]]:
        """Each load case of a member."""
        return [
            (table, row)
            for table, _, row in map(self.locate, np.flatnonzero(self.member_of_row == member).tolist())
        ]

    def member(self, member: int) -> MemberResult:
        notes, results, left_out = 0, [], []
        for name, column in self.columns.items():
            if column.status[member] == Status.LEFT_OUT:
                left_out.append(name)
            else:
                results.append(self.check_result(name, member))
                notes |= column.notes.sets[column.notes.codes[member]]
        linked = [name for name, (_, is_fed) in self.linked_defaults.items() if is_fed[member]]
        defaults = (*self.ledger.read(notes).defaults, *linked)
        table, _, row = self.locate(int(self._first_rows[member]))
        return MemberResult(
            self.ids[member],
            self.ruleset,
            Status(self.status[member]),
            results,
            defaults,
            tuple(left_out),
            (table, row),
        )

    def check_result(self, name: str, member: int) -> CheckResult:
        check, column = self.ruleset.checks[name], self.columns[name]
        table, verdicts, row = self.locate(int(column.row[member]))
        status, ratio = Status(column.status[member]), float(column.ratio[member])
        own, of_all_rows = (
            verdicts.columns[name],
            self.ledger.read(column.notes.sets[column.notes.codes[member]]),
        )
        items = {
            each: at for each, at in zip(check.lists, own.items[:, row].tolist(), strict=True) if at >= 0
        }
        return CheckResult(
            check,
            status,
            None if np.isnan(ratio) else ratio + 0.0,
            table,
            row,
            items,
            self.ledger.read(own.notes_at(row)),
            of_all_rows.basis,
            of_all_rows.missing if status == Status.MISSING else (),
            confirmed=check.kind == "review" and status == Status.REVIEW and not column.unconfirmed[member],
            left_out_in=self._left_out_in(name, member),
        )

    def _column(self, check: Check) -> MemberColumn:
        parts = [verdicts.columns.get(check.name) or _left_out(table) for table, verdicts in self.checked]
        status, ratio, notes = parts[0].status, parts[0].ratio, parts[0].notes
        if len(parts) > 1:
            status, ratio = stored([p.status for p in parts]), stored([p.ratio for p in parts])
            sets: dict[int, int] = {}
            codes = [
                np.array([sets.setdefault(s, len(sets)) for s in p.notes.sets], np.int32)[p.notes.codes]
                for p in parts
            ]
            notes = Varying(stored(codes), tuple(sets))
        unconfirmed = np.broadcast_to(False, len(self.ids))
        if check.kind == "review":
            is_open = [check.name not in table.confirmed for table, _ in self.checked]
            unconfirmed = self._in_any_row(
                np.repeat(is_open, np.diff(self._starts)) & (status == Status.REVIEW)
            )
        if self._has_one_row_each:
            column = MemberColumn(
                status, ratio, self._every_row, Varying(notes.codes, notes.sets or (0,)), unconfirmed
            )
        else:
            row = stored([self._governing_rows(status, ratio)])
            union = as_varying(
                gathered(notes, np.True_, self._in_any_row) if len(notes.sets) > 1 else notes.sets[0]
            )
            codes_of_members = (
                stored([union.codes]) if union.codes.ndim else np.broadcast_to(union.codes, row.shape)
            )
            column = MemberColumn(
                stored([status[row]]),
                stored([ratio[row]]),
                row,
                Varying(codes_of_members, union.sets),
                unconfirmed,
            )
        release()
        return column

    def _in_any_row(self, mask: Array) -> NDArray[np.bool_]:
        if self._has_one_row_each or mask.all():
            return np.array(mask[: len(self.ids)])
        found = np.zeros(len(self.ids), bool)
        found[self.member_of_row[mask]] = True
        return found

    def _governing_rows(self, status: NDArray[np.int8], ratio: Floats) -> NDArray[np.intp]:
        """By status, then by ratio, then the first."""
        members, count = self.member_of_row, len(self.ids)
        is_alike = status.min() == status.max()
        if is_alike and np.isnan(ratio).all():
            return self._first_rows
        governs: Array = np.True_
        for key_of in [severity] if is_alike else [lambda status, _: precedence(status), severity]:
            key = np.where(governs, key_of(status, ratio), -np.inf)
            worst = np.full(count, -np.inf)
            np.maximum.at(worst, members, key)
            governs = both(governs, key == worst[members])
        rows, first = np.flatnonzero(governs), np.full(count, len(members))
        np.minimum.at(first, members[rows], rows)
        return first


def _left_out(table: MemberTable) -> CheckColumn:
    rows = table.batch.rows
    return CheckColumn(
        np.zeros(rows, np.int8),
        np.broadcast_to(np.nan, rows),
        np.empty((0, rows), np.int16),
        Varying(np.broadcast_to(np.int32(0), rows), (0,)),
    )
