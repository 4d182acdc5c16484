"""Two versions of a ruleset, compiled so that one member can be run through both."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import networkx as nx

from clausecheck.assure.graph import Graph
from clausecheck.assure.space import Space
from clausecheck.editions.edition import Edition, edition_of
from clausecheck.evaluate.plan import plan_of
from clausecheck.language.analysis import Analysis, analyse
from clausecheck.language.compiler import Compilation, all_texts, compile_ruleset
from clausecheck.language.declaration_types import Checked
from clausecheck.language.fingerprint import describe
from clausecheck.language.source import Problems, Source
from clausecheck.language.syntax import Key
from clausecheck.library.folders import RuleFolders
from clausecheck.model.printing import print_formula
from clausecheck.model.ruleset import Clause, CompiledRuleset, Definition, ItemList, Label, Value, ValueType
from clausecheck.units import parse_unit


@dataclass(eq=False)
class Side:
    compilation: Compilation
    edition: Edition | None
    folders: RuleFolders

    @property
    def source(self) -> Source:
        return self.compilation.analysis.linked.files[-1].source

    @property
    def ruleset(self) -> CompiledRuleset:
        return self.compilation.ruleset

    @cached_property
    def graph(self) -> Graph:
        return Graph(plan_of(self.ruleset))

    @cached_property
    def definitions(self) -> dict[Key, Definition]:
        """In the order written. Properties, examples and notices change no result."""
        ruleset = self.ruleset
        named: dict[str, dict[str, Definition]] = {
            "value": {**ruleset.values, **ruleset.lists},
            "function": {**ruleset.functions},
            "check": {**ruleset.checks},
        }
        return {
            key: named[key[0]][key[1]]
            for key in self.compilation.analysis.linked.declarations
            if key[0] in named
        }

    def reached_from(self, key: Key) -> set[Key]:
        return (
            {key, *nx.descendants(self.compilation.analysis.graph, key)} if key in self.definitions else set()
        )

    def read_by(self, key: Key) -> set[Key]:
        return set(self.compilation.analysis.graph.predecessors(key))

    def functions_in(self, key: Key) -> set[Key]:
        """Those that its formulas call, and that these call in turn."""
        return {each for each in self._through_functions(key, "pred") if each[0] == "function"}

    def callers_of(self, key: Key) -> set[Key]:
        """With the callers of each function among them."""
        return self._through_functions(key, "succ") & self.definitions.keys()

    def _through_functions(self, key: Key, direction: str) -> set[Key]:
        neighbours, found, pending = getattr(self.compilation.analysis.graph, direction), set[Key](), [key]
        while pending:
            fresh = set(neighbours[pending.pop()]) - found
            found |= fresh
            pending += [each for each in fresh if each[0] == "function"]
        return found

    def nodes_of(self, key: Key) -> list[int]:
        definition = self.definitions[key]
        return (
            [definition.count_node] if isinstance(definition, ItemList) else self.graph.nodes_of(definition)
        )

    def checked(self, key: Key) -> Checked:
        return self.compilation.analysis.checked[key]

    def as_written(self, key: Key) -> dict[str, Any]:
        """All that a definition says, without its clause, layout, comments and labels."""
        checked = self.checked(key)
        formulas = [checked.formula, *(term for _, term in checked.conditions)]
        parts = describe(checked, Clause()) | {"printed": [print_formula(term) for term in formulas if term]}
        parts.pop("clause", None)
        # The words of a review are all that it requires.
        declaration = checked.declaration
        return parts | ({"wording": declaration.label.en} if declaration.kind == "review" else {})

    def notice(self, name: str) -> Label:
        declaration = self.compilation.analysis.linked.declarations.get(("notice", name))
        return declaration.label if declaration else Label()


@dataclass(eq=False)
class Pair:
    old: Side
    new: Side

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.old, self.new

    @cached_property
    def space(self) -> Space:
        return Space(self.old.ruleset, self.new.ruleset)

    @cached_property
    def alike(self) -> dict[str, tuple[Value, Value]]:
        """The values of which each version has one of the same type, so that they can be compared."""
        old, new = self.old.ruleset.values, self.new.ruleset.values
        return {
            name: (old[name], new[name])
            for name in old
            if name in new and _shape(old[name]) == _shape(new[name])
        }

    @cached_property
    def lists(self) -> set[Key]:
        return {("value", name) for name in self.old.ruleset.lists.keys() & self.new.ruleset.lists.keys()}

    def can_compare(self, key: Key) -> bool:
        """Of a definition that both versions have."""
        return key[0] == "check" or (key[0] == "value" and key[1] in self.alike) or key in self.lists

    @cached_property
    def clashing(self) -> set[str]:
        """The inputs for which no value suits both versions."""
        old, new = self.old.ruleset.values, self.new.ruleset.values
        return {
            name
            for name in old.keys() & new.keys() & self.space.inputs.keys()
            if name not in self.alike or _exclude_each_other(old[name], new[name])
        }


def form_of(declared: ValueType) -> tuple[object, ...]:
    return "number" if declared.kind == "integer" else declared.kind, parse_unit(declared.unit).dimension


def _shape(value: Value) -> tuple[object, ...]:
    return form_of(value.type), sorted(value.lists)


def _exclude_each_other(one: Value, other: Value) -> bool:
    if one.range and other.range:
        return max(one.range[0], other.range[0]) > min(one.range[1], other.range[1])
    return bool(one.is_input and other.is_input and one.type.choices) and not {*one.type.choices} & {
        *other.type.choices
    }


def open_pair(old: Path, old_folders: RuleFolders, new: Path, new_folders: RuleFolders) -> Pair:
    before, after = compiled_alike(
        analysed(old_folders.open(old), old_folders), analysed(new_folders.open(new), new_folders)
    )
    return Pair(Side(before, edition_of(old), old_folders), Side(after, edition_of(new), new_folders))


def compiled_alike(*analyses: Analysis) -> list[Compilation]:
    texts = {text for analysis in analyses for text in all_texts(analysis)}
    return [compile_ruleset(analysis, texts) for analysis in analyses]


def analysed(source: Source, folders: RuleFolders) -> Analysis:
    problems = Problems()
    analysis = analyse(source, folders, problems)
    problems.raise_errors()
    return analysis
