"""Text files as people really save them: compressed or not, in any common encoding."""

import contextlib
import functools
import importlib
import io
import os
import re
import stat
import sys
import warnings
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..display.tables import listed

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**31
MAX_EXPANSION = 400  # of a compressed file; real models stay below 100
ALWAYS_READ = 2**26  # bytes, whatever the expansion
MAX_TOKEN = 4096
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
SIGNATURES = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]  # ASCII has zero bytes in them
ENCODINGS = ["utf_8", "cp1252", "latin_1"]  # the last keeps the names of any code page apart
# At the edge of a name, a wide blank is a blank.
STRAY_BLANKS = re.compile(
    r"(?<![^\0-\x20+\-*:<=>])[^\S\0-\x7f]+|[^\S\0-\x7f]+(?![^\0-\x20+\-*:<=>])"
)


class FormatWarning(UserWarning):
    """A file was read or written in a way that may not be what was meant."""


class Malformed(Exception):
    """What is wrong, with {} for the word at hand. The reader adds the file and the line."""


class FormatError(ValueError):
    """A file is malformed. The message gives the file and the line."""

    line = 0


def format_error(path: FilePath, line: int, reason: object) -> FormatError:
    error = FormatError(f"{path}, line {line}: {reason}")
    error.line = line
    return error


def shown(text: str) -> str:
    """Quote text from a file for a one-line message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


class Notes:
    """Warnings that are held back until a file is done. Each kind is given once."""

    def __init__(self) -> None:
        self.by_kind: dict[str, list[str]] = {}

    @functools.cached_property
    def unlike_glpk(self) -> "Notes":
        """Those that only glpsol's users get."""
        return Notes()

    def add(self, kind: str, subject: str) -> None:
        """`kind` is the message, with {} for the subjects."""
        self.by_kind.setdefault(kind, []).append(subject)

    def issue(self, path: FilePath, stacklevel: int = 4) -> None:
        for kind, subjects in self.by_kind.items():
            names = listed(list(map(shown, dict.fromkeys(subjects))), 5)
            warnings.warn(f"{path}: {kind.format(names)}", FormatWarning, stacklevel=stacklevel)


def suffix_of(path: FilePath) -> str:
    """Return the extension in lower case, looking past that of a compression."""
    name = Path(Path(path).name.lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSORS else name.suffix


class StandardStream:
    """In place of a path: standard input for reading, and standard output for writing."""

    def __fspath__(self) -> str:
        return "-"

    __str__ = __fspath__


def _read_bytes(path: FilePath) -> bytes:
    is_long = not isinstance(path, StandardStream) and os.path.getsize(path) > MAX_BYTES
    read = sys.stdin.buffer.read if isinstance(path, StandardStream) else Path(path).read_bytes
    data, limit = b"" if is_long else read(), MAX_BYTES
    for codec in [name for mark, name in SIGNATURES.items() if data.startswith(mark)]:
        limit = min(max(MAX_EXPANSION * len(data), ALWAYS_READ), limit)
        module = importlib.import_module(codec)
        try:
            data = module.open(io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
            reason = f"the compressed data is damaged or cut short ({error})"
            raise format_error(path, 1, reason) from None
    if is_long or len(data) > limit:
        reason = f"the file is past the size limit: 2 GiB, or {MAX_EXPANSION}-fold compression"
        raise format_error(path, 1, reason)
    return data


def read_utf8(path: FilePath) -> bytes:
    """Return the file's text, with "\\n" between its lines."""
    data = _read_bytes(path)
    if (is_wide := 0 in data[:4]) or not data.isascii():
        from charset_normalizer import from_bytes

        # A model is no prose, so the sample is short: the first encoding that fits is the best.
        encodings = WIDE_ENCODINGS if is_wide else ENCODINGS
        text = from_bytes(data, 1, 16, 1.0, encodings).best()
        if text is None:
            raise format_error(path, 1, "this is not a text file, or it is cut short")
        data = STRAY_BLANKS.sub(lambda blanks: " " * len(blanks[0]), str(text)).encode()
    data = data.rstrip(b"\x1a")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def refuse_control_characters(path: FilePath, data: bytes, comment: bytes) -> None:
    """Outside comments, one would make two names that look alike."""
    codes = np.frombuffer(data, np.uint8)
    for first in range(0, len(codes), 1 << 18):
        part = codes[first : first + (1 << 18)]
        is_control = (part < 9) | (part - np.uint8(14) < 14) | (part == 127)
        for place in first + np.flatnonzero(is_control) if is_control.any() else ():
            before = data[data.rfind(b"\n", 0, place) + 1 : place]
            if not (comment in before if comment == b"\\" else before.startswith(comment)):
                reason = f"there is a control character, {chr(data[place])!r}"
                raise format_error(path, data.count(b"\n", 0, place) + 1, reason)


def read_text(path: FilePath) -> str:
    return read_utf8(path).decode()


def _own_stream(path: FilePath) -> Any:
    """Return stdout or stderr if the path leads to it, as /dev/stdout does."""
    for number, stream in (1, sys.stdout), (2, sys.stderr):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(number)) and os.path.islink(path):
                return stream
    return None


def open_log(path: FilePath) -> Any:
    return open(path, "a" if _own_stream(path) else "w", encoding="utf-8")


def write_lines(path: FilePath, lines: Iterable[str]) -> None:
    """Write UTF-8, compressed as the extension says. A failure leaves the old file whole."""
    if stream := sys.stdout if isinstance(path, StandardStream) else _own_stream(path):
        stream.writelines(line + "\n" for line in lines)
        return
    target = Path(os.path.realpath(path))
    codec = COMPRESSORS.get(Path(path).suffix.lower())

    def write_to(name: FilePath) -> None:
        opener = importlib.import_module(codec).open if codec else open
        with opener(name, "wt", encoding="utf-8", newline="\n") as stream:
            stream.writelines(line + "\n" for line in lines)

    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device is not replaced
        write_to(path)
        return
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with contextlib.suppress(FileNotFoundError):  # a rename would ignore its protection
            os.close(os.open(target, os.O_WRONLY))
        write_to(draft)
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
