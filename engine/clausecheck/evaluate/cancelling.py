"""Where 3 in less 3 in must be zero, though a change of units has left the two a last digit apart.

Otherwise a capacity divided by it would carry any load. That takes time, so only where zero matters.
"""

from collections.abc import Sequence

import numpy as np

from clausecheck.evaluate.arrays import Array, some
from clausecheck.model.program import Node

_ROUNDING = 1e-13
_SUMS, _LOGARITHMS = ("add", "subtract"), ("ln", "log10")
_HANDS_ON_ZERO = ("let", "input", "cited", "min", "max", "multiply", "abs", "square", "divide", *_SUMS)


def cancelling_nodes(nodes: Sequence[Node]) -> frozenset[int]:
    """The sums and logarithms behind a divisor, a root, a power, a logarithm or a comparison with zero."""
    seen: set[int] = set()
    pending = [arg for node in nodes for arg in _special_at_zero(node, nodes)]
    while pending:
        if (index := pending.pop()) not in seen:
            seen.add(index)
            node = nodes[index]
            if node.op == "cases":
                pending += (*node.args[1::2], node.args[-1])
            elif _operation(node) in _HANDS_ON_ZERO:
                pending += node.args
    return frozenset(index for index in seen if _operation(nodes[index]) in (*_SUMS, *_LOGARITHMS))


def _operation(node: Node) -> str:
    return node.name if node.op == "apply" else node.op


def _special_at_zero(node: Node, nodes: Sequence[Node]) -> tuple[int, ...]:
    if node.op == "compare":
        has_zero = any(nodes[arg].op == "constant" and nodes[arg].number == 0 for arg in node.args)
        return node.args if has_zero else ()
    if _operation(node) == "divide":
        return node.args[1:]
    return node.args[:1] if _operation(node) in ("sqrt", "power", *_LOGARITHMS) else ()


def cancelled(node: Node, values: Array, first_argument: Array) -> Array:
    is_noise = abs(values) < _ROUNDING * (abs(first_argument) if node.name in _SUMS else 1)
    return np.where(is_noise, 0.0, values) if some(is_noise) else values
