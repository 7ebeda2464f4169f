"""parameters.md: "A solve that was stopped goes on from its basis". With default Params, one pivot
at a time cycles for ever in the dual's phase 1 (also bandm, e226, scfxm1)."""

import os

import simplexjit as sj

problem = sj.read(os.environ["SIMPLEXJIT_MODELS"] + "/netlib/boeing2.mps.gz")
whole = sj.solve(problem).iterations
solver = sj.Solver(problem)
for _ in range(10 * whole):
    result = solver.solve(iteration_limit=1, trace=True)
    if result.status is not sj.Status.ITERATION_LIMIT:
        break
else:
    last = [
        solver.solve(iteration_limit=1, trace=True).trace[["phase", "entering", "leaving"]].tolist()
        for _ in range(4)
    ]
    raise SystemExit(
        f"{whole} pivots in one go; unfinished after {10 * whole} single steps: {last}"
    )
