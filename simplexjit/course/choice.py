"""Which stage suits an LP. Each test compares what a pivot costs with and without the stage."""

from typing import NamedTuple

from ..core.lp import Model
from ..simplex.job import Job
from ..transforms.blocks import BlocksStage
from ..transforms.dualising import DualStage
from ..transforms.leontief import LeontiefStage
from ..transforms.network import NetworkStage
from ..transforms.shape import Shape, measure_shape
from ..transforms.sifting import SiftingStage
from ..transforms.stage import Host, Options, Stage

SMALLEST = 5000  # entries; a smaller LP is solved in about the time that a stage takes to set up
WIDE, LONG_ROW = 4, 50  # columns and entries, for each row
DUAL_SHARE = 0.5  # of the rows: the dual must have at most so many, to pay for being built
SIFTING_RATIO = 10  # columns for each row; from here on the pivot row is most of a pivot
VERY_WIDE = 100  # columns for each row; sifting then pays even if its rounds stall
ATTRACTED_SHARE = 0.25  # of the columns; more of them are better moved by the dual's long steps
BLOCK_ROWS = 1000  # fewer rows fit the cache, and gain nothing by being solved apart
BLOCK_SHARE = 0.8  # of the LP: with a larger block, too little is split off
DENSE_SHARE = 0.25


class Choice(NamedTuple):
    stage: Stage | None
    reason: str = ""  # for the log


def may_use_stages(model: Model, options: Options, needs_few_pivots: bool) -> bool:
    if True in options.values():
        return True
    return bool(options) and not needs_few_pivots and model.size[2] >= SMALLEST


def has_long_rows(model: Model) -> bool:
    """Pivot rows are then so dear that the extra solve of exact steepest edge hardly counts."""
    rows, cols, entries = model.size
    return cols >= WIDE * rows and entries >= LONG_ROW * rows


def shape_of(model: Model) -> Shape:
    shape = Shape()
    measure_shape(model, shape)
    return shape


def _is_wide(shape: Shape) -> bool:
    return shape.num_cols >= SIFTING_RATIO * shape.num_rows


def suits_long_steps(shape: Shape) -> bool:
    return _is_wide(shape) and shape.num_attracted > ATTRACTED_SHARE * shape.num_cols


def _suits_sifting(shape: Shape) -> bool:
    """Sifting's rounds use the primal simplex, which stalls on sparse equations."""
    may_stall = 2 * shape.num_equations > shape.num_rows and not is_dense(shape)
    may_stall &= shape.num_cols < VERY_WIDE * shape.num_rows
    return _is_wide(shape) and not may_stall and not suits_long_steps(shape)


def is_dense(shape: Shape) -> bool:
    """A dense LP skips presolve, which would take the time of many pivots and find little."""
    num_long = shape.num_cols - shape.num_singletons
    return shape.num_entries - shape.num_singletons >= DENSE_SHARE * shape.num_rows * num_long


def has_embedded_network(shape: Shape) -> bool:
    return shape.num_arcs > 0 and shape.num_rows >= BLOCK_ROWS


def network_stage(host: Host, job: Job, shape: Shape, options: Options) -> NetworkStage | None:
    must = options.get("network")
    if must or (must is not None and shape.longest_column <= 2 and not any(options.values())):
        return NetworkStage(host, job, options)
    return None


def network_choice(stage: NetworkStage) -> Choice:
    size = f"{stage.model.num_rows} nodes and {stage.model.num_cols} arcs"
    return Choice(stage, f"Solving a network of {size}: no column has more than a +1 and a -1")


def choose_stage(host: Host, job: Job, shape: Shape, options: Options) -> Choice:
    """The stages that are asked for come first, and nest in this order."""
    if options.get("blocks"):
        return Choice(BlocksStage(host, job, options, 1), "Solving blocks apart, as asked")
    if options.get("dualise"):
        return Choice(DualStage(host, job, options), "Solving the dual, as asked")
    if not options.get("network") and options.get("sifting"):
        return Choice(SiftingStage(host, job, options), "Sifting, as asked")
    if shape.num_entries < SMALLEST and not options.get("network"):
        return Choice(None)
    rows, cols, network = shape.num_rows, shape.num_cols, network_stage(host, job, shape, options)
    if network is not None and (options["network"] or not network.graph.obstacle):
        return network_choice(network)
    if "blocks" in options and rows >= BLOCK_ROWS:
        stage = BlocksStage(host, job, options, SMALLEST // 2)
        if (share := stage.blocks.largest_share) <= BLOCK_SHARE:
            reason = f"the largest is {share:.0%} of the LP"
            return Choice(stage, f"Solving {stage.blocks.count} blocks apart: {reason}")
    if "dualise" in options and shape.num_dual_rows <= DUAL_SHARE * rows:
        reason = f"Solving the dual: it has {shape.num_dual_rows} rows for {rows}"
        return Choice(DualStage(host, job, options), reason)
    if "leontief" in options and cols >= rows and shape.num_boxed == 0:
        leontief = LeontiefStage(host, job, options)
        if leontief.suppliers.is_leontief:
            return Choice(leontief, "Starting from value iteration: each column supplies one row")
    if "sifting" in options and _suits_sifting(shape):
        reason = f"Sifting: there are {cols} columns for {rows} rows"
        return Choice(SiftingStage(host, job, options), reason)
    return Choice(None, "No stage: none suits the shape of the LP")
