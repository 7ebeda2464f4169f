"""Solving an LP by way of its dual."""

from ...core.lp import Solution
from ...core.outcomes import UNBOUNDED
from ...pipeline.start import has_crossed_bounds
from ...structure.dualising import dualise, pass_basis_to_dual, take_solution_from_dual
from ..gauges import Lens
from .stage import Stage, Start

KERNELS = [dualise, pass_basis_to_dual, take_solution_from_dual]


class DualisedStage(Stage):
    name = "dualise"

    def solve(self, solution: Solution, start: Start) -> int:
        self.host.link(KERNELS)
        dual = dualise(self.arena, self.model)
        model = dual.model
        if has_crossed_bounds(model):
            return UNBOUNDED
        self.host.say(f"Solving the dual, of {model.num_rows} rows and {model.num_cols} columns")
        if start is Start.WARM:
            pass_basis_to_dual(dual, solution.status)
        lens = Lens(dual.counterpart, is_dual=True)
        outcome = self.host.solve_part(model, dual.solution, lens, self.wishes, start)
        take_solution_from_dual(dual, solution)
        return outcome
