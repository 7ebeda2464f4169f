"""Independent blocks: parts of an LP that share no row and no column."""

import functools

import numpy as np

from ..core.lp import Model, Solution, new_model, new_solution
from ..core.outcomes import FINISHED, OPTIMAL
from ..jit import Arena, Ints, OwnedArena, Struct, ints, kernel, new
from ..jit.arena import recycle, unset_ints
from ..linalg.parts import connected_parts
from ..linalg.sparse import copy_line
from ..simplex.job import Job
from ..simplex.loop import Steps
from .stage import Host, IndexMap, Options, Stage, Start


class Blocks(Struct):
    """Small blocks are bundled, since each solve has its overhead."""

    model: Model
    count: int
    largest_share: float  # of the entries and variables
    start: Ints  # bundle b has `variable[start[b]:start[b + 1]]`, which is in ascending order
    variable: Ints
    own_row: Ints  # each row's number within its bundle


@kernel
def find_blocks(arena: Arena, model: Model, smallest: int) -> Blocks:
    """A bundle is closed once its entries and variables number `smallest`."""
    blocks, n, start = new(arena, Blocks), model.num_cols, model.columns.start
    first = connected_parts(arena, model.columns, model.num_rows)
    size, bundle = ints(arena, len(first)), unset_ints(arena, len(first))
    for k in range(len(first)):
        size[first[k]] += 1 + (start[k + 1] - start[k] if k < n else 0)
    blocks.model, blocks.start = model, ints(arena, len(first) + 2)
    filled, largest = smallest, 0
    for k in range(len(first)):
        if first[k] == k:
            if filled >= smallest:
                blocks.count, filled = blocks.count + 1, 0
            filled += size[k]
            bundle[k], largest = blocks.count - 1, max(largest, filled)
        blocks.start[bundle[first[k]] + 2] += 1
    blocks.largest_share = largest / max(start[n] + len(first), 1)
    for b in range(blocks.count):
        blocks.start[b + 2] += blocks.start[b + 1]
    blocks.variable, blocks.own_row = size, unset_ints(arena, model.num_rows)
    for k in range(len(first)):
        blocks.variable[blocks.start[bundle[first[k]] + 1]] = k
        blocks.start[bundle[first[k]] + 1] += 1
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
        start = Start.WARM if start is Start.WARM else Start.COLD
        numbers, outcomes = range(self.blocks.count), [OPTIMAL] * self.blocks.count

        def solve_apart(number: int, host: Host) -> Steps:
            memory = OwnedArena()
            variables, block, own = self._build(memory, number)
            job = host.new_job(block, own, start)
            outcomes[number] = yield from host.solve_lp(job, self.options, start)
            take_block(block, own, variables, self.job.solution)
            return FINISHED

        if team := self.host.share_out(functools.partial(solve_apart, k) for k in numbers):
            yield from team
            self.map_back()
        else:
            self.memory = OwnedArena()
            for number in numbers:
                recycle(self.memory)
                variables, block, own = self._build(self.memory, number)
                self.index_map = IndexMap(variables, self.objective)
                outcomes[number] = yield from self.solve_inner(block, own, self.options, start)
                self.map_back()
                self.inner = None
        return next((found for found in reversed(outcomes) if found != OPTIMAL), OPTIMAL)

    def _build(self, memory: OwnedArena, number: int) -> tuple[Ints, Model, Solution]:
        blocks = self.blocks
        variables = blocks.variable[blocks.start[number] : blocks.start[number + 1]]
        block, own = build_block(memory, blocks, variables), new_solution(memory, len(variables))
        own.status[:] = np.asarray(self.job.solution.status)[variables]
        return variables, block, own

    def take(self, inner: Job) -> None:
        variables, before, _ = self.index_map
        own = take_block(inner.model, inner.solution, variables, self.job.solution)
        self.objective = before + own
