"""How the machine code of one kernel finds the address of another."""

import ctypes

import llvmlite.binding as llvm

from .functions import Kernel

ON_DEMAND = ctypes.c_void_p()


def publish_slot(kernel: Kernel) -> str:
    """Return the symbol under which machine code finds the kernel's slot."""
    llvm.add_symbol(kernel.name, ctypes.addressof(kernel.slot))
    return kernel.name


def publish_on_demand() -> str:
    """The same for the function that fills an empty slot."""
    llvm.add_symbol(f"{__name__}.on_demand", ctypes.addressof(ON_DEMAND))
    return f"{__name__}.on_demand"
