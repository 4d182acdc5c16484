"""The files of an import, before they are written."""

import math
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from clausecheck.inputs.exports.ties import Tie, Translated
from clausecheck.model.ruleset import CompiledRuleset
from clausecheck.units import parse_unit

UNREADABLE_TEXT = "unreadable in the export"
EXPORTED = "exported"
"""The column that shows the engineer what the export says of a section."""
UNCOVERED = "not_covered.csv"
UNCOVERED_ENTRY = (
    "# No ruleset of this import covers these members. They stay `missing` until this entry is removed.\n"
    f'[[table]]\nfile = "{UNCOVERED}"\nrules = "{{ruleset}}"\nignore = ["frame_section"]\n'
)


@dataclass(eq=False)
class Part:
    """One entry of the project file, with its tables."""

    ruleset: str
    file: str
    entry: str
    """In TOML."""
    table: pl.DataFrame
    members: int
    has_loads: bool
    to_fill: dict[str, pl.DataFrame] = field(default_factory=dict)
    """The engineer's tables, by file. The first column names the rows."""


def heading(ruleset: CompiledRuleset, name: str) -> str:
    unit = ruleset.values[name].type.unit
    return f"{name} [{unit}]" if unit else name


def cell(ruleset: CompiledRuleset, name: str, value: Any) -> str | None:
    """A number is in base units."""
    if value is None or isinstance(value, str):
        return value
    return (
        UNREADABLE_TEXT
        if math.isinf(value)
        else f"{value / parse_unit(ruleset.values[name].type.unit).scale:.12g}"
    )


def tied(tie: Tie, facts: dict[str, Any]) -> dict[str, Any]:
    found = {
        name: source.words.get(facts.get(source.of, ""))
        if isinstance(source, Translated)
        else facts.get(source)
        for name, source in tie.values.items()
    }
    return {name: value for name, value in found.items() if value is not None}


def table_of(rows: list[dict[str, str | None]]) -> pl.DataFrame:
    names = dict.fromkeys(name for row in rows for name in row)
    return pl.DataFrame(
        {name: [row.get(name) for row in rows] for name in names}, dict.fromkeys(names, pl.String)
    )
