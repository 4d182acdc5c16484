"""The forces of every member, station and combination, in the program's own signs and axes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import polars as pl

from clausecheck.inputs.cells import Texts
from clausecheck.inputs.exports.cases import COMBINATION, cases_of, for_strength
from clausecheck.inputs.exports.notes import Findings, some_of
from clausecheck.inputs.exports.tables import Export, Table, reads_as, unique_names

KINDS = ("forces", "flexure_envelope", "shear_envelope")
COMPONENTS = {"P": "N", "V2": "N", "V3": "N", "T": "N*mm", "M2": "N*mm", "M3": "N*mm"}
_TEXTS = ("name", "story", "label", "kind", "case", "type", "bound", "step", "element", "location")
_SCHEMA = dict.fromkeys(_TEXTS, pl.String()) | dict.fromkeys(("station", *COMPONENTS), pl.Float64())
_PLACE = ["name", "case", "step", "element", "station", "side"]


@dataclass(frozen=True)
class Forces:
    members: pl.DataFrame
    """Each member that has any row, with the distance between its first and last stations."""
    rows: pl.DataFrame
    """Those of the chosen cases. NaN is a blank cell, and infinity an unreadable one."""
    cases: list[str]


def read_forces(export: Export, wanted: Sequence[str], unwanted: Sequence[str], findings: Findings) -> Forces:
    names = unique_names(table for kind in KINDS for table in export[kind])
    rows = pl.concat([pl.DataFrame(schema=_SCHEMA), *(_rows(table, names) for table in export["forces"])])
    types: dict[str, str] = {}
    for case, kind in (
        rows.filter(pl.col("case") != "").select("case", "type").unique(maintain_order=True).rows()
    ):
        types[case] = types.get(case) or kind
    cases = for_strength(types, export, wanted, unwanted, findings)
    # A row that has lost its case may be the one that governs, and may be unfactored.
    chosen = rows.filter(pl.col("case").is_in([*cases, ""])).with_columns(
        pl.when(pl.col("case") != "").then(name).otherwise(np.nan).alias(name) for name in COMPONENTS
    )
    designed = _design_envelopes(export, names).filter(
        ~pl.col("name").is_in(chosen["name"].unique().implode())
    )
    if len(designed):
        findings.add("design_envelopes")
    elif types and not cases:
        findings.add("no_combination")
    # An envelope does not say what governs once a combination is left out, so it is kept whole.
    chosen = pl.concat([chosen, designed])
    rows = pl.concat([rows, designed])
    station = pl.col("station").filter(pl.col("station").is_finite())
    members = rows.group_by("name", maintain_order=True).agg(
        pl.col("story", "label", "kind").first(), clear_length=station.max() - station.min()
    )
    governing = [case for case in designed["case"].unique().sort() if not reads_as("overstressed", case)]
    return Forces(members, chosen, list(dict.fromkeys(cases + governing)))


def _series(texts: Texts) -> pl.Series:
    return pl.Series(texts.words, dtype=pl.String).gather(np.array(texts.codes, np.intp))


def _frame(table: Table, names: dict[str, str], **columns: object) -> pl.DataFrame:
    """`names` gives back its unique name to a row that has lost it."""
    named = {field: _series(table.texts(field)) for field in ("story", "label")}
    return pl.DataFrame({"name": _series(table.names()).replace(names)} | named | columns)


def _complete(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.select(
        pl.col(name).cast(kind)
        if name in frame.columns
        else pl.lit("" if kind == pl.String else None, kind).alias(name)
        for name, kind in _SCHEMA.items()
    )


def _rows(table: Table, names: dict[str, str]) -> pl.DataFrame:
    cases, codes = cases_of(table)
    described = pl.DataFrame(cases, schema=dict.fromkeys(("case", "type", "bound"), pl.String), orient="row")
    frame = _frame(
        table,
        names,
        step=_series(table.texts("step_number")),
        element=_series(table.texts("element")),
        station=table.numbers("station", "mm"),
        **{name: table.numbers(name, like) for name, like in COMPONENTS.items()},
    )
    kind = next(
        (each for each in ("beam", "column", "brace") if each in table or each in table.title.lower()), ""
    )
    return _complete(frame.hstack(described[np.array(codes, np.intp)]).with_columns(kind=pl.lit(kind)))


def _design_envelopes(export: Export, names: dict[str, str]) -> pl.DataFrame:
    """The extremes that the program designed for. Shear and torsion are taken with either moment."""

    def read(table: Table, texts: Sequence[str], **numbers: str) -> pl.DataFrame:
        return _frame(
            table,
            names,
            **{field: _series(table.texts(field)) for field in ("location", *texts)},
            **{field: table.numbers(field, like) for field, like in numbers.items()},
        )

    sides, place = ("hogging", "sagging"), ["name", "story", "label", "location"]
    moments = [
        read(table, [f"{side}_case" for side in sides], hogging="N*mm", sagging="N*mm")
        for table in export["flexure_envelope"]
    ]
    shears = [
        read(table, ["shear_case", "torsion_case"], V2="N", T="N*mm") for table in export["shear_envelope"]
    ]
    if moments and shears:
        frame = pl.concat(moments).join(
            pl.concat(shears), place, "full", coalesce=True, maintain_order="left_right"
        )
    elif moments:
        frame = pl.concat(moments).with_columns(V2=np.nan, T=np.nan)
    elif shears:
        frame = pl.concat(shears).with_columns(hogging=np.nan, sagging=np.nan)
    else:
        return pl.DataFrame(schema=_SCHEMA)
    frame = frame.with_columns(
        pl.col(pl.Float64).fill_null(np.nan), pl.col(pl.String).fill_null("")
    ).with_columns(kind=pl.lit("beam"), type=pl.lit(COMBINATION), P=0.0, hogging=-pl.col("hogging").abs())
    # An action that is left to another row is zero, and one that the export lacks stays blank.
    shear, torsion = pl.col("V2") * 0, pl.col("T") * 0
    parts = [
        frame.with_columns(case=f"{side}_case", M3=side, V2=shear, T=torsion) for side in sides if moments
    ]
    parts += [frame.with_columns(case="shear_case", M3=side, T=torsion) for side in sides if shears]
    parts += [frame.with_columns(case="torsion_case", M3=side) for side in sides if shears]
    named = pl.when(pl.col("case") == "").then(pl.lit("envelope")).otherwise("case")
    return pl.concat(_complete(part.with_columns(case=named)) for part in parts)


def with_corners(rows: pl.DataFrame, tried_both: Collection[str], findings: Findings) -> pl.DataFrame:
    """Replaces each pair of Max and Min rows, whose values are not simultaneous, by their combinations.

    A component that is not in `tried_both` takes the greater magnitude.
    """
    rows = rows.with_row_index("order")
    bounds = rows.filter(pl.col("bound") != "").with_columns(
        side=pl.int_range(pl.len()).over(*_PLACE[:-1], "bound")
    )
    upper, lower = (bounds.filter(bound=bound) for bound in ("Max", "Min"))
    spectra = [kind for kind in upper["type"].unique() if reads_as("spectrum", kind)]
    # A spectrum has a Max row only, and acts with either sign.
    mirrored = upper.filter(pl.col("type").is_in(spectra)).join(lower, _PLACE, "anti", nulls_equal=True)
    lower = pl.concat([lower, mirrored.with_columns(-pl.col(*COMPONENTS))])
    single = pl.concat(
        [a.join(b, _PLACE, "anti", nulls_equal=True) for a, b in ((upper, lower), (lower, upper))]
    )
    if len(single):
        findings.add("unpaired", count=len(single), names=some_of(sorted(single["case"].unique())))
    pairs = upper.join(lower.select(*_PLACE, *COMPONENTS), _PLACE, suffix=" min", nulls_equal=True)
    pairs = pairs.with_columns(
        pl.when(pl.col(f"{name} min").abs() > pl.col(name).abs())
        .then(f"{name} min")
        .otherwise(name)
        .alias(name)
        for name in COMPONENTS
        if name not in tried_both
    )
    corners = [
        pairs.with_columns(
            *(
                pl.col(f"{name} min").alias(name)
                for name, bound in zip(tried_both, choice, strict=True)
                if bound == "min"
            ),
            bound=pl.lit(" ".join(f"{name} {bound}" for name, bound in zip(tried_both, choice, strict=True))),
        )
        for choice in product(("max", "min"), repeat=len(tried_both))
    ]
    distinct = pl.concat(corners).unique(["order", *tried_both], keep="first", maintain_order=True)
    parts = [rows.filter(bound=""), single, distinct]
    return (
        pl.concat(part.select(rows.columns) for part in parts)
        .sort("order", maintain_order=True)
        .drop("order")
    )
