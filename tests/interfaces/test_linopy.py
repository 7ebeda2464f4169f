import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest

from simplexjit.interfaces.linopy import solve


@pytest.mark.parametrize("sense", ["min", "max"])
def test_solution_and_duals_are_those_of_highs(sense):
    def build():
        model, places = linopy.Model(), pd.RangeIndex(4, name="place")
        x = model.add_variables(0, 5, [places], name="x", mask=pd.Series([1, 1, 0, 1], places) > 0)
        y = model.add_variables(name="y")
        model.add_constraints(x.sum() + y == 7, name="total")
        model.add_constraints(y >= 1, name="least")
        model.add_constraints(y <= 3, name="most")
        model.add_objective((pd.Series([1, 2, 3, 4], places) * x).sum() + 2.5 * y, sense=sense)
        return model

    ours, theirs = build(), build()
    assert solve(ours) == theirs.solve("highs", output_flag=False) == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    for own, their in (ours.solution, theirs.solution), (ours.dual, theirs.dual):
        assert all(np.allclose(own[name], their[name], equal_nan=True) for name in their)
    ours.add_constraints(ours.variables["y"] >= 9)
    assert solve(ours) == ("warning", "infeasible")
    ours.add_variables(integer=True, name="k")
    with pytest.raises(ValueError, match="k is integer"):
        solve(ours)


def test_a_pypsa_network():
    def build():
        network = pypsa.Network(snapshots=range(4))
        network.add("Bus", ["a", "b"])
        network.add("Line", "ab", bus0="a", bus1="b", x=0.1, s_nom=40)
        network.add("Generator", ["coal", "gas"], bus=["a", "b"], p_nom=90, marginal_cost=[20, 50])
        network.add("Load", "town", bus="b", p_set=[30, 60, 80, 20])
        return network

    ours, theirs = build(), build()
    theirs.optimize(solver_name="highs", output_flag=False)
    solve(ours.optimize.create_model())
    ours.optimize.assign_solution()
    ours.optimize.assign_duals()
    ours.optimize.post_processing()
    assert ours.objective == pytest.approx(theirs.objective)
    assert np.allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price)
