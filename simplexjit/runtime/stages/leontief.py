"""Solving a Leontief system from the basis that value iteration finds."""

from ...core.lp import Model, Solution
from ...structure.leontief import find_suppliers, iterate_values
from ..gauges import Lens
from .stage import Host, Stage, Start, Wishes


class LeontiefStage(Stage):
    name = "leontief"

    def __init__(self, host: Host, model: Model, wishes: Wishes) -> None:
        super().__init__(host, model, wishes)
        host.link([find_suppliers])
        self.suppliers = find_suppliers(self.arena, model)

    def solve(self, solution: Solution, start: Start) -> int:
        if start is not Start.WARM:
            self.host.link([iterate_values])
            self.host.say("Starting from value iteration")
            start = (
                Start.WARM if iterate_values(self.arena, self.suppliers, solution) else Start.COLD
            )
        lens = Lens(range(len(self.model.lower)))
        return self.host.solve_part(self.model, solution, lens, {}, start)
