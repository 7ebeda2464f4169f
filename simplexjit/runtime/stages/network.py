"""Solving an LP as a network."""

from collections.abc import Callable

import numpy as np

from ...core.lp import Model, Solution
from ...network.flow import (
    Flow,
    artificial_flow,
    current_cost,
    load_tree,
    new_flow,
    write_solution,
)
from ...network.graph import GAINFUL_CYCLE, LONG_COLUMN, find_graph
from ...network.simplex import run_network
from .stage import Host, Stage, Start, Wishes

KERNELS = [new_flow, load_tree, run_network, write_solution, current_cost, artificial_flow]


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

    def __init__(self, host: Host, model: Model, wishes: Wishes) -> None:
        super().__init__(host, model, wishes)
        host.link([find_graph])
        self.graph = find_graph(self.arena, model)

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

    def solve(self, solution: Solution, start: Start) -> int:
        self.host.link(KERNELS)
        job, model = self.host.job, self.model
        self.host.say(f"Solving a network of {model.num_rows} nodes and {model.num_cols} arcs")
        flow, settings = new_flow(self.arena, self.graph, solution, job.counters), job.settings
        is_warm = start is Start.WARM
        load_tree(flow, settings.primal_tol if is_warm else 0.0, not is_warm)
        outcome = self.host.run_loop(FlowGauge(flow), lambda: run_network(flow, settings))
        write_solution(flow)
        return outcome
