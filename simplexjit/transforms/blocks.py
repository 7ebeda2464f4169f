"""Independent blocks: parts of an LP that share no row and no column."""

import numpy as np

from ..core.lp import Model, Solution, new_model, new_solution
from ..core.outcomes import OPTIMAL
from ..jit import Arena, Ints, OwnedArena, Struct, ints, kernel, new
from ..jit.arena import recycle, unset_ints
from ..linalg.parts import connected_parts
from ..linalg.sparse import Matrix, copy_line, grouped
from ..simplex.job import Job
from ..simplex.loop import Steps
from .stage import Host, IndexMap, Options, Stage, Start


class Blocks(Struct):
    """Small blocks are bundled, since each solve has its overhead."""

    model: Model
    count: int
    largest_share: float  # of the entries and variables
    bundles: Matrix  # each line has one's variables, in ascending order
    own_row: Ints  # each row's number within its bundle


@kernel
def find_blocks(arena: Arena, model: Model, smallest: int) -> Blocks:
    """A bundle is closed once its entries and variables number `smallest`."""
    blocks, n, start = new(arena, Blocks), model.num_cols, model.columns.start
    first = connected_parts(arena, model.columns, model.num_rows)
    size, bundle = ints(arena, len(first)), unset_ints(arena, len(first))
    for k in range(len(first)):
        size[first[k]] += 1 + (start[k + 1] - start[k] if k < n else 0)
    blocks.model, filled, largest = model, smallest, 0
    for k in range(len(first)):
        if first[k] == k:
            if filled >= smallest:
                blocks.count, filled = blocks.count + 1, 0
            filled += size[k]
            bundle[k], largest = blocks.count - 1, max(largest, filled)
        bundle[k] = bundle[first[k]]
    blocks.largest_share = largest / max(start[n] + len(first), 1)
    blocks.bundles = grouped(arena, bundle, blocks.count)
    blocks.own_row = unset_ints(arena, model.num_rows)
    return blocks


@kernel
def build_block(arena: Arena, blocks: Blocks, variables: Ints) -> Model:
    model, source, num_rows, num_entries = blocks.model, blocks.model.columns, 0, 0
    for k in variables:
        if k < model.num_cols:
            num_entries += source.start[k + 1] - source.start[k]
        else:
            blocks.own_row[k - model.num_cols] = num_rows
            num_rows += 1
    block = new_model(arena, num_rows, len(variables) - num_rows, num_entries)
    for j in range(len(variables)):
        block.lower[j], block.upper[j] = model.lower[variables[j]], model.upper[variables[j]]
        if j < block.num_cols:
            block.cost[j] = model.cost[variables[j]]
            copy_line(source, variables[j], block.columns, j)
    for place in range(num_entries):
        block.columns.index[place] = blocks.own_row[block.columns.index[place]]
    return block


@kernel
def take_block(block: Model, own: Solution, variables: Ints, solution: Solution) -> float:
    """Copy a block's solution into that of the whole, and return its objective."""
    objective = 0.0
    for j in range(len(variables)):
        k = variables[j]
        solution.status[k], solution.value[k] = own.status[j], own.value[j]
        solution.reduced_cost[k] = own.reduced_cost[j]
        if j < block.num_cols:
            objective += block.cost[j] * own.value[j]
    return objective


class BlocksStage(Stage):
    name = "blocks"

    def __init__(self, host: Host, job: Job, options: Options, smallest: int) -> None:
        super().__init__(host, job, options)
        self.blocks = find_blocks(self.arena, self.model, smallest)
        self.objective = self.model.offset  # of the blocks so far

    def solve(self, start: Start) -> Steps:
        start, outcome = Start.WARM if start is Start.WARM else Start.COLD, OPTIMAL
        memory = self.memory = OwnedArena()
        for number in range(self.blocks.count):
            recycle(memory)
            variables = self.blocks.bundles.indices(number)
            block = build_block(memory, self.blocks, variables)
            own = new_solution(memory, len(variables))
            own.status[:] = np.asarray(self.job.solution.status)[np.asarray(variables)]
            self.index_map = IndexMap(variables, self.objective)
            found = yield from self.solve_inner(block, own, self.options, start)
            self.map_back()
            self.inner, outcome = None, outcome if found == OPTIMAL else found
        return outcome

    def take(self, inner: Job) -> None:
        variables, before, _ = self.index_map
        own = take_block(inner.model, inner.solution, variables, self.job.solution)
        self.objective = before + own
