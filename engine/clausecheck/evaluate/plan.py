"""What is worked out once for a ruleset, before any row is run."""

from functools import lru_cache

import numpy as np

from clausecheck.evaluate.cancelling import cancelling_nodes
from clausecheck.evaluate.ledger import Ledger
from clausecheck.evaluate.notes import Signal
from clausecheck.model.ruleset import CompiledRuleset


class Plan:
    def __init__(self, ruleset: CompiledRuleset, only_obstacles: bool = False) -> None:
        self.ruleset = ruleset
        self.nodes = ruleset.program.nodes
        self.ledger = Ledger(ruleset, only_obstacles)
        self.axes = {name: -2 - position for position, name in enumerate(ruleset.lists)}
        """Each list has an axis of its own, before the axis of the rows."""
        self.unknowns: list[frozenset[int]] = []
        """For each node: the unknowns of the solves around it that it depends on."""
        for index, node in enumerate(self.nodes):
            # No unknown reaches a named value, whose formula may stand after it in a mutated program.
            found = frozenset([index] if node.op == "unknown" else []).union(
                *(self.unknowns[a] for a in node.args if a < index)
            )
            self.unknowns.append(found - {node.args[0]} if node.op == "solve" else found)
        self.constants = {
            index: Signal(np.bool_(node.number) if node.op == "truth" else np.float64(node.number), 0)
            for index, node in enumerate(self.nodes)
            if node.op in ("constant", "truth")
        }
        self.unchanged = {
            index: 1 - position
            for index, node in enumerate(self.nodes)
            if (node.op, node.name) == ("apply", "multiply")
            for position, arg in enumerate(node.args)
            if self.nodes[arg].op == "constant" and self.nodes[arg].number == 1
        }
        """For each product with 1, as a change of units often is: the position of the other factor."""
        self.cancelling = cancelling_nodes(self.nodes)
        self.uses = lru_cache(maxsize=64)(self._uses)

    def _uses(self, targets: tuple[int, ...]) -> list[int]:
        """How many nodes read each node. A value is dropped after its last use, which keeps a
        chunk in the processor's cache; one that is read again and again never counts down to 0."""
        forever = len(self.nodes) ** 2
        uses = [0] * len(self.nodes)
        for index in targets:
            uses[index] += 1
        for each in self.ruleset.lists.values():
            uses[each.count_node] = forever
        for index in reversed(range(len(self.nodes))):
            for arg in self.nodes[index].args if uses[index] else ():
                uses[arg] += forever if self.unknowns[index] else 1
        return uses


@lru_cache(maxsize=128)
def plan_of(ruleset: CompiledRuleset) -> Plan:
    return Plan(ruleset)
