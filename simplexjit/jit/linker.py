"""Loading kernels into the process, from the cache or by compiling them."""

import contextlib
import functools
import importlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from typing import Any

import llvmlite.binding as llvm

from . import cache
from .fingerprint import with_callees
from .functions import Kernel
from .slots import publish_slot

LONG_COMPILE = 12  # kernels; fewer take a second or two, and need no notice and no helper

_lock = threading.RLock()


@functools.cache
def _engine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


def link(roots: Iterable[Any]) -> None:
    """Make the kernels, and all that they call, ready to run."""
    with _lock:
        wanted = [kernel for kernel in with_callees(roots) if not kernel.is_linked]
        if not wanted:
            return
        code = {kernel: found for kernel in wanted if (found := cache.load(kernel))}
        if missing := [kernel for kernel in wanted if kernel not in code]:
            code |= _compile(missing)
        engine = _engine()
        for kernel in wanted:
            publish_slot(kernel)
            engine.add_object_file(llvm.ObjectFileRef.from_data(code[kernel].object_file))
        engine.finalize_object()
        for kernel in wanted:
            kernel.slot.value = engine.get_function_address(code[kernel].symbol)
        for kernel in wanted:
            kernel.is_linked = True


@functools.cache
def _announce() -> None:
    if cache.writable_folder() is None:
        notice = "compiling the solver; set NUMBA_CACHE_DIR to a writable folder to do so only once"
    else:
        notice = "compiling the solver; this happens once, and later runs load it from disk"
    if sys.stderr is not None:
        print(f"simplexjit: {notice}", file=sys.stderr, flush=True)


def _compile(missing: list[Kernel]) -> dict[Kernel, cache.MachineCode]:
    is_long = len(missing) >= LONG_COMPILE
    if is_long:
        _announce()
    with _helper(missing[::-1]) if is_long else contextlib.nullcontext():
        return {kernel: _load_or_compile(kernel) for kernel in missing}


def _load_or_compile(kernel: Kernel) -> cache.MachineCode:
    from .compiler import compile_kernel

    code = cache.load(kernel)
    if code is None:
        code = cache.MachineCode(*compile_kernel(kernel))
        cache.store(kernel, code)
    return code


@contextlib.contextmanager
def _helper(kernels: list[Kernel]) -> Iterator[None]:
    """Have a second process fill the cache from the other end of the list, if one can help."""
    process = None
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    if is_python and (os.cpu_count() or 1) > 1 and cache.writable_folder() is not None:
        script = f"import sys; sys.path = {sys.path!r}; import {__name__} as m; m.help_compile()"
        names = [f"{kernel.__module__}:{kernel.name}" for kernel in kernels]
        quiet = subprocess.DEVNULL
        with contextlib.suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-c", script, *names], stdin=quiet, stdout=quiet, stderr=quiet
            )
    try:
        yield
    finally:
        if process is not None:
            process.kill()
            process.wait()


def help_compile() -> None:
    """The helper process: compile the kernels that are named on the command line."""
    for argument in sys.argv[1:]:
        module, _, name = argument.partition(":")
        importlib.import_module(module)
        _load_or_compile(Kernel.by_name[name])
