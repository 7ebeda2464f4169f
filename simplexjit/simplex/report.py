"""Reading a solution, a certificate or the progress out of the state, in the model's units."""

from ..core.lp import INFINITY, Model, Solution
from ..core.objective import current_objective
from ..core.settings import DUAL, PRIMAL
from ..core.state import State
from ..core.statuses import AT_UPPER, BASIC, nonbasic_status, nonbasic_value
from ..jit import Struct, inline, kernel
from ..linalg.solve import btran, ftran, load_position
from ..linalg.sparse import TINY, add_line, dot
from .dual import bound_excess
from .primal_phases import primal_infeasibility
from .values import load_residuals


class Measures(Struct):
    objective: float
    infeasibility: float  # scaled: dual in the dual's phase 1, else primal
    num_fixed_basic: int


@kernel
def copy_duals(state: State, solution: Solution, first: int) -> None:
    """Unscale the reduced costs from this variable on. Those of the rows are their duals."""
    for k in range(first, state.num_variables):
        solution.reduced_cost[k] = state.reduced_cost[k] / (state.scale[k] * state.cost_scale)


@kernel
def copy_solution(state: State, solution: Solution) -> None:
    """Unscale the basic solution. The state must hold the true costs and bounds."""
    solution.status[:] = state.status
    for k in range(state.num_variables):
        solution.value[k] = state.value[k] * state.scale[k]
    copy_duals(state, solution, 0)
    for position in range(state.num_rows):
        k, value = state.basic[position], state.basic_value[position]
        solution.value[k] = 0.0 if abs(value) <= TINY else value * state.scale[k]


@kernel
def solve_for_values(state: State, model: Model, solution: Solution) -> None:
    """x_B = -B⁻¹ N x_N, with x_N at the model's bounds."""
    residual, result, value = state.by_row, state.vector, solution.value
    for k in range(state.num_variables):
        value[k], solution.status[k] = 0.0, state.status[k]
        if state.status[k] != BASIC:
            lower, upper = model.lower[k], model.upper[k]
            solution.status[k] = nonbasic_status(lower, upper, state.status[k] == AT_UPPER)
            value[k] = nonbasic_value(solution.status[k], lower, upper)
        if value[k] != 0.0:
            add_line(state.columns, k, value[k] / state.scale[k], residual)
    load_residuals(state)
    ftran(state.factor, state.dense_history, False, result)
    for entry in range(result.count):
        k = state.basic[result.index[entry]]
        value[k] = -result.value[entry] * state.scale[k]


@kernel
def solve_for_duals(state: State, model: Model, solution: Solution) -> None:
    """y = B⁻ᵀ c_B and d = c - Aᵀ y, with the model's costs."""
    n, result, duals = state.num_cols, state.vector, solution.reduced_cost[state.num_cols :]
    for position in range(state.num_rows):
        k = state.basic[position]
        if k < n and model.cost[k] != 0.0:
            load_position(state.factor, position, model.cost[k] * state.scale[k] * state.cost_scale)
    btran(state.factor, state.dense_history, False, result)
    duals[:] = 0.0
    for entry in range(result.count):
        row = result.index[entry]
        duals[row] = result.value[entry] / (state.scale[n + row] * state.cost_scale)
    for column in range(n):
        solution.reduced_cost[column] = model.cost[column] - dot(model.columns, column, duals)
    for k in state.basic:
        solution.reduced_cost[k] = 0.0


@kernel
def copy_basic_solution(state: State, model: Model, solution: Solution) -> None:
    """Solve the basis for the model, whatever phase or perturbation the loops are in.

    It only borrows the factors, so the loops go on as if it had not been called.
    """
    solve_work = state.factor.solve_work
    solve_for_values(state, model, solution)
    solve_for_duals(state, model, solution)
    state.factor.solve_work = solve_work


@kernel
def copy_farkas(state: State, solution: Solution) -> None:
    """The proof is the violated row of B⁻¹ (dual), or the duals of phase 1 (primal)."""
    farkas, scale = solution.certificate[state.num_cols :], state.scale[state.num_cols :]
    farkas[:] = 0.0
    if state.method == PRIMAL:
        for row in range(state.num_rows):
            k = state.num_cols + row
            farkas[row] = (state.reduced_cost[k] - state.cost[k]) / scale[row]
    else:
        side = 1.0 if bound_excess(state, state.position) > 0.0 else -1.0
        for entry in range(state.inverse_row.count):
            row = state.inverse_row.index[entry]
            farkas[row] = side * state.inverse_row.value[entry] / scale[row]


@kernel
def copy_ray(state: State, solution: Solution) -> None:
    """The ray is the edge along which the entering variable met no bound."""
    ray, column = solution.certificate, state.pivot_column
    ray[:] = 0.0
    side = 1.0 if state.reduced_cost[state.entering] < 0.0 else -1.0
    ray[state.entering] = side * state.scale[state.entering]
    for entry in range(column.count):
        k = state.basic[column.index[entry]]
        ray[k] = -side * column.value[entry] * state.scale[k]


@inline
def true_dual_infeasibility(state: State) -> float:
    """Judge the reduced costs by the true bounds, not by those of phase 1."""
    total = 0.0
    for k in range(state.num_variables):
        reduced_cost = state.reduced_cost[k]
        bound = state.true_upper[k] if reduced_cost < 0.0 else state.true_lower[k]
        if abs(bound) == INFINITY and abs(reduced_cost) > state.dual_tol:
            total += abs(reduced_cost)
    return total


@kernel
def measure_progress(state: State, progress: Measures) -> None:
    if state.method == DUAL and state.phase == 1:
        progress.infeasibility = true_dual_infeasibility(state)
    else:
        progress.infeasibility = primal_infeasibility(state, False)
    progress.objective, progress.num_fixed_basic = current_objective(state), 0
    for k in state.basic:
        progress.num_fixed_basic += state.true_lower[k] == state.true_upper[k]
