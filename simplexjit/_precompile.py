"""Compiling every kernel ahead of time: into the cache, or into the package that is being built."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

from .jit import Kernel, shipped
from .jit.linker import compile_kernels

IMPORTED_ON_USE = (
    "analysis.tableau",
    "barrier.method",
    "barrier.reading",
    "batch.live",
    "teaching.hand",
    "whatif.slopes",
)


def all_kernels() -> list[Kernel]:
    for module in IMPORTED_ON_USE:
        importlib.import_module(f"{__package__}.{module}")
    kernels = list(Kernel.by_name.values())
    return [kernel for kernel in kernels if kernel.name.startswith(f"{__package__}.")]


if __name__ == "__main__":
    if (settings := shipped.common_processor()).items() - os.environ.items():
        # The import of the package has read Numba's settings, so they need a new process.
        sys.exit(subprocess.call([sys.executable, *sys.orig_argv[1:]], env=os.environ | settings))
    shipped.write(compile_kernels(all_kernels()), Path(sys.argv[1]))
