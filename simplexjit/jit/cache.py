"""Machine code on disk: one checksummed file for each kernel, replaced atomically."""

import contextlib
import functools
import hashlib
import importlib.util
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import llvmlite
import llvmlite.binding as llvm

from .fingerprint import fingerprint
from .functions import Kernel

# Numba's settings that change the code it emits.
CODE_SETTINGS = (
    "NUMBA_BOUNDSCHECK",
    "NUMBA_CPU_FEATURES",
    "NUMBA_CPU_NAME",
    "NUMBA_DEBUGINFO",
    "NUMBA_ENABLE_AVX",
    "NUMBA_LOOP_VECTORIZE",
    "NUMBA_OPT",
    "NUMBA_SLP_VECTORIZE",
)
_DIGEST_SIZE = 32


class MachineCode(NamedTuple):
    symbol: str
    object_file: bytes


def _numba_version() -> bytes:
    """Identify the installed Numba without the cost of importing it."""
    spec = importlib.util.find_spec("numba")
    with contextlib.suppress(OSError):
        if spec is not None and spec.origin is not None:
            return Path(spec.origin).with_name("_version.py").read_bytes()
    import numba

    return str(numba.__version__).encode()


def _processor() -> str:
    try:
        return str(llvm.get_host_cpu_name() + llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list the features on every platform
        return str(llvm.get_host_cpu_name())


@functools.cache
def _platform() -> str:
    """Name the interpreter, processor and settings; each such platform has its own folder."""
    settings = [os.environ.get(name) for name in CODE_SETTINGS]
    facts = repr((llvm.get_process_triple(), _processor(), settings))
    return f"{sys.implementation.cache_tag}-{hashlib.sha256(facts.encode()).hexdigest()[:12]}"


@functools.cache
def _toolchain() -> bytes:
    """Digest what turns a kernel into machine code: Numba, LLVM and this package."""
    digest = hashlib.sha256(_numba_version() + llvmlite.__version__.encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


@functools.cache
def folders() -> list[Path]:
    """Return the places to look in, the first writable one of which takes new files."""
    roots = [Path(__file__).parent.parent / "__pycache__"]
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


def _seal(kernel: Kernel, payload: bytes) -> bytes:
    """One digest tells both a stale file and a damaged one from a good one."""
    return hashlib.sha256(_toolchain() + fingerprint(kernel) + payload).digest()


def load(kernel: Kernel) -> MachineCode | None:
    for folder in folders():
        try:
            content = (folder / f"{kernel.name}.nbc").read_bytes()
        except OSError:
            continue
        seal, payload = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
        if seal == _seal(kernel, payload):
            symbol, _, object_file = payload.partition(b"\n")
            return MachineCode(symbol.decode(), object_file)
    return None


def store(kernel: Kernel, code: MachineCode) -> None:
    """Save the code if possible. A full or read-only disk costs only the next start-up."""
    folder = writable_folder()
    if folder is None:
        return
    payload = code.symbol.encode() + b"\n" + code.object_file
    draft = folder / f"{kernel.name}.{os.urandom(8).hex()}.tmp"
    try:
        draft.write_bytes(_seal(kernel, payload) + payload)
        draft.replace(folder / f"{kernel.name}.nbc")
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
