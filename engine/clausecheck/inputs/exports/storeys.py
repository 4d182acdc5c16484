"""The heights, masses, drifts and stiffnesses of the storeys, for each direction."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from clausecheck.inputs.exports.cases import cases_of, for_drift
from clausecheck.inputs.exports.members import out_of_range
from clausecheck.inputs.exports.notes import Findings, some_of
from clausecheck.inputs.exports.output import Part, cell, heading, table_of, tied
from clausecheck.inputs.exports.tables import Export, Table, by_name, reads_as
from clausecheck.inputs.exports.ties import StoreyTie
from clausecheck.model.ruleset import CompiledRuleset
from clausecheck.units import parse_unit

KINDS = ("storeys", "masses", "diaphragm_masses", "drifts")
_DIRECTIONS = ("X", "Y")
_BASE = "base"


def storey_parts(
    export: Export, tie: StoreyTie, ruleset: CompiledRuleset, wanted: Sequence[str], findings: Findings
) -> list[Part]:
    if len({tower for table in export["storeys"] for tower in table.texts("tower")}) > 1:
        findings.add("towers")
        return []
    storeys = _storeys(export, findings)
    drifts = [row for table in export["drifts"] for row in _by_case(table, drift="")]
    _flag_implausible(drifts, tie.implausible_drift, findings)
    chosen = for_drift({row["case"]: row["type"] for row in drifts}, export, wanted)
    parts = []
    for direction in _DIRECTIONS if storeys else ():
        cases = _acting_along(direction, [row for row in drifts if row["case"] in chosen])
        if drifts:
            findings.add(
                "drift_cases" if cases else "no_drift_case", direction=direction, names=some_of(cases)
            )
        facts = {name: dict(each) for name, each in storeys.items()}
        _add_weights(export, direction, facts, findings)
        _add_response(export, direction, cases, drifts, facts)
        parts.append(_part(tie, ruleset, direction, facts, findings))
    return parts


def _storeys(export: Export, findings: Findings) -> dict[str, dict[str, Any]]:
    """From the top down, as every table lists them, and without the base."""
    defined = by_name(export["storeys"], "story", height="mm", elevation="mm")
    named = {kind: [name for table in export[kind] for name in table.texts("story")] for kind in KINDS}
    names = list(dict.fromkeys(next(filter(None, named.values()), [])))
    if defined and all("elevation" in each for each in defined.values()):
        names.sort(key=lambda name: -defined[name]["elevation"])
    # What a user has written under the base is no storey.
    if not defined and _BASE in (small := [name.casefold() for name in names])[1:]:
        names = names[: small.index(_BASE) + 1]
    is_base = bool(names) and (
        not defined[names[-1]].get("height") if defined else names[-1].casefold() == _BASE
    )
    others = [
        name for each in named.values() for name in each if name not in names and name.casefold() != _BASE
    ]
    if others:
        findings.add("storeys_unknown", names=some_of(list(dict.fromkeys(others))))
    return {name: defined.get(name, {}) for name in (names[:-1] if is_base else names)}


def _by_case(table: Table, **numbers: str) -> Iterator[dict[str, Any]]:
    cases, codes = cases_of(table)
    for record, code in zip(table.records(["story", "direction"], numbers), codes, strict=True):
        direction = record.get("direction", "")[-1:].upper()
        yield record | {"case": cases[code].name, "type": cases[code].type, "direction": direction}


def _flag_implausible(drifts: list[dict[str, Any]], limit: float, findings: Findings) -> None:
    wild = [
        row
        for row in drifts
        if abs(row.get("drift", 0)) > limit and not reads_as("modal", row["type"] or row["case"])
    ]
    if wild:
        worst = max(wild, key=lambda row: abs(row["drift"]))
        table, row = worst["at"]
        place = table.place("drift", row)
        findings.add(
            "implausible_drift",
            count=len(wild),
            drift=worst["drift"],
            storey=worst.get("story"),
            case=table.texts("case")[row],
            table=place["table"],
            row=place["row"],
        )


def _acting_along(direction: str, drifts: list[dict[str, Any]]) -> list[str]:
    """A load along X also moves the building a little along Y, which must not pass for its drift along Y."""
    greatest: dict[str, dict[str, float]] = {}
    for row in drifts:
        own = greatest.setdefault(row["case"], {})
        own[row["direction"]] = max(own.get(row["direction"], 0), abs(row.get("drift", 0)))
    return [case for case, own in greatest.items() if own.get(direction, 0) >= max(own.values()) / 2 > 0]


def _add_weights(
    export: Export, direction: str, facts: dict[str, dict[str, Any]], findings: Findings
) -> None:
    gravity = parse_unit("kgf").scale / parse_unit("kg").scale
    masses = {
        name: each.get(direction)
        for name, each in by_name(export["masses"], "story", **{direction: "kg"}).items()
    }
    if not masses and export["diaphragm_masses"]:
        findings.add("diaphragm_masses")
        # Two tables may hold the same diaphragm.
        of_diaphragm = {
            (record.get("story", ""), record.get("diaphragm")): record.get(direction, np.nan)
            for table in export["diaphragm_masses"]
            for record in table.records(["story", "diaphragm"], {direction: "kg"})
        }
        for (name, _), own_mass in of_diaphragm.items():
            masses[name] = (masses.get(name) or 0) + own_mass
    for name, own in facts.items():
        if (mass := masses.get(name)) is not None and not np.isnan(mass):
            own["weight"] = mass * gravity


def _add_response(
    export: Export,
    direction: str,
    cases: list[str],
    drifts: list[dict[str, Any]],
    facts: dict[str, dict[str, Any]],
) -> None:
    ratios = [row for table in export["torsion"] for row in _by_case(table, ratio="")]
    stiffnesses: list[dict[str, Any]] = [
        row | {"direction": direction}
        for table in export["stiffness"]
        for row in _by_case(table, **{direction: "N/mm"})
        if row.get(direction)
    ]
    for fact, rows, field, worse in (
        ("drift_ratio", drifts, "drift", max),
        ("torsion_ratio", ratios, "ratio", max),
        ("stiffness", stiffnesses, direction, min),
    ):
        for row in rows:
            if (
                row["case"] in cases
                and row["direction"] == direction
                and row.get("story") in facts
                and field in row
            ):
                own = facts[row["story"]]
                own[fact] = worse(own.get(fact, value := abs(float(row[field]))), value)
    for own in facts.values():
        if {"drift_ratio", "height"} <= own.keys():
            own["drift"] = own["drift_ratio"] * own["height"]


def _part(
    tie: StoreyTie,
    ruleset: CompiledRuleset,
    direction: str,
    facts: dict[str, dict[str, Any]],
    findings: Findings,
) -> Part:
    rows = []
    for above, (name, own) in enumerate(facts.items()):
        values = tied(tie, own)
        findings.notes += [each for each in out_of_range(ruleset, values, name) if each not in findings.notes]
        rows.append(
            {tie.items: name, "level": str(len(facts) - above)}
            | {
                heading(ruleset, key): cell(ruleset, key, values.get(key))
                for key in tie.values
                if key in values or not ruleset.values[key].has_default
            }
            | ({"exported_ratio": repr(own["drift_ratio"])} if "drift_ratio" in own else {})
        )
    # An input that no storey has gets no column, so that the project file can give it.
    table = table_of(rows)
    filled = [name for name in table.columns if table[name].count()]
    inputs = [name for name in filled if name not in (tie.items, "level", "exported_ratio")]
    file = f"{tie.name}s_{direction}.csv"
    to_give = "".join(f'# {name} = ""  # {ruleset.values[name].label.en}\n' for name in tie.to_give)
    entry = (
        f'[[member]]\nid = "{direction}"\nrules = "{ruleset.id}"\n{to_give}'
        f'{tie.items} = {{ file = "{file}", ignore = ["exported_ratio"] }}\n'
    )
    return Part(ruleset.id, file, entry, table.select(filled) if inputs else table, 1, bool(inputs))
