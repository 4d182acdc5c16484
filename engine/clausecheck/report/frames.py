"""A checked project as two tables: a row for each member, and a row for each of its checks."""

from collections.abc import Callable, Iterable

import numpy as np
import polars as pl

from clausecheck.checking.grouping import RulesetResult
from clausecheck.checking.project import ProjectResult
from clausecheck.checking.results import lowest_counted
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.chunks import in_chunks
from clausecheck.evaluate.frame import Frame
from clausecheck.evaluate.ledger import Grounds
from clausecheck.evaluate.notes import Notes, as_varying, joined
from clausecheck.evaluate.run import known_values
from clausecheck.evaluate.verdicts import severity
from clausecheck.model.batch import Floats
from clausecheck.model.ruleset import Check
from clausecheck.model.status import Status
from clausecheck.report.caveats import inherited_editions
from clausecheck.report.reasons import check_reasons
from clausecheck.report.wording import Wording
from clausecheck.units import parse_unit

CHECK_COLUMNS = (
    "member", "ruleset", "member_status", "check", "kind", "title", "clause", "status", "ratio", "demand",
    "capacity", "unit", "case", "item", "basis", "inherited_from", "missing", "reasons", "defaults",
    "confirmed", "hash",
)  # fmt: skip
MEMBER_COLUMNS = (
    "member", "ruleset", "status", "check", "title", "ratio", "clause", "basis", "case", "reviews",
    "defaults",
)  # fmt: skip
_TYPES = {"confirmed": pl.Boolean, "reviews": pl.Int64} | dict.fromkeys(
    ("ratio", "demand", "capacity"), pl.Float64
)
_STATUS_WORDS = pl.Series([status.word for status in Status])


def check_frame(result: ProjectResult, say: Wording) -> pl.DataFrame:
    """Users store these, so a column may be added but never changed or removed."""
    return _stacked((_checks_of(group, say) for group in result.groups), CHECK_COLUMNS)


def member_frame(result: ProjectResult, say: Wording) -> pl.DataFrame:
    """Each member with its governing check, in the order of `ProjectResult.members`."""
    return _stacked((_members_of(group, say) for group in result.groups), MEMBER_COLUMNS)


def _stacked(frames: Iterable[pl.DataFrame], names: tuple[str, ...]) -> pl.DataFrame:
    empty = pl.DataFrame(schema={name: _TYPES.get(name, pl.String) for name in names})
    typed = (frame.select(names).cast(empty.schema) for frame in frames if frame.height)
    return pl.concat([empty, *typed]).with_columns(
        pl.col(pl.String).replace("", None), pl.col(pl.Float64).fill_nan(None)
    )


def _from_notes(group: RulesetResult, notes: Notes, read: Callable[[Grounds], str]) -> pl.Series:
    codes, sets = as_varying(notes)
    texts = pl.Series([read(group.ledger.read(each)) for each in sets], dtype=pl.String)
    return texts.gather(np.array(np.broadcast_to(codes, len(group.ids))))


def _defaults_of_members(group: RulesetResult) -> pl.Series:
    notes = joined(0, *(column.notes for column in group.columns.values()))
    texts = _from_notes(group, notes, lambda g: ", ".join(g.defaults))
    for name, (_, is_fed) in group.linked_defaults.items():
        texts = (texts + f", {name}").str.strip_prefix(", ").zip_with(pl.Series(is_fed), texts)
    return texts


def _cases(group: RulesetResult) -> pl.Series:
    return pl.Series([case for table, _ in group.checked for case in table.cases], dtype=pl.String)


def _members_of(group: RulesetResult, say: Wording) -> pl.DataFrame:
    count, checks = len(group.ids), list(group.ruleset.checks.values())
    which, row, rank = np.full(count, len(checks)), np.zeros(count, np.intp), np.full(count, -np.inf)
    ratio, basis = np.full(count, np.nan), np.full(count, "", object)
    for at, check in enumerate(checks):
        column = group.columns[check.name]
        own = np.maximum(severity(column.status, column.ratio), -1e308)
        governs = (column.status == group.status) & (column.status >= lowest_counted(check)) & (own > rank)
        bases = np.array([group.ledger.read(each).basis for each in column.notes.sets], object)
        which[governs], row[governs], rank[governs] = at, column.row[governs], own[governs]
        ratio[governs], basis[governs] = column.ratio[governs], bases[column.notes.codes[governs]]
    columns = group.columns.values()
    return pl.DataFrame(
        {
            "member": pl.Series(group.ids, dtype=pl.String),
            "status": _STATUS_WORDS.gather(group.status),
            "check": pl.Series([*group.ruleset.checks, ""]).gather(which),
            "title": pl.Series([*(say.title(check) for check in checks), ""]).gather(which),
            "ratio": ratio,
            "clause": pl.Series([*(say.clause_number(check.clause) for check in checks), ""]).gather(which),
            "basis": pl.Series(basis.tolist(), dtype=pl.String),
            "case": _cases(group).gather(row).set(pl.Series(which == len(checks)), ""),
            "reviews": sum((column.status == Status.REVIEW for column in columns), np.zeros(count, int)),
            "defaults": _defaults_of_members(group),
        }
    ).with_columns(ruleset=pl.lit(group.ruleset.id))


def _checks_of(group: RulesetResult, say: Wording) -> pl.DataFrame:
    ruleset, cases, sides = group.ruleset, _cases(group), _sides(group)
    inherited = inherited_editions(ruleset)
    shared = {
        "position": np.arange(len(group.ids)),
        "member": pl.Series(group.ids, dtype=pl.String),
        "member_status": _STATUS_WORDS.gather(group.status),
    }
    frames = []
    for name, check in ruleset.checks.items():
        column, unit = group.columns[name], _unit_of(check, say)
        is_judged = (column.status == Status.PASS) | (column.status == Status.FAIL)
        numbers = sides[name][:, column.row] / parse_unit(unit).scale if name in sides else np.nan
        demand, capacity = np.where(is_judged, numbers, np.full((2, 1), np.nan))
        was_run = pl.Series(column.status != Status.LEFT_OUT)
        own = {
            "status": _STATUS_WORDS.gather(column.status),
            "ratio": column.ratio,
            "demand": demand,
            "capacity": capacity,
            "case": cases.gather(column.row).set(~was_run, ""),
            "basis": _from_notes(group, column.notes, lambda g: g.basis).set(~was_run, ""),
            "missing": _from_notes(group, column.notes, lambda g: ", ".join(g.missing)).set(
                pl.Series(column.status != Status.MISSING), ""
            ),
            "defaults": _from_notes(group, column.notes, lambda g: ", ".join(g.defaults)),
            "confirmed": (column.status == Status.REVIEW) & ~column.unconfirmed & (check.kind == "review"),
            **_details(group, check, say),
        }
        fixed = {
            "ruleset": ruleset.id,
            "hash": ruleset.hash,
            "check": name,
            "kind": check.kind,
            "title": say.title(check),
            "clause": check.clause.number,
            "inherited_from": ", ".join(inherited[name]),
            "unit": unit,
        }
        frames.append(
            pl.DataFrame(shared | own).with_columns(**{key: pl.lit(text) for key, text in fixed.items()})
        )
    return pl.concat(frames).sort("position", maintain_order=True) if frames else pl.DataFrame()


def _details(group: RulesetResult, check: Check, say: Wording) -> dict[str, pl.Series]:
    status = group.columns[check.name].status
    items, reasons = [""] * len(status), [""] * len(status)
    for member in np.flatnonzero(
        (status == Status.ERROR) | ((status > Status.REVIEW) & bool(check.lists))
    ).tolist():
        result = group.check_result(check.name, member)
        items[member] = result.item
        reasons[member] = "; ".join(check_reasons(result, say)) if result.status == Status.ERROR else ""
    return {"item": pl.Series(items, dtype=pl.String), "reasons": pl.Series(reasons, dtype=pl.String)}


def _unit_of(check: Check, say: Wording) -> str:
    formula = check.formula
    return say.unit(formula.ungrouped().args[0].shown_as) if formula and check.ratio_nodes else ""


def _sides(group: RulesetResult) -> dict[str, Floats]:
    """The demand and the capacity of each check in every row, at its governing item."""
    rated = {name: check for name, check in group.ruleset.checks.items() if check.ratio_nodes}
    total, start = len(group.member_of_row), 0
    sides = {name: np.full((2, total), np.nan) for name in rated}
    for table, verdicts in group.checked:
        checks = [check for name, check in rated.items() if name in verdicts.columns]

        def read(frame: Frame, checks: list[Check] = checks) -> list[list[Array]]:
            return [[known_values(frame, node, c.lists) for node in c.ratio_nodes or ()] for c in checks]

        targets = tuple(node for check in checks for node in check.ratio_nodes or ())
        for rows, found in in_chunks(group.ruleset, table.batch, targets, read):
            for check, pair in zip(checks, found, strict=True):
                at = (*verdicts.columns[check.name].items[:, rows], np.arange(rows.stop - rows.start))
                sides[check.name][:, start + rows.start : start + rows.stop] = [side[at] for side in pair]
        start += table.batch.rows
    return sides
