import copy
import json
import pickle

import cobra
import pytest
from cobra.flux_analysis import flux_variability_analysis, pfba, single_gene_deletion
from optlang.tests import abstract_test_cases as suite
from support import example

import simplexjit as sj
from simplexjit.interfaces import optlang as interface

GROUPS = [
    getattr(suite, f"Abstract{k}TestCase")
    for k in ("Variable", "Constraint", "Model", "Configuration")
]
# A placeholder, an integer model in a file that is not installed, and optlang's LP text.
UNFIT = "test_magic", "test_optimize_milp", "test_clone_model_with_lp"
CASES = {
    f"{group.__name__}.{name}": (group, name)
    for group in GROUPS
    for name in vars(group)
    if name.startswith("test_") and name not in group.__abstractmethods__ and name not in UNFIT
}


@pytest.fixture(scope="module")
def core_model(tmp_path_factory):
    """The suite's model file is not installed with it. It is the E. coli model that COBRApy has."""
    source, model = cobra.io.load_model("textbook"), interface.Model(name="core")
    flux = {r: interface.Variable(f"R_{r.id}", *r.bounds) for r in source.reactions}
    first = [flux[source.reactions.PGK], flux[source.reactions.Biomass_Ecoli_core]]
    model.add(dict.fromkeys([*first, *flux.values()]).keys())  # in the order that the suite expects
    for m in source.metabolites:
        balance = sum(r.metabolites[m] * flux[r] for r in m.reactions)
        model.add(interface.Constraint(balance, 0, 0, name=f"M_{m.id.replace('__', '_')}"))
    growth = flux[source.reactions.Biomass_Ecoli_core]
    growth.name = "R_Biomass_Ecoli_core_w_GAM"
    model.objective = interface.Objective(growth)
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    return path


@pytest.mark.parametrize("key", CASES)
def test_optlangs_own_cases(key, core_model, monkeypatch):
    monkeypatch.setattr(suite, "TESTMODELPATH", core_model)
    group, name = CASES[key]
    concrete = type(
        "Case", (group,), {"interface": interface} | dict.fromkeys(group.__abstractmethods__)
    )
    case = concrete(name)
    try:
        case.setUp()
        getattr(case, name)()
    except ValueError as error:
        if "no integer programs" not in str(error):
            raise
        pytest.skip("the case has integer variables")


@pytest.fixture
def models():
    ours, theirs = cobra.io.load_model("textbook"), cobra.io.load_model("textbook")
    ours.solver, theirs.solver = interface, "glpk"
    return ours, theirs


def test_cobrapy_matches_glpk(models):
    ours, theirs = (model.optimize() for model in models)
    assert ours.objective_value == pytest.approx(theirs.objective_value)
    assert ours.shadow_prices["glc__D_e"] == pytest.approx(theirs.shadow_prices["glc__D_e"])
    assert ours.reduced_costs["EX_glc__D_e"] == pytest.approx(theirs.reduced_costs["EX_glc__D_e"])
    ours, theirs = (
        flux_variability_analysis(m, fraction_of_optimum=0.9, processes=1) for m in models
    )
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), abs=1e-6)
    ours, theirs = (pfba(model).objective_value for model in models)
    assert ours == pytest.approx(theirs)
    ours, theirs = (
        single_gene_deletion(m, processes=1).growth.sort_values().to_numpy() for m in models
    )
    assert ours == pytest.approx(theirs, abs=1e-6, nan_ok=True)


def test_warm_re_solves_copies_and_rules(models):
    model, rule = models[0], example("partial_pricing")["PartialPricing"]
    model.solver.configuration.params = interface.Params(pricing=rule)
    growth, cold = model.slim_optimize(), model.solver._live.result
    with model:
        model.reactions.EX_glc__D_e.lower_bound = -9
        assert model.slim_optimize() < growth
        assert model.solver._live.result.iterations < cold.iterations / 4
    assert cold.params.pricing is rule
    for twin in model.copy(), copy.deepcopy(model), pickle.loads(pickle.dumps(model)):
        assert twin.solver.interface is interface and twin.slim_optimize() == pytest.approx(growth)
        assert repr(twin.solver.configuration.params.pricing) == "PartialPricing"


def test_squares_are_refused():
    with pytest.raises(ValueError, match="linear"):
        interface.Objective(interface.Variable("x") ** 2)


@pytest.mark.filterwarnings("ignore::simplexjit.FormatWarning")
def test_switching_by_name_there_and_back(tmp_path):
    model = cobra.io.load_model("textbook")
    growth, first = model.slim_optimize(), model.constraints[0].expression
    model.solver = "simplexjit"
    model.solver.configuration.timeout = 5
    assert model.slim_optimize() == pytest.approx(growth)
    assert str(model.constraints[0].expression) == str(first)
    twin = model.copy()
    assert twin.solver._live.result.iterations == 0 and twin.solver.status == "optimal"
    (tmp_path / "a.lp").write_text(model.solver.to_lp())
    assert sj.solve(sj.read(tmp_path / "a.lp")).objective == pytest.approx(growth)
    model.solver = "glpk"
    assert model.slim_optimize() == pytest.approx(growth)
