"""An empty table for a ruleset: a workbook that explains itself, or the header of a CSV file."""

import io
from dataclasses import dataclass, field
from typing import Any

from clausecheck.inputs.formats.workbook import GUIDE_PREFIX
from clausecheck.inputs.item_tables import LEVEL, given_lists
from clausecheck.model.printing import print_formula, print_number
from clausecheck.model.ruleset import CompiledRuleset, Value
from clausecheck.report.wording import Wording
from clausecheck.units import parse_unit

_LAST_ROW = 1_048_575
_LONGEST_PROMPT, _LONGEST_TITLE, _LONGEST_LIST = 255, 32, 200
_LINE_HEIGHT = 15
_NEEDED = {"bg_color": "#1F3864", "font_color": "#FFFFFF"}
_OPTIONAL = {"bg_color": "#D9E2F3"}


@dataclass(frozen=True)
class _Field:
    heading: str
    meaning: str
    allowed: str = ""
    if_blank: str = ""
    is_needed: bool = True
    is_text: bool = True
    choices: tuple[str, ...] = ()
    limits: dict[str, Any] = field(default_factory=dict)


def template_header(ruleset: CompiledRuleset, say: Wording) -> str:
    return ",".join(each.heading for each in _fields(ruleset, say))


def template_workbook(ruleset: CompiledRuleset, say: Wording, command: str) -> bytes:
    import xlsxwriter

    data, fields, rows = io.BytesIO(), _fields(ruleset, say), _list_of_rows(ruleset)
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(data, options) as book:
        table = book.add_worksheet(say("template_rows" if rows else "template_members"))
        guide = book.add_worksheet(GUIDE_PREFIX + say("template_guide"))
        _write_table(book, table, fields, say)
        how = say("template_how_items", name=rows) if rows else say("template_how")
        _write_guide(book, guide, fields, [f"{ruleset.id}  {say.label(ruleset.title)}", how, command], say)
        for sheet in (table, guide) if say.language == "fa" else ():
            sheet.right_to_left()
    return data.getvalue()


def _fields(ruleset: CompiledRuleset, say: Wording) -> list[_Field]:
    rows = _list_of_rows(ruleset)
    inputs = sorted(ruleset.inputs.values(), key=lambda value: (value.lists != (rows,), value.has_default))
    labels = [_Field("id", say("template_id")), _Field("case", say("template_case"), is_needed=False)]
    if rows:
        labels = [
            _Field(rows, say("template_item", name=rows)),
            _Field(LEVEL, say("template_level"), is_text=False),
        ]
    return [*labels, *(_field(value, rows, say) for value in inputs)]


def _list_of_rows(ruleset: CompiledRuleset) -> str:
    """The list whose items the rows are, or "" if they are members."""
    lists = given_lists(ruleset)
    is_clear = len(lists) == 1 and not {LEVEL, *lists} & ruleset.inputs.keys()
    return lists[0] if is_clear else ""


def _field(value: Value, rows: str, say: Wording) -> _Field:
    unit, kind = say.unit(value.type.unit), value.type.kind
    choices = (say("template_yes"), say("template_no")) if kind == "boolean" else value.type.choices
    allowed = [say.joined(choices) if len(choices) <= 8 else say("template_listed", count=len(choices))]
    limits = {}
    if value.range:
        low, high = (each / parse_unit(unit).scale for each in value.range)
        # In Persian text, a minus sign needs the mark to stay on the left of its number.
        mark = "\u200e" if say.language == "fa" else ""
        ends = [f"{mark * (each < 0)}{print_number(each, 5)}" for each in (low, high)]
        allowed = [f"{say('template_range', low=ends[0], high=ends[1])} {unit}"]
        limits = {
            "validate": "integer" if kind == "integer" else "decimal",
            "criteria": "between",
            "minimum": float(f"{low:.12g}"),
            "maximum": float(f"{high:.12g}"),
        }
    holds_list = bool(value.lists) and value.lists != (rows,)
    if holds_list:
        allowed.append(say("template_items", name=value.lists[0]))
    if rows and value.lists != (rows,):
        allowed.append(say("template_once"))
    if_blank = say("template_needed")
    if value.formula:
        if_blank = say("template_action") if value.action else print_formula(value.formula)
    return _Field(
        f"{value.name} [{unit}]" if unit else value.name,
        say.label(value.label),
        "; ".join(each.strip() for each in allowed if each),
        if_blank,
        not value.has_default,
        kind == "text",
        choices,
        {} if holds_list else limits,
    )


def _write_table(book: Any, sheet: Any, fields: list[_Field], say: Wording) -> None:
    as_text, lists = book.add_format({"num_format": "@"}), None
    for column, each in enumerate(fields):
        sheet.set_column(column, column, max(len(each.heading) + 3, 11), as_text if each.is_text else None)
        sheet.write_string(0, column, each.heading, _heading_format(book, each))
        blank = f"{say('template_blank')}: {each.if_blank}" if each.if_blank else ""
        prompt = "\n".join(filter(None, [each.meaning, each.allowed, blank]))
        sheet.write_comment(0, column, prompt, {"x_scale": 2.2, "y_scale": 1.4})
        rule = each.limits or {"validate": "any"}
        if each.choices:
            source: Any = list(each.choices)
            if len(",".join(source)) > _LONGEST_LIST or any(set(choice) & set(',"') for choice in source):
                lists = lists or book.add_worksheet(GUIDE_PREFIX + say("template_choices"))
                source = _listed(lists, each)
            rule = {"validate": "list", "source": source}
        # A warning, since a cell may also hold bars, a unit of its own, or another spelling of a choice.
        rule |= {
            "error_type": "warning",
            "error_message": each.allowed[:_LONGEST_PROMPT],
            "input_title": each.heading[:_LONGEST_TITLE],
            "input_message": prompt[:_LONGEST_PROMPT],
        }
        sheet.data_validation(1, column, _LAST_ROW, column, rule)
    sheet.freeze_panes(1, 1)
    sheet.set_selection(1, 0, 1, 0)


def _listed(sheet: Any, each: _Field) -> str:
    """Puts the choices in the next free column, and gives its address."""
    from xlsxwriter.utility import xl_range_abs

    column = 0 if sheet.dim_colmax is None else sheet.dim_colmax + 1
    sheet.write_column(0, column, [each.heading, *each.choices])
    sheet.set_column(column, column, max(map(len, each.choices)) + 3)
    return f"='{sheet.name}'!{xl_range_abs(1, column, len(each.choices), column)}"


def _write_guide(book: Any, sheet: Any, fields: list[_Field], lines: list[str], say: Wording) -> None:
    widths = [max(len(each.heading) for each in fields) + 3, 55, 36, 50]

    def style(text: str, **more: bool) -> Any:
        is_persian = any("\u0600" <= letter <= "\u06ff" for letter in text)
        direction = {
            "reading_order": 2 if is_persian else 1,
            "align": "right" if say.language == "fa" else "left",
        }
        return book.add_format({"text_wrap": True, "valign": "top", **direction, **more})

    # Merged, or a line in Latin letters would run off the edge of a sheet that reads from the right.
    for row, line in enumerate([*lines, say("template_colours")]):
        sheet.merge_range(row, 0, row, len(widths) - 1, line, style(line, bold=row == 0))
    for column, key in enumerate(("column", "meaning", "allowed", "blank")):
        sheet.write_string(5, column, name := say(f"template_{key}"), style(name, bold=True))
        sheet.set_column(column, column, widths[column])
    for row, each in enumerate(fields, 6):
        sheet.write_string(row, 0, each.heading, _heading_format(book, each))
        texts = [each.meaning, each.allowed, each.if_blank]
        for column, text in enumerate(texts, 1):
            sheet.write(row, column, text, style(text))
        height = max(len(text) // width + 1 for text, width in zip(texts, widths[1:], strict=True))
        sheet.set_row(row, _LINE_HEIGHT * height)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _heading_format(book: Any, each: _Field) -> Any:
    colours = _NEEDED if each.is_needed else _OPTIONAL
    return book.add_format({"bold": True, "valign": "top", "reading_order": 1, **colours})
