"""Turns the value of a check's comparison and conditions into a status and a ratio."""

from typing import NamedTuple

import numpy as np

from clausecheck.evaluate.arrays import Array, both, either, every, selected, some
from clausecheck.evaluate.frame import Frame
from clausecheck.evaluate.logic import truth
from clausecheck.evaluate.machine import compute
from clausecheck.evaluate.notes import Notes, Signal, chosen, gathered, having, joined, mapped
from clausecheck.model.ruleset import BASES, Check
from clausecheck.model.status import Status

_ALWAYS = Signal(np.True_, 0)
_NO_RATIO = np.float64(np.nan)
_UNMET = {"check": Status.FAIL, "scope": Status.ERROR, "advice": Status.REVIEW, "review": Status.REVIEW}


class Verdict(NamedTuple):
    status: Array
    ratio: Array
    notes: Notes
    items: tuple[Array, ...] = ()
    """For a check made for each item: the governing position in each of its lists, or -1."""


def nodes_of(check: Check) -> list[int]:
    return [
        node
        for node in (check.holds_node, check.applies_node, *(check.ratio_nodes or ()))
        if node is not None
    ]


def judge(frame: Frame, check: Check) -> Verdict:
    verdict = judge_each_item(frame, check)
    return _governing_item(frame, check, verdict) if check.lists else verdict


def judge_each_item(frame: Frame, check: Check) -> Verdict:
    ledger = frame.chunk.plan.ledger
    basis = ledger.basis(BASES.index(check.clause.basis))
    applies = _ALWAYS if check.applies_node is None else compute(frame, check.applies_node)
    may_not_apply = having(applies.notes, ledger.undecided)
    exempt = both(~truth(applies), ~may_not_apply)
    if every(exempt):
        return Verdict(np.int8(Status.NOT_APPLICABLE), _NO_RATIO, joined(applies.notes, basis))
    holds = Signal(np.False_, 0) if check.holds_node is None else compute(frame, check.holds_node)
    met, unmet = truth(holds), np.int8(_UNMET[check.kind])
    status = met.view(np.int8) * np.int8(Status.PASS - _UNMET[check.kind])
    status += unmet
    notes = joined(holds.notes, applies.notes, basis)
    unsettled = having(notes, ledger.undecided)
    if some(unsettled):
        faulty = having(notes, ledger.faulty)
        passes_anyway = both(both(met, ~faulty), ~having(holds.notes, ledger.undecided))
        unsettled = both(unsettled, ~passes_anyway)
        blocked = (
            np.where(faulty, Status.ERROR, Status.MISSING) if check.kind in ("check", "scope") else unmet
        )
        status = np.where(unsettled, blocked, status).astype(np.int8)
        notes = chosen(passes_anyway, mapped(notes, lambda each: each & ~ledger.undecided), notes)
    if check.kind == "scope":
        notes = joined(notes, chosen(both(~met, ~unsettled), ledger.bit("outside", check.name), 0))
    if some(exempt):
        status = selected(exempt, np.int8(Status.NOT_APPLICABLE), status)
        notes = chosen(exempt, joined(applies.notes, basis), notes)
    return Verdict(status, _ratio(frame, check, either(unsettled, exempt)), notes)


def _ratio(frame: Frame, check: Check, unjudged: Array) -> Array:
    if check.ratio_nodes is None or every(unjudged):
        return _NO_RATIO
    demand, capacity = (compute(frame, node).values for node in check.ratio_nodes)
    room = frame.chunk.ratio_room.get(check.name)
    fits = room is not None and np.broadcast(demand, capacity).shape == room.shape
    try:
        with np.errstate(all="ignore", over="raise"):
            ratio = np.divide(demand, capacity, out=room if fits else None)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            unjudged = unjudged | np.isinf(ratio := demand / capacity)
    if some(unjudged) or not capacity.min() > 0:
        return selected(either(unjudged, ~(capacity > 0)), _NO_RATIO, ratio)
    return ratio


def severity(status: Array, ratio: Array) -> Array:
    """Orders rows of one status. A failure that has no ratio is the worst: nothing resists it."""
    if not (unrated := np.isnan(ratio)).any():
        return ratio
    return np.where(unrated, np.where(status == Status.FAIL, np.inf, -np.inf), ratio)


def precedence(status: Array) -> Array:
    """Orders the statuses of one check. Advice that is unmet anywhere outranks where it is met."""
    return np.where(status == Status.REVIEW, Status.PASS + 0.5, status)


def _governing_item(frame: Frame, check: Check, verdict: Verdict) -> Verdict:
    chunk, ledger = frame.chunk, frame.chunk.plan.ledger
    names = sorted(check.lists, key=chunk.plan.axes.__getitem__)
    counts = [compute(frame, chunk.plan.ruleset.lists[name].count_node) for name in names]
    present: Array = np.True_
    for name, count in zip(names, counts, strict=True):
        present = present & (chunk.positions(name) < count.values)
    widths = [chunk.widths[name] for name in names]
    status, ratio, _ = np.broadcast_arrays(np.where(present, verdict.status, 0), verdict.ratio, present)
    status, ratio = status.reshape(np.prod(widths), -1), ratio.reshape(np.prod(widths), -1)
    worst = status.max(axis=0)
    if check.kind == "advice":
        worst = np.take_along_axis(status, precedence(status).argmax(axis=0)[None], axis=0)[0]
    rank = np.where(status == worst, np.maximum(severity(status, ratio), -1e308), -np.inf)
    at = rank.argmax(axis=0)
    ratio = np.where(worst > 0, np.take_along_axis(ratio, at[None], axis=0)[0], np.nan)

    count_notes = joined(*(count.notes for count in counts))
    notes = gathered(verdict.notes, present, lambda mask: mask.reshape(np.prod(widths), -1).any(axis=0))
    notes = joined(notes, count_notes, ledger.basis(BASES.index(check.clause.basis)))
    # A list of unknown length was run on one item of filler, which says nothing of the real ones.
    unknown = np.ravel(having(count_notes, ledger.undecided))
    is_exempt = _is_exempt_as_a_whole(frame, check)
    blocked: Array = np.where(np.ravel(having(count_notes, ledger.faulty)), Status.ERROR, Status.MISSING)
    worst = np.where(unknown & ~is_exempt, blocked if check.kind != "advice" else Status.REVIEW, worst)
    notes = chosen(unknown, mapped(notes, lambda each: each & ~ledger.bit("outside", check.name)), notes)
    items = tuple(
        np.where(unknown | (worst <= Status.NOT_APPLICABLE), -1, i) for i in np.unravel_index(at, widths)
    )
    return Verdict(
        np.maximum(worst, Status.NOT_APPLICABLE).astype(np.int8),
        np.where(unknown, np.nan, ratio),
        notes,
        tuple(items[names.index(name)] for name in check.lists),
    )


def _is_exempt_as_a_whole(frame: Frame, check: Check) -> Array:
    if check.applies_node is None:
        return np.False_
    applies = compute(frame, check.applies_node)
    exempt = ~truth(applies) & ~having(applies.notes, frame.chunk.plan.ledger.undecided)
    return exempt.reshape(-1, exempt.shape[-1] if exempt.ndim else 1).all(axis=0)


def within_scope(frame: Frame, verdict: Verdict, guard: Check, guard_verdict: Verdict) -> Verdict:
    bit = frame.chunk.plan.ledger.bit("outside", guard.name)
    outside = having(guard_verdict.notes, bit)
    if not some(outside):
        return verdict
    return Verdict(
        selected(outside, np.int8(Status.ERROR), verdict.status),
        selected(outside, _NO_RATIO, verdict.ratio),
        joined(verdict.notes, chosen(outside, bit, 0)),
        tuple(np.where(outside, -1, item) for item in verdict.items),
    )
