"""Constants, arithmetic and comparisons."""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from clausecheck.evaluate import cancelling
from clausecheck.evaluate.arrays import LONG, Array, some
from clausecheck.evaluate.frame import Chunk
from clausecheck.evaluate.notes import Signal, joined
from clausecheck.evaluate.plan import Plan
from clausecheck.evaluate.tolerance import COMPARISONS, snapped
from clausecheck.model.program import Node

_ROUNDING = 1e-14
# IEEE 754 makes the processor report when one of these has no finite result.
REPORTING: dict[str, Callable[..., Array]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "square": np.square,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_INSPECTED: dict[str, Callable[..., Array]] = {
    "power": np.power,
    "floor": lambda x: np.floor(snapped(x)),
    "ceil": lambda x: np.ceil(snapped(x)),
    "round": lambda x: np.sign(x) * np.floor(snapped(np.abs(x) + 0.5)),
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sin": lambda x: _exact_at_zero(np.sin(x), x),
    "cos": lambda x: _exact_at_zero(np.cos(x), x),
    "tan": lambda x: np.where(_exact_at_zero(np.cos(x), x) == 0, np.nan, _exact_at_zero(np.tan(x), x)),
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": lambda y, x: np.where((y == 0) & (x == 0), np.nan, np.arctan2(y, x)),
}


def _exact_at_zero(value: Array, angle: Array) -> Array:
    """In floats cos(90 deg) is 6e-17, and a capacity divided by it would carry any load."""
    return np.where(np.abs(value) <= _ROUNDING * np.minimum(np.abs(angle), 1000), 0.0, value)


def constant(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    return chunk.plan.constants[index]


def function_of(plan: Plan, index: int) -> Callable[..., Array]:
    node = plan.nodes[index]
    if index in plan.cancelling:
        return cancelling.OPERATIONS[node.name]
    return _EXTREMES.get(node.op) or REPORTING.get(node.name) or _INSPECTED[node.name]


def apply(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    if (same := chunk.plan.unchanged.get(index)) is not None:
        return args[same]
    chunk.float_fault = node.name in _INSPECTED
    function = function_of(chunk.plan, index)
    if len(args) == 1:
        values, notes = function(args[0].values), args[0].notes
    else:
        values, notes = function(args[0].values, args[1].values), joined(args[0].notes, args[1].notes)
    if chunk.float_fault and some(broken := ~np.isfinite(values)):
        return Signal(np.where(broken, np.nan, values), chunk.undefined_where(broken, index, notes))
    return Signal(values, notes)


def _extreme_of_two(is_least: bool, a: Array, b: Array, out: Array = None) -> Array:
    a, b = (a, b) if a.size >= b.size else (b, a)
    if b.ndim == 0 and a.size > LONG and b == b:
        # Against a scalar, clip takes a third of the time.
        return a.clip(*((-np.inf, b) if is_least else (b, np.inf)), out=out)
    return (np.minimum if is_least else np.maximum)(a, b, out=out)


_EXTREMES = {"min": partial(_extreme_of_two, True), "max": partial(_extreme_of_two, False)}


def extreme(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    values = reduce(_EXTREMES[node.op], [arg.values for arg in args])
    return Signal(values, joined(*[arg.notes for arg in args]))


def compare(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    left, right = args
    values = COMPARISONS[node.name](left.values, right.values)
    # What is alike in all rows of a long chunk is one truth, which spares all the logic on it.
    if values.ndim == 1 and values.size >= LONG and np.count_nonzero(values) in (0, values.size):
        values = values[0]
    return Signal(values, joined(left.notes, right.notes))


def cited(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    return Signal(args[0].values, joined(args[0].notes, chunk.plan.ledger.basis(int(node.number))))


OPERATIONS: dict[str, Callable[[Chunk, int, Node, list[Signal]], Signal]] = {
    "constant": constant,
    "truth": constant,
    "apply": apply,
    "min": extreme,
    "max": extreme,
    "compare": compare,
    "cited": cited,
}
