"""The result of `explain`: the answer, what would fix it, what drives it, and how it was derived."""

import textwrap

from clausecheck.checking.results import MemberResult
from clausecheck.explain.explanation import Derivation
from clausecheck.explain.fixes import Remedies
from clausecheck.explain.outline import EVERYTHING, Outline, listed, outline
from clausecheck.explain.steps import Step, in_order
from clausecheck.explain.working import as_written, sides
from clausecheck.model.printing import print_formula, print_ratio
from clausecheck.model.status import Status
from clausecheck.report.derivation import condition_text, origin_text, step_lines, step_record, value_text
from clausecheck.report.layout import aligned, indented, section
from clausecheck.report.reasons import check_reasons, obstacles
from clausecheck.report.records import Record, check_record, document, in_unit, member_record, ruleset_record
from clausecheck.report.remedies import remedy_lines, remedy_records
from clausecheck.report.text import check_table, wrapped
from clausecheck.report.wording import Wording, harmless

MOST_DRIVERS = 6


def explanation_text(
    member: MemberResult,
    derivations: list[Derivation],
    remedies: Remedies,
    say: Wording,
    depth: float | None = None,
) -> str:
    lines = [harmless(f"{member.id}: {say.status(member.status)} ({member.ruleset.id})")]
    for derivation in derivations:
        lines += section(_headline(derivation, say), _answer(derivation, say))
    if member.status == Status.FAIL and any(derivation.result for derivation in derivations):
        lines += remedy_lines(remedies, say)
    for derivation in derivations:
        rows = [
            [each.value.name, f"{each.elasticity:+.2f}%", say.label(each.value.label)]
            for each in derivation.drivers[: None if depth == EVERYTHING else MOST_DRIVERS]
        ]
        heading = say("drivers_of_ratio" if derivation.result else "drivers_of_value", name=derivation.name)
        lines += section(heading, aligned(rows))
    shown: set[Step] = set()
    for derivation in derivations:
        lines += ["", harmless(f"== {say('derivation_of', name=derivation.name)}")]
        lines += _outline_lines(outline(derivation.roots, depth, depth == EVERYTHING), shown, say)
    lines += ["", f"== {say('all_checks')}", *check_table(member, say)]
    lines += section(say("left_out"), wrapped(say.joined(member.left_out)))
    notices = [line for notice in member.ruleset.notices for line in wrapped(say.label(notice))]
    return "\n".join(lines + section(say("notices"), notices))


def _headline(derivation: Derivation, say: Wording) -> str:
    if (result := derivation.result) is None:
        return derivation.name
    ratio = "" if result.ratio is None else say("ratio", ratio=print_ratio(result.ratio))
    parts = [say.status(result.status), ratio, result.case and say("in_case", case=result.case), result.item]
    return f"{derivation.name}: {say.joined([part for part in parts if part])}"


def _answer(derivation: Derivation, say: Wording) -> list[str]:
    result = derivation.result
    if result is None:
        rows = [
            [value_text(root, say), "; ".join(obstacles(root.row, root.reading.grounds, say))]
            for root in derivation.roots
        ]
        return aligned(rows) or indented([say("no_items")])
    check, root = result.check, derivation.roots[0]
    lines = [say.label(check.label), say.citation(check.clause)]
    if result.basis != check.clause.basis:
        lines.append(say("weakest_basis", basis=say(f"basis_{result.basis}")))
    if result.status == Status.NOT_APPLICABLE:
        lines += [f"{word} {condition_text(term, root.row, say)}" for word, term in root.conditions]
    elif result.status in (Status.PASS, Status.FAIL) and root.formula and not derivation.demand_and_capacity:
        lines.append(condition_text(root.formula, root.row, say))
    lines = indented(filter(None, [*lines, *check_reasons(result, say)]))
    if (terms := derivation.demand_and_capacity) and root.formula:
        values = sides(root.formula, root.row, say.units).demand_and_capacity()
        lines += aligned(
            [say(key), " = ".join(dict.fromkeys(map(print_formula, (as_written(term, root.row), value))))]
            for key, term, value in zip(("demand", "capacity"), terms, values, strict=True)
        )
    return lines


def _outline_lines(plan: Outline, shown: set[Step], say: Wording) -> list[str]:
    """Steps that an earlier derivation has shown are not repeated."""
    inputs = [
        [value_text(step, say), say.label(step.definition.label), origin_text(step, say)]
        for step in plan.inputs
        if step not in shown
    ]
    folded = [
        [value_text(step, say), say.label(step.definition.label), _short_citation(step, say)]
        for step in plan.folded
        if step not in shown
    ]
    lines = section(say("inputs"), aligned(inputs))
    lines += section(say("folded", depth=plan.depth + 1), aligned(folded))
    clause, source = None, ""
    for step in (step for step in plan.opened if step not in shown):
        if step.definition.clause != clause and (
            step.origin not in ("default", "linked") or step.definition.clause.number
        ):
            clause = step.definition.clause
            lines += ["", harmless(say.citation(clause))]
            if clause.source and clause.source != source:
                lines += wrapped(f"({clause.source})")
            source = clause.source
        lines += indented(step_lines(step, say))
        if repeats := plan.repeats.get(step):
            first, more = listed(repeats)
            others = [value_text(each, say) for each in first] + [say("and_more", count=more)] * bool(more)
            lines += indented(textwrap.wrap(f"{say('likewise')} {'; '.join(others)}", 100), "      ")
    shown.update(plan.inputs, plan.opened)
    return lines


def _short_citation(step: Step, say: Wording) -> str:
    clause = step.definition.clause
    if step.origin == "linked":
        return origin_text(step, say)
    return say.joined([part for part in (say.clause_number(clause), say(f"basis_{clause.basis}")) if part])


def explanation_record(
    member: MemberResult, derivations: list[Derivation], remedies: Remedies, say: Wording
) -> Record:
    steps = list(in_order([root for derivation in derivations for root in derivation.roots]))
    ids = {step: position for position, step in enumerate(steps)}
    return document(
        rulesets=[ruleset_record(member.ruleset, say)],
        member=member_record(member, say),
        **remedy_records(remedies),
        explained=[
            _derivation_record(each, say) | {"steps": [ids[root] for root in each.roots]}
            for each in derivations
        ],
        trace=[step_record(step, ids, say) for step in steps],
    )


def _derivation_record(derivation: Derivation, say: Wording) -> Record:
    record: Record = check_record(derivation.result, say) if derivation.result else {"name": derivation.name}
    if terms := derivation.demand_and_capacity:
        unit, row = say.unit(terms[0].shown_as), derivation.roots[0].row
        for key, term in zip(("demand", "capacity"), terms, strict=True):
            record[key] = {"value": in_unit(row.read(term.node).value, unit), "unit": unit}
    drivers = [{"input": each.value.name, "elasticity": each.elasticity} for each in derivation.drivers]
    return record | {"drivers": drivers}
