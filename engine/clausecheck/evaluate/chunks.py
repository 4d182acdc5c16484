"""Cuts a batch into chunks of rows, and runs them on several threads."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import TypeVar

from clausecheck.base.storage import release
from clausecheck.evaluate.frame import Chunk, ChunkTooLargeError, Frame
from clausecheck.evaluate.plan import Plan, plan_of
from clausecheck.evaluate.stretches import Stretches
from clausecheck.model.batch import Batch
from clausecheck.model.ruleset import CompiledRuleset

ROWS_PER_CHUNK = 250_000
"""At most. Chunks that fit the fastest cache lose more to Python than they gain."""
_FEWEST_ROWS_FOR_A_THREAD = 50_000
ROWS_PER_CHUNK_WITH_LISTS = 4_000
_MOST_NODES_BY_ROWS = 100_000_000
"""A large ruleset holds many values at once, so its chunks are shorter."""

T = TypeVar("T")


def in_chunks(
    ruleset: CompiledRuleset,
    batch: Batch,
    targets: tuple[int, ...],
    work: Callable[[Frame], T],
    starts: Sequence[int] | None = None,
) -> Iterator[tuple[slice, T]]:
    """In the order of the rows. `work` may run in several threads at once."""
    plan = plan_of(ruleset)
    given = frozenset(name for name in batch.columns if not ruleset.values[name].is_input)
    run = partial(_run, plan, batch, plan.uses(targets), _stretches(plan, targets, given), work)
    starts = starts or range(0, batch.rows, _chunk_size(plan, batch.rows))
    for part in _in_order([partial(run, *ends) for ends in pairwise([*starts, batch.rows])]):
        yield from part
        release()


def _in_order(jobs: list[Callable[[], T]]) -> Iterator[T]:
    """The calling thread works too. Only a few are begun ahead, so that memory stays flat."""
    if len(jobs) < 2 or _threads() == 1:
        yield from (job() for job in jobs)
        return
    begun: dict[int, Future[T]] = {}
    done: dict[int, T] = {}
    try:
        for turn in range(len(jobs)):
            for ahead in range(turn, min(turn + 2 * _threads(), len(jobs))):
                if ahead not in begun:
                    begun[ahead] = _pool(os.getpid()).submit(jobs[ahead])
            for other, future in begun.items():
                if turn in done or begun[turn].done():
                    break
                if other not in done and future.cancel():
                    done[other] = jobs[other]()
            future = begun.pop(turn)
            yield done.pop(turn) if turn in done else future.result()
    finally:
        for future in begun.values():
            future.cancel()


def _chunk_size(plan: Plan, rows: int) -> int:
    most = ROWS_PER_CHUNK_WITH_LISTS if plan.ruleset.lists else ROWS_PER_CHUNK
    share = max(math.ceil(rows / _threads()), _FEWEST_ROWS_FOR_A_THREAD)
    return min(most, share, _MOST_NODES_BY_ROWS // max(len(plan.nodes), 1))


def _run(
    plan: Plan,
    batch: Batch,
    uses: list[int],
    stretches: Stretches,
    work: Callable[[Frame], T],
    start: int,
    stop: int,
) -> list[tuple[slice, T]]:
    try:
        return [(slice(start, stop), work(Frame(Chunk(plan, batch, start, stop, list(uses), stretches))))]
    except ChunkTooLargeError:
        halves = pairwise((start, (start + stop) // 2, stop))
    return [each for half in halves for each in _run(plan, batch, uses, stretches, work, *half)]


@lru_cache(maxsize=128)
def _stretches(plan: Plan, targets: tuple[int, ...], given: frozenset[str]) -> Stretches:
    return Stretches(plan, (*targets, *(each.count_node for each in plan.ruleset.lists.values())), given)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Kept, since a new thread starts on its parent's core and with no memory. A fork needs its own."""
    return ThreadPoolExecutor(_threads() - 1, "clausecheck")


@cache
def _threads() -> int:
    """NumPy works outside Python's lock. With more threads than this, they would wait for it."""
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 4)
