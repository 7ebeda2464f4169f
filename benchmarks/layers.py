"""Inside the modelling layers, beside each one's usual solver.

python benchmarks/layers.py
"""

import pickle

import cobra
import cvxpy as cp
import numpy as np
import pulp
import pyomo.environ as pyo
from cobra import flux_analysis, medium
from peers import best_times, timed
from pyomo.contrib.solver.common.factory import SolverFactory

import simplexjit.interfaces.optlang
import simplexjit.interfaces.pyomo  # noqa: F401
from simplexjit.interfaces import cvxpy as for_cvxpy
from simplexjit.interfaces import pulp as for_pulp

SOURCES, SINKS = range(100), range(200)
rng = np.random.default_rng(0)
COST, DEMAND = rng.uniform(1, 10, (len(SOURCES), len(SINKS))), rng.uniform(1, 2, len(SINKS))
SUPPLY = 1.1 * DEMAND.sum() / len(SOURCES)
COBRA_TASKS = {
    "copy": lambda model: model.copy(),
    "pickle": lambda model: pickle.loads(pickle.dumps(model)),
    "linear MOMA": lambda model: flux_analysis.moma(model, model.optimize(), linear=True),
    "production envelope": lambda model: flux_analysis.production_envelope(model, ["EX_o2_e"]),
    "minimal medium": lambda model: medium.minimal_medium(model, 0.5),
    "flux variability": lambda model: flux_analysis.flux_variability_analysis(
        model, model.reactions[::10], processes=1
    ),
}


def demands():
    rng = np.random.default_rng(1)
    while True:
        yield DEMAND * rng.uniform(0.98, 1.02, len(DEMAND))


def in_pyomo(is_ours):
    m, solver, series = (
        pyo.ConcreteModel(),
        SolverFactory("simplexjit" if is_ours else "highs"),
        demands(),
    )
    m.x, m.need = pyo.Var(SOURCES, SINKS, bounds=(0, None)), pyo.Param(SINKS, mutable=True)
    m.out = pyo.Constraint(SOURCES, rule=lambda m, i: sum(m.x[i, :]) <= SUPPLY)
    m.into = pyo.Constraint(SINKS, rule=lambda m, j: sum(m.x[:, j]) >= m.need[j])
    m.cost = pyo.Objective(expr=sum(float(COST[k]) * m.x[k] for k in m.x))

    def again():
        m.need.store_values(dict(enumerate(next(series).tolist())))
        return solver.solve(m).incumbent_objective

    return again


def in_pulp(is_ours):
    model, series = pulp.LpProblem("transport"), demands()
    solver = for_pulp.SimplexJIT(msg=False, warmStart=True) if is_ours else pulp.HiGHS(msg=False)
    x = np.array([[model.add_variable(f"x{i}_{j}", 0) for j in SINKS] for i in SOURCES])
    model += pulp.lpDot(COST.ravel().tolist(), x.ravel().tolist())
    needs = [pulp.lpSum(x[:, j]) >= 1 for j in SINKS]
    for row in [pulp.lpSum(x[i]) <= SUPPLY for i in SOURCES] + needs:
        model += row

    def again():
        for row, demand in zip(needs, next(series).tolist(), strict=True):
            row.changeRHS(demand)
        model.solve(solver)
        return model.objective.value()

    return again


def in_cvxpy(is_ours):
    x, need, series = cp.Variable(COST.shape, nonneg=True), cp.Parameter(len(SINKS)), demands()
    rows = [cp.sum(x, axis=1) <= SUPPLY, cp.sum(x, axis=0) >= need]
    model = cp.Problem(cp.Minimize(cp.sum(cp.multiply(COST, x))), rows)
    solver = for_cvxpy.SimplexJIT() if is_ours else "HIGHS"

    def again():
        need.value = next(series)
        return model.solve(solver=solver, warm_start=True)

    return again


def report(name, times):
    print(f"{name:22}{times[0]:9.3f} s{times[1]:9.3f} s{times[0] / times[1]:8.2f}", flush=True)


def main():
    print(f"{'':22}{'simplexjit':>11}{'peer':>11}{'ratio':>8}")
    for layer in in_pyomo, in_pulp, in_cvxpy:
        values, times = best_times([layer(True), layer(False)], 4)
        if not np.isclose(*values):
            raise SystemExit(f"the objectives are {values}")
        report(layer.__name__, times)
    theirs = cobra.io.load_model("iJO1366")
    ours = theirs.copy()
    seconds = timed(theirs.copy)[1]
    report(
        "switch, over a copy", (timed(lambda: setattr(ours, "solver", "simplexjit"))[1], seconds)
    )
    for model in ours, theirs:
        model.optimize()
    for name, task in COBRA_TASKS.items():
        report(name, best_times([lambda m=m, task=task: task(m) for m in (ours, theirs)], 2)[1])


if __name__ == "__main__":
    main()
