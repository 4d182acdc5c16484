"""Decides which load cases go into strength checks, and which into drifts."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.inputs.exports.notes import Findings, some_of
from clausecheck.inputs.exports.tables import Export, Table, reads_as

COMBINATION = "Combination"
_STEP = re.compile(r" \d+$")
_ENVELOPE = re.compile(r"(.+) (max|min)", re.IGNORECASE)


class Case(NamedTuple):
    name: str
    type: str
    """As the export gives it, or "" if it does not."""
    bound: str
    """ "Max", "Min" or ""."""


def cases_of(table: Table) -> tuple[list[Case], Sequence[int]]:
    """The distinct cases, and which of them each row has."""
    columns = [table.texts(field).compact() for field in ("case", "case_type", "step")]
    shape = [max(len(column.words), 1) for column in columns]
    distinct, codes = np.unique(np.ravel_multi_index([c.codes for c in columns], shape), return_inverse=True)
    cases = []
    for at in zip(*np.unravel_index(distinct, shape), strict=True):
        name, kind, step = (column.words[int(each)] for column, each in zip(columns, at, strict=True))
        if not (kind or step) and (suffixed := _ENVELOPE.fullmatch(name)):
            name, step = suffixed.groups()
        if step.title() == "Mode":
            kind = "Mode"
        elif "combination" in table or kind.title() == COMBINATION:
            kind = COMBINATION
        cases.append(Case(name, kind, step.title() if step.title() in ("Max", "Min") else ""))
    return cases, codes.tolist()


def matching(names: Iterable[str], pattern: str) -> list[str]:
    """Only * and ? are special, since names have brackets."""
    return [name for name in names if fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))]


def _defined(export: Export, kind: str, names: Iterable[str]) -> dict[str, str]:
    """Those of the names that such tables define, each with all the types that they give it."""
    types: dict[str, str] = {}
    for table in export[kind]:
        for name, each in zip(table.texts("case"), table.texts("type"), strict=True):
            types[name] = f"{types.get(name, '')} {each}".strip()
    # Before ETABS 18, the number of a step follows the name.
    return {name: types[own] for name in names for own in (_STEP.sub("", name), name) if own in types}


def for_strength(
    types: dict[str, str], export: Export, wanted: Sequence[str], unwanted: Sequence[str], findings: Findings
) -> list[str]:
    """`types` has the type of each case in the tables of forces."""
    combinations, plain = _defined(export, "combinations", types), _defined(export, "load_cases", types)
    are_listed = any(map(len, export["combinations"]))
    is_combination = {
        name: kind == COMBINATION if kind else name in combinations
        for name, kind in types.items()
        if kind or are_listed or name in plain
    }
    modal = [
        name
        for name, kind in types.items()
        if not is_combination.get(name) and _is_modal(name, kind or plain.get(name, ""))
    ]
    usable = [name for name in types if name not in modal]
    doubtful = [name for name in usable if name not in is_combination and not _looks_plain(name)]
    chosen = [name for name in usable if is_combination.get(name)]
    if wanted:
        # A wildcard never brings in what is unfactored, but its whole name does.
        named = {name for name in usable for each in wanted if name.casefold() == each.casefold()}
        factored = {*chosen, *doubtful}
        chosen = _selected([name for name in usable if name in factored | named], wanted, "--combos", usable)
        if unfactored := [name for name in chosen if name not in factored]:
            findings.add("taken_as_factored", names=some_of(unfactored))
    elif any(map(_looks_combined, doubtful)):
        # A case too many can only worsen a verdict, so only what is plainly unfactored is left out.
        chosen += doubtful
        findings.add("cases_guessed")
    skipped = _selected(usable, unwanted, "--skip", usable)
    chosen = [name for name in chosen if name not in skipped]
    unsure = [name for name in doubtful if name in chosen and not (wanted or _looks_combined(name))]
    for key, names in (
        ("cases_unsure", unsure),
        ("cases_modal", modal),
        ("cases_left_out", [name for name in usable if name not in chosen]),
    ):
        if names:
            findings.add(key, count=len(names), names=some_of(names))
    return chosen


def _looks_plain(name: str) -> bool:
    is_load = reads_as("like_other_load", name) or reads_as("like_seismic", name)
    return is_load and not reads_as("called_combination", name)


def _looks_combined(name: str) -> bool:
    return reads_as("called_combination", name) or reads_as("like_sum", name)


def _is_modal(name: str, kind: str) -> bool:
    return reads_as("modal", kind) if kind else reads_as("modal", name) and not _looks_combined(name)


def for_drift(types: dict[str, str], export: Export, wanted: Sequence[str]) -> list[str]:
    usable = [name for name, kind in types.items() if not _is_modal(name, kind)]
    if wanted:
        return _selected(usable, wanted, "--drifts", usable)
    defined, combinations = _defined(export, "load_cases", types), _defined(export, "combinations", types)
    return [
        name
        for name in usable
        if types[name] != COMBINATION and name not in combinations
        if reads_as("seismic_pattern", defined.get(name, ""))
        or reads_as("spectrum", types[name] or defined.get(name, ""))
        or reads_as("like_seismic", name)
    ]


def _selected(names: Sequence[str], patterns: Sequence[str], option: str, known: Sequence[str]) -> list[str]:
    for pattern in patterns:
        if not matching(names, pattern):
            raise InputError(
                f"{option} '{pattern}' matches no case that can be used; there are: {some_of(known)}"
                + (". A plain load case needs its whole name" if matching(known, pattern) else "")
            )
    found = {name for pattern in patterns for name in matching(names, pattern)}
    return [name for name in names if name in found]
