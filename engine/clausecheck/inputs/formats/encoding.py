"""Finds the encoding of a text file, and hands it out as blocks of UTF-8."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from clausecheck.base.errors import InputError
from clausecheck.base.files import marked_encoding, read_bytes, shown_path

BLOCK_SIZE = 8 * 2**20
_SAMPLE = 2**20
_UTF8_WORD = re.compile(
    rb"(?<![\x80-\xff])(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+"
    rb"(?![\x80-\xff])"
)
_SIGNS_OF_UNITS = "²³°·×\u00a0".encode("cp1252")
"""Both code pages have them in the same places."""
_ONLY_PERSIAN = "بپتثجچدرسشفقکكگلمنهي\u200e\u200f".encode("cp1256")
"""In Windows-1252, these are letters that do not stand by themselves."""
_APART = re.compile(rb"(?<![A-Za-z\x80-\xff])[%b]+(?![A-Za-z\x80-\xff])" % _ONLY_PERSIAN)
_AMONG_ASCII = re.compile(rb"[A-Za-z][\xc0-\xd6\xd9-\xf6\xf9-\xfc]|[\xc0-\xd6\xd9-\xf6\xf9-\xfc][A-Za-z]")
_HOW_TO_NAME = 'name the encoding with --encoding (encoding = "..." in a project)'


def find_encoding(path: Path, stated: str | None) -> tuple[str, list[str]]:
    """Also gives a remark where the file does not say, and the choice could be wrong."""
    head = read_bytes(path, 4096)
    if marked := marked_encoding(head):
        return marked, []
    if stated:
        try:
            "a".encode(stated)
        except (LookupError, ValueError):
            raise InputError(f"{stated} is not an encoding; write one such as windows-1256") from None
        return stated, []
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) * 5 > len(head) and zeros.count(0) > 0.9 * head.count(0):
            return name, []
    decoder = codecs.getincrementaldecoder("utf-8")()
    has_utf8 = False
    for block in _raw_blocks(path):
        if block.isascii() and not decoder.getstate()[0]:
            continue
        try:
            decoder.decode(block)
        except UnicodeDecodeError as error:
            sample = error.object[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE]
            words = re.findall(rb"[\x80-\xff]+", sample)
            if has_utf8 or len(_UTF8_WORD.findall(sample)) * 2 >= len(words):
                return "utf-8", []
            return _code_page(shown_path(path), words, sample)
        has_utf8 = True
    # A last letter of a code page looks like the start of a longer one in UTF-8.
    if (rest := decoder.getstate()[0]) and not has_utf8:
        return _code_page(shown_path(path), [rest], rest)
    return "utf-8", []


def _code_page(name: str, words: list[bytes], sample: bytes) -> tuple[str, list[str]]:
    """Persian letters come in runs, or apart from ASCII ones. Accents stand among those, and Ø alone."""
    letters = [sum(letter.isalpha() for letter in word.decode("cp1256")) for word in words]
    is_persian = sum(n for n in letters if n > 2) > sum(n for n in letters if n <= 2) / 4 or (
        2 in letters and 1 not in letters
    )
    is_persian |= len(_APART.findall(sample)) > len(_AMONG_ASCII.findall(sample))
    is_persian |= sample.count("؛".encode("cp1256")) > sum(map(sample.count, b",;\t"))
    chosen = "windows-1256" if is_persian or re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "windows-1252"
    differing = [word for word in words if word.strip(_SIGNS_OF_UNITS)]
    if not differing:
        return chosen, []
    shown = differing[0].decode(chosen)[:20]
    return chosen, [f"{name} is not UTF-8, and was read as {chosen}; if '{shown}' is wrong, {_HOW_TO_NAME}"]


def utf8_blocks(path: Path, encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    is_utf8, done = encoding == "utf-8", 0
    try:
        for block in _raw_blocks(path, whole_lines=True):
            is_ready = is_utf8 and block.isascii() and not decoder.getstate()[0]
            converted = block if is_ready else decoder.decode(block).encode()
            yield converted if done else converted.removeprefix(codecs.BOM_UTF8)
            done += len(block)
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        before = read_bytes(path, done + getattr(error, "start", 0))
        raise InputError(
            f"{shown_path(path)}, line {before.count(10) + 1}: this is not {encoding}"
            f" text; the file is damaged, cut short or in two encodings: save it again, or {_HOW_TO_NAME}"
        ) from None


def _raw_blocks(path: Path, whole_lines: bool = False) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            while block := file.read(BLOCK_SIZE):
                # Most blocks then end with a line, and need not be cut and joined.
                yield block + file.readline(BLOCK_SIZE) if whole_lines else block
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
