"""An interval that holds every value of each node, for inputs within their ranges.

It settles the plain claims without the solver, and tells the solver of the nodes that it is not shown.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from clausecheck.assure.graph import Graph
from clausecheck.model.program import MOST_ITEMS, Node

_SLACK = 1e-13
BELOW_A_RIGHT_ANGLE = 1.5707
LARGEST_EXPONENT = 700


class Bounds(NamedTuple):
    low: float = -math.inf
    high: float = math.inf

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


_RISING: dict[str, tuple[Callable[[float], float], float, float]] = {
    "sqrt": (math.sqrt, 0, math.inf),
    "exp": (lambda x: math.exp(x) if x < LARGEST_EXPONENT else math.inf, -math.inf, math.inf),
    "ln": (lambda x: math.log(x) if x else -math.inf, 0, math.inf),
    "log10": (lambda x: math.log10(x) if x else -math.inf, 0, math.inf),
    "atan": (math.atan, -math.inf, math.inf),
    "asin": (math.asin, -1, 1),
}


def bounds_of(graph: Graph, at_least: Mapping[int, Bounds] | None = None) -> list[Bounds]:
    """`at_least` widens those of some nodes."""
    found: list[Bounds] = []
    for index, node in enumerate(graph.nodes):
        if node.op == "unknown":
            ends = graph.nodes[graph.solve_of[index]].args[1:3]
            found.append(_hull([found[end] for end in ends]) if max(ends) < index else Bounds())
        else:
            found.append(_node(graph, node, [found[arg] for arg in node.args]))
        if at_least and index in at_least:
            found[index] = _hull([found[index], at_least[index]])
    return found


def cannot_fail(node: Node, bounds: list[Bounds]) -> bool:
    """True if the operation has a value for all arguments within their bounds."""
    args = [bounds[arg] for arg in node.args]
    match node.name if node.op == "apply" else node.op:
        case "divide":
            return args[1].excludes_zero
        case "sqrt":
            return args[0].low >= 0
        case "ln" | "log10":
            return args[0].low > 0
        case "power":
            base, exponent = args
            is_whole = exponent.low == exponent.high and exponent.low % 1 == 0
            is_real = base.low >= 0 or is_whole
            return is_real and (exponent.low >= 0 or base.excludes_zero)
        case "asin" | "acos":
            return args[0].low >= -1 and args[0].high <= 1
        case "tan":
            return max(map(abs, args[0])) < BELOW_A_RIGHT_ANGLE
        case "exp":
            return args[0].high < LARGEST_EXPONENT
        case "atan2":
            return args[0].excludes_zero or args[1].excludes_zero
        case "gather":
            function = node.name.partition(" ")[0]
            return function in ("sum", "count", "any", "all") or (len(args) == 2 and args[0].low >= 1)
        case "cases":
            return len(args) % 2 == 1
        case "count":
            return not args
    return node.op not in ("lookup", "solve", "neighbour")


def _node(graph: Graph, node: Node, args: list[Bounds]) -> Bounds:
    match node.op:
        case "constant" | "truth":
            return Bounds(node.number, node.number)
        case "input":
            return Bounds(*graph.ruleset.values[node.name].range or ())
        case "let":
            return args[0]
        case "cited" | "neighbour":
            return args[-1]
        case "count":
            low, high = args[0] if args else (1, MOST_ITEMS)
            return Bounds(math.ceil(min(max(low, 0), MOST_ITEMS) - 1e-6), max(min(high, MOST_ITEMS), 0))
        case "index":
            return Bounds(1, max(args[0].high, 1))
        case "min" | "max":
            pick = min if node.op == "min" else max
            return Bounds(pick(each.low for each in args), pick(each.high for each in args))
        case "cases":
            return _hull(args[1::2] + args[-1:])
        case "solve":
            return _hull(args[1:3])
        case "lookup":
            cells = [
                c for c in graph.ruleset.program.tables[node.name].columns[int(node.number)] if c is not None
            ]
            return Bounds(min(cells), max(cells)) if cells else Bounds()
        case "gather":
            return _gathered(node, args)
        case "apply":
            return _applied(node.name, args)
    return Bounds(0, 1)


def _gathered(node: Node, args: list[Bounds]) -> Bounds:
    function, _, extent = node.name.partition(" ")
    if function == "count":
        return Bounds(0, args[0].high)
    if function != "sum":
        return args[1]
    fewest = 0 if len(args) > 2 else args[0].low if extent == "over" else 1
    return _applied("multiply", [Bounds(fewest, args[0].high), args[1]])


def _applied(name: str, args: list[Bounds]) -> Bounds:
    a, b = args[0], args[-1]
    match name:
        case "add":
            return Bounds(_added(a.low, b.low, -1), _added(a.high, b.high, 1))
        case "subtract":
            return _applied("add", [a, Bounds(-b.high, -b.low)])
        case "multiply":
            return _widened([x * y if x and y else 0.0 for x in a for y in b])
        case "divide" if b.low >= 0 or b.high <= 0:
            at_zero = math.inf if b.low >= 0 else -math.inf
            return _applied("multiply", [a, _widened([1 / each if each else at_zero for each in b])])
        case "abs":
            return Bounds(max(a.low, -a.high, 0), max(-a.low, a.high))
        case "square":
            return _applied("multiply", [_applied("abs", args)] * 2)
        case "power" if a.low >= 0:
            return _applied("exp", [_applied("multiply", [_applied("ln", [a]), b])])
        case "floor" | "ceil" | "round":
            low, high = _widened([a.low, a.high])
            return Bounds(
                low // 1 if math.isfinite(low) else low, -(-high // 1) if math.isfinite(high) else high
            )
        case "cos" if a.low >= 0 and 1.57 < a.high <= math.pi / 2:
            return _widened([0.0, math.cos(a.low)])
        case "sin" | "cos" if a.low >= 0 and a.high <= math.pi / 2:
            return _widened([getattr(math, name)(each) for each in a])
        case "sin" | "cos":
            return Bounds(-1, 1)
        case "tan" if max(map(abs, a)) < BELOW_A_RIGHT_ANGLE:
            return _widened([math.tan(each) for each in a])
        case "acos" | "atan2":
            return Bounds(0 if name == "acos" else -3.2, 3.2)
        case _ if name in _RISING:
            function, least, most = _RISING[name]
            low, high = _widened([function(min(max(each, least), most)) for each in a])
            return Bounds(low, max(high, 1e-300) if name == "exp" else high)
    return Bounds()


def _added(x: float, y: float, outward: int) -> float:
    total = x + y + outward * _SLACK * (abs(x) + abs(y))
    return total if math.isfinite(total) else outward * math.inf


def _widened(values: list[float]) -> Bounds:
    """By more than rounding can have moved them."""
    return Bounds(_added(min(values), 0, -1), _added(max(values), 0, 1))


def _hull(parts: list[Bounds]) -> Bounds:
    return Bounds(min(each.low for each in parts), max(each.high for each in parts))
