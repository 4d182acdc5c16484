"""A formula as its author wrote it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "number",  # text: the digits; unit: as written
    "text",
    "truth",  # text: "true" or "false"
    "name",
    "local",  # a function's parameter, or the unknown of a solve
    "group",  # brackets
    "negate",
    "not",
    "sum",  # ops: the operators between the args
    "product",
    "compare",
    "power",
    "and",
    "or",
    "among",  # args: the subject, then the candidates
    "cases",  # args: condition, value, condition, value, ..., and the `otherwise` value if odd
    "call",  # text: the function or table; ops: the table's column, if one is named
    "gather",  # text: the function; ops: the extent and the list; args: the item value, and a filter
    "solve",  # text: the unknown; args: lower bound, upper bound, comparison
    "array",  # in examples only
    "read_in",  # added by the compiler: in an empirical formula, its arg as a number in `unit`
]


class Term(NamedTuple):
    kind: Kind
    text: str = ""
    args: tuple[Term, ...] = ()
    ops: tuple[str, ...] = ()
    unit: str = ""
    span: tuple[int, int] = (0, 0)
    """Offsets in the source text."""

    # The compiler fills in the rest.
    node: int = -1
    """The program node that computes this term."""
    shown_as: str = ""
    """The unit that shows its value, or "boolean" or "text"."""
    along: str = ""
    """For `next` and `previous`: the list."""
    body: Term | None = None
    """For a call of a rule function: its formula, tied to the nodes of this call."""

    def walk(self) -> Iterator[Term]:
        """This term and all within it, in reading order. Function bodies are not entered."""
        pending = [self]
        while pending:
            term = pending.pop()
            yield term
            pending.extend(reversed(term.args))

    def ungrouped(self) -> Term:
        return self.args[0].ungrouped() if self.kind == "group" else self

    def demand_and_capacity(self) -> tuple[Term, Term]:
        """Of one inequality: the side that must be the smaller, and then the other."""
        comparison = self.ungrouped()
        left, right = comparison.args
        return (left, right) if comparison.ops[0].startswith("<") else (right, left)

    def branches(self) -> list[tuple[Term | None, Term]]:
        """The (condition, value) pairs of a `cases`; the condition of `otherwise` is None."""
        pairs: list[tuple[Term | None, Term]] = list(zip(self.args[::2], self.args[1::2], strict=False))
        return [*pairs, (None, self.args[-1])] if len(self.args) % 2 else pairs


def pack(term: Term | None) -> str:
    """Formulas are stored as text and opened on demand, because most runs print none."""
    return json.dumps(term, separators=(",", ":")) if term else ""


@lru_cache(maxsize=2048)
def unpack(packed: str) -> Term | None:
    return _from_json(json.loads(packed)) if packed else None


def _from_json(fields: list[Any]) -> Term:
    kind, text, args, ops, unit, span, node, shown_as, along, body = fields
    terms = tuple([_from_json(arg) for arg in args])
    body = body and _from_json(body)
    return Term(kind, text, terms, tuple(ops), unit, tuple(span), node, shown_as, along, body)
