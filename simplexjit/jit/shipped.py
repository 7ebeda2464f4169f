"""The machine code that a built wheel carries, in a module that the build writes."""

import base64
import functools
import marshal
import platform
import sys
import zlib
from pathlib import Path
from typing import Any

from . import toolchain
from .cache import MachineCode
from .fingerprint import fingerprint
from .functions import Kernel

# The processor that a wheel is built for: on x86-64 the level v3, of 2013.
X86_FEATURES = (
    "+avx,+avx2,+bmi,+bmi2,+cmov,+cx16,+cx8,+f16c,+fma,+fxsr,+lzcnt,+mmx,+movbe,+popcnt,+sahf,"
    "+sse,+sse2,+sse3,+sse4.1,+sse4.2,+ssse3,+xsave"
)


def common_processor() -> dict[str, str]:
    """Return it as Numba's environment variables."""
    if platform.machine().lower() in ("x86_64", "amd64"):
        return {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": X86_FEATURES}
    return {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}


def _platform() -> str:
    return f"{sys.implementation.cache_tag} {toolchain.triple()}"


def write(code: dict[Kernel, MachineCode], path: Path) -> None:
    kernels = {kernel.name: (fingerprint(kernel), *found) for kernel, found in code.items()}
    facts = {
        "PLATFORM": _platform(),
        "FEATURES": toolchain.target_processor()[1],
        "TOOLCHAINS": (toolchain.digest(), toolchain.digest(by_bytecode=True)),
        "KERNELS": base64.b64encode(zlib.compress(marshal.dumps(kernels), 9)),
    }
    path.write_text("".join(f"{name} = {value!r}\n" for name, value in facts.items()))


@functools.cache
def _kernels() -> dict[str, Any]:
    """Return none unless they fit this process."""
    try:
        from . import _machine_code as built  # type: ignore[attr-defined, unused-ignore]

        needed = set(built.FEATURES.split(","))
        present = toolchain.host_features().split(",")
        fits = _platform() == built.PLATFORM and needed <= {"", *present}
        if fits and not toolchain.code_settings() and toolchain.digest() in built.TOOLCHAINS:
            return marshal.loads(zlib.decompress(base64.b64decode(built.KERNELS)))
    except (ImportError, SyntaxError, ValueError, zlib.error):
        pass
    return {}


def load(kernel: Kernel) -> MachineCode | None:
    found = _kernels().get(kernel.name)
    return MachineCode(*found[1:]) if found and found[0] == fingerprint(kernel) else None
