"""The solvers that are timed. Each loads a model untimed, and returns a function that solves it.

That function returns the status, the objective, the pivots and the seconds of the solve alone.
"""

import time

import numpy as np

import simplexjit as sj


def timed(call):
    start = time.perf_counter()
    value = call()
    return value, time.perf_counter() - start


def best_times(calls, repeats=5):
    """Make the calls in turn, again and again. Return the value and the best time of each."""
    rounds = [[timed(call) for call in calls] for _ in range(repeats)]
    seconds = np.min([[time for _, time in each] for each in rounds], axis=0)
    return [value for value, _ in rounds[-1]], seconds


def simplexjit(problem, limit, **params):
    result, seconds = timed(lambda: sj.solve(problem, time_limit=limit, **params))
    status = result.status.value if sj.check(problem, result).ok else "unverified"
    return status, result.objective, result.iterations, seconds


def race(problem, limit):
    return simplexjit(problem, limit, method="race")


def load_highs(problem):
    import highspy

    lp, matrix = highspy.HighsLp(), problem.A
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = map(
        np.array, (problem.c, problem.lower, problem.upper)
    )
    lp.row_lower_, lp.row_upper_, lp.offset_ = problem.row_lower, problem.row_upper, problem.offset
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    lp.sense_ = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "solver": "simplex", "threads": 1}.items():
        solver.setOptionValue(option, value)
    solver.passModel(lp)
    return solver


def highs(problem, limit, method="simplex"):
    solver = load_highs(problem)
    if solver.setOptionValue("solver", method).name != "kOk":
        raise RuntimeError(f"this HiGHS has no {method}")
    solver.setOptionValue("time_limit", float(limit))
    _, seconds = timed(solver.run)
    info, status = solver.getInfo(), solver.modelStatusToString(solver.getModelStatus()).lower()
    return status, info.objective_function_value, info.simplex_iteration_count, seconds


def interior_point(problem, limit):
    """HiGHS's, with its crossover."""
    return highs(problem, limit, "ipm")


def hipo(problem, limit):
    """HiGHS's newer one. It needs highspy-extras, of highspy's own version."""
    return highs(problem, limit, "hipo")


def two_threads(problem, limit):
    return simplexjit(problem, limit, threads=2)


def clp(problem, limit):
    from cylp.cy import CyClpSimplex, CyCoinPackedMatrix

    entries, sign = problem.A.tocoo(), -1.0 if problem.maximize else 1.0
    # A zero in the last corner gives the matrix its full shape.
    rows = np.append(entries.row, problem.num_rows - 1).astype(np.int32)
    cols = np.append(entries.col, problem.num_cols - 1).astype(np.int32)
    matrix = CyCoinPackedMatrix(True, rows, cols, np.append(entries.data, 0.0))
    solver = CyClpSimplex()
    solver.logLevel = 0
    largest = np.finfo(float).max
    bounds = problem.lower, problem.upper, problem.row_lower, problem.row_upper
    lower, upper, row_lower, row_upper = (np.clip(bound, -largest, largest) for bound in bounds)
    solver.loadProblem(matrix, lower, upper, sign * problem.c, row_lower, row_upper)
    text, seconds = timed(solver.initialSolve)
    status = {"primal infeasible": "infeasible", "dual infeasible": "unbounded"}.get(text, text)
    return status, sign * solver.objectiveValue + problem.offset, solver.iteration, seconds


def glop(problem, limit):
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("GLOP")
    columns = [
        solver.NumVar(*bounds, "") for bounds in zip(problem.lower, problem.upper, strict=True)
    ]
    rows = [solver.Constraint(*b) for b in zip(problem.row_lower, problem.row_upper, strict=True)]
    entries, objective = problem.A.tocoo(), solver.Objective()
    for row, col, value in zip(entries.row, entries.col, entries.data, strict=True):
        rows[row].SetCoefficient(columns[col], value)
    for column, cost in zip(columns, problem.c, strict=True):
        objective.SetCoefficient(column, cost)
    objective.SetOffset(problem.offset)
    objective.SetOptimizationDirection(problem.maximize)
    solver.SetTimeLimit(int(1000 * limit))
    code, seconds = timed(solver.Solve)
    names = {
        solver.OPTIMAL: "optimal",
        solver.INFEASIBLE: "infeasible",
        solver.UNBOUNDED: "unbounded",
    }
    value = objective.Value() if code == solver.OPTIMAL else np.nan
    return names.get(code, "failed"), value, solver.iterations(), seconds


def glpk_bounds(glp, lower, upper):
    if lower > -np.inf and upper < np.inf:
        return glp.GLP_FX if lower == upper else glp.GLP_DB, lower, upper
    if lower > -np.inf:
        return glp.GLP_LO, lower, 0.0
    return (glp.GLP_UP, 0.0, upper) if upper < np.inf else (glp.GLP_FR, 0.0, 0.0)


def load_glpk(problem):
    import swiglpk as glp

    glp.glp_term_out(glp.GLP_OFF)
    lp, entries = glp.glp_create_prob(), problem.A.tocoo()
    glp.glp_set_obj_dir(lp, glp.GLP_MAX if problem.maximize else glp.GLP_MIN)
    glp.glp_add_rows(lp, problem.num_rows)
    glp.glp_add_cols(lp, problem.num_cols)
    for row, bounds in enumerate(zip(problem.row_lower, problem.row_upper, strict=True), 1):
        glp.glp_set_row_bnds(lp, row, *glpk_bounds(glp, *bounds))
    for col, bounds in enumerate(zip(problem.lower, problem.upper, strict=True), 1):
        glp.glp_set_col_bnds(lp, col, *glpk_bounds(glp, *bounds))
    for col, cost in enumerate([problem.offset, *problem.c]):
        glp.glp_set_obj_coef(lp, col, cost)
    size = entries.nnz + 1
    rows, cols, values = glp.intArray(size), glp.intArray(size), glp.doubleArray(size)
    for k, (row, col, value) in enumerate(
        zip(entries.row, entries.col, entries.data, strict=True), 1
    ):
        rows[k], cols[k], values[k] = int(row) + 1, int(col) + 1, value
    glp.glp_load_matrix(lp, entries.nnz, rows, cols, values)
    return lp


def glpk(problem, limit):
    import swiglpk as glp

    lp, control = load_glpk(problem), glp.glp_smcp()
    glp.glp_init_smcp(control)
    control.presolve, control.tm_lim = glp.GLP_ON, int(1000 * limit)
    code, seconds = timed(lambda: glp.glp_simplex(lp, control))
    status = {glp.GLP_ENOPFS: "infeasible", glp.GLP_ENODFS: "unbounded"}.get(code, "failed")
    if glp.glp_get_status(lp) == glp.GLP_OPT:
        status = "optimal"
    answer = status, glp.glp_get_obj_val(lp), glp.glp_get_it_cnt(lp), seconds
    glp.glp_delete_prob(lp)
    return answer


SOLVERS = {
    "simplexjit": simplexjit, "HiGHS": highs, "IPM": interior_point, "Clp": clp, "Glop": glop,
    "GLPK": glpk, "HiPO": hipo, "race": race, "2-threads": two_threads,
}  # fmt: skip
