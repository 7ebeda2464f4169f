"""A replacement for `scipy.optimize.linprog`."""

import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from ..batch.items import open_packed
from ..core.outcomes import OPTIMAL
from ..course.driver import set_basis
from ..course.engine import borrow
from ..course.messages import MEANINGS
from ..inputs.arrays import note_precision
from ..params import Params, override
from ..result import Basis, Result, Status, joined_statuses
from ..solver import Solver
from ..solving import solve
from .linprog_inputs import Inputs, inputs_of
from .linprog_options import LEGACY_METHODS, checked_method, params_of

CODES = {
    Status.OPTIMAL: 0,
    Status.ITERATION_LIMIT: 1,
    Status.TIME_LIMIT: 1,
    Status.OBJECTIVE_LIMIT: 1,
    Status.INFEASIBLE: 2,
    Status.UNBOUNDED: 3,
}
PARTS = ("ineqlin", "eqlin", "lower", "upper")
LARGEST_DIRECT = 1_000_000  # entries of a dense matrix that a kernel loads, zeros included


def _solve_dense(inputs: Inputs, params: Params, basis: Basis | None) -> Result:
    """The arrays go straight to a kernel, which checks them as it loads them."""
    m, n, rhs = len(inputs.rhs), len(inputs.c), inputs.rhs
    parts = inputs.c, inputs.lower, inputs.upper, inputs.row_lower, rhs, *inputs.matrices
    data = np.concatenate(parts, None)
    with borrow() as engine:
        if not (open_packed(engine.course, data, m, n, False) and math.isfinite(sum(rhs.tolist()))):
            inputs.refuse_non_finite()
        model = engine.model = engine.course.model
        model.size = m, n, int(np.count_nonzero(data[3 * n + 2 * m :]))  # quicker than reading it
        note_precision(model, inputs.singles)
        if basis is not None:
            set_basis(engine.course, joined_statuses(basis, m, n))
        return engine.solve(params)


def _solve(inputs: Inputs, params: Params, basis: Basis | None) -> Result:
    A_ub, A_eq = inputs.matrices
    is_dense = type(A_ub) is np.ndarray and type(A_eq) is np.ndarray
    if is_dense and A_ub.size + A_eq.size <= LARGEST_DIRECT and params.method != "race":
        return _solve_dense(inputs, params, basis)
    return solve(inputs.problem(), params, basis=basis)


def _answer(inputs: Inputs, result: Result, has_point: bool) -> OptimizeResult:
    code, count = CODES.get(result.status, 4), inputs.num_inequalities
    answer = OptimizeResult(
        x=None,
        fun=None,
        slack=None,
        con=None,
        success=code == 0,
        status=code,
        message=result.message.replace(
            MEANINGS[OPTIMAL][2], "Optimization terminated successfully."
        ),
        nit=result.iterations - result.stats.proof_iterations,
        crossover_nit=0,
        basis=result.basis,
    )
    if not has_point or result.basis is None:
        answer.update({part: OptimizeResult(residual=None, marginals=None) for part in PARTS})
        return answer
    x, gaps, duals = result.x, inputs.rhs - result.row_activity, result.row_duals
    reduced_costs, status = result.reduced_costs, result.basis.cols
    at_upper = (status == Basis.AT_UPPER) | ((status == Basis.FIXED) & (reduced_costs < 0))
    upper_marginals = np.where(at_upper, reduced_costs, 0.0)
    answer.update(
        x=x,
        fun=result.objective,
        slack=gaps[:count],
        con=gaps[count:],
        ineqlin=OptimizeResult(residual=gaps[:count], marginals=duals[:count]),
        eqlin=OptimizeResult(residual=gaps[count:], marginals=duals[count:]),
        lower=OptimizeResult(residual=x - inputs.lower, marginals=reduced_costs - upper_marginals),
        upper=OptimizeResult(residual=inputs.upper - x, marginals=upper_marginals),
        mip_node_count=0,
        mip_dual_bound=0.0,
        mip_gap=0.0,
    )
    return answer


def _solve_stepwise(
    inputs: Inputs, params: Params, basis: Basis | None, callback: Callable[[Any], object]
) -> Result:
    """Show the callback of SciPy's older methods the point after each pivot."""
    solver, done = Solver(inputs.problem(), params, basis=basis, presolve=False), 0
    limit = np.inf if params.iteration_limit is None else params.iteration_limit
    while True:
        result = solver.solve(iteration_limit=int(min(1, limit - done)))
        result.iterations = done = done + result.iterations
        is_last = result.status is not Status.ITERATION_LIMIT or done >= limit
        step = _answer(inputs, result, has_point=True)
        step.update(phase=1 if result.stats.phase_one_iterations else 2, complete=is_last)
        callback(step if is_last else OptimizeResult(step, status=0, message=""))
        if is_last:
            return result


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Callable[[Any], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> OptimizeResult:
    """Minimise `c @ x` subject to `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and `bounds`.

    The arguments and the result are those of `scipy.optimize.linprog`. All of SciPy's method names
    run this solver, and `options` also takes the fields of `Params`. The result has a `basis`, from
    which `options={"basis": ...}` starts a later solve. Without one, `x0` chooses the start.

    >>> answer = linprog([-1, -2], A_ub=[[1, 1]], b_ub=[4], bounds=(0, 3))
    >>> answer.fun, answer.x, answer.ineqlin.marginals
    (-7.0, array([1., 3.]), array([-1.]))
    """
    method = checked_method(method)
    inputs, params = inputs_of(c, A_ub, b_ub, A_eq, b_eq, bounds), params_of(method, options)
    is_integer = integrality is not None and bool(np.any(integrality))
    if is_integer and method in ("highs-ds", "highs-ipm", *LEGACY_METHODS):
        message = "Only SciPy's `method='highs'` supports integer constraints."
        warnings.warn(f"{message} Ignoring `integrality`.", OptimizeWarning, stacklevel=2)
        is_integer = False
    basis = options.get("basis") if options else None
    if x0 is not None:
        from .linprog_start import basis_at

        suggested = basis_at(inputs.problem(), x0)
        basis = suggested if basis is None else basis
    if callback is None and is_integer:
        result = solve(inputs.problem().replace(integrality=integrality), params, basis=basis)
    elif callback is None:
        result = _solve(inputs, params, basis)
    elif method in LEGACY_METHODS:
        stepwise = override(params, {"method": "primal"}) if params.method == "auto" else params
        result = _solve_stepwise(inputs, stepwise, basis, callback)
    else:
        raise NotImplementedError(f"method {method!r} has no callback; simplexjit.solve has one")
    return _answer(inputs, result, has_point=result.status is Status.OPTIMAL)
