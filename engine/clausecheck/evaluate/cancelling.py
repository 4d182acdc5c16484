"""Where 3 in less 3 in must be zero, though a change of units has left the two a last digit apart.

Otherwise a capacity divided by it would carry any load. That takes time, so only where zero matters.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from clausecheck.evaluate.arrays import LONG, Array, some
from clausecheck.model.program import Node

_ROUNDING = 1e-13
_HANDS_ON_ZERO = ("let", "input", "cited", "min", "max", "multiply", "abs", "square", "divide")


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
            elif _operation(node) in ("add", "subtract"):
                # Beside a constant, the rounding of the other term is lost or is measured against it.
                has_constant = any(nodes[arg].op == "constant" and nodes[arg].number for arg in node.args)
                pending += () if has_constant else node.args
            elif _operation(node) in _HANDS_ON_ZERO:
                pending += node.args
    return frozenset(index for index in seen if _operation(nodes[index]) in OPERATIONS)


def _operation(node: Node) -> str:
    return node.name if node.op == "apply" else node.op


def _special_at_zero(node: Node, nodes: Sequence[Node]) -> tuple[int, ...]:
    if node.op == "compare":
        has_zero = any(nodes[arg].op == "constant" and nodes[arg].number == 0 for arg in node.args)
        return node.args if has_zero else ()
    if _operation(node) == "divide":
        return node.args[1:]
    return node.args[:1] if _operation(node) in ("sqrt", "power", "ln", "log10") else ()


def _sum(operation: np.ufunc, a: Array, b: Array, out: Array = None) -> Array:
    # Where they cancel, either term tells their size.
    size = abs(a if a.size <= b.size else b)
    return _without_noise(operation(a, b, out=out), _ROUNDING * size)


def _logarithm(operation: np.ufunc, x: Array) -> Array:
    return _without_noise(operation(x), np.float64(_ROUNDING))


def _without_noise(values: Array, noise: Array) -> Array:
    if values.size >= LONG and not noise.ndim and values.min() >= noise:
        return values
    is_noise = abs(values) < noise
    return np.where(is_noise, 0.0, values) if some(is_noise) else values


OPERATIONS: dict[str, Callable[..., Array]] = {
    "add": partial(_sum, np.add),
    "subtract": partial(_sum, np.subtract),
    "ln": partial(_logarithm, np.log),
    "log10": partial(_logarithm, np.log10),
}
