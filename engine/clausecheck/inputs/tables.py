"""Gives the columns of a sheet their meaning under a ruleset."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import join_words, with_suggestion
from clausecheck.base.storage import release
from clausecheck.inputs.amendments import Amendment
from clausecheck.inputs.batches import Layer, assemble
from clausecheck.inputs.cells import FEW, Cells, Texts, as_texts, blanks, written
from clausecheck.inputs.columns import cell_column
from clausecheck.inputs.header_rows import LABELS, as_unit, header_and_body, second_header
from clausecheck.inputs.members import MemberTable
from clausecheck.inputs.names import (
    Heading,
    find_name,
    looks_like,
    match_headings,
    split_heading,
    value_named,
)
from clausecheck.inputs.numerals import Notation, notation_of
from clausecheck.inputs.sheet import Reading, Sheet
from clausecheck.inputs.values import NoUnitError, ValueReader, plain, read_unit
from clausecheck.model.batch import UNREADABLE, Cell, Column
from clausecheck.model.ruleset import CompiledRuleset

_TOTALS = ("total", "totals", "sum", "grand total", "جمع", "جمع کل", "مجموع")


@dataclass(frozen=True)
class TableOptions:
    columns: Mapping[str, str | list[str]] = field(default_factory=dict)
    """For an input, `id` or `case`: its column. A list of columns gives one load case each."""
    ignore: Collection[str] = ()
    overrides: Layer = field(default_factory=dict)
    fallbacks: Sequence[Layer] = ()
    amendments: Sequence[Amendment] = ()
    """The last has the last word."""


def expecting(reading: Reading, ruleset: CompiledRuleset, columns: Mapping[str, str | list[str]]) -> Reading:
    """Tells the reader of a file which headings this ruleset, with these mapped columns, will look for."""

    def key(heading: str) -> str:
        return split_heading(heading).name.casefold()

    inputs = ruleset.inputs
    meanings = [(name.casefold(), name) for name in (*LABELS, *inputs)]
    meanings += [
        (key(each), name)
        for name, mapped in columns.items()
        for each in ([mapped] if isinstance(mapped, str) else mapped)
    ]
    known = {heading for heading, _ in meanings}
    wordy = {
        *LABELS,
        *(n.casefold() for n, value in inputs.items() if value.type.kind in ("text", "boolean")),
    }
    numeric = known - {heading for heading, name in meanings if name.casefold() in wordy}
    return replace(
        reading, is_known=lambda text: key(text) in known, holds_numbers=lambda text: key(text) in numeric
    )


def notation_in(sheet: Sheet, positions: Collection[int]) -> Notation:
    """How the sheet writes its decimals, judged by the columns that hold numbers."""
    if sheet.decimal:
        return Notation(frozenset([sheet.decimal]), is_stated=True)
    columns = [sheet.columns[position] for position in positions]
    return notation_of(
        (text for column in columns for text in written(column)),
        (mark for column in columns if isinstance(column, Cells) for mark in column.marks),
    )


def body_of(sheet: Sheet, ruleset: CompiledRuleset, options: TableOptions) -> tuple[list[Heading], Sheet]:
    """The headings with their units, and the sheet with only its members."""
    expected = expecting(Reading(), ruleset, options.columns)
    ignored = {split_heading(text).name for text in options.ignore}

    def holds_numbers(heading: str) -> bool:
        return expected.holds_numbers(heading) and split_heading(heading).name not in ignored

    return header_and_body(sheet, replace(expected, holds_numbers=holds_numbers))


def member_tables(
    sheet: Sheet, ruleset: CompiledRuleset, options: TableOptions, warnings: list[str]
) -> list[MemberTable]:
    try:
        return _TableReader(sheet, ruleset, options, warnings).tables()
    except InputError as error:
        raise InputError(f"{sheet.name}: {error}") from None


class _TableReader:
    def __init__(
        self, sheet: Sheet, ruleset: CompiledRuleset, options: TableOptions, warnings: list[str]
    ) -> None:
        self._ruleset, self._options, self._warnings = ruleset, options, warnings
        self._headings, self._sheet = body_of(sheet, ruleset, options)
        self._notation, self._is_settled = Notation(), False
        warnings.extend(sheet.remarks)
        if unread := [row for row in sheet.title if len(row) > 1 or "=" in row[0]]:
            warnings.append(
                f"{sheet.name}: what stands above the header is not read: {' '.join(unread[0])[:60]}"
            )

    def tables(self) -> list[MemberTable]:
        sources = self._sources()
        if "id" not in sources:
            other = ", or name another sheet with --sheet" if self._sheet.tab else ""
            raise InputError(f"there is no id column; name one id, or map one to id{other}")
        counts = {len(each) for each in sources.values()} - {1}
        if len(counts) > 1 or len(sources["id"]) > 1:
            raise InputError(
                "lists of columns give one case each, so they must be equally long, and id takes none"
            )
        ids = self._ids(sources.pop("id")[0][0])
        case_columns = [self._texts(position) for position, _ in sources.pop("case", [])]
        self._notation = notation_in(
            self._sheet,
            {
                at
                for name, each in sources.items()
                for at, _ in each
                if self._ruleset.values[name].type.kind in ("number", "integer")
            },
        )
        columns = {name: [self._column(name, *source) for source in each] for name, each in sources.items()}
        listed = next((each for each in sources.values() if len(each) > 1), None)
        amended = [
            each.layer(self._texts(self._find(each.on)[0]), self._warnings)
            for each in reversed(self._options.amendments)
        ]
        tables = []
        for case in range(max(counts, default=1)):
            layer = {name: each[case % len(each)] for name, each in columns.items()}
            batch = assemble(
                self._ruleset, len(ids), [self._options.overrides, *amended, layer, *self._options.fallbacks]
            )
            cases = case_columns[case % len(case_columns)] if case_columns else Texts.repeated("", len(ids))
            if listed:
                heading = self._headings[listed[case][0]].name
                cases = Texts(cases.codes, [f"{each} {heading}".lstrip() for each in cases.words])
            tables.append(MemberTable(self._ruleset, batch, _handy(ids), _handy(cases), self._sheet.name))
            release()
        return tables

    def _sources(self) -> dict[str, list[tuple[int, str]]]:
        """For each input, `id` and `case`: the position and unit of its column in each load case."""
        sources = {}
        for key, mapped in self._options.columns.items():
            name = key if key in LABELS else value_named(self._ruleset, key).name
            sources[name] = [self._find(text) for text in ([mapped] if isinstance(mapped, str) else mapped)]
        taken = {position for each in sources.values() for position, _ in each}
        ignored = {split_heading(text).name for text in self._options.ignore}
        ignored |= {each.on for each in self._options.amendments} - {*LABELS, *self._ruleset.inputs}
        free = {
            position: heading if heading.name else Heading(f"no. {position + 1}")
            for position, heading in enumerate(self._headings)
            if position not in taken and heading.name not in ignored
            if heading.name or not blanks(self._sheet.columns[position]).all()
        }
        for label in LABELS:
            # An input may be called `Id` or `case`, and its exact name wins.
            names = [h.name for h in free.values() if h.name == label or h.name not in self._ruleset.inputs]
            if label not in sources and (found := find_name(label, names)):
                sources[label] = [self._find(found)]
                del free[sources[label][0][0]]
        supplied = {
            *sources,
            *self._options.overrides,
            *(name for each in self._options.fallbacks for name in each),
        }
        matched, unknown = match_headings(self._ruleset, free, supplied)
        self._refuse_strays({name: at for name, at in matched.items() if name not in supplied}, free)
        unknown += [free[position].name for name, position in matched.items() if name in sources]
        if unknown:
            notes = [
                f"{name} (the rules compute it)"
                if name in self._ruleset.values.keys() - self._ruleset.inputs.keys()
                else name
                for name in unknown
            ]
            self._warnings.append(
                f"{self._sheet.name}: columns not used by {self._ruleset.id}: {join_words(notes)}"
            )
        return {name: [(position, free[position].unit)] for name, position in matched.items()} | sources

    def _refuse_strays(self, matched: Mapping[str, int], free: Mapping[int, Heading]) -> None:
        """A key that is misspelt in some objects of a JSON file makes a column beside the right one."""
        columns = self._sheet.columns
        for position in sorted(free.keys() - matched.values()):
            for name, own in matched.items():
                if (value := self._ruleset.values[name]).has_default and looks_like(free[position], value):
                    is_filled = ~blanks(columns[position])
                    if is_filled.any() and blanks(columns[own])[is_filled].all():
                        row = self._sheet.row_numbers[int(is_filled.argmax())]
                        raise InputError(
                            f"in row {row}, {free[position].name} looks like {name}, which would take its"
                            " default; rename it, or ignore it"
                        )

    def _find(self, text: str) -> tuple[int, str]:
        whole = [plain(heading) for heading in self._sheet.headings]
        names = [heading.name for heading in self._headings]
        wanted = split_heading(text)
        # The brackets of a heading need not hold a unit: "M (top)" may be mapped as "M (top) [kN*m]".
        known, name = (whole, plain(text)) if plain(text) in whole else (whole, wanted.name)
        if name not in known:
            known, name = names, find_name(wanted.name, set(names)) or ""
        if not name or name not in known:
            raise InputError(with_suggestion(f"there is no column {wanted.name}", wanted.name, names))
        if known.count(name) > 1:
            raise InputError(f"two columns are called {name}; rename one")
        own = self._headings[known.index(name)].unit
        if (
            wanted.unit
            and as_unit(own)
            and as_unit(wanted.unit)
            and read_unit(own).factor != read_unit(wanted.unit).factor
        ):
            raise InputError(f"the column {name} is in {own}, but it is mapped as {wanted.unit}")
        return known.index(name), wanted.unit or own

    def _texts(self, position: int) -> Texts:
        return as_texts(self._sheet.columns[position])

    def _ids(self, position: int) -> Texts:
        ids, sheet = self._texts(position), self._sheet
        if (heading := plain(sheet.headings[position])) in ids:
            raise second_header(sheet.row_numbers[ids.index(heading)])
        if ids and ids[-1].casefold().strip(":") in _TOTALS:
            self._warnings.append(
                f"{sheet.name}: row {sheet.row_numbers[-1]} looks like a total, and was checked as a member"
            )
        nameless = np.flatnonzero(ids.equal_to(""))
        if not len(nameless):
            return ids
        numbers = [sheet.row_numbers[at] for at in nameless.tolist()]
        self._warnings.append(f"{sheet.name}: {len(numbers)} row(s) have no id, first row {numbers[0]}")
        both = Texts.joined([ids, Texts.of([f"{sheet.name} row {number}" for number in numbers])])
        both.codes[nameless] = both.codes[len(ids) :]
        return both[: len(ids)]

    def _column(self, name: str, position: int, unit: str) -> Column:
        sheet, heading, value = self._sheet, self._headings[position].name, self._ruleset.values[name]
        try:
            reader = ValueReader(self._ruleset, value, "" if as_unit(unit) == "" else unit, self._notation)
            column = cell_column(
                reader, sheet.columns[position], lambda row: Cell(sheet.name, sheet.row_numbers[row], heading)
            )
        except InputError as error:
            hint = (
                f"; write the header as {heading} [{value.type.unit}]"
                if isinstance(error, NoUnitError)
                else ""
            )
            raise InputError(f"column {heading}: {error}{hint}") from None
        release()
        if reader.settled and not (self._notation.is_stated or self._is_settled):
            self._is_settled, (text, number) = True, reader.settled
            self._warnings.append(
                f"{sheet.name}, column {heading}: {text} was read as {number:g}, by the decimal mark of other"
                " cells; if that is wrong, name the mark with --decimal"
            )
        if not sheet.broken_rows:
            return column
        values = column.values.copy()
        values[..., list(sheet.broken_rows)] = UNREADABLE

        def cell(row: int) -> Cell:
            found = column.cell(row)
            return found._replace(fault=sheet.broken_rows.get(row, found.fault))

        return replace(column, values=values, cell=cell)


def _handy(texts: Texts) -> Sequence[str]:
    return list(texts) if len(texts) <= FEW else texts
