"""Ranks the inputs that drive a result, by differentiating the program along the branches that it took.

A run of one row has no use for the last axis of its arrays, so a slope holds there one entry for each
input (per relative change) and one for each unknown of a solve.
"""

import math
from collections import ChainMap
from collections.abc import Callable, MutableMapping
from typing import NamedTuple

import numpy as np

from clausecheck.evaluate import lists
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.frame import Frame
from clausecheck.evaluate.logic import truth
from clausecheck.evaluate.lookup import lookup
from clausecheck.evaluate.notes import Signal
from clausecheck.evaluate.row import Row
from clausecheck.explain.trials import nodes_behind
from clausecheck.model.program import Node
from clausecheck.model.ruleset import Value

Slopes = MutableMapping[int, Array]

_NEGLIGIBLE = 5e-4
_NUDGE = 1e-7
_PARTIALS: dict[str, Callable[..., tuple[Array | float, ...]]] = {
    "add": lambda a, b: (1.0, 1.0),
    "subtract": lambda a, b: (1.0, -1.0),
    "multiply": lambda a, b: (b, a),
    "divide": lambda a, b: (1 / b, -a / b**2),
    "power": lambda a, b: (b * a ** (b - 1), a**b * np.log(a)),
    "square": lambda x: (2 * x,),
    "sqrt": lambda x: (0.5 / np.sqrt(x),),
    "abs": lambda x: (np.sign(x),),
    "floor": lambda x: (0.0,),
    "ceil": lambda x: (0.0,),
    "round": lambda x: (0.0,),
    "exp": lambda x: (np.exp(x),),
    "ln": lambda x: (1 / x,),
    "log10": lambda x: (1 / (x * math.log(10)),),
    "sin": lambda x: (np.cos(x),),
    "cos": lambda x: (-np.sin(x),),
    "tan": lambda x: (1 / np.cos(x) ** 2,),
    "asin": lambda x: (1 / np.sqrt(1 - x**2),),
    "acos": lambda x: (-1 / np.sqrt(1 - x**2),),
    "atan": lambda x: (1 / (1 + x**2),),
    "atan2": lambda y, x: (x / (x**2 + y**2), -y / (x**2 + y**2)),
}


class Driver(NamedTuple):
    value: Value
    elasticity: float
    """The change of the result in percent, when the input grows by one percent."""


def drivers(row: Row, node: int, divisor: int | None = None) -> list[Driver]:
    """Of a node, or of the ratio of two, the strongest first. All items of an input grow together."""
    targets = [(node, 1), *([] if divisor is None else [(divisor, -1)])]
    numbers = [row.read(each).value for each, _ in targets]
    if not all(numbers):
        return []
    program = _Differentiator(row, nodes_behind(row.ruleset, (each for each, _ in targets)))
    with np.errstate(all="ignore"):
        slopes = program.run(row.frame, {})
        total = sum(
            sign * program.at_items(slopes[each]) / number
            for (each, sign), number in zip(targets, numbers, strict=True)
        )
    found = [
        Driver(value, float(slope)) for value, slope in zip(program.inputs, np.ravel(total), strict=False)
    ]
    found = [each for each in found if _NEGLIGIBLE < abs(each.elasticity) < math.inf]
    return sorted(found, key=lambda each: -round(abs(each.elasticity), 6))


class _Differentiator:
    def __init__(self, row: Row, needed: set[int]) -> None:
        self._row, self._needed, self._nodes = row, needed, row.ruleset.program.nodes
        self.inputs = [each for each in row.ruleset.inputs.values() if each.type.kind == "number"]
        unknowns = [index for index in needed if self._nodes[index].op == "unknown"]
        seeded = [*(value.node for value in self.inputs), *unknowns]
        self._units = dict(zip(seeded, np.eye(len(seeded)), strict=True))
        self._zero = np.zeros(len(seeded))

    def run(self, frame: Frame, slopes: Slopes) -> Slopes:
        for index in sorted(self._needed.intersection(frame.known)):
            slopes[index] = self._slope(frame, index, slopes)
        return slopes

    def at_items(self, slope: Array) -> Array:
        at = [0] * (slope.ndim - 1)
        for name, position in self._row.items.items():
            axis = self._row.frame.chunk.plan.axes[name]
            if slope.ndim >= -axis and slope.shape[axis] > 1:
                at[axis + 1] = position
        return slope[tuple(at)]

    def _slope(self, frame: Frame, index: int, slopes: Slopes) -> Array:
        node, result = self._nodes[index], frame.known[index].values
        if result.dtype == np.bool_:
            return self._zero
        args = [frame.holding(arg).known.get(arg, Signal(np.float64(np.nan), 0)) for arg in node.args]
        inner = [slopes.get(arg, self._zero) for arg in node.args]
        match node.op:
            case "unknown":
                return self._units[index]
            case "input" | "let":
                return self._of_value(index, node, result, inner)
            case "cited":
                return inner[0]
            case "apply":
                partials = _PARTIALS[node.name](*(arg.values for arg in args))
                parts = [np.where(d == 0, 0.0, p * d) for p, d in zip(partials, inner, strict=True)]
                return parts[0] + parts[1] if len(parts) == 2 else parts[0]
            case "min" | "max":
                return _first([arg.values == result for arg in args], inner, self._zero)
            case "cases":
                otherwise = inner[-1] if len(inner) % 2 else self._zero
                return _first([truth(arg) for arg in args[:-1:2]], inner[1::2], otherwise)
            case "solve":
                return self._of_solve(frame.solved[index], node, result, args, slopes)
            case "lookup" | "gather" | "neighbour":
                return self._of_piecewise_linear(frame, index, args, inner)
        return self._zero

    def _of_value(self, index: int, node: Node, result: Array, inner: list[Array]) -> Array:
        is_computed = inner and not self._row.is_given(node.name)
        own = self._units[index] * result if index in self._units else self._zero
        return own + inner[0] if is_computed else own

    def _of_solve(self, at_root: Frame, node: Node, root: Array, args: list[Signal], slopes: Slopes) -> Array:
        """By the implicit function theorem, unless the answer is one of the bounds."""
        within = self.run(at_root, ChainMap({}, slopes))
        unknown, low, high, left, right = node.args
        gap, unit = within[left] - within[right], self._units[unknown]
        by_unknown = np.where(unit == 1, gap, 0).sum(axis=-1, keepdims=True)
        sides = [at_root.holding(side).known[side].values for side in (left, right)]
        is_root = np.isclose(sides[0], sides[1], rtol=1e-6, atol=0) | (
            abs(sides[0] - sides[1]) <= 1e-6 * abs(by_unknown * (args[2].values - args[1].values))
        )
        implicit = np.where((unit == 1) | (gap == 0), 0.0, -gap / by_unknown)
        places = [is_root, root == args[1].values, root == args[2].values]
        # At a jump the root has no slope that these sides could tell.
        return _first(places, [implicit, slopes[low], slopes[high]], np.where(implicit == 0, 0.0, np.nan))

    def _of_piecewise_linear(self, frame: Frame, index: int, args: list[Signal], inner: list[Array]) -> Array:
        """A linear operation is run on the slopes; for the others a small step is exact."""
        node, chunk = self._nodes[index], frame.chunk
        if node.op == "lookup":
            keys = chunk.plan.ruleset.program.tables[node.name].keys
            operation, moves = lookup, [key.match == "interpolated" for key in keys]
        else:
            operation = lists.gather if node.op == "gather" else lists.neighbour
            moves = [at == 1 and not node.name.startswith("count") for at in range(len(args))]
        if not any(moves):
            return self._zero

        def run(moved: Callable[[Array, Array], Array]) -> Array:
            signals = [
                Signal(moved(arg.values, slope) if is_moved else arg.values, 0)
                for arg, slope, is_moved in zip(args, inner, moves, strict=True)
            ]
            return operation(chunk, index, node, signals).values + self._zero

        if node.op != "lookup" and not node.name.startswith(("min", "max")):
            return run(lambda _, slope: slope)
        result = frame.known[index].values
        ahead = (run(lambda values, slope: values + _NUDGE * slope) - result) / _NUDGE
        behind = (result - run(lambda values, slope: values - _NUDGE * slope)) / _NUDGE
        return np.where(np.isnan(ahead), behind, ahead)


def _first(conditions: list[Array], slopes: list[Array], otherwise: Array) -> Array:
    for condition, slope in reversed(list(zip(conditions, slopes, strict=True))):
        otherwise = np.where(condition, slope, otherwise)
    return otherwise
