"""Text files as people really save them: compressed or not, in any common encoding."""

import codecs
import contextlib
import importlib
import os
import stat
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**31
MAX_EXPANSION = 400  # of a compressed file; real models stay below 100
ALWAYS_READ = 2**26  # bytes, whatever the expansion
MAX_TOKEN = 4096
CHUNK = 2**20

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

    def add(self, kind: str, subject: str) -> None:
        """`kind` is the message, with {} for the subjects."""
        self.by_kind.setdefault(kind, []).append(subject)

    def issue(self, path: FilePath) -> None:
        for kind, subjects in self.by_kind.items():
            names = list(dict.fromkeys(subjects))
            listed = ", ".join(map(shown, names[:5]))
            listed += f" and {len(names) - 5} more" if len(names) > 5 else ""
            warnings.warn(f"{path}: {kind.format(listed)}", FormatWarning, stacklevel=4)


def suffix_of(path: FilePath) -> str:
    """Return the extension in lower case, looking past that of a compression."""
    name = Path(Path(path).name.lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSORS else name.suffix


def _read_bytes(path: FilePath) -> bytearray:
    data = bytearray()
    with open(path, "rb") as raw:
        head, size = raw.peek(6), os.fstat(raw.fileno()).st_size
        codec = next((name for mark, name in SIGNATURES.items() if head.startswith(mark)), None)
        limit = min(max(MAX_EXPANSION * size, ALWAYS_READ), MAX_BYTES) if size else MAX_BYTES
        try:
            stream: Any = importlib.import_module(codec).open(raw) if codec else raw
            while max(size, len(data)) <= limit and (chunk := stream.read(CHUNK)):
                data += chunk
        except Exception as error:  # each decompressor has errors of its own
            if codec is None or isinstance(error, MemoryError | ImportError):
                raise
            reason = f"the compressed data is damaged or cut short ({error})"
            raise format_error(path, data.count(b"\n") + 1, reason) from None
    if max(size, len(data)) > limit:
        reason = f"the file is past the size limit: 2 GiB, or {MAX_EXPANSION}-fold compression"
        raise format_error(path, data.count(b"\n") + 1, reason)
    return data


def _encodings(data: bytearray) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if 0 in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8-sig", "cp1252", "latin-1"]


def read_text(path: FilePath) -> str:
    """Return the file's text, with "\\n" between its lines."""
    data = _read_bytes(os.fspath(path))
    for encoding in _encodings(data):
        with contextlib.suppress(UnicodeDecodeError):
            text = data.decode(encoding).rstrip("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    raise format_error(path, 1, "this is not a text file, or it is cut short")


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
