"""Solving an LP by sifting its columns."""

from ...core.lp import Solution
from ...core.outcomes import RUNNING
from ...jit import OwnedArena
from ...jit.arena import recycle
from ...structure.sifting import build_part, end_round, new_sieve
from ..gauges import Lens
from .stage import Stage, Start

KERNELS = [new_sieve, build_part, end_round]
BATCH_ROWS = 0.4  # columns that join in a round, for each row
BATCH_ROOT = 1.0  # and for the root of their number, which balances a round's pricing and pivots


class SiftedStage(Stage):
    name = "sifting"

    def solve(self, solution: Solution, start: Start) -> int:
        self.host.link(KERNELS)
        model, memory, outcome = self.model, OwnedArena(), RUNNING
        batch = int(max(BATCH_ROWS * model.num_rows, BATCH_ROOT * model.num_cols**0.5, 1))
        batch = max(min(batch, model.num_cols // 4), 1)
        self.host.say(f"Sifting {model.num_cols} columns, {batch} at a time")
        sieve = new_sieve(self.arena, model, solution, batch, start is Start.WARM)
        sieve.tolerance = self.host.job.settings.primal_tol
        start = Start.WARM if start is Start.WARM else Start.COLD
        while outcome == RUNNING:
            recycle(memory)
            build_part(memory, sieve)
            lens = Lens(sieve.variable)
            found = self.host.solve_part(sieve.part, sieve.part_solution, lens, {}, start)
            outcome, start = end_round(sieve, found), Start.WARM
        return outcome
