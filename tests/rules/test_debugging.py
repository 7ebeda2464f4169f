"""Finding out what a rule does, and what is wrong with it."""

import dataclasses
import pickle
import subprocess
import sys
import time

import numba
import numpy as np
import pytest
from support import METHODS, ROOT, example, run_python, sparse_lp

import simplexjit as sj

PROBLEM = sparse_lp(30, 45)
each_mode = pytest.mark.parametrize("interpret", [False, True], ids=["compiled", "interpreted"])


def solve(interpret=False, **params):
    return sj.solve(PROBLEM, presolve=False, trace=True, interpret_rules=interpret, **params)


@pytest.mark.parametrize(
    ("file", "name", "field"),
    [
        ("partial_pricing", "PartialPricing", "pricing"),
        ("random_edge", "RandomEdge", "pricing"),
        ("greatest_improvement", "GreatestImprovement", "pricing"),
        ("tabu", "Tabu", "pricing"),
        ("ratio_test", "fixed_first", "ratio_test"),
        ("lexicographic", "Lexicographic", "ratio_test"),
        ("expand", "Expand", "ratio_test"),
        ("crash", "SingletonColumns", "crash"),
    ],
)
def test_each_example_takes_the_same_pivots_in_both_modes(file, name, field):
    rule, degenerate = (
        example(file)[name],
        sparse_lp(70, 90).replace(row_lower=0, row_upper=[0, 1] * 35),
    )
    degenerate = degenerate.replace(c=np.round(degenerate.c) - 1, upper=5)
    for method in ["primal"] if name in ("GreatestImprovement", "Tabu") else METHODS:
        for problem in PROBLEM, degenerate:
            compiled, interpreted = (
                sj.solve(
                    problem,
                    method=method,
                    trace=True,
                    presolve=False,
                    interpret_rules=mode,
                    **{field: rule},
                )
                for mode in (False, True)
            )
            assert compiled.iterations > 10 and sj.check(problem, compiled).ok
            assert np.array_equal(compiled.trace, interpreted.trace)
            assert repr(compiled.rule_state) == repr(interpreted.rule_state)


@pytest.mark.parametrize("pricing", ["pse", "steepest", "devex"])
def test_subclasses_of_the_built_ins_take_their_pivots_when_interpreted(pricing):
    from simplexjit.pricing import devex, pse, steepest

    base = {"pse": pse.DualProjected, "steepest": steepest.DualSteepest, "devex": devex.DualDevex}

    @sj.pricing.dual_rule(shortlist=True)
    class Own(base[pricing]):
        pass

    assert np.array_equal(
        solve(True, pricing=Own).trace, solve(pricing=pricing, method="dual").trace
    )


def test_printing_objmode_and_random_numbers_work_in_a_compiled_rule():
    done = run_python(f"""
import sys; sys.path.append({str(ROOT / "tests")!r})
import faulthandler; faulthandler.dump_traceback_later(200, exit=True)
import numba, numpy as np, simplexjit as sj, support
seen = []
def remember(iteration):
    if iteration == 9 and len(seen) > 30: raise KeyError("from Python")
    seen.append(iteration)
@numba.njit
def shout(k): print("helper", k)
@sj.pricing.rule
class Noisy:
    def reset(self, view): np.random.seed(7)
    def tell(self, k): print("method", k)
    def select(self, view):
        iteration = view.iteration
        if iteration == 2:
            print("at", iteration); self.tell(3); shout(4)
        with numba.objmode(): remember(iteration)
        return view.candidates[np.random.randint(len(view.candidates))]
solve = lambda: sj.solve(support.sparse_lp(30, 45), pricing=Noisy, presolve=False, trace=True)
first = solve(); assert seen[:3] == [0, 1, 2]; seen.clear()
assert np.array_equal(first.trace, solve().trace)
try: solve()
except KeyError as error: print(error)
""")
    assert done.stdout == "at 2\nmethod 3\nhelper 4\n" * 3 + "'from Python'\n"


def test_interpreted_rules_are_ordinary_python(monkeypatch):
    @sj.pricing.rule
    class Diary:
        entries = []  # noqa: RUF012

        def select(self, view):
            self.entries.append(f"{view.iteration}")
            self.anything = {"phase": view.phase}
            breakpoint()
            return min(view.candidates.tolist())

    frames = []
    monkeypatch.setattr(
        sys, "breakpointhook", lambda: frames.append(sys._getframe(1).f_code.co_name)
    )
    for _ in range(2):
        state = solve(True, pricing=Diary).rule_state["pricing"]
        assert state.entries[:3] == ["0", "1", "2"] and state.entries.count("1") == 1
    assert set(frames) == {"select"} and state.anything == {"phase": 2}
    with pytest.raises(sj.RuleError, match=r"Diary\.entries.*interpret_rules=True"):
        solve(pricing=Diary)


def test_disabling_the_jit_interprets_rules_and_leaves_the_compiled_entry_working():
    code = """
import numpy as np, simplexjit as sj
from simplexjit import compiled
seen = []
rule = sj.pricing.rule(lambda view: seen.append(1) or view.candidates[0])
one, two = np.ones(1), np.ones(2)
print(compiled.solve(two, np.ones((1, 2)), one, one, 0 * two, two, False, compiled.prepare(pricing=rule)).objective)
print(sj.solve(sj.Problem([1, 2], [[1, 1]], 1, None), pricing=rule, presolve=False).objective, len(seen))"""  # noqa: E501
    assert run_python(code, NUMBA_DISABLE_JIT="1").stdout == "1.0\n1.0 2\n"


@sj.pricing.rule
class Tally:
    total = 0
    rate: float = 0.75
    chosen = sj.pricing.per_variable(int)

    def select(self, view):
        return view.candidates[0]

    def update(self, view):
        self.total += self.rate
        self.chosen[view.entering] += 1


@each_mode
def test_state_can_be_read_and_is_never_truncated(interpret, tmp_path):
    result = solve(interpret, pricing=Tally(rate=2))
    state = result.rule_state["pricing"]
    assert state.total == 2 * result.iterations
    assert np.array_equal(state.chosen, np.bincount(result.trace["entering"], minlength=75))
    assert pickle.loads(pickle.dumps(result)).rule_state["pricing"].total == state.total
    sj.write_solution(PROBLEM, result, tmp_path / "a.json")
    assert repr(sj.read_solution(tmp_path / "a.json").rule_state) == repr(result.rule_state)
    with pytest.raises(sj.RuleError, match=r"Tally\.total is of type int.*total: float"):
        solve(interpret, pricing=Tally)


def test_a_solver_keeps_the_state_until_the_rule_changes():
    solver = sj.Solver(PROBLEM, presolve=False, pricing=Tally(rate=1), method="dual")
    totals = [solver.solve(iteration_limit=5).rule_state["pricing"].total for _ in range(2)]
    assert totals == [5, 10] and solver.solve(pricing="devex", iteration_limit=1).rule_state == {}
    assert solver.solve(iteration_limit=2).rule_state["pricing"].total == 2


def test_methods_that_would_never_be_called():
    def rule_with(name, main="select"):
        return type("Mine", (), {main: lambda self, view: 0, name: lambda self, view: None})

    for decorate in sj.pricing.rule, sj.ratio.rule:
        with pytest.raises(
            TypeError, match=r"Mine\.udpate would never be called; did you mean 'update'"
        ):
            decorate(rule_with("udpate"))
    with pytest.raises(TypeError, match="a crash rule has only build"):
        sj.basis.rule(rule_with("reset", "build"))
    with pytest.warns(UserWarning, match="after_pivot would never be called"):
        sj.pricing.rule(rule_with("after_pivot"))


@each_mode
@pytest.mark.parametrize("method", METHODS)
def test_a_ratio_test_is_reset_and_updated_and_sees_the_basis(interpret, method):
    result = solve(interpret, method=method, ratio_test=Witness, pricing="devex", crash="standard")
    state = result.rule_state["ratio_test"]
    exchanges = np.count_nonzero(result.trace["entering"] != result.trace["leaving"])
    assert (state.resets, state.updates, state.primal) == (1, exchanges, method == "primal")
    assert state.error < 1e-9


@sj.ratio.rule
class Witness:
    resets: int
    updates: int
    chosen: int
    error: float
    primal = False

    def reset(self, view):
        self.resets, self.primal = self.resets + 1, view.is_primal()

    def select(self, view):
        self.chosen = np.argmin(view.step)
        return self.chosen

    def update(self, view):
        self.updates += 1
        b, (rows, values) = self.chosen, view.column(view.entering)
        self.error += abs(view.ftran(rows, values)[1][view.position_of(b)] - view.pivot)
        moved = (
            view.basic_value[view.position]
            if view.is_primal()
            else view.reduced_cost[view.entering]
        )
        end = moved + view.step[b] * view.velocity(b)
        if view.is_primal():
            end = min(abs(end - view.lower[view.leaving]), abs(end - view.upper[view.leaving]))
        self.error += abs(end) + abs(view.distance(b) - view.step[b] * view.rate[b])


@each_mode
def test_an_index_error_names_the_rule_and_the_way_to_its_line(interpret):
    def overreach(view):
        return view.candidates[1000 * view.iteration]

    with pytest.raises(IndexError, match="in the pricing rule overreach at iteration 1") as caught:
        solve(interpret, pricing=sj.pricing.rule(overreach), ratio_test=Witness)
    if interpret:
        assert caught.traceback[-1].name == "overreach"
    else:
        assert "interpret_rules=True" in str(caught.value)


@each_mode
def test_constructors_and_subclasses(interpret):
    @sj.pricing.rule
    class Nth:
        def __init__(self, n, offsets=(0, 0)):
            self.n, self.offsets = n, np.array(offsets)

        def select(self, view):
            return view.candidates[(self.n + self.offsets[1]) % len(view.candidates)]

    @sj.pricing.rule
    @dataclasses.dataclass
    class Record:
        n: int = 0

        def select(self, view):
            return view.candidates[self.n % len(view.candidates)]

    @sj.pricing.rule
    class Third(Nth):
        def __init__(self):
            super().__init__(2)

    rules = Nth(2), Nth(n=1, offsets=[0, 1]), Record(n=2), Third, Nth(0)
    *same, other = (solve(interpret, pricing=rule).trace.tobytes() for rule in rules)
    assert len(set(same)) == 1 and other != same[0]
    with pytest.raises(TypeError, match="missing 1 required"):
        solve(interpret, pricing=Nth)
    with pytest.raises(TypeError, match="cannot be subclassed"):

        class Derived(sj.pricing.rule(lambda view: 0)):
            pass


LOG = np.zeros(1)


def test_writing_to_a_global_array():
    @sj.pricing.rule
    def writes(view):
        LOG[0] += 1
        return view.candidates[0]

    with pytest.raises(sj.RuleError, match=r"global array LOG is frozen.*rule_state"):
        solve(pricing=writes)
    assert solve(True, pricing=writes).iterations <= LOG[0]


@each_mode
def test_the_time_limit_is_looked_at_after_each_pivot_of_a_slow_rule(interpret):
    @sj.pricing.rule
    def slow(view):
        with numba.objmode():
            time.sleep(0.1)
        return view.candidates[0]

    result = sj.solve(
        PROBLEM, pricing=slow, presolve=False, time_limit=0.15, interpret_rules=interpret
    )
    assert result.status is sj.Status.TIME_LIMIT and result.iterations <= 2


@each_mode
def test_array_parameters_go_by_the_users_columns(interpret):
    tabu = example("tabu")["Tabu"]
    problem = sj.Problem(
        [9, 1, 1, 1], [[1, 1, 2, 3], [1, 3, 2.5, 1]], None, 5, upper=[0, 9, 9, 9], maximize=True
    )
    for favourite in 1, 2, 3:
        priority = 1 + 100 * (np.arange(4) == favourite)
        rule = tabu(priority=priority)
        priority[:] = 0  # the rule has its own copy
        result = sj.solve(
            problem, pricing=rule, crash="standard", trace=True, interpret_rules=interpret
        )
        assert result.stats.presolved_cols == 3 and result.trace["entering"][0] == favourite
    with pytest.raises(TypeError, match="vector of numbers"):
        tabu(priority=3)


@each_mode
def test_pricing_sees_the_objective_and_the_scale(interpret):
    @sj.pricing.primal_rule
    class Looks:
        objective = sj.pricing.fixed_size(500)
        upper = sj.pricing.fixed_size(45)

        def select(self, view):
            self.objective[view.iteration] = view.objective()
            self.upper[:] = (view.upper * view.scale)[: view.original_cols]
            return view.candidates[np.argmax(view.violation[view.candidates])]

    problem = PROBLEM.replace(A=PROBLEM.A * 10.0 ** (np.arange(45) % 3))
    result = sj.solve(problem, pricing=Looks, presolve=False, trace=True, interpret_rules=interpret)
    state = result.rule_state["pricing"]
    expected = [result.trace_start["objective"], *result.trace["objective"][:-1]]
    assert state.objective[: result.iterations] == pytest.approx(expected)
    assert np.array_equal(state.upper, problem.upper)


@each_mode
def test_a_crash_can_choose_bounds(interpret):
    @sj.basis.rule
    class Far:
        column = 0

        def build(self, view):
            view.put_at_upper(self.column)
            view.put_at_lower(1)

    problem = sj.Problem(1, [[1, 1, 1]], None, 9, [0, -5, 0], [4, 1, None])
    params = sj.Params.textbook(iteration_limit=0, interpret_rules=interpret)
    assert list(sj.solve(problem, params, crash=Far).x) == [4, -5, 0]
    with pytest.raises(sj.RuleError, match="infinite"):
        sj.solve(problem, params, crash=Far(column=2))


def test_the_recipe_passes_with_hypothesis_defaults_and_a_failure_prints_code(tmp_path):
    (tmp_path / "test_rule.py").write_text("""
import simplexjit as sj
from hypothesis import given, settings
from simplexjit import testing
rule = sj.pricing.primal_rule(lambda view: view.candidates.min())
@settings(settings.get_profile("default"), derandomize=True, max_examples=30)
@given(testing.lps())
def test_right(problem):
    testing.assert_agrees(problem, sj.Params(pricing=rule, presolve=False))
@settings(derandomize=True)
@given(testing.lps())
def test_wrong(problem):
    assert problem.num_rows < 2
""")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in output
    code = output.partition("problem=sj.")[2].partition("\n")[0].rpartition(")")[0]
    assert eval(f"sj.{code})").num_rows == 2


def test_a_rule_holds_a_matrix_and_its_reading_counts_as_work():
    @sj.pricing.primal_rule
    class Learned:
        W = np.zeros((3, 4))
        passes: int = 0

        def select(self, view):
            for _ in range(self.passes):
                view.column_dot(0, view.basic_value)
            return view.candidates[int(self.W[0, 0])]

    problem = sj.Problem([3, 2], [[1, 1], [1, 3]], None, [4, 6], maximize=True)
    plain, dear = (sj.solve(problem, pricing=Learned(passes=k), presolve=False) for k in (0, 50))
    assert dear.stats.work - plain.stats.work == 100 * plain.iterations > 0
