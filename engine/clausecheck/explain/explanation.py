"""Chooses what to explain about a member, and derives it."""

from dataclasses import dataclass
from functools import cached_property

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import with_suggestion
from clausecheck.checking.results import CheckResult, MemberResult
from clausecheck.evaluate.row import Row
from clausecheck.explain.slopes import Driver, drivers
from clausecheck.explain.steps import Step, Trace
from clausecheck.model.status import Status
from clausecheck.model.term import Term


@dataclass(frozen=True)
class Derivation:
    """Of one check in its governing row, or of one value."""

    result: CheckResult | None
    roots: list[Step]
    """The check and any guard that it is outside of, or the value at each of its items."""

    @property
    def name(self) -> str:
        return self.result.check.name if self.result else self.roots[0].definition.name if self.roots else ""

    @property
    def demand_and_capacity(self) -> tuple[Term, Term] | None:
        """Of a check that was judged by one comparison."""
        result = self.result
        if not (result and result.check.ratio_nodes and result.status in (Status.PASS, Status.FAIL)):
            return None
        assert result.check.formula is not None
        return result.check.formula.demand_and_capacity()

    @cached_property
    def drivers(self) -> list[Driver]:
        if self.result:
            nodes = self.result.check.ratio_nodes
            return drivers(self.roots[0].row, *nodes) if nodes and self.result.ratio else []
        if len(self.roots) != 1 or not isinstance(self.roots[0].reading.value, float):
            return []
        return drivers(self.roots[0].row, self.roots[0].row.ruleset.values[self.name].node)


class Deriver:
    """Derives the checks of one member. Those of one load case share its run and their steps."""

    def __init__(self) -> None:
        self._traces: dict[tuple[object, int], Trace] = {}

    def of_check(self, result: CheckResult) -> Derivation:
        ruleset, key = result.table.ruleset, (result.table, result.row)
        if key not in self._traces:
            self._traces[key] = Trace(Row.of(ruleset, result.table.batch, result.row))
        trace, outside = self._traces[key], result.grounds.outside
        guards = [trace.of_check(ruleset.checks[each]) for each in outside if each != result.check.name]
        return Derivation(result, guards or [trace.of_check(result.check, result.items)])


def derivations(member: MemberResult, name: str | None = None) -> list[Derivation]:
    """Of the named check or value. By default: of every check that fails, or else of the governing one."""
    of_check = Deriver().of_check
    if name is None:
        failing = [result for result in member.checks if result.status == Status.FAIL]
        chosen = failing or [each for each in [member.governing] if each]
        return [
            of_check(result) for result in sorted(chosen, key=lambda result: result.severity, reverse=True)
        ]
    for result in member.checks:
        if result.check.name == name:
            return [of_check(result)]
    if name in member.left_out:
        raise InputError(f"the check {name} is left out for {member.id}")
    if name not in member.ruleset.values:
        known = [*member.ruleset.checks, *member.ruleset.values]
        raise InputError(with_suggestion(f"{member.ruleset.id} has no check or value {name}", name, known))
    table, row = (governing.table, governing.row) if (governing := member.governing) else member.first_row
    trace, value = Trace(Row.of(member.ruleset, table.batch, row)), member.ruleset.values[name]
    return [Derivation(None, [trace.of_value(value, view) for view in trace.row.each_item(value.lists)])]
