import io
import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    BEALE,
    METHODS,
    ROOT,
    example,
    klee_minty,
    needs_models,
    public_model,
    references,
    sparse_lp,
)  # fmt: skip

import simplexjit as sj
from simplexjit import testing
from simplexjit.cli import main

FILE = ROOT / "examples" / "workshop.lp"
WORKSHOP = sj.read(FILE)
THREE = sj.Problem(
    [5, 4, 3], [[2, 3, 1], [4, 1, 2], [3, 4, 2]], None, [5, 11, 8], maximize=True,
    row_names=["wood", "iron", "time"], col_names=["a", "b", "c"],
)  # fmt: skip


def run_out(stepper):
    while stepper.result is None:
        stepper.pivot()
    return stepper.steps


def assert_same_pivots(problem, params):
    whole, walk = sj.solve(problem, params, trace=True), run_out(sj.Stepper(problem, params))
    assert [step._pair for step in walk] == whole.trace[["entering", "leaving"]].tolist()
    assert walk.result.status is whole.status and np.array_equal(walk.result.x, whole.x)


@given(testing.lps(), st.sampled_from(METHODS), st.booleans())
def test_without_choices_it_takes_the_pivots_of_a_solve(problem, method, is_unaided):
    params = (sj.Params.textbook if is_unaided else sj.Params)(method=method, presolve=False)
    assert_same_pivots(problem, params)


@needs_models
@pytest.mark.parametrize("method", METHODS)
def test_the_same_on_netlib(method):
    for row in references("netlib"):
        if (problem := public_model("netlib", row["name"])).num_rows < 1000:
            assert_same_pivots(problem, sj.Params(method=method, presolve=False))


class Textbook:
    """max c x, A x <= b, x >= 0, as Gauss-Jordan steps on [A I | b] with the row [-c 0 | 0]."""

    def __init__(self, c, A, b):
        m, n = np.shape(A)
        top = np.hstack((A, np.eye(m, dtype=int), np.transpose([b])))
        self.rows = np.vstack((top, [-v for v in c] + [0] * (m + 1))).astype(object) * Fraction(1)
        self.basic = list(range(n, n + m))

    def pivot(self, entering, leaving):
        new, i = object.__new__(Textbook), self.basic.index(leaving)
        row = self.rows[i] / self.rows[i, entering]
        new.rows = self.rows - np.outer(self.rows[:, entering], row)
        new.rows[i], new.basic = row, [entering if k == leaving else k for k in self.basic]
        return new

    def sorted_rows(self):
        return self.rows[[*np.argsort(self.basic), -1]].tolist()


def read_slack(text, count):
    return [list(map(Fraction, line.split()[1:])) for line in text.splitlines()[1 : count + 2]]


def read_dictionary(text, count, names):
    rows = []
    for line in text.splitlines()[: count + 1]:
        name, constant, terms = re.fullmatch(r"(\w+) += (\S+)(.*)", line).groups()
        row = {name: 1}
        for sign, size, other in re.findall(r"([-+]) ([\d/]*) ?([a-z]\w*)", terms):
            row[other] = Fraction(size or 1) * (1 if sign == "-" else -1)
        rows.append([*(row.get(own, 0) for own in names), Fraction(constant)])
    return rows


@settings(max_examples=120)
@given(st.data(), st.sampled_from(["dictionary", "slack"]))
def test_the_forms_are_those_of_the_books_over_pivots_and_undos(data, form):
    m, n = data.draw(st.integers(1, 3)), data.draw(st.integers(1, 3))
    numbers = np.array(data.draw(st.lists(st.integers(-4, 6), min_size=15, max_size=15)))
    c, A, b = numbers[:n].tolist(), numbers[3:12].reshape(3, 3)[:m, :n], numbers[12 : 12 + m]
    stepper = sj.Stepper(sj.Problem(c, A, None, b, maximize=True), fractions=True, form=form)
    books, names = [Textbook(c, A, b)], [f"x{j}" for j in range(n)] + [f"r{i}" for i in range(m)]
    for action in data.draw(st.lists(st.sampled_from(["rule", "any", "undo"]), max_size=8)):
        entries = np.argwhere(books[-1].rows[:-1, :-1] != 0).tolist()
        free = [(j, books[-1].basic[i]) for i, j in entries if j not in books[-1].basic]
        if action == "undo" and len(books) > 1:
            stepper.undo()
            books.pop()
        elif action == "any" and free and stepper.result is None:
            pair = data.draw(st.sampled_from(free))
            assert stepper.tableau.pivot(*pair).basis == stepper.pivot(*pair, strict=False).basis
            books.append(books[-1].pivot(*pair))
        elif stepper.result is None and (step := stepper.pivot()):
            books.append(books[-1].pivot(names.index(step.entering), names.index(step.leaving)))
        elif stepper._has_ended_in_place:
            stepper.undo()
        text = repr(stepper.tableau)
        shown = read_slack(text, m) if form == "slack" else read_dictionary(text, m, names)
        assert shown == books[-1].sorted_rows()
        if stepper.phase == 1:
            total = -sum(min(row[-1], 0) for row in shown[:-1])
            assert (
                str(total if form == "dictionary" else -total)
                in text.splitlines()[m + 1 + (form == "slack")].split()
            )
            assert "infeasibility" in text


def test_chvatals_first_example_and_the_signs_at_its_optimum():
    walk = sj.steps(THREE, form="dictionary", fractions=True)
    lines = [" ".join(line.split()) for line in repr(walk).splitlines()]
    assert {"wood = 5 - [2] a - 3 b - c", "objective = 13 - 3 b - wood - time"} <= set(lines)
    for problem in THREE, THREE.replace(c=-THREE.c, maximize=False):
        last = repr(sj.steps(problem, form="slack").tableau).splitlines()[-1]
        assert last.split()[1:] == ["0", "3", "0", "1", "0", "1", "13"]


@given(testing.lps(4, 4), st.sampled_from(METHODS), st.sampled_from(["dictionary", "slack"]))
def test_any_lp_prints_in_each_form(problem, method, form):
    walk = sj.steps(problem, method=method, form=form)
    assert repr(walk) and walk.latex().count("{") == walk.latex().count("}")


def test_other_bounds_are_shifted_and_complemented():
    problem = sj.Problem([1, 1], [[1, 2]], 1, 9, [2, None], [3, 4], maximize=True)
    text = " ".join(repr(sj.steps(problem, form="dictionary", fractions=True).tableau).split())
    assert "(4 - x1) = 1 - 1/2 (3 - x0) + 1/2 r0" in text and "0 <= r0 <= 8" in text


@pytest.mark.parametrize(
    "fields, choice, why",
    [
        ({"form": "slack"}, ("a", "iron"), "wood would fall to -0.5"),
        (
            {},
            ("a", "iron"),
            "wood would rise to 5.5, past its bound 5: its slack would fall to -0.5",
        ),
        ({}, (None, "time"), "a cannot enter with time leaving"),
        ({}, ("a", "a"), "a cannot move to its other bound"),
        ({}, ("wood", None), "wood cannot enter: it is basic"),
        ({}, ("a", "b"), "b cannot leave: it is not basic"),
        ({}, ("oak", None), "no row or column is named 'oak'"),
        ({}, (9, None), "from 0 to 5"),
    ],
)
def test_a_choice_that_is_not_allowed_says_why_and_changes_nothing(fields, choice, why):
    stepper = sj.Stepper(THREE, **fields)
    before = repr(stepper)
    with pytest.raises(ValueError, match=re.escape(why)):
        stepper.pivot(*choice)
    assert repr(stepper) == before and repr(run_out(stepper)) == repr(sj.steps(THREE, **fields))


def test_more_refusals_and_a_tie():
    stepper = sj.Stepper(THREE)
    stepper.pivot()
    with pytest.raises(
        ValueError, match=r"b cannot enter: each unit .* lower the objective by 3\.5"
    ):
        stepper.pivot("b")
    dual = sj.Stepper(sj.Problem([1, 4, 1], [[1, 2, -1], [1, 0, 0]], [2, -1], None), method="dual")
    assert dual.candidates == {"r0": -2.0}
    for choice, why in [
        (("x1", "r0"), "reduced cost of x0 would change its sign, to -1"),
        (("x2", "r0"), "cannot move the way"),
        ((None, "r1"), "within its bounds"),
    ]:
        with pytest.raises(ValueError, match=why):
            dual.pivot(*choice)
    tied = sj.Problem([1], [[1], [2]], None, [1, 2], upper=1, maximize=True)
    assert [sj.Stepper(tied).pivot(0, k).leaving for k in range(3)] == ["x0", "r0", "r1"]


@given(testing.lps(5, 5), st.sampled_from(METHODS), st.randoms(use_true_random=False))
def test_any_candidate_is_taken_and_any_least_ratio_and_no_larger_one(problem, method, rng):
    stepper = sj.Stepper(problem, method=method, iteration_limit=60)
    while stepper.result is None:
        role, other = ("entering", "leaving")[:: 1 if stepper.method == "primal" else -1]
        offered, name = stepper.candidates, rng.choice(sorted(stepper.candidates))
        if (step := stepper.pivot(**{role: name})) is None:
            break
        assert getattr(step, role) == name and step.candidates == pytest.approx(offered)
        stepper.undo()
        blocker = rng.choice(sorted(step.ratios))
        is_least = step.ratios[blocker] <= min(step.ratios.values()) + 1e-9
        try:
            assert getattr(stepper.pivot(**{role: name, other: blocker}), other) == blocker
            assert is_least or step.phase == 1 or step.method == "dual"  # which have long steps
        except ValueError as error:
            assert not is_least, error
            stepper.pivot()
    if stepper.result.status is not sj.Status.ITERATION_LIMIT:
        assert stepper.result.status is sj.solve(problem).status


@pytest.mark.parametrize("method", METHODS)
def test_undo_comes_back_to_the_same_solve(method):
    params = sj.Params(method=method, presolve=False)
    stepper, problem = sj.Stepper(sparse_lp(90, 200), params), sparse_lp(90, 200)
    while stepper.result is None:
        stepper.pivot()
        if len(stepper._steps) % 25 == 0:
            stepper.undo()
            stepper.pivot()
    assert np.array_equal(stepper.result.x, sj.solve(problem, params).x)
    for _ in stepper.steps:
        stepper.undo()
    with pytest.raises(ValueError, match="no pivot to undo"):
        stepper.undo()


def test_a_random_rule_is_undone_to_its_own_basis_and_its_error_changes_nothing():
    rng, faults = np.random.default_rng(0), []

    @sj.pricing.primal_rule
    def erratic(view):
        if faults:
            raise faults.pop()
        return rng.choice(view.candidates)

    stepper = sj.Stepper(sparse_lp(20, 40), pricing=erratic, interpret_rules=True)
    bases = [stepper.pivot().basis for _ in range(9)]
    stepper.undo()
    assert stepper.tableau.basis == bases[-2]
    faults.append(KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        stepper.pivot()
    assert (
        stepper.tableau.basis == bases[-2] and run_out(stepper).result.status is sj.Status.OPTIMAL
    )


def test_the_view_is_a_rules_also_in_phase_one_and_cannot_dangle():
    stepper = sj.Stepper(WORKSHOP)
    view = stepper.view
    assert (view.phase, view.candidates.tolist(), view.dual(3)) == (1, [0, 1], 1.0)
    kept = view.reduced_cost
    stepper.pivot()
    assert kept[:2].tolist() == [-1, -1]
    with pytest.raises(RuntimeError, match="earlier basis"):
        view.column(0)


def test_there_is_no_hidden_limit():
    assert len(sj.steps(klee_minty(10))) == 1023
    assert len(sj.steps(BEALE, iteration_limit=7)) == 7


def test_endings_give_their_reason():
    def reason(c, A, lower, upper):
        return sj.steps(sj.Problem(c, A, lower, upper, maximize=True)).reason

    assert reason([1, 2], [[1, -1]], None, 1).startswith("x1 can rise for ever")
    assert "r0 <= 1, r2 >= 3 contradict" in reason(
        1, [[1, 1], [1, 0], [2, 2]], [None, None, 3], [1, 5, None]
    )
    assert reason([1, 1], [[1, 1]], None, 1) == "There are other optima: x1 can enter at no cost."
    assert "may be other" in reason([1, 0], [[1, 0], [0, 1]], None, [1, 0])
    assert "only optimum" in sj.steps(THREE).reason
    assert sj.steps(BEALE)[0].is_degenerate and "degenerate" in repr(sj.steps(BEALE)[0])
    assert not any(step.is_degenerate for step in sj.steps(THREE))


def test_a_tableau_shows_a_mistake():
    start = sj.Stepper(THREE, fractions=True, form="slack").tableau
    assert repr(start.pivot("a", "iron")).splitlines()[2].split()[-1] == "-1/2"
    with pytest.raises(ValueError, match="the pivot is zero"):
        sj.Stepper(BEALE).tableau.pivot("x0", "r2")


def test_a_small_problem_prints_as_algebra():
    lines = [" ".join(line.split()) for line in str(WORKSHOP).splitlines()]
    assert lines[0] == "maximise 5 tables + 4 chairs" and "order: tables + chairs >= 2" in lines
    assert r"\le 39" in WORKSHOP._repr_latex_() and "&lt;= 39" in WORKSHOP._repr_html_()
    assert str(sparse_lp(20, 40)).startswith("<Problem") and repr(WORKSHOP).startswith("<Problem")


def test_a_student_chooses_in_the_terminal(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("chairs\nwood\nchairs\n\nundo\n\n\n"))
    assert main(["steps", str(FILE), "--choose", "--form", "dictionary"]) == 0
    out = capsys.readouterr().out
    assert "No: chairs cannot enter with wood leaving" in out and "chairs enters: you chose" in out
    assert out.count("Pivot 1:") == 2 and "only optimum" in out


@given(st.integers(0, 10**6))
def test_criss_cross(seed):
    rng = np.random.default_rng(seed)
    numbers = (rng.integers(-3, 6, shape) for shape in (4, (3, 4), 3))
    problem = sj.Problem(next(numbers), next(numbers), None, next(numbers), maximize=bool(seed % 2))
    walk, truth = CRISS_CROSS(problem), sj.solve(problem)
    assert walk.result.status is truth.status
    if truth.status is sj.Status.OPTIMAL:
        assert walk.result.objective == pytest.approx(truth.objective)
        assert all("as you imposed" in repr(step) for step in walk)


CRISS_CROSS = example("criss_cross")["criss_cross"]


def test_the_learned_rule_beats_dantzigs_on_new_lps():
    pivots = example("learned_rule")["pivots_on_new_lps"]()
    assert pivots["learned"] < 0.8 * pivots["Dantzig"]
