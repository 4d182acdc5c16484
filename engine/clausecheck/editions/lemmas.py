"""To Z3 a sum over a list, or a solve, is a mere variable. Two are the same if what they are made of is."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from clausecheck.assure.proving import Prover
from clausecheck.model.program import Node

if TYPE_CHECKING:
    from clausecheck.assure.encoding import Encoder

Twins = list[tuple[int, int]]
_OPAQUE = ("gather", "neighbour", "solve")
_MOST_QUESTIONS = 24


def twins(prover: Prover, old: "Encoder", new: "Encoder", tops: tuple[list[int], list[int]]) -> Twins:
    """The inner ones are found first, and help to prove the outer."""
    found: Twins = []
    before, after = (
        sorted(i for i in e.graph.walk(own, _shown_by(e)) if e.graph.nodes[i].op in _OPAQUE)
        for e, own in zip((old, new), tops, strict=True)
    )

    def parts_differ(parts: Twins) -> Any:
        return old.all_of([old.any_of(old.differs(old[a], new[b]) for a, b in parts), *same(old, new, found)])

    candidates = [(a, b) for a in before for b in after if _form(old, a) == _form(new, b)]
    for one, other in candidates[:_MOST_QUESTIONS]:
        matchings = _matchings(old.graph.nodes[one], new.graph.nodes[other])
        if any(prover.ask(partial(parts_differ, parts)).verdict == "none" for parts in matchings):
            found.append((one, other))
    return found


def same(old: "Encoder", new: "Encoder", found: Twins) -> list[Any]:
    return [old.negated(old.differs(old[one], new[other])) for one, other in found]


def _shown_by(encoder: "Encoder") -> Callable[[int], bool]:
    return lambda index: index not in encoder.hidden


def _form(encoder: "Encoder", index: int) -> tuple[object, ...]:
    nodes = encoder.graph.nodes
    node = nodes[index]
    along = "" if node.op == "solve" else nodes[node.args[0]].name
    return node.op, node.name, node.number, len(node.args), along


def _matchings(one: Node, other: Node) -> Iterator[Twins]:
    yield list(zip(one.args, other.args, strict=True))
    if (one.op, one.name) == ("solve", "=="):
        yield list(zip(one.args, (*other.args[:3], other.args[4], other.args[3]), strict=True))
