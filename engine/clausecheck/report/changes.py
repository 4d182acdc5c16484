"""The result of `diff` as JSON, and the words that its text and its page share."""

from collections import Counter
from typing import get_args

from clausecheck.assure.space import typed
from clausecheck.assure.witnesses import Witness
from clausecheck.base.errors import InputError
from clausecheck.editions.changes import Change, Comparison, Kind
from clausecheck.editions.difference import LOAD_FACTORS, Difference
from clausecheck.editions.impact import MovedMember
from clausecheck.editions.moves import State
from clausecheck.editions.pair import Pair, Side
from clausecheck.editions.rows import differing_rows
from clausecheck.evaluate.row import Row
from clausecheck.inputs.batches import assemble, fixed_layer
from clausecheck.language.syntax import Key
from clausecheck.model.printing import print_formula, quoted
from clausecheck.model.ruleset import Constant, Definition, Function, Value
from clausecheck.report.catalogue import statement
from clausecheck.report.records import Record, document
from clausecheck.report.witnesses import witness_record
from clausecheck.report.wording import Wording

KINDS: tuple[Kind, ...] = get_args(Kind)
_MOST_ROWS = 12


def difference_record(difference: Difference, say: Wording) -> Record:
    whole = [("added", difference.added), ("removed", difference.removed)]
    record = document(
        old=difference.old.name,
        new=difference.new.name,
        rulesets=[_ruleset_record(each, say) for each in difference.comparisons],
        changes=[
            *(
                {"kind": kind, "name": name, "of": "ruleset", "witness": {}}
                for kind, names in whole
                for name in names
            ),
            *(change for each in difference.comparisons for change in change_records(each, say)),
        ],
        warnings=load_warnings(difference, say) + (difference.impact.warnings if difference.impact else []),
    )
    if impact := difference.impact:
        record |= {
            "members_checked": impact.members,
            "members": [_member_record(m, say) for m in impact.moved],
        }
    return record


def load_warnings(difference: Difference, say: Wording) -> list[str]:
    """With members, only of the rulesets that have any."""
    impact, found = difference.impact, []
    for comparison in impact.compared if impact else difference.comparisons:
        old, new = (side.notice(LOAD_FACTORS) for side in comparison.pair.sides)
        if old.en != new.en:
            stated = (
                f"{say(word)}: {say.label(text) or '-'}"
                for word, text in (("diff_old", old), ("diff_new", new))
            )
            found.append("\n".join([say("diff_load_notes"), *stated]))
    return list(dict.fromkeys(found))


def _ruleset_record(comparison: Comparison, say: Wording) -> Record:
    counts = Counter(change.kind for change in comparison.changes)
    old, new = (
        {
            "id": side.ruleset.id,
            "hash": side.ruleset.hash,
            "edition": side.edition and side.edition.model_dump(mode="json"),
        }
        for side in comparison.pair.sides
    )
    return {
        "old": old,
        "new": new,
        "counts": {k: counts[k] for k in KINDS if counts[k]},
        "other_basis": comparison.other_basis,
    }


def edition_text(side: Side, say: Wording) -> str:
    if (edition := side.edition) is None:
        return ""
    parts = [
        say("diff_edition", title=say.label(edition.label), revision=edition.revision),
        say("diff_in_force_from", date=edition.in_force_from) if edition.in_force_from else "",
        say("diff_in_force_until", date=edition.in_force_until) if edition.in_force_until else "",
        edition.supersedes and say("diff_supersedes", edition=edition.supersedes),
    ]
    return say("semicolon").join(filter(None, parts))


def change_records(comparison: Comparison, say: Wording) -> list[Record]:
    return [change_record(comparison, change, say) for change in in_order(comparison)]


def in_order(comparison: Comparison) -> list[Change]:
    return sorted(comparison.changes, key=lambda change: KINDS.index(change.kind))


def change_record(comparison: Comparison, change: Change, say: Wording) -> Record:
    pair = comparison.pair
    side = pair.new if change.new else pair.old
    record = {
        "kind": change.kind,
        "name": change.key[1],
        "of": side.compilation.analysis.linked.declarations[change.key].kind,
        "ruleset": side.ruleset.id,
        "old": change.old and _definition_record(pair.old, pair.new, change.old, say),
        "new": change.new and _definition_record(pair.new, pair.old, change.new, say),
        "aspects": change.aspects,
        "witness": witness_record(change.witness),
        "reaches": change.reaches,
    }
    return record | ({"effect": effect} if (effect := _effect(pair, change, say)) else {})


def _effect(pair: Pair, change: Change, say: Wording) -> str:
    """A function has no value of its own, so it is shown by the first caller that it moves, or by a call."""
    witness, shown = (
        change.witness,
        {key: key[1] for key in change.contrast.subjects} if change.contrast else {},
    )
    if change.contrast:
        shown |= {("check", name): name for name in sorted(change.contrast.disputed)}
    if call := change.call:
        pair, witness = call.pair, call.witness
        texts = {name: typed(value, witness.units[name]) for name, value in witness.given.items()}
        arguments = ", ".join(texts.pop(name, "...") for name in call.arguments)
        others = ", ".join(f"{name} = {text}" for name, text in texts.items())
        shown = {call.result: f"{change.key[1]}({arguments})" + (f" [{others}]" if others else "")}
    for key, name in shown.items():
        outcomes = (_outcomes(side, key, witness, say) for side in pair.sides) if witness else ()
        for old, new in zip(*outcomes, strict=True):
            if old != new:
                return say("diff_goes", name=name, old=old, new=new)
    return ""


def _outcomes(side: Side, key: Key, witness: Witness, say: Wording) -> list[str]:
    """With few digits, and with more in case those look alike."""
    ruleset, digits = side.ruleset, (5, 8, 12)
    texts = {
        name: typed(value, witness.units[name])
        for name, value in witness.given.items()
        if name in ruleset.values
    }
    try:
        row = Row.of(ruleset, assemble(ruleset, 1, [fixed_layer(ruleset, texts, "a witness", lets_too=True)]))
    except InputError:
        return [say("diff_no_value") for _ in digits]
    if key[0] == "check":
        return [say.status(row.judgement(key[1]).status) for _ in digits]
    if key[1] in ruleset.lists:
        return [str(row.count(key[1])) for _ in digits]
    value = ruleset.values[key[1]]
    items = [view.value(value.name).value for view in row.each_item(value.lists)]
    return [
        ", ".join(
            say("diff_no_value") if item is None else say.quantity(item, value.type.unit, n) for item in items
        )
        for n in digits
    ]


def _definition_record(side: Side, other: Side, definition: Definition, say: Wording) -> Record:
    clause = definition.clause
    return {
        "formula": written(side, other, definition, say),
        "clause": say.clause_number(clause),
        "basis": clause.basis,
    }


def written(side: Side, other: Side, definition: Definition, say: Wording) -> str:
    if isinstance(definition, Value) and definition.is_input:
        declared = definition.type
        choices = [
            *map(quoted, declared.choices[:_MOST_ROWS]),
            *["..."] * (len(declared.choices) > _MOST_ROWS),
        ]
        parts = [
            f"input {definition.name}:",
            f"one of ({', '.join(choices)})" if declared.choices else declared.unit or declared.kind,
            definition.range
            and "range " + " .. ".join(say.quantity(end, declared.unit) for end in definition.range),
            definition.formula and f"default {print_formula(definition.formula)}",
        ]
        return " ".join(filter(None, parts))
    if isinstance(definition, Function) and definition.is_table:
        rows = _rows(side, other, definition.name, say)
        return " ".join([statement(definition, say), *rows[:_MOST_ROWS], *["..."] * (len(rows) > _MOST_ROWS)])
    return statement(definition, say).removesuffix(" = ")


def _rows(side: Side, other: Side, name: str, say: Wording) -> list[str]:
    """Those that the other version lacks."""
    key = "function", name
    table, other_table = (s.checked(key).table if key in s.definitions else None for s in (side, other))
    if table is None or other_table is None:
        return []

    def cell(value: Constant | tuple[tuple[str, float], ...] | None, unit: str) -> str:
        if isinstance(value, tuple):
            return " and ".join(f"{op} {cell(limit, unit)}" for op, limit in value)
        return "none" if value is None else say.quantity(value, unit, 12)

    return [
        "row {}: {}".format(
            *(
                ", ".join(
                    cell(value, declared.unit) for value, declared in zip(values, types.values(), strict=True)
                )
                for values, types in ((row.keys, table.keys), (row.cells, table.columns))
            )
        )
        for row in differing_rows(table, other_table)[0]
    ]


def _member_record(member: MovedMember, say: Wording) -> Record:
    def state(each: State | None) -> Record | None:
        return each and {"status": each[0].word, "ratio": each[1]}

    return {
        "id": member.id,
        "ruleset": member.ruleset,
        "old": member.old.word,
        "new": member.new.word,
        "checks": [
            {
                "name": check.definition.name,
                "old": state(check.old),
                "new": state(check.new),
                "causes": [
                    {"name": c.key[1], "clause": say.clause_number(c.definition.clause)} for c in check.causes
                ],
                "inputs": check.inputs,
            }
            for check in member.checks
        ],
    }
