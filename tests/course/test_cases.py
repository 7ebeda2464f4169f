"""Small inputs of the kinds that trip solvers, each with its right answer."""

import json
import warnings

import numpy as np
import pytest
import scipy.sparse
from support import CASES

import simplexjit as sj

INDEX = json.loads((CASES / "index.json").read_text())
WARNINGS = {
    "negative-up-bound.mps": "negative upper bound",
    "bound-on-unused-column.mps": "only in BOUNDS",
}


def answer(path, presolve):
    if path.suffix == ".json":
        result = sj.linprog(**json.loads(path.read_text()), options={"presolve": presolve})
        return {0: "optimal", 2: "infeasible", 3: "unbounded"}[result.status], result.fun, result
    with (
        pytest.warns(sj.FormatWarning, match=WARNINGS[path.name])
        if path.name in WARNINGS
        else warnings.catch_warnings()
    ):
        problem = sj.read(path)
    result = sj.solve(problem, presolve=presolve, relax_integers=True)
    assert sj.check(problem, result).ok
    return result.status.value, result.objective, result


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("case", INDEX, ids=lambda case: case["file"])
def test_case(case, presolve):
    if case["status"] == "error":
        with pytest.raises(ValueError, match=r"bounds|line 1|line 2: .* control character"):
            answer(CASES / case["file"], presolve)
        return
    status, objective, result = answer(CASES / case["file"], presolve)
    assert status == case["status"]
    assert status != "optimal" or objective == pytest.approx(case["objective"], rel=1e-9)
    for field in {"x", "row_duals", "reduced_costs"} & case.keys():
        assert getattr(result, field) == pytest.approx(case[field])


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_small_integer_types(form):
    case = json.loads((CASES / "integer-data-fractional-optimum.json").read_text())
    case = {name: np.array(values, np.int8) for name, values in case.items()}
    assert sj.linprog(**case | {"A_ub": form(case["A_ub"])}).fun == pytest.approx(-2.4)
