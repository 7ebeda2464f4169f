"""Text files as people really save them: compressed or not, in any common encoding."""

import codecs
import contextlib
import importlib
import io
import os
import stat
import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**31
MAX_EXPANSION = 400  # of a compressed file; real models stay below 100
ALWAYS_READ = 2**26  # bytes, whatever the expansion
MAX_TOKEN = 4096
CHUNK = 2**20
SKIMMED_FROM = 2**23
READ_AHEAD = 2**17  # compressed bytes that gzip may hold unused, from Python 3.12 on

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
SIGNATURES = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class FormatWarning(UserWarning):
    """A file was read or written in a way that may not be what was meant."""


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
        self.unlike_glpk: list[tuple[str, str]] = []  # arguments of `add`, for glpsol's users

    def add(self, kind: str, subject: str) -> None:
        """`kind` is the message, with {} for the subjects."""
        self.by_kind.setdefault(kind, []).append(subject)

    def issue(self, path: FilePath, stacklevel: int = 4) -> None:
        for kind, subjects in self.by_kind.items():
            names = list(dict.fromkeys(subjects))
            listed = ", ".join(map(shown, names[:5]))
            listed += f" and {len(names) - 5} more" if len(names) > 5 else ""
            warnings.warn(f"{path}: {kind.format(listed)}", FormatWarning, stacklevel=stacklevel)


def suffix_of(path: FilePath) -> str:
    """Return the extension in lower case, looking past that of a compression."""
    name = Path(Path(path).name.lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSORS else name.suffix


class StandardStream:
    """In place of a path: standard input for reading, and standard output for writing."""

    def __fspath__(self) -> str:
        return "-"

    __str__ = __fspath__


def _read_stream(raw: Any, path: FilePath, size: int, may_skim: bool) -> bytearray | None:
    """Return None if it was only counted, since it seemed to pass the limit, and did not."""
    head, data, length = raw.peek(6), bytearray(), 0
    codec = next((name for mark, name in SIGNATURES.items() if head.startswith(mark)), None)
    limit = min(max(MAX_EXPANSION * size, ALWAYS_READ), MAX_BYTES) if size else MAX_BYTES
    try:
        stream: Any = importlib.import_module(codec).open(raw) if codec else raw
        while max(size, length) <= limit and (chunk := stream.read(CHUNK)):
            used = raw.tell() - READ_AHEAD
            is_suspect = may_skim and length > SKIMMED_FROM and length * size > limit * used
            if len(data) == length and not is_suspect:
                data += chunk
            length += len(chunk)
    except Exception as error:  # each decompressor has errors of its own
        if codec is None or isinstance(error, MemoryError | ImportError):
            raise
        if len(data) < length:
            return None
        reason = f"the compressed data is damaged or cut short ({error})"
        raise format_error(path, data.count(b"\n") + 1, reason) from None
    if max(size, length) > limit:
        reason = f"the file is past the size limit: 2 GiB, or {MAX_EXPANSION}-fold compression"
        raise format_error(path, data.count(b"\n") + 1, reason)
    return data if len(data) == length else None


def _read_bytes(path: FilePath) -> bytearray:
    """Data that expands at a rate that would pass the limit is only counted, which is quicker."""
    is_standard = isinstance(path, StandardStream)
    with (
        io.BufferedReader(io.BytesIO(sys.stdin.buffer.read()))
        if is_standard
        else open(path, "rb") as raw
    ):
        size = raw.seek(0, os.SEEK_END) if raw.seekable() else 0
        for may_skim in raw.seekable(), False:
            if raw.seekable():
                raw.seek(0)
            if (data := _read_stream(raw, path, size, may_skim)) is not None:
                break
    assert data is not None
    return data


def _encodings(data: bytearray) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if 0 in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8-sig", "cp1252", "latin-1"]


def read_utf8(path: FilePath) -> bytearray:
    """Return the file's text, with "\\n" between its lines."""
    data = _read_bytes(path if isinstance(path, StandardStream) else os.fspath(path))
    if not data.isascii() or 0 in data[:2]:
        for encoding in _encodings(data):
            with contextlib.suppress(UnicodeDecodeError):
                data = bytearray(data.decode(encoding), "utf-8")
                break
        else:
            raise format_error(path, 1, "this is not a text file, or it is cut short")
    if data.endswith(b"\x1a"):
        data = data.rstrip(b"\x1a")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def refuse_control_characters(path: FilePath, data: bytearray, comment: bytes) -> None:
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


def line_blocks(text: str) -> Iterator[list[str]]:
    """Split text into lines, a block at a time so that memory stays small."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + CHUNK)
        end = len(text) - text.endswith("\n") if end < 0 else end
        yield text[start:end].split("\n")
        start = end + 1


def write_lines(path: FilePath, lines: Iterable[str]) -> None:
    """Write UTF-8, compressed as the extension says. A failure leaves the old file whole."""
    if isinstance(path, StandardStream):
        sys.stdout.writelines(line + "\n" for line in lines)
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
