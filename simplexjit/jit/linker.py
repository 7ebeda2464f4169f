"""Loading kernels into the process, from the cache or by compiling them."""

import contextlib
import functools
import importlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import Any

import llvmlite.binding as llvm

from . import cache, shipped
from .fingerprint import fingerprint, with_callees
from .functions import Kernel
from .toolchain import load_compiler

LONG_COMPILE = 12  # kernels; fewer take a second or two, and need no notice and no helper

# Whatever has a `deadline` for the solve in hand. Loading and compiling do not count against it.
clocks = ContextVar[tuple[Any, ...]]("clocks", default=())

# A fork waits for it, since the child would inherit LLVM in the middle of its work.
lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
    )


@functools.cache
def _engine() -> Any:
    try:
        llvm.check_jit_execution()
    except OSError as error:
        raise PermissionError(
            "simplexjit runs machine code that it loads itself, and this process may not have "
            "executable memory. Allow it, for instance by switching off systemd's "
            "MemoryDenyWriteExecute or SELinux's deny_execmem"
        ) from error
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


@contextlib.contextmanager
def _off_the_clock() -> Iterator[None]:
    start = time.perf_counter_ns()
    yield
    for clock in clocks.get():
        clock.deadline += time.perf_counter_ns() - start


def link(roots: Iterable[Any]) -> None:
    """Make the kernels, and all that they call, ready to run."""
    with _off_the_clock(), lock:
        code = {kernel: _load(kernel) for kernel in with_callees(roots) if not kernel.is_linked}
        if not code:
            return
        engine = _engine()
        if missing := [kernel for kernel, found in code.items() if found is None]:
            code |= compile_kernels(missing)
        for kernel, found in code.items():
            kernel.publish()
            engine.add_object_file(llvm.ObjectFileRef.from_data(found.object_file))
        engine.finalize_object()
        for kernel, found in code.items():
            kernel.slot.value = engine.get_function_address(found.symbol)
        for kernel in code:  # only now may another thread call one
            kernel.is_linked = True


def _load(kernel: Kernel) -> Any:
    return shipped.load(kernel) or cache.load(kernel.name, fingerprint(kernel))


def _announce(count: int) -> None:
    notice = f"compiling the solver: {count} kernels that are needed now"
    if cache.writable_folder() is None:
        notice += "; set NUMBA_CACHE_DIR to a writable folder to keep them for later runs"
    else:
        notice += ", and are kept for later runs (`simplexjit compile` does all at once)"
    if sys.stderr is not None:
        print(f"simplexjit: {notice}", file=sys.stderr, flush=True)


def compile_kernels(missing: list[Kernel]) -> dict[Kernel, cache.MachineCode]:
    is_long = len(missing) >= LONG_COMPILE
    if is_long:
        _announce(len(missing))
    with _helper(missing[::-1]) if is_long else contextlib.nullcontext():
        code = {kernel: _load_or_compile(kernel) for kernel in missing}
    cache.prune()
    return code


def _load_or_compile(kernel: Kernel) -> cache.MachineCode:
    code = cache.load(kernel.name, fingerprint(kernel))
    if code is None:
        code = cache.MachineCode(*load_compiler().compile_kernel(kernel))
        cache.store(kernel.name, fingerprint(kernel), code)
    return code


@contextlib.contextmanager
def _helper(kernels: list[Kernel]) -> Iterator[None]:
    """Have a second process fill the cache from the other end of the list, if one can help."""
    process = None
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    is_python &= not getattr(sys, "frozen", False)
    if is_python and (os.cpu_count() or 1) > 1 and cache.writable_folder() is not None:
        names = [(kernel.__module__, kernel.name) for kernel in kernels]
        script = f"import sys; sys.path = {sys.path!a}; import {__name__} as linker; "
        script += f"linker.help_compile({names!a})"
        # It comes by stdin, since Windows limits a command line to 32,767 characters.
        with contextlib.suppress(OSError), tempfile.TemporaryFile() as file:
            file.write(script.encode())
            file.seek(0)
            quiet = subprocess.DEVNULL
            process = subprocess.Popen(
                [sys.executable, "-"], stdin=file, stdout=quiet, stderr=quiet
            )
    try:
        yield
    finally:
        if process is not None:
            process.kill()
            process.wait()


def help_compile(names: list[tuple[str, str]]) -> None:
    """The helper process: compile these kernels, each of which comes with its module."""
    for module, name in names:
        importlib.import_module(module)
        _load_or_compile(Kernel.by_name[name])
