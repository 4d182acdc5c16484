"""The rule files on one side of a diff: a ruleset, edition, folder, lock, project or git revision."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from clausecheck.base.errors import InputError
from clausecheck.editions.locking import rules_of
from clausecheck.language import limits
from clausecheck.library import locked
from clausecheck.library.folders import SUFFIX, RuleFolders

_PLAIN_FILES = (b"100644", b"100755")
_USUAL_SUFFIXES = (SUFFIX, locked.SUFFIX, ".csv", ".toml")


@dataclass(frozen=True)
class Version:
    name: str
    folders: RuleFolders
    files: dict[str, Path]
    """By the name under which each is matched with its counterpart."""
    is_one: bool = False
    """A single ruleset is compared with a single ruleset, whatever their names."""


def open_versions(old: str, new: str, folders: RuleFolders, scratch: Path) -> tuple[Version, Version]:
    """A revision is written out under `scratch`. A bare one takes the other side's path, or this folder."""
    names, found, errors = (old, new), {}, {}
    for side, name in enumerate(names):
        try:
            found[side] = _on_disk(name, folders)
        except InputError as error:
            errors[side] = error
    for side, not_on_disk in errors.items():
        revision, colon, path = names[side].partition(":")
        other = (
            names[1 - side].partition(":")[2]
            if 1 - side in errors
            else _path_of(names[1 - side], found[1 - side])
        )
        version = _in_git(
            names[side], revision, path if colon else other or ".", folders, scratch / str(side)
        )
        if version is None:
            raise not_on_disk
        found[side] = version
    return found[0], found[1]


def _on_disk(name: str, folders: RuleFolders) -> Version:
    path = Path(name)
    if os.path.isfile(path) and path.suffix.lower() == locked.SUFFIX:  # noqa: PTH113
        copy = locked.LockedRules.of(path)
        return Version(name, copy, {each: copy.path_of(each) for each in copy.lock.rulesets})
    if os.path.isfile(path) and path.suffix.lower() == ".toml":  # noqa: PTH113
        return Version(name, *rules_of(path))
    paths = folders.expand(name)
    candidates = [*(root / name for root in folders.roots if not name.startswith(".")), path]
    folder = next((each.resolve() for each in candidates if each.resolve() in paths[0].parents), None)
    if folder is None:
        return Version(name, folders, {paths[0].stem: paths[0]}, is_one=True)
    files = {p.relative_to(folder).with_suffix("").as_posix(): p for p in paths if p.is_relative_to(folder)}
    # A shared part is compared within the rulesets that use it. A lock's copies are left out.
    whole = {key: p for key, p in files.items() if "parts" not in key.split("/") and ".locked/" not in key}
    return Version(name, folders, whole or files)


def _path_of(name: str, version: Version) -> str:
    if os.path.isfile(name):  # noqa: PTH113
        return name
    key, path = next(iter(version.files.items()))
    return str(path if version.is_one else path.parents[key.count("/")])


def _in_git(name: str, revision: str, path: str, folders: RuleFolders, scratch: Path) -> Version | None:
    """None if there is no such revision."""
    places = [Path(path), *(root / f"{path}{end}" for root in folders.roots for end in ("", SUFFIX))]
    place = next((each for each in places if os.path.exists(each)), places[0]).resolve()  # noqa: PTH110
    start = next(each for each in (place, *place.parents) if os.path.isdir(each))  # noqa: PTH112
    top = _git(start, "rev-parse", "--show-toplevel")
    if not (top and revision) or revision.startswith("-"):
        return None
    root = Path(os.fsdecode(top.rstrip(b"\r\n"))).resolve()
    commit = _git(root, "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}")
    if not commit:
        return None
    tree = scratch.resolve() / root.name
    _write_out(root, commit.decode().strip(), tree)
    # git reads REV:PATH from the top of the repository, and a shell user from the present folder.
    inside = [tree / place.relative_to(root), *([] if Path(path).is_absolute() else [tree / path])]
    wanted = next((each for each in inside if each.resolve().is_relative_to(tree) and each.exists()), None)
    if wanted is None:
        raise InputError(f"{revision} has no rule file at {path}")
    roots = tuple(
        tree / each.relative_to(root) if each.is_relative_to(root) else each for each in folders.roots
    )
    version = _on_disk(str(wanted), RuleFolders(roots))
    return Version(name, version.folders, version.files, version.is_one)


def _write_out(root: Path, commit: str, tree: Path) -> None:
    """The rules and what describes them, and then any other file that a rule reads a table from."""
    blobs = {}
    for line in (_git(root, "ls-tree", "-r", "-l", "-z", commit) or b"").split(b"\0")[:-1]:
        description, _, raw_name = line.partition(b"\t")
        mode, _, blob, size = description.split()
        if mode in _PLAIN_FILES and int(size) <= limits.LARGEST_DATA_FILE:
            blobs[(tree / PurePosixPath(os.fsdecode(raw_name))).resolve()] = blob
    blobs = {path: blob for path, blob in blobs.items() if path.is_relative_to(tree)}
    usual = {path: blob for path, blob in blobs.items() if path.suffix.lower() in _USUAL_SUFFIXES}
    _write_blobs(root, commit, usual)
    texts = (path.read_bytes() for path in usual if path.suffix.lower() == SUFFIX)
    named = {Path(os.fsdecode(name)).name for text in texts for name in re.findall(rb'from\s*"(.+?)"', text)}
    _write_blobs(root, commit, {p: blob for p, blob in blobs.items() if p.name in named and p not in usual})


def _write_blobs(root: Path, commit: str, blobs: dict[Path, bytes]) -> None:
    data, at = _git(root, "cat-file", "--batch", given=b"".join(b + b"\n" for b in blobs.values())) or b"", 0
    for path in blobs:
        header_end = data.find(b"\n", at)
        size = data[at:header_end].rpartition(b" ")[2]
        if not size.isdigit():
            raise InputError(f"git cannot read {path.name} at {commit[:12]}")
        at = header_end + int(size) + 2
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data[header_end + 1 : at - 1])


def _git(folder: Path, *arguments: str, given: bytes = b"") -> bytes | None:
    try:
        ran = subprocess.run(["git", *arguments], cwd=folder, input=given, capture_output=True, check=False)
    except (OSError, ValueError):
        return None
    return ran.stdout if ran.returncode == 0 else None


def matched(old: Version, new: Version) -> list[tuple[str, Path | None, Path | None]]:
    """Each name, with its file on either side."""
    if old.is_one and new.is_one:
        ((_, before),), ((name, after),) = old.files.items(), new.files.items()
        return [(name, before, after)]
    if old.is_one or new.is_one:
        (stem,), many = (old.files, new) if old.is_one else (new.files, old)
        namesakes = [path for path in many.files.values() if path.stem == stem]
        if len(namesakes) != 1:
            raise InputError(
                f"{many.name} has {len(namesakes) or 'no'} rulesets named {stem}; name the one that you mean"
            )
        return [
            (stem, old.files[stem], namesakes[0]) if old.is_one else (stem, namesakes[0], new.files[stem])
        ]
    return [(key, old.files.get(key), new.files.get(key)) for key in sorted({*old.files, *new.files})]
