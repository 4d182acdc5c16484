"""Pairs in which a function can be judged apart from its callers, and a caller apart from its functions."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import networkx as nx

from clausecheck.editions.pair import Pair, Side, analysed, compiled_alike, form_of
from clausecheck.language.analysis import Analysis
from clausecheck.language.syntax import Key
from clausecheck.model.diagnostic import RuleError
from clausecheck.model.printing import quoted
from clausecheck.model.ruleset import ValueType


@dataclass(frozen=True)
class Probes:
    """Both versions, with calls of some functions on new inputs that may take any value."""

    pair: Pair
    arguments: dict[Key, list[str]]
    results: dict[Key, list[Key]]


def are_called_alike(pair: Pair, key: Key) -> bool:
    """Whether any call of the one version is a call of the other, with a result of the same form."""
    if not all(key in side.definitions for side in pair.sides):
        return False
    old, new = (side.checked(key) for side in pair.sides)
    return [*map(form_of, old.parameters.values())] == [*map(form_of, new.parameters.values())] and {
        name: form_of(each) for name, each in old.results.items()
    } == {name: form_of(each) for name, each in new.results.items()}


def probes_of(pair: Pair, keys: Collection[Key]) -> Probes | None:
    """None if the calls do not load, as when they take a ruleset past a limit."""
    stem = "probe_"
    while any(name.startswith(stem) for side in pair.sides for _, name in side.definitions):
        stem += "_"
    lines, arguments, results = list[str](), dict[Key, list[str]](), dict[Key, list[Key]]()
    for key in keys:
        old, new = (side.checked(key) for side in pair.sides)
        arguments[key], results[key] = [], []
        for declared, other in zip(old.parameters.values(), new.parameters.values(), strict=True):
            arguments[key].append(name := f"{stem}{len(lines)}")
            lines.append(f"input {name}: {_type_text(declared, other, pair)}")
        lists = sorted({name for side in pair.sides for name in _lists_read(side, key)})
        for column in old.results:
            results[key].append(("value", name := f"{stem}{len(lines)}"))
            each = f" for each {', '.join(lists)}" if lists else ""
            picked = f".{column}" if old.table and new.table else ""
            lines.append(f"let {name}{each} = {key[1]}({', '.join(arguments[key])}){picked}")
    try:
        old_analysis, new_analysis = (
            analysed(replace(side.source, text="\n".join([side.source.text, *lines])), side.folders)
            for side in pair.sides
        )
    except RuleError:
        return None
    return Probes(_like(pair, old_analysis, new_analysis), arguments, results)


def _type_text(declared: ValueType, other: ValueType, pair: Pair) -> str:
    if declared.kind != "text":
        return declared.unit or ("integer" if other.kind == "integer" else declared.kind)
    texts = [*pair.old.ruleset.program.texts, "any other text"]
    shared = [text for text in texts if all(not e.choices or text in e.choices for e in (declared, other))]
    return f"one of ({', '.join(map(quoted, shared))})"


def _lists_read(side: Side, key: Key) -> set[str]:
    read = {name for each in side.functions_in(key) | {key} for _, name in side.read_by(each)}
    values, lists = side.ruleset.values, side.ruleset.lists
    return (read & lists.keys()) | {each for name in read & values.keys() for each in values[name].lists}


def with_same_functions(pair: Pair, keys: Collection[Key]) -> list[Pair]:
    """The pair with these functions as the old version has them, and as the new has, where they fit."""
    if not all(are_called_alike(pair, key) for key in keys):
        return []
    old, new = (side.compilation.analysis for side in pair.sides)
    choices = (old, _borrowing(pair, new, old, keys)), (_borrowing(pair, old, new, keys), new)
    return [_like(pair, one, other) for one, other in choices if one and other]


def _borrowing(pair: Pair, own: Analysis, lender: Analysis, keys: Collection[Key]) -> Analysis | None:
    graph = own.graph.copy()
    graph.remove_edges_from(list(graph.in_edges(keys)))
    graph.add_edges_from(edges := list(lender.graph.in_edges(keys)))
    fits = all(
        are_called_alike(pair, read) if read[0] == "function" else read[1] in pair.alike or read in pair.lists
        for read, _ in edges
    )
    if not (fits and nx.is_directed_acyclic_graph(graph)):
        return None
    checked = {key: (lender if key in keys else own).checked[key] for key in nx.topological_sort(graph)}
    linked = replace(own.linked, clauses=lender.linked.clauses | own.linked.clauses)
    return replace(own, linked=linked, graph=graph, checked=checked)


def _like(pair: Pair, old: Analysis, new: Analysis) -> Pair:
    compilations = compiled_alike(old, new)
    return Pair(*(Side(c, s.edition, s.folders) for c, s in zip(compilations, pair.sides, strict=True)))
