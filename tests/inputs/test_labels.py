"""Whatever the order of an argument's labels, the answer is the same, or there is a refusal."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import simplexjit as sj

INDEXES = {
    "text": (pd.Index(["oak", "hours", "glue"]), pd.Index(["desk", "stool", "shelf"])),
    "years": (pd.Index([7, 8, 9]), pd.Index([2030, 2040, 2050])),
    "default": (pd.RangeIndex(3), pd.RangeIndex(3)),
    "levels": (
        pd.date_range("2030", periods=3, name="day"),
        pd.MultiIndex.from_tuples([("a", "b"), ("b", "a"), ("a", "a")], names=["from", "to"]),
    ),
}


def data_for(kind):
    rows, cols = INDEXES[kind]
    return {
        "A": pd.DataFrame([[5.0, 1, 2], [2, 3, 1], [1, 0, 4]], rows, cols),
        "c": pd.Series([9.0, 2, 5], cols),
        "upper": pd.Series([4.0, 6, 3], cols),
        "row_upper": pd.Series([30.0, 19, 11], rows),
    }


def problem_of(data):
    return sj.Problem(row_lower=None, maximize=True, **data)


def blank(kind):
    return problem_of({key: 0 * value + 1 for key, value in data_for(kind).items()})


def edited(kind, data):
    solver = sj.Solver(problem_of(data_for(kind)).replace(c=1, upper=1, row_upper=1))
    solver.set_costs(range(3), data["c"])
    solver.set_col_bounds(range(3), 0, data["upper"])
    solver.set_row_bounds(range(3), None, data["row_upper"])
    return solver.solve().objective


def with_entries(kind, data):
    solver = sj.Solver(blank(kind))
    solver.set_entries(0, range(3), data["c"])
    solver.set_costs(range(3), [3, 1, 2])
    return solver.solve().objective


def with_rows(kind, data):
    solver = sj.Solver(problem_of(data_for(kind)).replace(row_upper=None))
    solver.add_rows(data["A"], None, data["row_upper"])
    return solver.solve().objective


def with_cols(kind, data):
    solver = sj.Solver(problem_of(data_for(kind)).replace(upper=0))
    solver.add_cols(data["c"], data["A"], 0, data["upper"])
    return solver.solve().objective


def full(kind):
    return problem_of(data_for(kind))


ENTRY_POINTS = {
    "Problem": lambda kind, data: sj.solve(problem_of(data)).objective,
    "replace": lambda kind, data: sj.solve(blank(kind).replace(**data)).objective,
    "edits": edited,
    "set_entries": with_entries,
    "add_rows": with_rows,
    "add_cols": with_cols,
    "solve_batch": lambda _, data: sj.solve_batch(row_lower=None, maximize=True, **data).objective,
    "solve_lexicographic": lambda kind, data: sj.solve_lexicographic(full(kind), [data["c"]]).x,
    "parametric": lambda kind, data: sj.parametric(full(kind), costs=data["upper"]).breakpoints,
    "relax": lambda kind, data: (
        sj.relax(
            full(kind).replace(lower=3), row_weights=data["row_upper"], col_weights=data["c"]
        ).total
    ),
}


@st.composite
def shuffled(draw, value):
    for axis in range(value.ndim):
        value = value.take(draw(st.permutations(range(3))), axis=axis)
        if value.axes[axis].nlevels > 1 and draw(st.booleans()):
            value = value.swaplevel(axis=axis) if value.ndim == 2 else value.swaplevel()
    form = draw(st.sampled_from(["pandas", "xarray", "sparse", "rows"]))
    if form == "rows" and value.ndim == 2:
        rows = [draw(shuffled(row)) for _, row in value.sort_index().iterrows()]
        return rows if value.index.dtype.kind != "O" else value
    if form == "sparse":
        return value.astype(pd.SparseDtype(float, 0))
    return xr.DataArray(value) if form == "xarray" else value


@pytest.mark.parametrize("kind", INDEXES)
@pytest.mark.parametrize("entry", ENTRY_POINTS)
def test_shuffled_labels_give_the_same_answer_or_a_refusal(entry, kind):
    expected, answers = ENTRY_POINTS[entry](kind, data_for(kind)), []

    @settings(max_examples=25, derandomize=True, deadline=None)
    @given(st.fixed_dictionaries({key: shuffled(own) for key, own in data_for(kind).items()}))
    def check(data):
        if isinstance(data["A"], list):  # a list's rows have no labels, so those keep their order
            data["row_upper"] = data_for(kind)["row_upper"]
        try:
            answers.append(ENTRY_POINTS[entry](kind, data))
        except ValueError as error:
            assert "label" in str(error)
        else:
            assert np.allclose(answers[-1], expected)

    check()
    assert len(answers) >= 5


def test_an_array_between_two_orders_is_refused():
    data = data_for("text")
    data["c"], data["upper"] = data["c"].sort_values(), data["upper"].to_numpy()
    with pytest.raises(ValueError, match=r"labels of c are in another order.*upper has none"):
        problem_of(data)
    assert problem_of(data | {"upper": np.ones(3)}).c.tolist() == [9, 2, 5]


def test_a_sorted_frame_stays_in_step_with_its_arrays():
    goods = pd.DataFrame({"profit": [4, 5], "wood": [2, 6], "labour": [4, 3]}).iloc[::-1]
    A = goods[["wood", "labour"]].to_numpy().T
    result = sj.solve(sj.Problem(goods.profit, A, None, [39, 33], maximize=True))
    assert result.objective == pytest.approx(43)
    assert result.col_frame().value.sort_index().tolist() == pytest.approx([4.5, 5])


def test_an_edit_goes_by_the_series_that_picks_the_lines():
    solver = sj.Solver(full("text"))
    news = pd.DataFrame({"good": ["shelf", "desk"], "profit": [7, 1]}, [4, 9])
    solver.set_costs(news.good, news.profit.sort_values())
    assert solver.problem.c.tolist() == [1, 2, 7]
    with pytest.raises(ValueError, match="labels of values"):
        sj.Solver(sj.Problem([1, 1], None, None, None)).set_costs([0, 1], news.profit)


def test_a_batch_aligns_its_items():
    c = pd.DataFrame({"x": [1, 2], "y": [0, 0]}, ["dry", "wet"])
    upper = pd.DataFrame({"y": [0, 0], "x": [5, 3]}, ["wet", "dry"])
    result = sj.solve_batch(c, np.zeros((0, 2)), None, None, 0, upper, maximize=True)
    assert result.objective.tolist() == [3, 10]


def test_a_transposed_array_is_refused_also_where_its_labels_fit():
    A = xr.DataArray([[1, 2], [3, 4]], [("good", ["a", "b"]), ("stock", ["a", "b"])])
    with pytest.raises(ValueError, match="transposed"):
        sj.Problem(A.sum("stock"), A, None, 1)


@pytest.mark.parametrize("kind", INDEXES)
def test_a_results_frames_join_with_those_that_went_in(kind):
    data, result = data_for(kind), pickle.loads(pickle.dumps(sj.solve(full(kind))))
    assert (result.col_frame().value * data["c"]).sum() == pytest.approx(result.objective)
    assert result.row_frame().index.equals(data["row_upper"].index)
    assert sj.ranging(full(kind), result).col_frame().index.equals(data["c"].index)


@pytest.mark.parametrize(
    "A",
    [[np.ma.masked_equal([5, -9], -9)], [[5, np.ma.masked]], (np.ma.masked_all(2),)],
    ids=range(3),
)
def test_masked_entries_are_refused_at_any_depth(A):
    solver = sj.Solver(sj.Problem([1, 1], None, None, None))
    for call in (
        lambda: sj.Problem([1, 1], A, None, 1),
        lambda: sj.solve_batch([1, 1], [A], None, 1),
        lambda: solver.add_rows(A, None, 1),
        lambda: sj.linprog([1, 1], A, [1]),
    ):
        with pytest.raises((TypeError, ValueError), match="masked"):
            call()


def test_a_sparse_frame_stays_sparse():
    A = pd.DataFrame.sparse.from_spmatrix(sp.eye(2000, dtype=int, format="csc"))
    tracemalloc.start()
    problem = sj.Problem(1, A, None, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6 and problem.A.nnz == 2000
