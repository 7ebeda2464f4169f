"""Solving an LP as a network."""

import functools
from collections.abc import Callable

import numpy as np

from ..core.lp import new_solution
from ..core.outcomes import HANDED_OVER, PAUSED, UNBOUNDED
from ..core.statuses import BASIC
from ..network.flow import Flow, artificial_flow, current_cost, load_tree, new_flow, write_solution
from ..network.graph import GAINFUL_CYCLE, LONG_COLUMN, find_graph
from ..network.simplex import run_network
from ..simplex.job import Job
from ..simplex.loop import Loop, Steps
from .stage import Host, Options, Stage, Start

WORK_PER_ARC = 400  # with no feasible flow after so much work, the capacities are tight


class FlowGauge:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow

    def activity(self) -> tuple[str, int]:
        return "network", 1 if self.flow.num_artificial else 2

    def read(self) -> tuple[float, float, int]:
        model, tree = self.flow.graph.model, self.flow.tree
        arcs = np.asarray(tree.arc)[:-1]
        num_fixed = np.count_nonzero(np.asarray(model.lower)[arcs] == np.asarray(model.upper)[arcs])
        return current_cost(self.flow), artificial_flow(self.flow), int(num_fixed)

    def last_pivot(self) -> tuple[int, int, float]:
        return self.flow.entering, self.flow.leaving, self.flow.step


class NetworkStage(Stage):
    name = "network"

    def __init__(self, host: Host, job: Job, options: Options) -> None:
        super().__init__(host, job, options)
        self.graph = find_graph(self.arena, self.model)
        self.flow: Flow | None = None

    def obstacle(self, label: Callable[[int], str]) -> str:
        graph, start = self.graph, self.model.columns.start
        culprit = label(graph.culprit)
        if graph.obstacle == LONG_COLUMN:
            length = start[graph.culprit + 1] - start[graph.culprit]
            return f"{culprit} has {length} entries, and an arc has at most two"
        if graph.obstacle == GAINFUL_CYCLE:
            return (
                f"{culprit} closes a cycle whose columns no signs and scaling of the rows "
                "can turn into pairs of +1 and -1"
            )
        return f"{culprit} would have to be scaled by more than 1e30"

    def solve(self, start: Start) -> Steps:
        job, is_warm = self.job, start is Start.WARM
        own = new_solution(self.arena, len(self.model.lower))
        own.status[:] = job.solution.status
        flow = new_flow(self.arena, self.graph, own, job.counters)
        load_tree(flow, job.settings.primal_tol if is_warm else 0.0, not is_warm)
        self.flow = flow
        loop = Loop(functools.partial(run_network, flow, job.settings), FlowGauge(flow))
        outcome = PAUSED
        if self.is_optional and not is_warm:
            budget = WORK_PER_ARC * len(own.status)
            outcome = yield loop._replace(until_work=job.counters.work + budget)
            if outcome == PAUSED and artificial_flow(flow) > job.settings.primal_tol:
                self.host.say("Handing over to the dual simplex: the capacities are tight")
                return HANDED_OVER
        if outcome == PAUSED:
            outcome = yield loop
        if outcome == UNBOUNDED:
            self.pass_on_ray(flow.entering, 1.0)
        write_solution(flow)
        self.map_back()
        return outcome

    def map_back(self) -> None:
        """An artificial arc in the tree stands for the arc beside it."""
        if self.flow is not None:
            own, solution = self.flow.solution, self.job.solution
            status = np.array(own.status)
            status[np.asarray(self.flow.tree.arc)[:-1]] = BASIC
            solution.value[:], solution.reduced_cost[:] = own.value, own.reduced_cost
            solution.status[:] = status
        self.job.has_state = False
