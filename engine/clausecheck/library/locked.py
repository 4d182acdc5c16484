"""A project's lock file, and the rules that were copied for it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from clausecheck.base.errors import ClausecheckError, InputError
from clausecheck.base.files import decode_unicode, read_bytes, shown_path
from clausecheck.language import limits
from clausecheck.language.source import Source
from clausecheck.library.folders import RuleFolders
from clausecheck.library.loading import load_ruleset
from clausecheck.model.ruleset import CompiledRuleset

SUFFIX = ".lock"
FORMAT = 1


@dataclass(frozen=True)
class LockedFile:
    id: str
    opens: dict[str, str]
    """What each of its `use`, `extends` and `from` led to. The copy never looks a name up again."""


@dataclass(frozen=True)
class LockedRuleset:
    id: str
    hash: str
    file: str
    revision: int | None = None


@dataclass(frozen=True)
class Lock:
    engine: str
    folder: str
    """Of the copies, from the lock file's own."""
    rulesets: dict[str, LockedRuleset]
    """By what the project file calls each."""
    files: dict[str, LockedFile]

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=2) + "\n"


def lock_path(project: Path) -> Path:
    return project.with_suffix(SUFFIX)


def read_lock(path: Path) -> Lock:
    from pydantic import TypeAdapter

    try:
        content = json.loads(decode_unicode(read_bytes(path)))
        if content["format"] != FORMAT:
            raise InputError(f"{shown_path(path)} is in format {content['format']!r}; upgrade clausecheck")
        return TypeAdapter(Lock).validate_python(content)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{shown_path(path)} is damaged; restore it, or run clausecheck lock again"
        ) from None


@dataclass(frozen=True)
class LockedRules(RuleFolders):
    """Finds files only in the copy, and only as the lock recorded."""

    lock: Lock = field(kw_only=True, compare=False)
    name: str = field(kw_only=True)

    @staticmethod
    def of(path: Path) -> "LockedRules":
        lock, beside = read_lock(path), path.resolve().parent
        # Each copy keeps the lock file that it was made for.
        is_in_copy = beside.as_posix().endswith(f"/{lock.folder}")
        copy = beside if is_in_copy else _within(beside, lock.folder, shown_path(path))
        return LockedRules((copy,), lock=lock, name=shown_path(path))

    @staticmethod
    def beside(project: Path) -> "LockedRules | None":
        is_locked = project.suffix.lower() == ".toml" and lock_path(project).is_file()
        return LockedRules.of(lock_path(project)) if is_locked else None

    def remarks(self, reference: str, is_locked: bool, folders: RuleFolders, project: Path) -> list[str]:
        """How the rules in use stand to those that the project would get without its lock."""
        if not is_locked:
            return [f"{reference} is not in {self.name}, so its present rules are used"]
        try:
            present = load_ruleset(reference, folders, project.parent).hash
        except ClausecheckError:
            return [
                f"{reference} is checked as locked in {self.name}; its present rules are gone, or do not load"
            ]
        if present == self.lock.rulesets[reference].hash:
            return []
        return [
            f"{reference} is checked as locked in {self.name}, and newer rules differ;"
            f" compare them with: clausecheck diff {self.name} {shown_path(project)}"
        ]

    def path_of(self, reference: str) -> Path:
        return _within(self.roots[0], self.lock.rulesets[reference].file, self.name)

    def load(self, reference: str) -> CompiledRuleset:
        locked, mend = self.lock.rulesets[reference], "restore it, or run clausecheck lock again"
        try:
            ruleset = load_ruleset(self.path_of(reference), self)
        except ClausecheckError as error:
            raise InputError(f"{self.name}: the copy of {locked.id} does not load; {mend}\n{error}") from None
        if ruleset.hash != locked.hash:
            raise InputError(f"{self.name}: the copy of {locked.id} has been altered; {mend}")
        return ruleset

    def open(self, path: Path) -> Source:
        return Source(self._entry(path).id, path, self._text(path, limits.LARGEST_DATA_FILE))

    def rule(self, reference: str, origin: Source) -> Source:
        if (file := self._entry(origin.path).opens.get(reference)) is None:
            raise InputError(f"{reference} was not locked; restore the copy")
        return self.open(_within(self.roots[0], file, self.name))

    def data(self, name: str, origin: Source) -> Source:
        return self.rule(name, origin)

    def _entry(self, path: Path) -> LockedFile:
        if (entry := self.lock.files.get(path.relative_to(self.roots[0]).as_posix())) is None:
            raise InputError(f"{self.name} does not list {path.name}")
        return entry


def _within(folder: Path, name: str, lock_name: str) -> Path:
    try:
        if (path := (folder / name).resolve()).is_relative_to(folder):
            return path
    except (OSError, ValueError, RuntimeError):
        pass
    raise InputError(f"{lock_name} is damaged: {name!r} lies outside its folder")
