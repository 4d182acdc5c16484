"""Gives a bit to everything that a result can rest on, and reads the bits back."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from clausecheck.model.ruleset import BASES, Basis, CompiledRuleset

_KINDS = ("default", "missing", "awaited", "invalid", "assumed", "outside")


@dataclass(frozen=True, slots=True)
class Grounds:
    """What one result rests on, and what keeps it from being known."""

    basis: Basis
    defaults: tuple[str, ...]
    missing: tuple[str, ...]
    invalid: tuple[str, ...]
    """Inputs that are unreadable or out of range."""
    assumed: tuple[str, ...]
    """Lets that took their `assuming` value."""
    outside: tuple[str, ...]
    """Scope guards that do not hold."""
    undefined: tuple[int, ...]
    """Program nodes that have no value, such as a division by zero."""


class Ledger:
    def __init__(self, ruleset: CompiledRuleset, only_obstacles: bool = False) -> None:
        """With `only_obstacles`, defaults and bases get no bit. They differ most often from row to row."""
        self._only_obstacles = only_obstacles
        self._names = list(dict.fromkeys([*ruleset.values, *ruleset.lists, *ruleset.checks]))
        self._position = {name: position for position, name in enumerate(self._names)}
        self._lists_of = {name: value.lists for name, value in ruleset.values.items()}
        self._first_node_bit = len(BASES) + len(_KINDS) * len(self._names)
        self.missing = self._all("missing")
        self.awaited = self._all("awaited")
        """Inputs that are missing behind an assumption: there is a value, but no verdict."""
        self.faulty = self._all("invalid") | self._all("outside") | (-1 << self._first_node_bit)
        self.blocking = self.missing | self.faulty
        self.undecided = self.blocking | self.awaited
        self.read = lru_cache(maxsize=4096)(self._read)

    def bit(self, kind: str, name: str) -> int:
        if self._only_obstacles and kind == "default":
            return 0
        return 1 << (len(BASES) + _KINDS.index(kind) * len(self._names) + self._position[name])

    def undefined(self, node: int) -> int:
        return 1 << (self._first_node_bit + node)

    def basis(self, rank: int) -> int:
        return 1 << rank if rank and not self._only_obstacles else 0

    def as_awaited(self, notes: int) -> int:
        return notes & ~self.missing | (notes & self.missing) << len(self._names)

    def _all(self, kind: str) -> int:
        return ((1 << len(self._names)) - 1) << (len(BASES) + _KINDS.index(kind) * len(self._names))

    def _read(self, notes: int) -> Grounds:
        def named(*kinds: str) -> tuple[str, ...]:
            bits = 0
            for kind in kinds:
                bits |= (notes & self._all(kind)) >> (len(BASES) + _KINDS.index(kind) * len(self._names))
            return tuple(self._names[position] for position in _set_bits(bits))

        missing = named("missing", "awaited")
        # A list is given through its inputs, so it is named only when none of them is.
        implied = {name for each in missing for name in self._lists_of.get(each, ())}
        return Grounds(
            basis=BASES[max(_set_bits(notes % (1 << len(BASES))), default=0)],
            defaults=named("default"),
            missing=tuple(name for name in missing if name not in implied),
            invalid=named("invalid"),
            assumed=named("assumed"),
            outside=named("outside"),
            undefined=tuple(_set_bits(notes >> self._first_node_bit)),
        )


def _set_bits(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
