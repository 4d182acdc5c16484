"""What differs between two versions of a ruleset, name by name."""

from dataclasses import dataclass, field
from typing import Literal

from clausecheck.assure.witnesses import Witness
from clausecheck.base.progress import advance
from clausecheck.editions.contrast import Contrast
from clausecheck.editions.judging import Call, Judge
from clausecheck.editions.pair import Pair
from clausecheck.language.syntax import Key
from clausecheck.model.ruleset import Definition

Kind = Literal["changed", "undecided", "added", "removed", "equivalent", "renumbered"]


@dataclass(frozen=True)
class Change:
    kind: Kind
    key: Key
    old: Definition | None
    new: Definition | None
    reaches: list[str]
    """The checks that read it, or that a guard which reads it guards."""
    aspects: list[str] = field(default_factory=list)
    """What differs beside the formula."""
    witness: Witness | None = None
    call: Call | None = None
    contrast: Contrast | None = None

    @property
    def definition(self) -> Definition:
        definition = self.new or self.old
        assert definition is not None
        return definition


@dataclass(frozen=True)
class Comparison:
    name: str
    """Under which the two files were matched."""
    pair: Pair
    changes: list[Change]
    other_basis: int
    """How many of the untouched names are known with another certainty."""


def compare(name: str, pair: Pair) -> Comparison:
    old, new = pair.old.definitions, pair.new.definitions
    common = [key for key in new if key in old]
    judge = Judge(pair, [key for key in common if pair.old.as_written(key) != pair.new.as_written(key)])
    changes, keys = [], list({**new, **old})
    for done, key in enumerate(keys, 1):
        found = key, old.get(key), new.get(key), _checks_reached(pair, key) if key in judge.touched else []
        if key not in old or key not in new:
            changes.append(Change("added" if key in new else "removed", *found))
        elif key in judge.contrasts:
            kind, aspects, witness, call = judge.judge(key)
            changes.append(Change(kind, *found, aspects, witness, call, judge.contrasts[key]))
        elif old[key].clause.number != new[key].clause.number:
            changes.append(Change("renumbered", *found))
        advance(pair.new.ruleset.id, done, len(keys))
    listed = {change.key for change in changes}
    return Comparison(
        name,
        pair,
        changes,
        sum(old[k].clause.basis != new[k].clause.basis for k in common if k not in listed),
    )


def _checks_reached(pair: Pair, key: Key) -> list[str]:
    """Those that read it come first."""
    reached = pair.new.reached_from(key) | pair.old.reached_from(key)
    sides = (pair.new, pair.old)
    reading = [c for side in sides for c in side.ruleset.checks.values() if ("check", c.name) in reached]
    return list(dict.fromkeys([*(c.name for c in reading), *(name for c in reading for name in c.guards)]))
