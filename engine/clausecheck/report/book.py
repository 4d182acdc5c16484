"""The content of a calculation book, apart from how HTML or PDF sets it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from clausecheck.base.version import __version__
from clausecheck.checking.project import ProjectResult
from clausecheck.checking.results import CheckResult, MemberResult
from clausecheck.evaluate.verdicts import severity
from clausecheck.explain.explanation import Derivation, Deriver
from clausecheck.explain.fixes import find_remedies
from clausecheck.explain.trials import Cases
from clausecheck.explain.working import sides
from clausecheck.model.printing import print_formula, print_ratio
from clausecheck.model.status import Status
from clausecheck.report.caveats import RulesetFacts, combination_facts, facts_of
from clausecheck.report.figures import declared_figures, fix_figures
from clausecheck.report.reasons import check_reasons
from clausecheck.report.remedies import Advice, advice_on
from clausecheck.report.svg import figure_svg
from clausecheck.report.typeset.formulas import unit_text
from clausecheck.report.wording import Wording
from clausecheck.report.workings import GivenValue, Working, Workings

Place = tuple[int, int]
"""The position of a ruleset in a result, and of a member under it."""

SMALL_PROJECT = 20
MOST_FAILING = 25
"""Each takes a search for fixes and some 150 kB, so a large project derives only its worst."""


@dataclass(frozen=True)
class CheckRow:
    name: str
    title: str
    clause: str
    status: str
    status_text: str
    ratio: float | None
    ratio_text: str
    demand: str
    capacity: str
    case: str
    basis: str
    basis_text: str
    remark: str
    anchor: str
    """Of its derivation, if it has one."""


@dataclass(frozen=True)
class MemberPage:
    anchor: str
    id: str
    ruleset: str
    ruleset_title: str
    status: str
    status_text: str
    checks: list[CheckRow]
    remarks: list[tuple[str, str]]
    advice: list[Advice]
    figures: list[str]
    """As SVG."""
    inputs: list[GivenValue]
    derivations: list[Working]


@dataclass(frozen=True)
class Count:
    status: str
    status_text: str
    members: int


@dataclass(frozen=True)
class TitleBlock:
    title: str
    facts: list[tuple[str, str]]
    counts: list[Count]
    warnings: list[str]
    rulesets: list[RulesetFacts]


def title_block(result: ProjectResult, say: Wording) -> TitleBlock:
    project, counts = result.project, result.counts()
    facts = [
        (say("heading_date"), date.today().isoformat()),
        (
            say("heading_files"),
            say.joined(list(dict.fromkeys(path.name for path in project.files if path.suffix != ".rule"))),
        ),
        (say("heading_units"), say(f"units_{say.units}".lower())),
        (say("heading_program"), f"clausecheck {__version__}"),
    ]
    checked = {group.ruleset.id for group in result.groups}
    nothing = [say("nothing_checked")] if max(counts, default=0) < Status.PASS else []
    return TitleBlock(
        project.title or (project.files[0].stem if project.files else say("book")),
        [fact for fact in facts if fact[1]],
        [Count(status.word, say.status(status), counts[status]) for status in sorted(counts, reverse=True)],
        [*nothing, *dict.fromkeys(project.warnings)],
        [facts_of(group, say) for group in result.groups]
        + [combination_facts(ruleset, say) for ruleset in project.combinations if ruleset.id not in checked],
    )


def chosen_members(result: ProjectResult, choice: str | None = None) -> list[Place]:
    """Those to derive in full, in the project's order: all, none, failing, governing, or ids, with commas."""
    every = [(which, at) for which, group in enumerate(result.groups) for at in range(len(group.ids))]
    failing = [(which, at) for which, at in every if result.groups[which].status[at] == Status.FAIL]
    if choice is None and len(every) > SMALL_PROJECT:
        failing.sort(key=lambda place: -result.groups[place[0]].severity[place[1]])
        return sorted({*failing[:MOST_FAILING], *_governing(result)})
    sets = {"all": every, "none": [], "failing": failing, "governing": list(_governing(result))}
    found: set[Place] = set()
    for word in filter(None, (part.strip() for part in (choice or "all").split(","))):
        found.update(
            sets[word] if word in sets else ((result.groups.index(g), at) for g, at in result.find(word))
        )
    return sorted(found)


def _governing(result: ProjectResult) -> Iterator[Place]:
    """For each check, the member that comes nearest to failing it, or fails it worst."""
    for which, group in enumerate(result.groups):
        for name, column in group.columns.items():
            is_judged = (column.status == Status.PASS) | (column.status == Status.FAIL)
            ranks = np.where(is_judged, severity(column.status, column.ratio), -np.inf)
            if group.ruleset.checks[name].kind == "check" and ranks.max(initial=-np.inf) > -np.inf:
                yield which, int(ranks.argmax())


def selection_note(result: ProjectResult, places: list[Place], say: Wording) -> str:
    counts = result.counts()
    failing = counts[Status.FAIL] - sum(
        result.groups[which].status[at] == Status.FAIL for which, at in places
    )
    notes = [
        say("some_derived", derived=len(places), total=counts.total())
        if len(places) < counts.total()
        else "",
        say("failing_not_derived", count=int(failing)) if failing else "",
    ]
    return " ".join(filter(None, notes))


def all_anchors(result: ProjectResult) -> list[str]:
    return [
        anchor_of((which, at)) for which, group in enumerate(result.groups) for at in range(len(group.ids))
    ]


def anchor_of(place: Place) -> str:
    return f"m{place[0]}-{place[1]}"


def member_pages(result: ProjectResult, places: list[Place], say: Wording) -> list[MemberPage]:
    return [
        member_page(
            result.groups[which].member(at), result.groups[which].rows_of(at), say, anchor_of((which, at))
        )
        for which, at in places
    ]


def member_page(member: MemberResult, cases: Cases, say: Wording, anchor: str = "m") -> MemberPage:
    deriver, workings, rows = Deriver(), Workings(member.ruleset, say, anchor), []
    governing = member.governing
    for result in sorted(member.checks, key=lambda each: each.severity, reverse=True):
        if result.check.kind == "check" and result.status in (Status.PASS, Status.FAIL):
            derivation = deriver.of_check(result)
            working = workings.add(derivation, result.status == Status.FAIL or result is governing)
            rows.append(check_row(result, say, derivation, working.anchor))
        elif result.status != Status.NOT_APPLICABLE:
            rows.append(check_row(result, say))
    names = {
        say.status(Status.NOT_APPLICABLE).capitalize(): [
            r.check.name for r in member.checks if r.status == Status.NOT_APPLICABLE
        ],
        say("left_out"): list(member.left_out),
        say("defaults_used"): list(member.defaults),
    }
    remedies = find_remedies(member, cases, say.units)
    figures = [*declared_figures(member, cases, say), *fix_figures(member, cases, remedies, say)]
    return MemberPage(
        anchor,
        member.id,
        member.ruleset.id,
        say.label(member.ruleset.title),
        member.status.word,
        say.status(member.status),
        rows,
        [(heading, say.joined(listed)) for heading, listed in names.items() if listed],
        advice_on(remedies, say, unit_text) if member.status == Status.FAIL else [],
        [figure_svg(figure, say.language == "fa") for figure in figures],
        workings.inputs,
        workings.derivations,
    )


def check_row(
    result: CheckResult, say: Wording, derivation: Derivation | None = None, anchor: str = ""
) -> CheckRow:
    check, numbers = result.check, ["", ""]
    if derivation and derivation.demand_and_capacity and check.formula:
        worked = sides(check.formula, derivation.roots[0].row, say.units)
        numbers = [unit_text(print_formula(side)) for side in worked.demand_and_capacity()]
    kind = say(f"kind_{check.kind}") if check.kind in ("scope", "advice") else ""
    remarks = [kind, say("confirmed") if result.confirmed else "", *check_reasons(result, say)]
    return CheckRow(
        check.name,
        say.title(check),
        say.clause_number(check.clause),
        result.status.word,
        say.status(result.status),
        result.ratio,
        "" if result.ratio is None else print_ratio(result.ratio),
        numbers[0],
        numbers[1],
        say.joined([part for part in (result.case, result.item) if part]) if check.kind == "check" else "",
        result.basis,
        say(f"basis_{result.basis}"),
        say("semicolon").join(filter(None, remarks)),
        anchor,
    )
