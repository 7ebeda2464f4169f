"""Machine code on disk: one checksummed file for each version of a kernel, written atomically."""

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from . import toolchain

MOST_FILES = 4000  # about ten solvers, or 25 MB; those that were used longest ago make room
DAY = 86_400
_DIGEST_SIZE = 32


class MachineCode(NamedTuple):
    symbol: str
    object_file: bytes


def _platform() -> str:
    """Name the interpreter, processor and settings; each such platform has its own folder."""
    facts = toolchain.triple(), toolchain.target_processor(), toolchain.code_settings()
    return f"{sys.implementation.cache_tag}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:12]}"


def _is_checkout(package: Path) -> bool:
    """Files beside an installed package would outlive it. A frozen one's folder is temporary."""
    if getattr(sys, "frozen", False) or not package.is_dir():
        return False
    is_installed = package.parent.name in ("site-packages", "dist-packages")
    return not (is_installed or any(package.parent.glob("simplexjit-*.dist-info")))


@functools.cache
def folders() -> list[Path]:
    """Return the places to look in, the first writable one of which takes new files."""
    package = Path(__file__).parent.parent
    roots = [package / "__pycache__"] if _is_checkout(package) else []
    with contextlib.suppress(RuntimeError):  # no home folder
        user = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        roots.append(Path(user) if user else Path.home() / ".cache")
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        roots = [Path(chosen).absolute()]
    return [root / "simplexjit" / _platform() for root in roots]


@functools.cache
def writable_folder() -> Path | None:
    for folder in folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _key(fingerprint: bytes) -> bytes:
    return hashlib.sha256(toolchain.digest() + fingerprint).digest()


def _file_name(name: str, key: bytes) -> str:
    """The key is in the name, so that two environments can share a folder."""
    return f"{name}.{key[:6].hex()}.nbc"


def load(name: str, fingerprint: bytes) -> MachineCode | None:
    key = _key(fingerprint)
    for folder in folders():
        path = os.path.join(folder, _file_name(name, key))
        try:
            with open(path, "rb") as file:
                content, written = file.read(), os.fstat(file.fileno()).st_mtime
        except OSError:
            continue
        seal, payload = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
        if seal == hashlib.sha256(key + payload).digest():
            if written < time.time() - DAY:
                with contextlib.suppress(OSError):
                    os.utime(path)
            symbol, _, object_file = payload.partition(b"\n")
            return MachineCode(symbol.decode(), object_file)
    return None


def store(name: str, fingerprint: bytes, code: MachineCode) -> None:
    """Save the code if possible. A full or read-only disk costs only the next start-up."""
    folder, key = writable_folder(), _key(fingerprint)
    if folder is None:
        return
    payload = code.symbol.encode() + b"\n" + code.object_file
    draft = folder / f"{name}.{os.urandom(8).hex()}.tmp"
    try:
        draft.write_bytes(hashlib.sha256(key + payload).digest() + payload)
        draft.replace(folder / _file_name(name, key))
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


def prune() -> None:
    """Bound the files of all platforms together."""
    if (folder := writable_folder()) is None:
        return
    with contextlib.suppress(OSError):  # another process may be at it too
        paths = [path for kind in ("nbc", "tmp") for path in folder.parent.glob(f"*/*.{kind}")]
        if len(paths) > MOST_FILES:
            for path in sorted(paths, key=os.path.getmtime)[:-MOST_FILES]:
                path.unlink()
