"""Three-valued logic and `cases`. What does not decide a row cannot block it."""

import numpy as np

from clausecheck.evaluate.arrays import Array, both, either, every, room_for, selected, some
from clausecheck.evaluate.frame import Chunk, Frame, Routine
from clausecheck.evaluate.notes import Signal, chosen, combined, having, joined
from clausecheck.model.program import Node


def negation(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    return Signal(~truth(args[0]), args[0].notes)


def truth(signal: Signal) -> Array:
    """The filler of a blocked row may be a number."""
    return signal.values if signal.values.dtype == np.bool_ else signal.values == 1


def connective(frame: Frame, index: int, node: Node) -> Routine:
    """`and` is settled by its first operand that is surely false, and `or` by the first surely true."""
    is_or, undecided = node.op == "or", frame.chunk.plan.ledger.undecided
    result, settled = Signal(np.bool_(not is_or), 0), np.False_
    for arg in node.args:
        operand = yield frame, arg
        values = truth(operand)
        settles = both(values if is_or else ~values, ~having(operand.notes, undecided))
        notes = chosen(
            settled, result.notes, chosen(settles, operand.notes, joined(result.notes, operand.notes))
        )
        result, settled = (
            Signal((either if is_or else both)(result.values, values), notes),
            either(settled, settles),
        )
        if every(settled):
            break
    return result


def cases(frame: Frame, index: int, node: Node) -> Routine:
    ledger = frame.chunk.plan.ledger
    branches: list[tuple[Signal, Array, Signal | None]] = []
    still_open = np.True_
    result = None
    for condition_node, value_node in zip(node.args[::2], node.args[1::2], strict=False):
        condition = yield frame, condition_node
        holds, blocked = truth(condition), having(condition.notes, ledger.blocking)
        value = (yield frame, value_node) if some(both(still_open, either(holds, blocked))) else None
        branches.append((condition, blocked, value))
        still_open = both(still_open, either(~holds, blocked))
        if not some(still_open):
            result = value
            break
    if result is None and len(node.args) % 2:
        result = yield frame, node.args[-1]
    elif result is None:
        result = Signal(np.float64(np.nan), ledger.undefined(index))
    for condition, blocked, value in reversed(branches):
        values, notes = result
        if value is not None and value is not result:
            holds = truth(condition)
            values = selected(holds, value.values, values, room_for(holds, value.values, values))
            notes = chosen(holds, value.notes, notes)
        if value is not None and some(blocked):
            # With the branch unknown, an input is surely needed only if every way on needs it.
            surely = combined(
                value.notes, result.notes, lambda a, b: a & b & (ledger.missing | ledger.awaited)
            )
            notes = chosen(blocked, surely, notes)
        result = Signal(values, joined(condition.notes, notes))
    return result
