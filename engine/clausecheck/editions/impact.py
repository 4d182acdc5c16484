"""What a change of rules does to the members of a table or a project."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.base.files import shown_path
from clausecheck.checking.grouping import RulesetResult
from clausecheck.checking.project import check_project
from clausecheck.editions.causes import reasons_for
from clausecheck.editions.changes import Change, Comparison
from clausecheck.editions.locking import references_in
from clausecheck.editions.moves import State, moves_between, state_of
from clausecheck.inputs.members import Project
from clausecheck.inputs.names import split_heading
from clausecheck.inputs.project import Request, read_with_rules
from clausecheck.inputs.project_file import ProjectFile, TableEntry, read_project_file
from clausecheck.library.folders import SUFFIX, RuleFolders
from clausecheck.library.loading import load_ruleset
from clausecheck.model.ruleset import Check
from clausecheck.model.status import Status


@dataclass(frozen=True)
class MovedCheck:
    definition: Check
    old: State | None
    new: State | None
    """None where that version has no such check."""
    causes: list[Change]
    inputs: list[str]
    """Those that it reads and that the member gets with another value, as from another member that moved."""


@dataclass(frozen=True)
class MovedMember:
    id: str
    ruleset: str
    old: Status
    new: Status
    checks: list[MovedCheck]


@dataclass(frozen=True)
class Impact:
    members: int
    moved: list[MovedMember]
    compared: list[Comparison]
    """Those that the file uses."""
    warnings: list[str]
    files: list[Path]


def impact_on(path: Path, comparisons: list[Comparison], removed: list[str], request: Request) -> Impact:
    """The whole file is run twice, since a member under other rules may take a force from one that moves."""
    is_project = path.suffix.lower() == ".toml"
    content = read_project_file(path) if is_project else ProjectFile(table=[TableEntry(file=path.name)])
    chosen = _choose(content, comparisons, request.rules, path)
    projects = [_read(content, path, replace(request, rules=None), chosen, which) for which in (0, 1)]
    by_ruleset = {comparison.pair.old.ruleset: comparison for comparison in chosen.values()}
    groups = list(zip(*(check_project(each).groups for each in projects), strict=True))
    moved = [
        member for old, new in groups for member in _moved_members(by_ruleset.get(old.ruleset), old, new)
    ]
    moved.sort(key=lambda member: (member.old == member.new, -member.new))
    warnings = [warning for each in projects for warning in each.warnings] + [
        f"the new rules have no counterpart of {old.ruleset.id}, which stays in use"
        for old, _ in groups
        if old.ruleset.id in removed
    ]
    members = sum(len(old.ids) for old, _ in groups)
    return Impact(members, moved, list(by_ruleset.values()), list(dict.fromkeys(warnings)), projects[0].files)


def _choose(
    content: ProjectFile, comparisons: list[Comparison], asked: str | None, path: Path
) -> dict[str | None, Comparison]:
    """The comparison for each ruleset that the file names: by its id, or failing all, by its last word."""
    references, name = {written: written or asked for written in references_in(content)}, shown_path(path)
    folders = RuleFolders.standard(path.parent / each for each in content.rule_folders)

    def id_of(reference: str) -> str:
        file = (path.parent / reference).resolve()
        return folders.open(file).id if reference.endswith(SUFFIX) and file.is_file() else reference

    def last_word(reference: str) -> str:
        return Path(reference).name.removesuffix(SUFFIX)

    for spelling in (id_of, last_word):
        named = {spelling(side.ruleset.id): each for each in comparisons for side in each.pair.sides}
        # A lock and a project call each ruleset what the project file calls it.
        exactly = {each.name: each for each in comparisons}
        chosen = {
            written: comparison
            for written, reference in references.items()
            if (
                comparison := (exactly.get(reference) or named.get(spelling(reference)))
                if reference
                else (comparisons[0] if len(comparisons) == 1 else None)
            )
        }
        if chosen:
            return chosen
    if None in references.values() and comparisons:
        raise InputError(f"{name} needs a ruleset; choose one of those compared with --rules")
    raise InputError(f"{name} uses none of the rulesets that both versions have")


def _without(values: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    """Also within the items of a list, and the columns of a table."""

    def inner(key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [_without(item, names) if isinstance(item, dict) else item for item in value]
        if isinstance(value, dict) and "file" in value:
            columns, ignore = value.get("columns", {}), value.get("ignore", [])
            if isinstance(columns, dict) and isinstance(ignore, list):
                return value | {"columns": _without(columns, names), "ignore": [*ignore, *names]}
        return value

    return {key: inner(key, value) for key, value in values.items() if split_heading(key).name not in names}


def _read(
    content: ProjectFile, path: Path, request: Request, chosen: Mapping[str | None, Comparison], which: int
) -> Project:
    """One file serves both versions, so each skips the inputs and checks that only the other has."""
    own, others = (
        {r: each.pair.sides[side].ruleset for r, each in chosen.items()} for side in (which, 1 - which)
    )
    foreign = {r: {*others[r].inputs, *others[r].lists} - {*own[r].inputs, *own[r].lists} for r in chosen}
    content = content.model_copy(deep=True)
    for entry in (*content.member, *content.table):
        if entry.rules in chosen:
            skipped, gone = (
                foreign[entry.rules],
                others[entry.rules].checks.keys() - own[entry.rules].checks.keys(),
            )
            entry.given = _without(entry.given, skipped)
            entry.only = entry.only and [name for name in entry.only if name not in gone]
            if isinstance(entry, TableEntry):
                entry.columns, entry.ignore = _without(entry.columns, skipped), [*entry.ignore, *skipped]
            elif values := entry.model_extra:
                kept = _without(values, skipped)
                values.clear()
                values.update(kept)
        entry.confirmed = []
    uncompared = [r for r in references_in(content) if r not in chosen]
    folders = RuleFolders.standard(path.parent / name for name in content.rule_folders)
    in_use = [*own.values(), *(load_ruleset(r, folders, path.parent) for r in uncompared if r)]
    unread = set().union(*foreign.values()) - {
        name for each in in_use for name in (*each.inputs, *each.lists)
    }
    content.given, content.confirmed = _without(content.given, unread), []
    content.given_for = {name: _without(values, unread) for name, values in content.given_for.items()}
    request = replace(
        request, overrides=_without(request.overrides, unread), columns=_without(request.columns, unread)
    )
    return read_with_rules(content, path, request, own)


def _moved_members(
    comparison: Comparison | None, old: RulesetResult, new: RulesetResult
) -> Iterator[MovedMember]:
    checks: dict[int, list[MovedCheck]] = {
        member: [] for member in np.flatnonzero(old.status != new.status).tolist()
    }
    for name, members, _ in moves_between(old, new):
        before, after = old.columns.get(name), new.columns.get(name)
        if before and after:
            reasons = reasons_for(comparison, old, new, name, [before.row[members], after.row[members]])
        else:
            own = [each for each in (comparison.changes if comparison else ()) if each.key == ("check", name)]
            reasons = [(own, [])] * len(members)
        for member, (causes, inputs) in zip(members.tolist(), reasons, strict=True):
            states = state_of(before, member), state_of(after, member)
            moved = MovedCheck((new if after else old).ruleset.checks[name], *states, causes, inputs)
            checks.setdefault(member, []).append(moved)
    for member in sorted(checks):
        statuses = Status(old.status[member]), Status(new.status[member])
        yield MovedMember(old.ids[member], new.ruleset.id, *statuses, checks[member])
