"""Parts of a batch that are cheaper to run on their own."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.frame import Chunk, Frame
from clausecheck.evaluate.notes import Signal, moved
from clausecheck.model.batch import Batch, Column
from clausecheck.model.ruleset import CompiledRuleset

LEAST_ROWS_OF_A_SECTION = 800
"""On average. With fewer, a chunk for each section costs more than it saves."""
_MOST_ROWS_SORTED = 2_000_000


def of_rows(values: Array, rows: Array) -> Array:
    return values if np.ndim(values) == 0 or values.shape[-1] == 1 else values.take(rows, axis=-1)


def batch_of(batch: Batch, rows: Array) -> Batch:
    """For running only: its cells do not tell where they came from."""

    def taken(columns: dict[str, Column]) -> dict[str, Column]:
        return {name: replace(each, values=of_rows(each.values, rows)) for name, each in columns.items()}

    return Batch(len(rows), taken(batch.columns), taken(batch.item_counts))


def frame_of(frame: Frame, rows: Array) -> Frame:
    """Some rows of an outermost frame, with what is known of them."""
    chunk = frame.chunk
    known = {
        index: Signal(of_rows(values, rows), moved(notes, lambda codes: of_rows(codes, rows)))
        for index, (values, notes) in frame.known.items()
    }
    batch = batch_of(chunk.batch, rows + chunk.start)
    # With no list of uses it keeps every value, which the trials of a solve read again and again.
    return Frame(Chunk(chunk.plan, batch, 0, len(rows), None, chunk.stretches, dict(chunk.widths)), known)


def by_section(ruleset: CompiledRuleset, batch: Batch, most_rows: int) -> tuple[Array, list[int]] | None:
    """An order in which rows that differ only in their actions stand together, and where to cut it.

    All rows of a chunk then share their section, and what depends on it alone is worked out once.
    """
    keys = [
        column.values
        for name, column in batch.columns.items()
        if not ruleset.values[name].action and column.values.shape == (batch.rows,)
    ]
    if not (keys and most_rows < batch.rows <= _MOST_ROWS_SORTED):
        return None
    order = np.lexsort(keys)
    differs = np.zeros(batch.rows - 1, bool)
    for key in keys:
        # By their bits, two blanks are alike.
        bits = key[order].view(np.int64)
        differs |= bits[1:] != bits[:-1]
    edges = [0, *(np.flatnonzero(differs) + 1).tolist(), batch.rows]
    if (len(edges) - 1) * LEAST_ROWS_OF_A_SECTION > batch.rows:
        return None
    return order, [cut for start, stop in pairwise(edges) for cut in range(start, stop, most_rows)]
