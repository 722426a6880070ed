"""Turning a parser's failure into a message about the file."""

import lzma
import mmap
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers.expat import ExpatError

from rcpost.model import InputError

OPEN_END = "its last line has no line break. If the file is cut short (truncated), its last value is wrong."
_FAILURES = (
    ArithmeticError, AttributeError, EOFError, ExpatError, LookupError, OSError, RuntimeError, StopIteration,
    SyntaxError, TypeError, ValueError, lzma.LZMAError, struct.error, zlib.error,
)  # fmt: skip


@contextmanager
def reading(path: Path, what: str, *more: type[Exception]) -> Iterator[None]:
    """Whatever goes wrong inside is reported as bad input in `path`, which should have been `what`."""
    failures: tuple[type[Exception], ...] = (*_FAILURES, *more)
    try:
        yield
    except InputError as error:
        if error.place == "mesh":
            raise InputError(path, error.cause, error.remedy) from None
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError, BlockingIOError) as error:
        remedy = "Check the path, and close the file in other programs."
        raise InputError(path, f"cannot be read ({error.strerror})", remedy) from error
    except MemoryError as error:
        cause = f"it needs more memory than there is, or declares sizes that it does not have ({error})"
        raise InputError(path, cause, "Export it again, or in parts.") from None
    except failures as error:
        detail = " ".join(str(error).split())[:160] or type(error).__name__
        raise InputError(
            path, f"cannot be read as {what}: it is cut short or damaged ({detail})", "Export or copy it again."
        ) from error


def holds(path: Path, *words: bytes) -> bool:
    """Whether any of `words` stands anywhere in a file."""
    try:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            if data[:2] in (b"\xff\xfe", b"\xfe\xff") or 0 in data[:2]:
                words = tuple(word.decode().encode("utf-16-le")[:-1] for word in words)
            return any(data.find(word) >= 0 for word in words)
    except (OSError, ValueError):
        return False


def head(path: Path, count: int = 4096) -> bytes:
    """The first bytes of a file, or none if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError:
        return b""
