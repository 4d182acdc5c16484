"""Program nodes as Z3 terms over exact real numbers.

What Z3 cannot express becomes a variable of which only true things are said. So "no such member" is a
proof, while a member that Z3 offers is only a candidate until the engine has run it.
"""

import math
import operator
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import z3

from clausecheck.assure.bounds import BELOW_A_RIGHT_ANGLE, LARGEST_EXPONENT, Bounds, cannot_fail
from clausecheck.assure.exact import simplest
from clausecheck.assure.graph import Graph
from clausecheck.assure.symbols import Symbol, Symbols, all_of, any_of, choose, negated
from clausecheck.model.program import MOST_ITEMS, TOLERANCE, Node, TableData
from clausecheck.model.ruleset import Check, Definition

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "square": lambda x: x * x,
    "abs": lambda x: z3.If(x >= 0, x, -x),
}
_COMPARISONS = {
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
}
_RISING = ("sqrt", "exp", "ln", "log10", "atan", "asin")
_LARGEST_EXACT_TABLE = 150


class Coded(NamedTuple):
    value: Any
    defined: Any = True
    fault: Any = False
    """True where its arguments have values and it has none."""


@dataclass(eq=False)
class Encoder:
    """A node for each item of a list is encoded for one item, which may be any."""

    graph: Graph
    bounds: list[Bounds]
    symbols: Symbols
    hidden: Collection[int] = ()
    """Nodes of which only the bounds are told."""
    renamed: str = ""
    """An input that takes a second value."""
    loose: Collection[int] = ()
    """Comparisons that may go either way when their sides are equal."""
    tolerant: bool = False
    tag: str = ""
    """Tells the free choices of two encoders apart."""
    _coded: dict[int, Coded] = field(default_factory=dict)
    _used: dict[int, list[Symbol]] = field(default_factory=dict)
    _current: list[Symbol] = field(default_factory=list)

    all_of = staticmethod(all_of)
    any_of = staticmethod(any_of)
    negated = staticmethod(negated)

    def __getitem__(self, node: int) -> Coded:
        told = self.symbols.told.setdefault(self, set())
        if node not in told:
            fresh = (
                self.graph.walk([node], lambda index: index not in self.hidden and index not in told) - told
            )
            for index in sorted(fresh):
                if index not in self._coded:
                    self._current = self._used[index] = []
                    self._coded[index] = self._encode(index, self.graph.nodes[index])
                self.symbols.in_use.update(dict.fromkeys(self._used[index]))
            told |= fresh
        return self._coded[node]

    def surely(self, node: int, truth: bool) -> Any:
        coded = self[node]
        return all_of(
            [coded.defined, self._truth(coded.value) if truth else negated(self._truth(coded.value))]
        )

    def not_given(self, name: str) -> Any:
        return negated(self.symbols.is_given(name)) if name in self.graph.ruleset.inputs else True

    def at_some_item(self, part: Any) -> Any:
        return True

    def applies(self, node: int | None) -> Any:
        return True if node is None else self.surely(node, True)

    def is_unmet(self, check: Check) -> Any:
        """At the item that is encoded."""
        assert check.holds_node is not None
        counts = (self[self.graph.ruleset.lists[name].count_node] for name in check.lists)
        has_items = [all_of([count.defined, count.value >= 1]) for count in counts]
        return all_of([*has_items, self.applies(check.applies_node), self.surely(check.holds_node, False)])

    def admits(self, guard: Check) -> Any:
        if guard.lists or guard.holds_node is None:
            return negated(self.is_unmet(guard))
        exempt = False if guard.applies_node is None else self.surely(guard.applies_node, False)
        return any_of([exempt, self.surely(guard.holds_node, True)])

    def in_scope(self, result: Definition | None) -> Any:
        if isinstance(result, Check) and result.kind == "scope":
            return negated(any_of(map(self.is_unmet, self.graph.guards_of(result))))
        return all_of(map(self.admits, self.graph.guards_of(result)))

    def compared(self, name: str, left: Any, right: Any, tolerant: bool = False) -> Any:
        if z3.is_bool(left) or z3.is_bool(right):
            return _COMPARISONS[name](self._truth(left), self._truth(right))
        if not (tolerant or self.tolerant):
            return _COMPARISONS[name](left, right)
        near = _ARITHMETIC["abs"](left - right) <= self.number(TOLERANCE) * _ARITHMETIC["abs"](right)
        exact = _COMPARISONS[name](left, right)
        return z3.Or(exact, near) if name in ("<=", ">=", "==") else z3.And(exact, z3.Not(near))

    def differs(self, one: Coded, other: Coded, tolerant: bool = False) -> Any:
        unequal = all_of([one.defined, self.compared("!=", one.value, other.value, tolerant)])
        only_one = (all_of([a.defined, negated(b.defined)]) for a, b in ((one, other), (other, one)))
        return any_of([unequal, *only_one])

    def number(self, value: float) -> Any:
        return self.symbols.number(value)

    def _truth(self, value: Any) -> Any:
        return value if isinstance(value, bool) or z3.is_bool(value) else value == 1

    def _encode(self, index: int, node: Node) -> Coded:
        if index in self.hidden:
            key = ("let", node.name) if node.op in ("let", "input") else ("node", id(self.graph), index)
            return Coded(self._variable(key, index).term, self._variable((*key, "defined"), None).term)
        args = [self._coded[arg] for arg in node.args]
        values, defined = [arg.value for arg in args], all_of(arg.defined for arg in args)
        match node.op:
            case "constant":
                return Coded(self.number(node.number))
            case "truth":
                return Coded(z3.BoolVal(bool(node.number), self.symbols.context))
            case "input":
                return self._input(node, args)
            case "let" if node.name in self.symbols.space.inputs:
                # Another version of the rules takes it as an input, and `eval` sets it in both.
                return self._input(node, args)
            case "cited":
                return Coded(values[0], defined)
            case "let":
                is_whole = self.graph.ruleset.values[node.name].type.kind == "integer"
                return self._failing(values[0], args[0].defined, is_whole and z3.Not(z3.IsInt(values[0])))
            case "min" | "max":
                better = operator.le if node.op == "min" else operator.ge
                return Coded(reduce(lambda a, b: z3.If(better(a, b), a, b), values), defined)
            case "compare":
                value = self.compared(node.name, *values)
                if index in self.loose:
                    value = z3.If(values[0] == values[1], self._variable((self.tag, index), None).term, value)
                return Coded(value, defined)
            case "not":
                return Coded(z3.Not(self._truth(values[0])), defined)
            case "and" | "or":
                truths, is_or = [self._truth(value) for value in values], node.op == "or"
                settled = (
                    all_of([a.defined, t if is_or else z3.Not(t)]) for a, t in zip(args, truths, strict=True)
                )
                return Coded(
                    (z3.Or if is_or else z3.And)(truths), defined is True or any_of([defined, *settled])
                )
            case "cases":
                return self._cases(args)
            case "apply":
                value, fails = self._apply(index, node, values, defined)
                return self._failing(value, defined, not cannot_fail(node, self.bounds) and fails)
            case "lookup" if (
                len((table := self.graph.ruleset.program.tables[node.name]).grid) <= _LARGEST_EXACT_TABLE
            ):
                value, found = self._lookup(table, int(node.number), values, 0)
                return self._failing(value, defined, negated(found))
        return self._opaque(index, node, args)

    def _failing(self, value: Any, defined: Any, fails: Any) -> Coded:
        return Coded(value, all_of([defined, negated(fails)]), all_of([defined, fails]))

    def _input(self, node: Node, args: list[Coded]) -> Coded:
        symbol = self.symbols.input(node.name, second=node.name == self.renamed)
        self._current.append(symbol)
        is_given = self.symbols.is_given(node.name)
        if is_given is True or not args:
            return Coded(symbol.term)
        default = args[0].value
        default = self._truth(default) if z3.is_bool(symbol.term) else default
        fits = all_of([args[0].defined, *self.symbols.within_range(node.name, default)])
        return Coded(choose(is_given, symbol.term, default), any_of([is_given, fits]))

    def _cases(self, args: list[Coded]) -> Coded:
        value, defined = args[-1].value, args[-1].defined if len(args) % 2 else False
        fault: Any = len(args) % 2 == 0
        for condition, branch in reversed(list(zip(args[::2], args[1::2], strict=False))):
            holds, taken = self._truth(condition.value), branch.value
            if z3.is_bool(taken) != z3.is_bool(value):
                taken, value = self._truth(taken), self._truth(value)
            value = z3.If(holds, taken, value)
            defined = all_of([condition.defined, choose(holds, branch.defined, defined)])
            fault = all_of([condition.defined, z3.Not(holds), fault])
        return Coded(value, defined, fault)

    def _apply(self, index: int, node: Node, values: list[Any], defined: Any) -> tuple[Any, Any]:
        name, x = node.name, values[0]
        if name in _ARITHMETIC:
            return _ARITHMETIC[name](*values), name == "divide" and values[1] == 0
        if name in ("floor", "ceil", "round"):
            down, up = (z3.ToReal(z3.ToInt(each + self.number(0.5 * (name == "round")))) for each in (x, -x))
            return down if name == "floor" else -up if name == "ceil" else z3.If(x >= 0, down, -up), False
        exponent = Fraction(1, 2) if name == "sqrt" else self._exponent(node)
        if exponent is not None and exponent.denominator == 1 and 0 < abs(exponent) <= 8:
            power = z3.Product([x] * abs(exponent.numerator))
            return (power, False) if exponent > 0 else (1 / power, x == 0)
        symbol = self._variable((name, *(value.get_id() for value in values)), index, defined)
        y = symbol.term
        if exponent is not None and exponent.denominator > 1:
            above, below = abs(exponent.numerator), exponent.denominator
            symbol.trend = (f"^{exponent}", x, x >= 0 if exponent > 0 else x > 0, exponent > 0)
            symbol.add([y >= 0, z3.Implies(x > 0, y > 0)])
            if below <= 4 and above <= 5:
                root, power = z3.Product([y] * below), z3.Product([x] * above)
                symbol.is_root = True
                symbol.add(
                    [z3.Implies(symbol.trend[2], root == power if exponent > 0 else root * power == 1)]
                )
            return y, z3.Not(symbol.trend[2])
        if name == "power":
            symbol.add([z3.Implies(x > 0, y > 0)])
            return y, z3.Or(self._may_fail(y, x < 0), z3.And(x == 0, values[1] < 0))
        if name == "tan" and not cannot_fail(node, self.bounds):
            return y, self._may_fail(y, _ARITHMETIC["abs"](x) >= self.number(BELOW_A_RIGHT_ANGLE))
        fails = x <= 0 if name in ("ln", "log10") else name in ("asin", "acos") and z3.Or(x < -1, x > 1)
        if name in _RISING:
            symbol.trend = (name, x, negated(fails), True)
        if name == "exp":
            symbol.add([y > 0])
            fails = not cannot_fail(node, self.bounds) and self._may_fail(y, x >= LARGEST_EXPONENT)
        return y, z3.And(x == 0, values[1] == 0) if name == "atan2" else fails

    def _may_fail(self, value: Any, where: Any) -> Any:
        return z3.And(where, self._variable(("fails", value.get_id()), None).term)

    def _exponent(self, node: Node) -> Fraction | None:
        last = self.graph.nodes[node.args[-1]]
        return simplest(last.number) if node.name == "power" and last.op == "constant" else None

    def _lookup(self, table: TableData, column: int, keys: list[Any], offset: int) -> tuple[Any, Any]:
        if not keys:
            cell = table.columns[column][table.grid[offset]] if table.grid[offset] >= 0 else None
            return self.number(cell or 0.0), cell is not None
        key = table.keys[-len(keys)]
        x = z3.If(keys[0], self.number(1), self.number(0)) if z3.is_bool(keys[0]) else keys[0]
        cells = [self._lookup(table, column, keys[1:], offset * key.size + at) for at in range(key.size)]
        value, found = cells[-1] if key.match == "banded" else (cells[-1][0], False)
        for at in reversed(range(len(key.points))):
            point = self.number(key.points[at])
            on = cells[2 * at + 1] if key.match == "banded" else cells[at]
            value, found = z3.If(x == point, on[0], value), choose(x == point, on[1], found)
            if key.match == "banded":
                value, found = (
                    z3.If(x < point, cells[2 * at][0], value),
                    choose(x < point, cells[2 * at][1], found),
                )
            elif key.match == "interpolated" and at:
                start, (low, has_low) = self.number(key.points[at - 1]), cells[at - 1]
                line, inside = (
                    low + (on[0] - low) * (x - start) / (point - start),
                    z3.And(start < x, x < point),
                )
                value, found = z3.If(inside, line, value), choose(inside, all_of([has_low, on[1]]), found)
        return value, found

    def _opaque(self, index: int, node: Node, args: list[Coded]) -> Coded:
        if node.op == "unknown":
            solve = self.graph.solve_of[index]
            depth = len(self.graph.plan.unknowns[solve])
            key: tuple[Any, ...] = ("unknown", node.owner, depth, self.bounds[index])
            return Coded(self._variable(key, index).term)
        if node.op == "count":
            if not args:
                self._current.append(symbol := self.symbols.input(node.name))
                return Coded(symbol.term)
            count = args[0].value
            return self._failing(
                count, args[0].defined, z3.Or(count < 0, count > MOST_ITEMS, z3.Not(z3.IsInt(count)))
            )
        ids = [part if isinstance(part, bool) else part.get_id() for arg in args for part in arg[:2]]
        along = self.graph.nodes[node.args[0]].name if node.op in ("index", "gather", "neighbour") else ""
        table = self.graph.ruleset.program.tables[node.name] if node.op == "lookup" else None
        key = (node.op, node.name, node.number, along, table, *ids)
        symbol = self._variable(key, index)
        if node.op == "index":
            at, count = symbol.term, args[0].value
            in_list = z3.Or(count < 1, at == count, at <= count - 1)
            symbol.add([z3.Or(at == 1, at >= 2), any_of([negated(args[0].defined), in_list])])
            return Coded(at, args[0].defined)
        defined = self._variable((*key, "defined"), None).term
        if node.op == "solve":
            symbol.add(
                [z3.Implies(defined, z3.And(args[1].value <= symbol.term, symbol.term <= args[2].value))]
            )
        fault = not cannot_fail(node, self.bounds) and z3.Not(defined)
        if node.op == "neighbour":
            fault = self._is_beyond_the_list(node, args[0])
        elif table:
            fault = all_of([z3.Not(defined), self._may_miss(node, table, [arg.value for arg in args])])
        return Coded(symbol.term, defined, fault)

    def _is_beyond_the_list(self, node: Node, count: Coded) -> Any:
        for index in self.graph.readers[node.args[0]]:
            if self.graph.nodes[index].op == "index":
                at = self._opaque(index, self.graph.nodes[index], [count]).value + int(node.number)
                return z3.Or(at < 1, at > count.value)
        return True

    def _may_miss(self, node: Node, table: TableData, keys: list[Any]) -> Any:
        if len(keys) > 1 or table.keys[0].match != "exact":
            return True
        rows, cells = zip(table.keys[0].points, table.grid, strict=True), table.columns[int(node.number)]
        (key,) = self.graph.ruleset.functions[node.name].parameters.values()
        points = [point for point, row in rows if cells[row] is not None]
        return negated(self.symbols.among(keys[0], points, is_code=key.kind == "text", margin=0.5))

    def _variable(self, key: tuple[Any, ...], index: int | None, where: Any = True) -> Symbol:
        """A number within the bounds of a node, or without a node, a truth.

        A root is tied to its argument, which is filler outside `where`, so the bounds must not hold there.
        """
        symbol = self.symbols.variable(key, is_truth=index is None)
        if index is not None:
            facts = self._within(symbol.term, self.bounds[index])
            symbol.add(
                facts if where is True else [] if where is False else (z3.Implies(where, f) for f in facts)
            )
        self._current.append(symbol)
        return symbol

    def _within(self, term: Any, bounds: Bounds) -> Iterable[Any]:
        """Rounded outward, since long fractions slow the solver."""
        if math.isfinite(bounds.low):
            yield term >= self.number(float(Context(4, ROUND_FLOOR).create_decimal(repr(bounds.low))))
        if math.isfinite(bounds.high):
            yield term <= self.number(float(Context(4, ROUND_CEILING).create_decimal(repr(bounds.high))))
