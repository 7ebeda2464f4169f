import copy
import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from support import same_numbers, sparse_lp

import simplexjit as sj

A = np.array([[100, 0, 3], [0, 100, 7]])
GOOD = {"c": [1, 2, 3], "A": A, "row_lower": 1, "row_upper": None}


def read_only(array):
    array = array.astype(float)
    array.flags.writeable = False
    return array


FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    read_only,
    pd.DataFrame,
    lambda a: pd.DataFrame(a, dtype="Int64"),
    lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    *(
        lambda a, t=t: a.astype(t)
        for t in (np.int8, np.uint64, np.float16, np.longdouble, object, ">f8")
    ),
    *(
        getattr(sp, f"{format}_{kind}")
        for format in ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")
        for kind in ("array", "matrix")
    ),
]


@pytest.mark.parametrize("form", FORMS)
def test_matrices_as_users_hold_them(form):
    assert same_numbers(
        sj.Problem(**GOOD | {"A": form(A), "c": pd.Series([1, 2, 3])}), sj.Problem(**GOOD)
    )


def test_unsorted_and_repeated_entries_add_up_without_touching_the_callers():
    matrix = sp.csr_array((np.array([3, 100, 100, 0], np.int8), [2, 0, 0, 1], [0, 3, 4]), (2, 3))
    before = copy.deepcopy(matrix)
    problem = sj.Problem(**GOOD | {"A": matrix})
    assert problem.A.toarray().tolist() == [[200, 0, 3], [0, 0, 0]] and problem.A.nnz == 2
    assert np.array_equal(matrix.indices, before.indices) and np.array_equal(
        matrix.data, before.data
    )


@pytest.mark.parametrize(
    ("format", "part", "place", "value"),
    [
        ("csr", "indices", 0, 99), ("csc", "indices", 0, -1), ("csr", "indptr", 1, 99),
        ("csc", "indptr", -1, 99), ("csr", "indptr", 0, 1), ("coo", "row", 0, 5),
        ("bsr", "indices", 0, 99), ("lil", "rows", 0, [0, 99]), ("lil", "rows", 0, [0]),
    ],
)  # fmt: skip
def test_corrupt_sparse_matrices_are_refused(format, part, place, value):
    matrix = sp.csr_array(A).asformat(format)
    getattr(matrix, part)[place] = value
    with pytest.raises(ValueError, match="A is corrupt"):
        sj.Problem(**GOOD | {"A": matrix})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("c", [1, 2]), ("c", [1, np.nan, 3]), ("c", [1, np.inf, 3]), ("c", ["1", "2", "3"]),
        ("c", [1j, 2, 3]), ("c", None), ("c", np.ma.array([1, 2, 3], mask=[0, 1, 0])),
        ("A", [1, 2, 3]), ("A", [[1, 2, 3], [1]]), ("A", A * np.nan),
        ("A", sp.csr_array(A + np.inf)),
        ("A", sp.coo_array((10**9, 3))), ("row_lower", [1, 2, 3]), ("row_upper", np.nan),
        ("lower", np.zeros((3, 3))), ("upper", "many"), ("offset", np.inf), ("maximize", "yes"),
        ("row_names", ["one"]), ("col_names", [1, 2, 3]), ("name", 5),
    ],
)  # fmt: skip
def test_bad_data_is_refused_by_name(name, value):
    with pytest.raises((ValueError, TypeError), match=rf"^{name}\b"):
        sj.Problem(**GOOD | {name: value})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pricing": "devx"}, "did you mean 'devex'"), ({"method": "ellipsoid"}, "method"),
        ({"iteraton_limit": 3}, "did you mean 'iteration_limit'"), ({"crash": len}, "crash"),
        ({"primal_tol": 0}, "primal_tol"), ({"dual_tol": np.nan}, "dual_tol"),
        ({"iteration_limit": 1.5}, "iteration_limit"), ({"time_limit": -1}, "time_limit"),
        ({"presolve": "on"}, "presolve"), ({"verbosity": 4}, "verbosity"),
        ({"basis": sj.Basis([1], [2])}, "basis"), ({"callback": 3}, "callback"),
        ({"params": {}}, "params"),
    ],
)  # fmt: skip
def test_bad_parameters_are_refused_by_name(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        sj.solve(sj.Problem(**GOOD), **changes)


def test_a_problem_is_a_frozen_copy_with_huge_bounds_infinite():
    c = np.ones(3)
    problem = sj.Problem(c, A, -1e20, [1e30, 9e19])
    c[0] = 7
    assert problem.c[0] == 1
    assert [*problem.row_lower, *problem.row_upper] == [-np.inf, -np.inf, np.inf, 9e19]
    for array in problem.c, problem.upper, problem.A.data:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 2
    with pytest.raises(AttributeError):
        problem.offset = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        sj.Params().method = "dual"


def test_everything_pickles():
    problem = sparse_lp(10, 15)
    result = sj.solve(problem, trace=True)
    problem_copy, result_copy = pickle.loads(pickle.dumps((problem, result)))
    assert same_numbers(problem, problem_copy) and sj.check(problem_copy, result_copy).ok
    assert (result_copy.basis, result_copy.params) == (result.basis, result.params)


def test_printing_escapes_names():
    problem = sj.Problem([1], [[1]], 0, 1, 2, 1, col_names=["<b>"], name="<script>")
    assert "&lt;script&gt;" in problem._repr_html_() and "1 row, 1 column" in repr(problem)
    assert "&lt;b&gt;" in sj.solve(problem)._repr_html_()
    assert "objective: 0" in repr(sj.solve(problem.replace(lower=0)))
