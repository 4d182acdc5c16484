"""Turns a ruleset that has no errors into its program and its description."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from typing import Any, cast

from clausecheck.language import symbolic
from clausecheck.language.analysis import Analysis
from clausecheck.language.declaration_types import Checked
from clausecheck.language.fingerprint import meaning_hash
from clausecheck.language.lowering import ProgramBuilder
from clausecheck.language.meaning import MeaningBuilder
from clausecheck.language.syntax import Key, Series
from clausecheck.model import ruleset as model
from clausecheck.model.printing import print_formula
from clausecheck.model.program import Node, Program
from clausecheck.model.term import Term, pack


@dataclass
class Compilation:
    ruleset: model.CompiledRuleset
    meanings: dict[Key, Any]
    """The sympy expression of each let, default, list length, check and property. A name in it is
    a Symbol, and functions are written out."""
    applicability: dict[Key, Any]
    """For a check or property with conditions: the expression that is true where it applies."""
    analysis: Analysis
    _compiler: "_Compiler"

    def revise(
        self, changed: Checked, keys: Iterable[Key]
    ) -> tuple[list[Node], list[model.Definition | model.Label]]:
        """Compiles some definitions again, with one declaration changed. This compilation stays as it is.

        Gives the program's nodes with the new ones after them, and the new definitions.
        """
        checked = self.analysis.checked | {changed.declaration.key: changed}
        compiler = self._compiler.fork(checked)
        parts = [compiler.compile(checked[key]) for key in keys]
        return compiler.program.nodes, parts


def compile_ruleset(analysis: Analysis, other_texts: Iterable[str] = ()) -> Compilation:
    """Two rulesets that are each given the other's texts number them alike."""
    compiler = _Compiler(analysis, other_texts)
    parts = {key: compiler.compile(checked) for key, checked in analysis.checked.items()}
    written = [parts[key] for key in analysis.linked.declarations]
    own_file = analysis.linked.files[-1]
    tables = {
        name: each.table.as_data(compiler.texts) for (_, name), each in analysis.checked.items() if each.table
    }
    ruleset = model.CompiledRuleset(
        id=own_file.source.id,
        hash=meaning_hash(analysis),
        title=own_file.title,
        path=str(own_file.source.path),
        builds_on=tuple(file.source.id for file in analysis.linked.files[:-1]),
        notices=tuple(part for part in written if isinstance(part, model.Label)),
        values={part.name: part for part in written if isinstance(part, model.Value)},
        functions={part.name: part for part in written if isinstance(part, model.Function)},
        lists={part.name: part for part in written if isinstance(part, model.ItemList)},
        checks={part.name: part for part in written if isinstance(part, model.Check)},
        examples=tuple(analysis.examples),
        properties=tuple(part for part in written if isinstance(part, model.Property)),
        program=Program(tuple(compiler.program.nodes), tuple(compiler.texts), tables),
        acceptances=tuple(analysis.acceptances),
        plots={part.name: part for part in written if isinstance(part, model.Plot)},
    )
    return Compilation(ruleset, compiler.meanings, compiler.applicability, analysis, compiler)


def all_texts(analysis: Analysis, others: Iterable[str] = ()) -> dict[str, int]:
    """Sorted, so that the text keys of a table are in the order of their numbers."""
    texts = set(others)
    for checked in analysis.checked.values():
        for declared in (checked.type, *checked.parameters.values(), *checked.results.values()):
            texts.update(declared.choices)
        for formula in checked.declaration.formulas:
            texts.update(term.text for term in formula.walk() if term.kind == "text")
    return {text: position for position, text in enumerate(sorted(texts))}


class _Compiler:
    def __init__(self, analysis: Analysis, other_texts: Iterable[str]) -> None:
        self.texts = all_texts(analysis, other_texts)
        self.program = ProgramBuilder(self.texts)
        self.meanings: dict[Key, Any] = {}
        self.applicability: dict[Key, Any] = {}
        self._linked = analysis.linked
        self._builder = MeaningBuilder(analysis.linked, analysis.checked, self.program)

    def fork(self, checked: dict[Key, Checked]) -> "_Compiler":
        other = copy(self)
        other.meanings, other.applicability, other.program = {}, {}, copy(self.program)
        vars(other.program).update({name: copy(part) for name, part in vars(self.program).items()})
        other._builder = MeaningBuilder(self._linked, checked, other.program, _solves=len(self.program.nodes))
        return other

    def compile(self, checked: Checked) -> model.Definition | model.Label:
        declaration = checked.declaration
        self.program.owner = declaration.name
        if declaration.kind == "notice":
            return declaration.label
        if declaration.kind in ("function", "table"):
            return model.Function(
                **self._common(checked, checked.formula),
                is_table=checked.table is not None,
                parameters=checked.parameters,
                results=checked.results,
                using=tuple(word.text for word in declaration.using),
                symbol=declaration.symbol,
            )
        formula, expression = self._builder.definition(checked, {}) if checked.formula else (None, None)
        if formula:
            self.meanings[declaration.key] = expression
        if declaration.kind in ("input", "let"):
            return self._value(checked, formula, expression)
        if declaration.kind == "list":
            node = self.program.define(declaration.name, "count", [expression] if formula else [])
            return model.ItemList(**self._common(checked, formula), count_node=node)
        return self._requirement(checked, formula)

    def _common(self, checked: Checked, formula: Term | None) -> dict[str, Any]:
        declaration = checked.declaration
        replaced = self._linked.replaced.get(declaration.key)
        return {
            "name": declaration.name,
            "label": declaration.label,
            "clause": self._linked.clause_of(declaration),
            "lists": tuple(word.text for word in declaration.each),
            "defined_in": declaration.source.id,
            "line": declaration.line,
            "replaces": replaced.source.id if replaced else "",
            "replaced_clause": self._linked.clause_of(replaced).number if replaced else "",
            "replaced_formula": print_formula(replaced.formula) if replaced and replaced.formula else "",
            "packed_formula": pack(formula),
        }

    def _value(self, checked: Checked, formula: Term | None, expression: Any) -> model.Value:
        declaration, args, assumption = checked.declaration, [], None
        if formula:
            # A default that stands in no clause is a convenience, and weakens no basis.
            is_cited = declaration.kind == "let" or declaration.heading
            args.append(self._builder.cited(checked, expression) if is_cited else expression)
        if checked.assuming:
            assumption, assumed = self._builder.build(checked.assuming, {})
            args.append(assumed)
        return model.Value(
            **self._common(checked, formula),
            is_input=declaration.kind == "input",
            type=checked.type,
            node=self.program.define(declaration.name, declaration.kind, args),
            symbol=declaration.symbol,
            using=tuple(word.text for word in declaration.using),
            packed_assumption=pack(assumption),
            range=checked.range,
            stock=checked.stock,
            action=declaration.action,
            adjustable=declaration.adjustable,
        )

    def _requirement(self, checked: Checked, formula: Term | None) -> model.Definition:
        declaration = checked.declaration
        built = [(word, *self._builder.build(term, {})) for word, term in checked.conditions]
        parts = [symbolic.Negation(each) if word == "unless" else each for word, _, each in built]
        applies_node = None
        if parts:
            self.applicability[declaration.key] = symbolic.AllOf(*parts) if len(parts) > 1 else parts[0]
            applies_node = self.program.node_of(self.applicability[declaration.key])
        if declaration.kind == "plot":
            across, up = declaration.axes
            series = tuple(map(self._series, checked.series))
            common = self._common(checked, None)
            return model.Plot(**common, axes=(across, up), series=series, applies_node=applies_node)
        if declaration.kind == "property":
            assert formula is not None
            claim, varying = (
                (declaration.trend[0], declaration.trend[1].text) if declaration.trend else ("holds", "")
            )
            common = self._common(checked, formula)
            return model.Property(
                **common,
                claim=cast(Any, claim),
                node=formula.node,
                applies_node=applies_node,
                varying=varying,
            )
        return model.Check(
            **self._common(checked, formula),
            kind=cast(model.CheckKind, declaration.kind),
            holds_node=formula.node if formula else None,
            applies_node=applies_node,
            ratio_nodes=_ratio_nodes(formula.ungrouped())
            if formula and declaration.kind == "check"
            else None,
            packed_conditions=tuple((word, pack(term)) for word, term, _ in built),
            guards=self._guarded(checked),
        )

    def _series(self, series: Series) -> model.Series:
        x, y, *bounds = (self._builder.build(term, {})[0] for term in (series.x, series.y, *series.bounds))
        return model.Series(
            cast(Any, series.kind),
            series.label,
            (x.node, y.node),
            (x.shown_as, y.shown_as),
            series.along.text if series.along else "",
            series.varied.text if series.varied else "",
            tuple(bound.node for bound in bounds),
        )

    def _guarded(self, checked: Checked) -> tuple[str, ...]:
        if checked.declaration.kind != "scope":
            return ()
        named = {word.text for word in checked.declaration.guards}
        return tuple(each.name for each in self._linked.of_kind("check") if each.name in named or not named)


def _ratio_nodes(comparison: Term) -> tuple[int, int] | None:
    if comparison.kind != "compare" or comparison.ops not in (("<=",), ("<",), (">=",), (">",)):
        return None
    demand, capacity = comparison.demand_and_capacity()
    return demand.node, capacity.node
