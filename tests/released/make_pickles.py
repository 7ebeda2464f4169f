"""How rules.pickle, cobra.pickle and analysis.pickle were made, with commit 29019ea.

Run it only with that commit on the path: the files stand for what its users stored.
"""

import pickle
import runpy
from pathlib import Path

import cobra

import simplexjit as sj
from simplexjit import glpk
from simplexjit.interfaces import optlang

HERE = Path(__file__).parent


def example(file, name):
    return runpy.run_path(str(HERE / "examples" / f"{file}.py"))[name]


@sj.pricing.primal_rule
def first_entering(view):
    return view.candidates[0]


@sj.pricing.dual_rule(shortlist=True, boundscheck=False)
class Counting:
    calls: int = 0
    chosen = sj.pricing.per_row(int)

    def select(self, view):
        self.calls += 1
        return view.candidates[len(view.candidates) - 1]

    def update(self, view):
        self.chosen[view.position] += 1


def rules(problem):
    found = {
        "pricing": [
            example("partial_pricing", "PartialPricing")(window=2),
            example("greatest_improvement", "GreatestImprovement"),
            first_entering | Counting,
        ],
        "ratio_test": [example("ratio_test", "fixed_first")],
        "crash": [example("crash", "SingletonColumns")],
    }
    solver = sj.Solver(problem, pricing=found["pricing"][0], presolve=False)
    return {"rules": found, "result": solver.solve(trace=True), "solver": solver}


def metabolism():
    """Ten units of sugar give 18 of growth: eight by the efficient route, two by the other."""
    model, sugar, precursor = cobra.Model("toy"), cobra.Metabolite("s"), cobra.Metabolite("p")
    model.solver = optlang
    for name, upper, metabolites in (
        ("uptake", 10, {sugar: 1}),
        ("efficient", 8, {sugar: -1, precursor: 2}),
        ("wasteful", 1000, {sugar: -1, precursor: 1}),
        ("growth", 1000, {precursor: -1}),
    ):
        reaction = cobra.Reaction(name, upper_bound=upper)
        reaction.add_metabolites(metabolites)
        model.add_reactions([reaction])
    model.objective = "growth"
    model.optimize()
    return model


def analysis(problem):
    result, seen, lp = sj.solve(problem), [], glpk.glp_create_prob()
    sj.solve(problem, callback=seen.append)
    glpk.glp_read_lp(lp, None, HERE / "model.lp")
    glpk.glp_simplex(lp, None)
    return {
        "report": sj.check(problem, result),
        "ranging": sj.ranging(problem, result),
        "conflict": sj.conflict(problem.replace(lower=4, upper=9)),
        "comparison": sj.compare([problem], {"dual": {"method": "dual"}}),
        "progress": seen[0],
        "glpk": lp,
    }


if __name__ == "__main__":
    stored = sj.read(HERE / "model.mps")
    made = {"rules": rules(stored), "cobra": metabolism(), "analysis": analysis(stored)}
    for file, content in made.items():
        (HERE / f"{file}.pickle").write_bytes(pickle.dumps(content))
