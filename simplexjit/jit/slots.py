"""How the machine code of one kernel finds the address of another."""

import ctypes

import llvmlite.binding as llvm

from .functions import Kernel


def publish_slot(kernel: Kernel) -> str:
    """Return the symbol under which machine code finds the kernel's slot."""
    llvm.add_symbol(kernel.name, ctypes.addressof(kernel.slot))
    return kernel.name
