"""Computes a node on demand. It keeps its own stack, so a long chain of lets cannot overflow Python's."""

from collections.abc import Callable

import numpy as np

from clausecheck.evaluate import arithmetic, given, lists, logic, stretches
from clausecheck.evaluate.frame import Chunk, Frame, Routine
from clausecheck.evaluate.lookup import lookup
from clausecheck.evaluate.notes import Signal
from clausecheck.evaluate.solving import solve
from clausecheck.model.program import Node

_STRICT: dict[str, Callable[[Chunk, int, Node, list[Signal]], Signal]] = {
    **arithmetic.OPERATIONS,
    "not": logic.negation,
    "lookup": lookup,
    "index": lists.position,
    "neighbour": lists.neighbour,
    "gather": lists.gather,
}
_LAZY: dict[str, Callable[[Frame, int, Node], Routine]] = {
    "input": given.named_value,
    "let": given.named_value,
    "count": given.item_count,
    "and": logic.connective,
    "or": logic.connective,
    "cases": logic.cases,
    "solve": solve,
}


def compute(frame: Frame, index: int) -> Signal:
    holder = frame.holding(index)
    if index not in holder.known:
        with np.errstate(all="call", under="ignore", call=frame.chunk.note_fault):
            _drive(holder, index)
    return holder.known[index]


def _drive(frame: Frame, index: int) -> None:
    """An entry of the stack has a routine once its node has begun, if that node is lazy."""
    plan, shortcuts = frame.chunk.plan, frame.chunk.stretches
    # A run that keeps every value keeps its constants too.
    nodes, constants = plan.nodes, {} if shortcuts is None else plan.constants
    stack: list[tuple[Frame, int, Routine | None]] = [(frame, index, None)]
    answer: Signal | None = None
    while stack:
        frame, index, routine = stack[-1]
        node, known = nodes[index], frame.known
        if index in known:
            stack.pop()
            continue
        stretch = None if shortcuts is None else shortcuts[index]
        read = stretch.reads if stretch else node.args
        if stretch or node.op in _STRICT:
            args, lacking = [], []
            for arg in read:
                holder = frame.holding(arg) if frame.outer and arg not in known else frame
                if found := holder.known.get(arg) or constants.get(arg):
                    args.append(found)
                else:
                    lacking.append((holder, arg, None))
            if lacking:
                stack += reversed(lacking)
                continue
            if stretch:
                answer = stretches.run(frame.chunk, stretch, args)
            else:
                answer = _STRICT[node.op](frame.chunk, index, node, args)
        else:
            if routine is None:
                routine, answer = _LAZY[node.op](frame, index, node), None
                stack[-1] = (frame, index, routine)
            try:
                asked_of, wanted = routine.send(answer)  # type: ignore[arg-type]
            except StopIteration as finished:
                answer = finished.value
            else:
                holder = asked_of.holding(wanted) if asked_of.outer else asked_of
                if (answer := holder.known.get(wanted) or constants.get(wanted)) is None:
                    stack.append((holder, wanted, None))
                continue
        assert answer is not None
        known[index] = answer
        stack.pop()
        if not frame.outer:
            frame.done_with(read)
