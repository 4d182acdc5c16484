"""Turns the members of an export into the tables of one ruleset."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from clausecheck.base.errors import InputError
from clausecheck.evaluate.given import acceptable
from clausecheck.evaluate.row import Row
from clausecheck.evaluate.run import run_checks
from clausecheck.inputs.batches import assemble, fixed_layer, from_arrays
from clausecheck.inputs.exports.forces import Forces, with_corners
from clausecheck.inputs.exports.frames import Facts, Frame
from clausecheck.inputs.exports.notes import Findings, Note, note, some_of
from clausecheck.inputs.exports.output import EXPORTED, UNREADABLE_TEXT, Part, cell, heading, table_of, tied
from clausecheck.inputs.exports.tables import reads_as
from clausecheck.inputs.exports.ties import MemberTie, Shape
from clausecheck.model.ruleset import CompiledRuleset
from clausecheck.model.status import Status
from clausecheck.units import parse_unit

SECTION = "frame_section"
_AGREEMENT = 0.03
"""Catalogues and programs round their sizes differently."""


def out_of_range(ruleset: CompiledRuleset, values: dict[str, Any], owner: str) -> list[Note]:
    found = []
    for name, value in values.items():
        declared = ruleset.values[name]
        if isinstance(value, float) and declared.range and not acceptable(np.float64(value), declared):
            shown, low, high = (
                f"{cell(ruleset, name, each)} {declared.type.unit}".strip()
                for each in (value, *declared.range)
            )
            found.append(note("out_of_range", owner=owner, name=name, value=shown, low=low, high=high))
    return found


class MemberPart:
    def __init__(self, tie: MemberTie, ruleset: CompiledRuleset, findings: Findings) -> None:
        self._tie, self._ruleset, self._findings = tie, ruleset, findings
        self._of_section: dict[str, dict[str, Any] | None] = {}

    def build(self, frames: Sequence[Frame], forces: Forces) -> Part:
        tie, ruleset = self._tie, self._ruleset
        values = [self._values(frame) for frame in frames]
        self._add_lower_bounds(frames, values)
        members = table_of(
            [
                {"name": frame.name, "id": frame.id, SECTION: frame.section or frame.id}
                | {heading(ruleset, name): cell(ruleset, name, value) for name, value in own.items()}
                for frame, own in zip(frames, values, strict=True)
            ]
        )
        own_rows = forces.rows.filter(pl.col("name").is_in(members["name"].implode()))
        self._note_gaps(frames, own_rows)
        rows = with_corners(
            own_rows, [tie.forces[name].lstrip("-") for name in tie.tried_both], self._findings
        )
        step = pl.concat_str("location", "step", "bound", separator=" ").str.strip_chars()
        rows = rows.select(
            "name",
            pl.col("case").replace("", None),
            (pl.col("station") / 1000).round_sig_figs(12).fill_nan(None).alias("station [m]"),
            pl.when(step != "").then(step).alias("step"),
            *(self._action(name, source) for name, source in tie.forces.items()),
        )
        # A member without forces keeps one row, whose blank actions are missing.
        table = members.join(rows, "name", "left", maintain_order="left_right").drop("name")
        first = ["id", "case", "station [m]", "step"]
        to_fill = self._tables_to_fill(frames, members)
        amendments = "".join(
            f'  {{ file = "{file}", on = "{each.columns[0]}", ignore = ["{each.columns[1].split()[0]}"] }},\n'
            for file, each in to_fill.items()
        )
        file = f"{tie.name}s.csv"
        entry = (
            f'[[table]]\nfile = "{file}"\nrules = "{ruleset.id}"\n'
            f'ignore = ["station", "step"]\namend = [\n{amendments}]\n'
        )
        table = table.select(*first, pl.exclude(first))
        return Part(ruleset.id, file, entry, table, len(frames), len(rows) > 0, to_fill)

    def _note_gaps(self, frames: Sequence[Frame], rows: pl.DataFrame) -> None:
        by_name = {frame.name: frame for frame in frames}
        for name in rows.filter(case="")["name"].unique():
            by_name[name].gaps.append(note("case_absent"))
        rows = rows.filter(pl.col("case") != "")
        for source in (each.lstrip("-") for each in self._tie.forces.values()):
            for name in rows.filter(~pl.col(source).is_finite())["name"].unique():
                by_name[name].gaps.append(note("force_absent", name=source))
        marks = [case for case in rows["case"].unique() if reads_as("overstressed", case)]
        for name in rows.filter(pl.col("case").is_in(marks))["name"].unique():
            by_name[name].gaps.append(note("overstressed"))

    def _action(self, name: str, source: str) -> pl.Expr:
        scale = parse_unit(self._ruleset.values[name].type.unit).scale
        number = pl.col(source.lstrip("-")).fill_nan(None) / (-scale if source.startswith("-") else scale)
        text = pl.when(number == 0).then(pl.lit("0")).otherwise(number.round_sig_figs(12).cast(pl.String))
        return (
            pl.when(number.is_infinite())
            .then(pl.lit(UNREADABLE_TEXT))
            .otherwise(text)
            .alias(heading(self._ruleset, name))
        )

    def _values(self, frame: Frame) -> dict[str, Any]:
        if frame.section not in self._of_section:
            fitting = (self._fitted(shape, frame.facts) for shape in self._tie.shapes)
            self._of_section[frame.section] = next((each for each in fitting if each is not None), None)
        sizes, others = self._of_section[frame.section], tied(self._tie, frame.facts)
        if sizes is None and not any(gap.key in ("no_section", "section_undefined") for gap in frame.gaps):
            shape = frame.facts["shape_name"] or "?"
            frame.gaps.append(
                note("shape_not_covered", section=frame.section, shape=shape, ruleset=self._ruleset.id)
            )
        frame.gaps += out_of_range(self._ruleset, (sizes or {}) | others, frame.section)
        return (sizes or {}) | others

    def _fitted(self, shape: Shape, facts: Facts) -> dict[str, Any] | None:
        """A name alone is never a source of sizes: the export must have a size that bears it out."""
        if shape.shape not in (None, facts["shape"]) or not facts.keys() >= set(shape.values.values()):
            return None
        values = {name: facts[source] for name, source in shape.values.items()} | shape.fixed
        if not shape.agrees:
            return values
        ruleset = self._ruleset
        try:
            given = {heading(ruleset, name): cell(ruleset, name, value) for name, value in values.items()}
            row = Row.of(ruleset, assemble(ruleset, 1, [fixed_layer(ruleset, given, "")]))
        except InputError:
            return None
        pairs = [(row.value(name).value, facts.get(source)) for name, source in shape.agrees.items()]
        errors = [abs(own / stated - 1) for own, stated in pairs if isinstance(own, float) and stated]
        return values if errors and max(errors) <= _AGREEMENT else None

    def _add_lower_bounds(self, frames: Sequence[Frame], values: list[dict[str, Any]]) -> None:
        """A frame may be a piece of a member, so its own length is no ground for refusing it."""
        for name, source in self._tie.at_least.items():
            bounds = [{name: frame.facts[source]} if source in frame.facts else {} for frame in frames]
            refused = self._refusals(
                [own | bound for own, bound in zip(values, bounds, strict=True)]
            ) > self._refusals(values)
            for own, bound, is_refused in zip(values, bounds, refused, strict=True):
                own |= {} if is_refused else bound
            if short := [frame.id for frame, is_refused in zip(frames, refused, strict=True) if is_refused]:
                self._findings.add("pieces", count=len(short), name=name, names=some_of(short))

    def _refusals(self, values: list[dict[str, Any]]) -> Any:
        ruleset = self._ruleset
        rows = [
            {"id": ""} | {heading(ruleset, n): cell(ruleset, n, each) for n, each in own.items()}
            for own in values
        ]
        table = table_of(rows)
        columns = run_checks(ruleset, from_arrays(ruleset, table)[0], only=()).columns
        return sum((column.status == Status.ERROR for column in columns.values()), np.zeros(len(values)))

    def _tables_to_fill(self, frames: Sequence[Frame], members: pl.DataFrame) -> dict[str, pl.DataFrame]:
        tie, ruleset = self._tie, self._ruleset
        sections = []
        for row in members.unique(SECTION, keep="first", maintain_order=True).iter_rows(named=True):
            known = [
                f"{name} = {row[heading(ruleset, name)]} {ruleset.values[name].type.unit}".strip()
                for name in tie.by_section
                if row.get(heading(ruleset, name))
            ]
            sections.append({SECTION: row[SECTION], EXPORTED: " / ".join(known) or None})
        lengths = [frame.facts.get("length") or frame.facts.get("clear_length") for frame in frames]
        # In the unit of the column that it is likely to be copied to.
        unit = parse_unit(ruleset.values[tie.by_member[0]].type.unit)
        each_member = [
            {"id": frame.id, f"frame_length [{unit.text}]": length and f"{length / unit.scale:.6g}"}
            for frame, length in zip(frames, lengths, strict=True)
        ]
        return {
            f"{tie.name}_{kind}.csv": table_of(
                [row | {heading(ruleset, name): None for name in names} for row in rows]
            )
            for kind, rows, names in (
                ("sections", sections, tie.by_section),
                ("members", each_member, tie.by_member),
            )
        }
