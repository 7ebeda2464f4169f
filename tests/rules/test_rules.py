"""Users' rules, built from public names only."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from support import METHODS, example, run_python, sparse_lp

import simplexjit as sj
from simplexjit import testing

PROBLEM = sparse_lp(80, 130)


@sj.pricing.primal_rule
def largest_reduced_cost(view):
    choice = view.candidates[0]
    for k in view.candidates:
        if abs(view.reduced_cost[k]) > abs(view.reduced_cost[choice]):
            choice = k
    return choice


@sj.pricing.dual_rule
def largest_violation(view):
    return view.candidates[np.argmax(view.violation[view.candidates])]


@sj.pricing.primal_rule(shortlist=True)
class Projected:
    counts = sj.pricing.per_variable(bool)

    def select(self, view):
        choice, best = view.candidates[0], 0.0
        for k in view.candidates:
            if view.violation[k] ** 2 > best * view.weight[k]:
                choice, best = k, view.violation[k] ** 2 / view.weight[k]
        return choice

    def reset(self, view):
        for k in range(view.num_variables):
            self.counts[k] = view.status[k] != sj.pricing.BASIC

    def update(self, view):
        inside = self.counts[view.basic[view.pivot_column_index]]
        values = view.pivot_column_value[inside]
        length = 1.0 * self.counts[view.entering]
        for value in values:
            length += value * value
        _, products = view.btran(view.pivot_column_index[inside], values)
        for k, entry in zip(view.pivot_row_index, view.pivot_row_value):  # noqa: B905
            ratio = entry / view.pivot
            weight = view.weight[k] + ratio * (ratio * length - 2 * view.column_dot(k, products))
            view.weight[k] = max(
                weight, self.counts[k] + self.counts[view.entering] * ratio**2, 1e-4
            )
        view.weight[view.leaving] = max(length / view.pivot**2, 1e-4)


def pivots(**params):
    trace = sj.solve(PROBLEM, trace=True, **params).trace
    assert len(trace) > 30
    return trace[["entering", "leaving"]].tolist()


def test_copies_take_the_pivots_of_the_built_ins():
    assert pivots(pricing=largest_reduced_cost) == pivots(method="primal", pricing="textbook")
    assert pivots(pricing=largest_violation) == pivots(method="dual", pricing="textbook")
    assert pivots(pricing=Projected) == pivots(method="primal", pricing="pse")
    assert pivots(pricing=Projected) != pivots(method="primal", pricing="devex")


def test_a_one_sided_rule_selects_its_method():
    assert sj.solve(PROBLEM, pricing=largest_reduced_cost).params.method == "primal"
    assert sj.solve(PROBLEM, pricing=largest_violation).params.pricing is largest_violation
    with pytest.raises(ValueError, match="largest_violation serves only the dual"):
        sj.solve(PROBLEM, method="primal", pricing=largest_violation)
    both = largest_reduced_cost | largest_violation
    assert sj.solve(PROBLEM, method="race", pricing=both).status is sj.Status.OPTIMAL


def test_registering_a_name():
    for rule, method in (largest_reduced_cost, "primal"), (largest_violation, "dual"):
        sj.pricing.register("mine", rule)
        assert sj.solve(PROBLEM, pricing="mine").params.method == method
    with pytest.raises(ValueError, match="built-in"):
        sj.pricing.register("pse", largest_violation)


def test_parameters_and_pickling():
    partial = example("partial_pricing")["PartialPricing"]
    assert pivots(pricing=partial(window=2)) != pivots(pricing=partial)
    assert pivots(pricing=pickle.loads(pickle.dumps(partial(window=2)))) == pivots(
        pricing=partial(window=2)
    )
    with pytest.raises(TypeError, match="did you mean 'window'"):
        partial(windw=2)


@pytest.mark.parametrize(
    ("file", "name", "field"),
    [
        ("partial_pricing", "PartialPricing", "pricing"),
        ("random_edge", "RandomEdge", "pricing"),
        ("greatest_improvement", "GreatestImprovement", "pricing"),
        ("ratio_test", "fixed_first", "ratio_test"),
        ("lexicographic", "Lexicographic", "ratio_test"),
        ("expand", "Expand", "ratio_test"),
        ("tabu", "Tabu", "pricing"),
        ("crash", "SingletonColumns", "crash"),
    ],
)
def test_examples(file, name, field):
    rule = example(file)[name]
    methods = ["primal"] if name in ("GreatestImprovement", "Tabu") else METHODS

    @settings(max_examples=60)
    @given(testing.lps())
    def run(problem):
        for method in methods:
            testing.assert_agrees(
                problem, sj.Params(method=method, presolve=False, **{field: rule})
            )

    run()
    testing.assert_agrees(PROBLEM, sj.Params(**{field: rule}))


def test_the_example_crash_fills_equations():
    problem = sj.Problem(1, [[1, 1, 0], [1, 0, 2]], [1, 2], [1, 2])
    crash = example("crash")["SingletonColumns"]
    result = sj.solve(problem, crash=crash, presolve=False, iteration_limit=0)
    assert list(result.basis.cols == sj.Basis.BASIC) == [False, True, True]


@sj.pricing.rule
class Stubborn:
    answer: int = 0

    def select(self, view):
        return self.answer if view.iteration > 3 else view.candidates[0]


@sj.pricing.rule
def picks_what_is_fine(view):
    return np.argmin(view.violation)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rule", [Stubborn(answer=-1), Stubborn(answer=10**12), picks_what_is_fine])
def test_declining_or_choosing_no_candidate_is_an_error_that_names_the_rule(rule, method):
    with pytest.raises(sj.RuleError, match=rf"{rule.name}.*no candidate"):
        sj.solve(PROBLEM, method=method, pricing=rule)


@pytest.mark.parametrize("method", METHODS)
def test_faulty_ratio_tests(method):
    with pytest.raises(sj.RuleError, match=r"<lambda>.*no breakpoint"):
        sj.solve(PROBLEM, method=method, ratio_test=sj.ratio.rule(lambda view: view.count))
    reckless = sj.ratio.rule(lambda view: np.argmax(view.step))
    result = sj.solve(PROBLEM, method=method, ratio_test=reckless, iteration_limit=20_000)
    assert (
        result.status in (sj.Status.FAILED, sj.Status.ITERATION_LIMIT)
        or sj.check(PROBLEM, result).ok
    )


def test_a_rules_exception_reaches_the_caller_and_the_solver_survives():
    @sj.pricing.rule
    def gives_up(view):
        if view.iteration == 5:
            raise KeyError("enough")
        return view.candidates[0]

    solver = sj.Solver(PROBLEM, presolve=False)
    with pytest.raises(KeyError, match="enough"):
        solver.solve(pricing=gives_up)
    assert sj.check(PROBLEM, solver.solve()).ok
    with pytest.raises(KeyError, match="enough"):
        sj.solve_batch(PROBLEM.c, PROBLEM.A, PROBLEM.row_lower, PROBLEM.row_upper, pricing=gives_up)


@pytest.mark.parametrize(
    "select",
    [
        lambda view: view.candidates[len(view.candidates)],
        lambda view: view.column(-1)[0][0],
        lambda view: view.ftran(np.array([10**6]), np.ones(1))[0][0],
    ],
)
def test_indexing_is_checked(select):
    with pytest.raises(IndexError):
        sj.solve(PROBLEM, pricing=sj.pricing.rule(select))


def test_a_rule_can_opt_out_of_checks():
    unchecked = sj.pricing.rule(boundscheck=False)(lambda view: view.candidates[0])
    assert sj.check(PROBLEM, sj.solve(PROBLEM, pricing=unchecked)).ok


def test_wild_weights_cannot_give_a_wrong_answer():
    @sj.pricing.rule(shortlist=True)
    class Wild:
        junk: float = 0.0

        def select(self, view):
            return view.candidates[np.argmax(view.violation[view.candidates])]

        def update(self, view):
            view.weight[view.iteration % 3 :: 3] = self.junk

    problem = sparse_lp(300, 900)
    for junk in 0.0, -1.0, np.inf, np.nan:
        for method in METHODS:
            assert sj.check(problem, sj.solve(problem, method=method, pricing=Wild(junk=junk))).ok


def writes(view):
    view.reduced_cost[0] = 0.0
    return 0


def opens_a_file(view):
    open("choice")  # noqa: SIM115
    return 0


def misspells(view):
    return view.candidats[0]


def returns_nothing(view):
    view.candidates[0]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (writes, "read-only"),
        (opens_a_file, "open"),
        (misspells, "candidats"),
        (returns_nothing, "integer"),
    ],
)
def test_a_rule_that_cannot_compile_gets_a_short_message_with_its_line(function, words):
    with pytest.raises(sj.RuleError, match=words) as caught:
        sj.solve(PROBLEM, pricing=sj.pricing.rule(function))
    line = function.__code__.co_firstlineno + (function is not returns_nothing)
    assert f'test_rules.py", line {line}' in str(caught.value)
    assert len(str(caught.value).splitlines()) <= 3


def test_faulty_crashes():
    @sj.basis.rule
    def twice(view):
        view.make_basic(0, 0)
        view.make_basic(0, 1)

    @sj.basis.rule
    def singular(view):
        for k in range(view.num_rows):
            view.make_basic(k, k)

    with pytest.raises(sj.RuleError, match="second time"):
        sj.solve(PROBLEM, crash=twice)
    result = sj.solve(PROBLEM, crash=singular)
    assert result.stats.repairs > 0 and sj.check(PROBLEM, result).ok


def test_a_rule_without_a_source_file_compiles_no_kernel():
    done = run_python(
        "import simplexjit as sj, simplexjit.jit.compiler as c; c.compile_kernel = None\n"
        "rule = sj.pricing.primal_rule(lambda view: view.candidates[0])\n"
        "problem = sj.Problem([1, 2], [[1, 1]], 1, None)\n"
        "print(sj.solve(problem, pricing=rule, presolve=False).objective)"
    )
    assert done.stdout == "1.0\n"
