"""The whole result of `diff`."""

from dataclasses import dataclass

from clausecheck.editions.changes import Comparison, compare
from clausecheck.editions.impact import Impact
from clausecheck.editions.pair import open_pair
from clausecheck.editions.versions import Version, matched

LOAD_FACTORS = "load_factors"
"""The notice in which a ruleset says how its forces must be factored."""


@dataclass(frozen=True)
class Difference:
    old: Version
    new: Version
    comparisons: list[Comparison]
    added: list[str]
    removed: list[str]
    """The ids of whole rulesets."""
    impact: Impact | None = None

    @property
    def has_changes(self) -> bool:
        return bool(self.added or self.removed or any(each.changes for each in self.comparisons))


def difference_between(old: Version, new: Version) -> Difference:
    files = matched(old, new)
    return Difference(
        old,
        new,
        [compare(name, open_pair(a, old.folders, b, new.folders)) for name, a, b in files if a and b],
        [new.folders.open(after).id for _, before, after in files if after and not before],
        [old.folders.open(before).id for _, before, after in files if before and not after],
    )
