"""Solving the independent blocks of an LP one after another."""

import numpy as np

from ...core.lp import Model, Solution, new_solution
from ...core.outcomes import INTERRUPTED, ITERATION_LIMIT, OPTIMAL, TIME_LIMIT
from ...jit import OwnedArena
from ...jit.arena import recycle
from ...structure.blocks import build_block, find_blocks, take_block
from ..gauges import Lens
from .stage import Host, Stage, Start, Wishes

KERNELS = [build_block, take_block]


class SplitStage(Stage):
    name = "blocks"

    def __init__(self, host: Host, model: Model, wishes: Wishes, smallest: int) -> None:
        super().__init__(host, model, wishes)
        host.link([find_blocks])
        self.blocks = find_blocks(self.arena, model, smallest)

    def solve(self, solution: Solution, start: Start) -> int:
        self.host.link(KERNELS)
        blocks, memory = self.blocks, OwnedArena()
        self.host.say(f"Solving {blocks.count} blocks apart")
        outcome, objective = OPTIMAL, self.model.offset
        start = Start.WARM if start is Start.WARM else Start.COLD
        for number in range(blocks.count):
            variables = blocks.variable[blocks.start[number] : blocks.start[number + 1]]
            recycle(memory)
            block = build_block(memory, blocks, variables)
            own = new_solution(memory, len(variables))
            own.status[:] = np.asarray(solution.status)[variables]
            found = self.host.solve_part(block, own, Lens(variables, objective), self.wishes, start)
            objective += take_block(block, own, variables, solution)
            if found in (ITERATION_LIMIT, TIME_LIMIT, INTERRUPTED):
                return found
            outcome = outcome if found == OPTIMAL else found
        return outcome
