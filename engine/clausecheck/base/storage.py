"""Room for columns of millions of rows. A large one lies in a temporary file, mapped into memory."""

import mmap
import os
import tempfile
import weakref
from collections.abc import Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from clausecheck.base.errors import InputError

MOST_ROWS_IN_MEMORY = 2_000_000

_mapped: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()


def allocate(rows: int, dtype: DTypeLike) -> NDArray[Any]:
    """Like np.empty. It takes a file only while a long table lies in files: results outgrow their input."""
    return _in_file(rows, dtype) if _is_crowded(rows) else np.empty(rows, dtype)


def _is_crowded(rows: int) -> bool:
    return len(_mapped) > 0 and rows * 20 > MOST_ROWS_IN_MEMORY


def _in_file(rows: int, dtype: DTypeLike) -> NDArray[Any]:
    size = rows * np.dtype(dtype).itemsize
    try:
        with tempfile.TemporaryFile() as file:
            _reserve(file, size)
            return _map(file, dtype)
    except OSError:
        return np.empty(rows, dtype)


def _map(file: IO[bytes], dtype: DTypeLike) -> NDArray[Any]:
    memory = mmap.mmap(file.fileno(), 0)
    _mapped.add(memory)
    return np.frombuffer(memory, dtype)


def _reserve(file: IO[bytes], size: int) -> None:
    """A full disk must show now, as an error. Later it would end the process."""
    if hasattr(os, "posix_fallocate"):
        os.posix_fallocate(file.fileno(), 0, size)
    else:
        file.truncate(size)


def stored(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The parts end to end. One small part is returned as it is."""
    rows = sum(map(len, parts))
    if rows <= MOST_ROWS_IN_MEMORY and not _is_crowded(rows):
        return parts[0] if len(parts) == 1 else np.concatenate(parts)
    whole = np.concatenate(parts, out=_in_file(rows, np.result_type(*parts)))
    release()
    return whole


class Growing:
    """A column whose length is not yet known."""

    def __init__(self, dtype: DTypeLike) -> None:
        self.length, self._dtype = 0, dtype
        self._parts = [np.empty(0, dtype)]
        self._file: IO[bytes] | None = None

    def extend(self, part: NDArray[Any]) -> None:
        self._parts.append(np.ascontiguousarray(part, self._dtype))
        self.length += len(part)
        if self.length > MOST_ROWS_IN_MEMORY:
            try:
                self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
                self._file.writelines(each.data for each in self._parts)
                self._file.flush()
            except OSError as error:
                raise InputError(
                    f"a table this long needs room in the temporary folder ({error.strerror})"
                ) from None
            self._parts.clear()

    def whole(self) -> NDArray[Any]:
        if self._file is None:
            parts, self._parts = self._parts, []
            return np.concatenate(parts)
        with self._file:
            return _map(self._file, self._dtype)


def release() -> None:
    """Hands the pages of every mapped column back to the system, which keeps their content."""
    if hasattr(mmap, "MADV_DONTNEED"):
        for memory in list(_mapped):
            memory.madvise(mmap.MADV_DONTNEED)
