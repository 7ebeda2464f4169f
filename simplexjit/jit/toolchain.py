"""What turns a kernel into machine code: Numba, LLVM, their settings and this package.

All but `load_compiler` work without importing Numba, which takes longer than most solves.
"""

import contextlib
import functools
import hashlib
import importlib
import importlib.util
import opcode
import os
import re
from pathlib import Path
from types import CodeType
from typing import Any

import llvmlite
import llvmlite.binding as llvm

OWN_MODULES = "compiler", "functions", "layout", "loops", "lowering", "numba_types", "primitives"

# Numba's settings that change the code it emits.
CODE_SETTINGS = (
    "BOUNDSCHECK", "CPU_FEATURES", "CPU_NAME", "DEBUGINFO", "ENABLE_AVX", "LOOP_VECTORIZE", "OPT",
    "SLP_VECTORIZE",
)  # fmt: skip
_LOADS_CONSTANT = re.compile(
    b"[" + re.escape(bytes(op for op in opcode.hasconst if op < 256)) + b"]"
)
CONFIG_FILE = ".numba_config.yaml"


@functools.cache
def load_compiler() -> Any:
    """Import the part of this package that needs Numba."""
    from . import compiler

    return compiler


@functools.cache
def code_settings() -> dict[str, str]:
    """Return those that are set, as Numba finds them: in the environment, or else in its file."""
    found: dict[str, Any] = {}
    if os.path.isfile(CONFIG_FILE):
        with contextlib.suppress(ImportError):
            import yaml

            found = yaml.safe_load(Path(CONFIG_FILE).read_text()) or {}
    found = {f"NUMBA_{name.upper()}": value for name, value in found.items()} | dict(os.environ)
    return {name: str(found[f"NUMBA_{name}"]) for name in CODE_SETTINGS if f"NUMBA_{name}" in found}


@functools.cache
def host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list them on every platform
        return ""


def target_processor() -> tuple[str, str]:
    """Return the name and the features for which Numba emits code."""
    settings = code_settings()
    name = settings.get("CPU_NAME") or str(llvm.get_host_cpu_name())
    if "CPU_FEATURES" in settings or name.lower() == "generic":
        return name, settings.get("CPU_FEATURES", "")
    return name, host_features()


def _numba_version() -> str:
    spec = importlib.util.find_spec("numba")
    with contextlib.suppress(OSError):
        if spec is not None and spec.origin is not None:
            text = Path(spec.origin).with_name("_version.py").read_text()
            if found := re.search(r'"version": "(.+?)"', text):
                return found[1]
    import numba

    return str(numba.__version__)


def triple() -> str:
    """Return the platform. On macOS LLVM adds the kernel's release, on which no code depends."""
    return re.sub(r"(darwin|macosx?)[\d.]+", r"\1", llvm.get_process_triple())


def instructions(code: CodeType) -> tuple[bytes, list[Any]]:
    """Return the bytecode and, apart, the constants that it loads.

    `python -OO` drops the docstring from among them, and leaves a NOP for it. So their numbers are
    blanked, and the NOPs at the start are left out.
    """
    blanked, constants = bytearray(code.co_code), []
    for found in _LOADS_CONSTANT.finditer(blanked[::2]):
        place = 2 * found.start() + 1
        high = blanked[place - 2] if place > 1 and blanked[place - 3] == opcode.EXTENDED_ARG else 0
        constants.append(code.co_consts[high << 8 | blanked[place]])
        blanked[place] = 0
    while blanked[2] == opcode.opmap["NOP"]:
        del blanked[2:4]
    return bytes(blanked), constants


def described_code(code: Any) -> Any:
    if isinstance(code, CodeType):
        return code.co_code, code.co_names, list(map(described_code, code.co_consts))
    return sorted(map(repr, code)) if isinstance(code, frozenset) else code


@functools.cache
def digest(by_bytecode: bool = False) -> bytes:
    """A frozen program has no sources, so there the bytecode stands for them."""
    total = hashlib.sha256(f"{_numba_version()} {llvmlite.__version__}".encode())
    for module in OWN_MODULES:
        spec: Any = importlib.util.find_spec(f"{__package__}.{module}")
        source = None
        if not by_bytecode:
            with contextlib.suppress(OSError, AttributeError):
                source = spec.loader.get_data(spec.origin) if spec.origin.endswith(".py") else None
        total.update(source or repr(described_code(spec.loader.get_code(spec.name))).encode())
    return total.digest()
