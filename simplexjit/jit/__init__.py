"""How kernels are declared, compiled by Numba, cached and called.

Each `@kernel` is compiled alone, for the one signature that its annotations give, and reaches
other kernels through a table of addresses. So LLVM optimises each kernel once, an edit recompiles
only what it touches, and a full cache is loaded without importing Numba.

Kernels keep their data in `Struct`s and `Span`s that live in an `Arena`. Neither is reference
counted, and indexing a span is one machine load.
"""

from .arena import Arena, OwnedArena, flags, floats, ints, new, words
from .calls import invariant, kernel
from .functions import Kernel, inline
from .layout import Flags, Floats, Ints, Struct, Words

__all__ = [
    "Arena",
    "Flags",
    "Floats",
    "Ints",
    "Kernel",
    "OwnedArena",
    "Struct",
    "Words",
    "flags",
    "floats",
    "inline",
    "ints",
    "invariant",
    "kernel",
    "new",
    "words",
]
