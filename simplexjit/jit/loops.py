"""Telling LLVM not to unroll a loop whose length is known only at run time.

Most lines of a sparse matrix have a few entries. Unrolling gives each a second loop, and so a
second branch that the processor cannot predict. Vector code and loops of fixed length stay.
"""

from collections.abc import Iterator
from typing import Any

from llvmlite import ir


def _successors(block: Any) -> list[Any]:
    branch = block.terminator
    if isinstance(branch, ir.SwitchInstr):
        return [branch.default, *(target for _, target in branch.cases)]
    return [target for target in branch.operands if isinstance(target, ir.Block)]


def _back_edges(function: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each branch to a block on the path of a depth-first search, and that block."""
    entry = function.blocks[0]
    seen, path = {entry}, {entry: iter(_successors(entry))}
    while path:
        block = next(reversed(path))
        target = next(path[block], None)
        if target is None:
            del path[block]
        elif target in path:
            yield block.terminator, target
        elif target not in seen:
            seen.add(target)
            path[target] = iter(_successors(target))


def keep_loops_rolled(module: Any) -> Any:
    hint = module.add_metadata(["llvm.loop.unroll.runtime.disable"])
    for function in module.functions:
        loops: dict[Any, Any] = {}
        for branch, header in _back_edges(function) if function.blocks else ():
            if header not in loops:
                loop = loops[header] = ir.MDValue(module, [], str(len(module.metadata)))
                loop.operands = loop, hint  # a loop's node must name itself
            branch.set_metadata("llvm.loop", loops[header])
    return module
