import functools

import pulp
import pytest

from simplexjit.interfaces.pulp import IS_VERSION_4, SimplexJIT

if IS_VERSION_4:
    from pulp.tests import solver_common as suite
else:
    from pulp.tests import test_pulp as suite


class TestPulpsSuite(suite.BaseSolverTest.PuLPTest):
    solveInst = SimplexJIT

    @pytest.fixture(autouse=True)
    def in_a_scratch_folder(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)


def unless_integer(test):
    @functools.wraps(test)
    def run(self):
        try:
            test(self)
        except pulp.PulpSolverError as error:
            if "no integer programs" not in str(error):
                raise
            self.skipTest("the case has integer variables")

    return run


for name in dir(TestPulpsSuite):
    if name.startswith("test_"):
        setattr(TestPulpsSuite, name, unless_integer(getattr(TestPulpsSuite, name)))


@pytest.mark.parametrize("sign", [1, -1])
def test_duals_reduced_costs_and_slacks(sign):
    model = pulp.LpProblem("signs", pulp.LpMinimize if sign > 0 else pulp.LpMaximize)
    x, y, z = (
        model.add_variable("x", 0, 5),
        model.add_variable("y", -1, 1),
        model.add_variable("z", 0),
    )
    model += sign * (x + 4 * y + 9 * z)
    for name, constraint in {"a": x + y <= 5, "b": x + z >= 10, "c": -y + z == 7}.items():
        model += constraint, name
    solver = SimplexJIT(msg=False, pricing="bland")
    model.solve(solver)
    rows = [model.get_constraint_by_name(name) for name in "abc"]
    assert [v.varValue for v in (x, y, z)] == pytest.approx([4, -1, 6])
    assert [sign * v.dj for v in (x, y, z)] == pytest.approx([0, 12, 0])
    assert [sign * row.pi for row in rows] == pytest.approx([0, 1, 8])
    assert [row.slack for row in rows] == pytest.approx([2, 0, 0])
    assert solver.result.params.pricing == "bland"


def test_integers_are_refused_unless_relaxed():
    model = pulp.LpProblem("whole")
    x = model.add_variable("x", 0, cat=pulp.LpInteger)
    model += x
    model += 2 * x >= 1
    with pytest.raises(pulp.PulpSolverError, match="integer"):
        model.solve(SimplexJIT(msg=False))
    model.solve(SimplexJIT(msg=False, mip=False))
    assert x.varValue == 0.5


def test_usual_keywords_and_a_warm_start():
    model = pulp.LpProblem("warm")
    x = [model.add_variable(f"x{j}", 0) for j in range(4)]
    model += pulp.lpSum(x)
    for j in range(4):
        model += 2 * x[j] + x[j - 1] + 0.5 * x[j - 2] >= 3 + 0.1 * j
    usual = {"threads": 2, "gapRel": 0.01, "keepFiles": False, "options": ["pricing devex"]}
    for is_warm in True, True, False:
        was_solved = x[0].value() is not None
        model.solve(solver := SimplexJIT(msg=False, warmStart=is_warm, **usual))
        assert solver.result.params.pricing == "devex"
        assert (solver.result.iterations == 0) == (is_warm and was_solved)
