"""The result of `diff` as text."""

from collections import Counter

from clausecheck.assure.space import typed
from clausecheck.editions.changes import Change, Comparison
from clausecheck.editions.difference import Difference
from clausecheck.editions.impact import Impact, MovedCheck
from clausecheck.editions.moves import State
from clausecheck.model.printing import print_ratio
from clausecheck.report.changes import KINDS, change_record, edition_text, in_order
from clausecheck.report.layout import aligned, indented, section
from clausecheck.report.records import Record
from clausecheck.report.wording import Wording

_MOST_MEMBERS = 50
_MOST_REACHED = 8


def difference_text(difference: Difference, say: Wording) -> str:
    lines: list[str] = []
    editions = (edition_text(side, say) for each in difference.comparisons for side in each.pair.sides)
    lines += indented(dict.fromkeys(filter(None, editions)), "")
    for comparison in difference.comparisons:
        if comparison.changes:
            lines += section(heading(comparison), indented([counts_text(comparison, say)], ""))
            lines += _comparison_lines(comparison, say)
        elif comparison.other_basis:
            lines += section(heading(comparison), [say("diff_other_basis", count=comparison.other_basis)])
    whole = [
        [say(f"diff_{kind}"), name] for kind in ("added", "removed") for name in getattr(difference, kind)
    ]
    lines += section(say("diff_rulesets"), aligned(whole))
    lines += [] if difference.has_changes else ["", say("diff_none")]
    lines += _impact_lines(difference.impact, say) if difference.impact else []
    return "\n".join(lines).strip()


def heading(comparison: Comparison) -> str:
    return " -> ".join(dict.fromkeys(side.ruleset.id for side in comparison.pair.sides))


def counts_text(comparison: Comparison, say: Wording) -> str:
    counts = Counter(change.kind for change in comparison.changes)
    text = say.joined([f"{counts[kind]} {say(f'diff_{kind}')}" for kind in KINDS if counts[kind]]) + "."
    return (
        f"{text} {say('diff_other_basis', count=comparison.other_basis)}" if comparison.other_basis else text
    )


def clauses_text(change: Change, say: Wording) -> str:
    numbers = (say.clause_number(each.clause) for each in (change.old, change.new) if each)
    return " -> ".join(dict.fromkeys(filter(None, numbers)))


def remarks(change: Change, record: Record, say: Wording) -> list[str]:
    aspects = [say(f"diff_aspect_{each}") for each in change.aspects]
    found = [say("diff_aspects", aspects=say.joined(aspects))] if aspects else []
    if witness := change.witness:
        inputs = ", ".join(
            f"{name} = {typed(value, witness.units[name])}" for name, value in witness.given.items()
        )
        found.append(
            say("semicolon").join(
                [
                    say("diff_witness", inputs=inputs or say("diff_no_inputs")),
                    *filter(None, [record.get("effect")]),
                ]
            )
        )
    elif change.call and record.get("effect"):
        found.append(record["effect"])
    checks = [name for name in change.reaches if ("check", name) != change.key]
    more = [say("and_more", count=len(checks) - _MOST_REACHED)] if len(checks) > _MOST_REACHED else []
    if checks and change.kind != "equivalent":
        found.append(say("diff_reaches", checks=say.joined([*checks[:_MOST_REACHED], *more])))
    return found


def renumbered(comparison: Comparison, say: Wording) -> dict[str, list[str]]:
    """The names under each pair of numbers."""
    found: dict[str, list[str]] = {}
    for change in comparison.changes:
        if change.kind == "renumbered":
            found.setdefault(clauses_text(change, say), []).append(change.key[1])
    return found


def _comparison_lines(comparison: Comparison, say: Wording) -> list[str]:
    lines = []
    for change in (each for each in in_order(comparison) if each.kind != "renumbered"):
        record = change_record(comparison, change, say)
        formulas = [
            f"{sign} {record[side]['formula']}" for sign, side in (("-", "old"), ("+", "new")) if record[side]
        ]
        title = f"{say(f'diff_{change.kind}')}: {change.key[1]}  {clauses_text(change, say)}".rstrip()
        lines += section(title, indented([*formulas, *remarks(change, record, say)]))
    rows = [[numbers, ", ".join(names)] for numbers, names in renumbered(comparison, say).items()]
    return lines + section(f"{say('diff_renumbered')}:", aligned(rows))


def state_text(state: State | None, say: Wording) -> str:
    return (
        "-"
        if state is None
        else f"{say.status(state[0])} {'' if state[1] is None else print_ratio(state[1])}".strip()
    )


def causes_by_clause(check: MovedCheck, say: Wording) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for cause in check.causes:
        found.setdefault(say.clause_number(cause.definition.clause), []).append(cause.key[1])
    return found


def causes_text(check: MovedCheck, say: Wording) -> str:
    by_clause = causes_by_clause(check, say)
    clauses = [f"{clause}: {', '.join(names)}".removeprefix(": ") for clause, names in by_clause.items()]
    return "; ".join(
        [*clauses, *([say("diff_through", inputs=", ".join(check.inputs))] if check.inputs else [])]
    )


def moved_text(impact: Impact, say: Wording) -> str:
    verdicts = sum(member.old != member.new for member in impact.moved)
    return say("diff_moved", moved=len(impact.moved), count=impact.members, verdicts=verdicts)


def _impact_lines(impact: Impact, say: Wording) -> list[str]:
    lines = ["", moved_text(impact, say)]
    for member in impact.moved[:_MOST_MEMBERS]:
        rows = [
            [c.definition.name, state_text(c.old, say), "->", state_text(c.new, say), causes_text(c, say)]
            for c in member.checks
        ]
        lines += [
            "",
            *aligned(
                [[member.id, member.ruleset, f"{say.status(member.old)} -> {say.status(member.new)}"]], ""
            ),
        ]
        lines += aligned(rows)
    more = len(impact.moved) - _MOST_MEMBERS
    return lines + (["", say("diff_more_members", count=more)] if more > 0 else [])
