"""Which stage suits an LP. Each test compares what a pivot costs with and without the stage."""

from ...core.lp import Model
from ...pipeline.job import Job
from ...structure.shape import Shape, measure_shape
from ..plan import Plan
from .dualised import DualisedStage
from .leontief import LeontiefStage
from .network import NetworkStage
from .sifted import SiftedStage
from .split import SplitStage
from .stage import Host, Stage, Wishes

SMALLEST = 5000  # entries; a smaller LP is solved in about the time that a stage takes to set up
DUAL_SHARE = 0.5  # of the rows: the dual must have at most so many, to pay for being built
SIFTING_RATIO = 10  # columns for each row; from here on the pivot row is most of a pivot
ATTRACTED_SHARE = 0.25  # of the columns; more of them are better moved by the dual's long steps
BLOCK_ROWS = 1000  # fewer rows fit the cache, and gain nothing by being solved apart
BLOCK_SHARE = 0.8  # of the LP: with a larger block, too little is split off
DENSE_SHARE = 0.25


def may_use_stages(job: Job, model: Model, plan: Plan, resumes: bool) -> bool:
    """A warm start needs few pivots, unless it resumes a stage."""
    if True in plan.wishes.values():
        return True
    if model.num_rows * model.num_cols < SMALLEST or (job.has_basis and not resumes):
        return False
    return model.columns.start[model.num_cols] >= SMALLEST


def shape_of(host: Host, model: Model) -> Shape:
    host.link([measure_shape])
    shape = Shape()
    measure_shape(model, shape)
    return shape


def _suits_dualising(shape: Shape) -> bool:
    return shape.num_dual_rows <= DUAL_SHARE * shape.num_rows


def _is_wide(shape: Shape) -> bool:
    return shape.num_cols >= SIFTING_RATIO * shape.num_rows


def suits_long_steps(shape: Shape) -> bool:
    return _is_wide(shape) and shape.num_attracted > ATTRACTED_SHARE * shape.num_cols


def _suits_sifting(shape: Shape) -> bool:
    """Its rounds are primal, and the primal stalls on sparse equations."""
    may_stall = 2 * shape.num_equations > shape.num_rows and not is_dense(shape)
    return _is_wide(shape) and not may_stall and not suits_long_steps(shape)


def is_dense(shape: Shape) -> bool:
    """Presolve finds little in long lines, and takes as long as many pivots to see that."""
    num_long = shape.num_cols - shape.num_singletons
    return shape.num_entries - shape.num_singletons >= DENSE_SHARE * shape.num_rows * num_long


def has_embedded_network(shape: Shape) -> bool:
    return shape.num_arcs > 0 and shape.num_rows >= BLOCK_ROWS


def network_stage(host: Host, model: Model, shape: Shape, wishes: Wishes) -> NetworkStage | None:
    must = wishes.get("network")
    if must or (must is not None and shape.longest_column <= 2 and not any(wishes.values())):
        return NetworkStage(host, model, wishes)
    return None


def choose_stage(host: Host, model: Model, shape: Shape, wishes: Wishes) -> Stage | None:
    """The stages that are asked for come first, and nest in this order."""
    if wishes.get("blocks"):
        return SplitStage(host, model, wishes, 1)
    if wishes.get("dualise"):
        return DualisedStage(host, model, wishes)
    if not wishes.get("network") and wishes.get("sifting"):
        return SiftedStage(host, model, wishes)
    if shape.num_entries < SMALLEST and not wishes.get("network"):
        return None
    network = network_stage(host, model, shape, wishes)
    if network is not None and (wishes["network"] or not network.graph.obstacle):
        return network
    if "blocks" in wishes and shape.num_rows >= BLOCK_ROWS:
        split = SplitStage(host, model, wishes, SMALLEST // 2)
        if split.blocks.largest_share <= BLOCK_SHARE:
            return split
    if "dualise" in wishes and _suits_dualising(shape):
        return DualisedStage(host, model, wishes)
    if "leontief" in wishes and shape.num_cols >= shape.num_rows:
        leontief = LeontiefStage(host, model, wishes)
        if leontief.suppliers.is_leontief:
            return leontief
    if "sifting" in wishes and _suits_sifting(shape):
        return SiftedStage(host, model, wishes)
    return None
