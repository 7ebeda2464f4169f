import warnings

import highspy
import numpy as np
import pulp
import pytest
import swiglpk as glp
from hypothesis import given
from hypothesis import strategies as st
from support import glpk_after_reading, same_numbers, sparse_lp

import simplexjit as sj
from simplexjit import testing

NUMBERS = st.floats(-1e19, 1e19)
FILES = {"a.mps": None, "a.lp": None, "fixed.mps": "fixed-mps"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


def through(problem, path, format=None):
    sj.write(problem, path, format)
    return sj.read(path)


@pytest.mark.parametrize("name", ["a.mps", "a.lp"])
@given(problem=testing.lps(4, 4), numbers=st.lists(NUMBERS, min_size=60, max_size=60))
def test_numbers_come_back_bit_for_bit(folder, name, problem, numbers):
    m, n, pool = problem.num_rows, problem.num_cols, iter(numbers)

    def fresh(old):
        return np.where(
            np.isfinite(old) & (old != 0),
            np.reshape([next(pool) for _ in old.flat], old.shape),
            old,
        )

    rows = np.sort([fresh(problem.row_lower), fresh(problem.row_upper)], axis=0)
    wild = problem.replace(
        c=fresh(problem.c), A=fresh(problem.A.toarray()), row_lower=rows[0], row_upper=rows[1],
        lower=fresh(problem.lower), upper=fresh(problem.upper), offset=next(pool),
    )  # fmt: skip
    for posed in problem, wild:
        copy = through(posed, folder / name)
        assert copy.A.shape == (m, n) and same_numbers(copy, posed)


@pytest.mark.parametrize("name", FILES)
@given(
    names=st.lists(
        st.text(max_size=10)
        | st.sampled_from(["end", "RHS", "obj", "e1", "~r0", "a b", "'MARKER'", "$x", "inf"]),
        min_size=8,
        max_size=8,
    )
)
def test_any_names_leave_the_model_as_it_is(folder, name, names):
    problem = sj.Problem(
        [1, 2, 0, 4], np.arange(12).reshape(3, 4), [1, 2, None], [3, None, None], None, 7, 5
    )
    named = problem.replace(row_names=names[:3], col_names=names[3:7], name=names[7])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        copy = through(named, folder / name, FILES[name])
    assert same_numbers(copy, problem)
    is_renamed = (copy.row_names, copy.col_names, copy.name) != (
        named.row_names,
        named.col_names,
        named.name,
    )
    assert is_renamed == bool(caught)


@pytest.mark.parametrize(
    ("suffix", "magic"), [("gz", b"\x1f\x8b"), ("bz2", b"BZ"), ("XZ", b"\xfd7")]
)
def test_compression(tmp_path, suffix, magic):
    problem, path = sparse_lp(5, 8), tmp_path / f"a.lp.{suffix}"
    assert same_numbers(through(problem, path), problem) and path.read_bytes()[:2] == magic


def test_fixed_mps_warns_when_it_rounds(tmp_path):
    problem = sparse_lp(5, 8)
    with pytest.warns(sj.FormatWarning, match="rounded"):
        sj.write(problem, tmp_path / "a.mps", "fixed-mps")
    assert sj.read(tmp_path / "a.mps", "fixed-mps").c == pytest.approx(problem.c, rel=1e-9)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    crossed, path = sj.Problem([1], [[1]], 2, 1), tmp_path / "a.mps"
    path.write_text("old")
    with pytest.raises(ValueError, match="crossed"):
        sj.write(crossed, path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
    assert same_numbers(through(crossed, tmp_path / "a.lp"), crossed)


@given(testing.optimal_lps())
def test_basis_files(folder, problem):
    basis = sj.solve(problem).basis
    sj.write_basis(problem, basis, folder / "a.bas")
    assert sj.read_basis(problem, folder / "a.bas") == basis


def test_a_basis_file_of_another_model_is_refused(tmp_path):
    (tmp_path / "a.bas").write_text("NAME\n XU x0 elsewhere\nENDATA\n")
    with pytest.raises(ValueError, match=r"line 2.*elsewhere"):
        sj.read_basis(sparse_lp(3, 4), tmp_path / "a.bas")


@given(testing.lps())
def test_solution_files(folder, problem):
    result = sj.solve(problem, trace=True)
    sj.write_solution(problem, result, folder / "a.json")
    copy = sj.read_solution(folder / "a.json")
    assert (copy.status, copy.basis, copy.params, copy.stats) == (
        result.status,
        result.basis,
        result.params,
        result.stats,
    )
    assert np.array_equal(copy.x, result.x) and np.array_equal(copy.trace, result.trace)
    assert sj.check(problem, copy).ok
    sj.write_solution(problem, result, folder / "a.txt")
    report = (folder / "a.txt").read_text()
    assert f"status: {result.status.value}" in report and report.count("\nx") == problem.num_cols


def highs_after_reading(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs


def has_a_constraint(problem):
    """GLPK drops free rows as it reads, and aborts when it writes a model without rows."""
    is_bounded = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    return is_bounded[problem.A.indices].any()


@pytest.mark.filterwarnings("ignore:.*only in BOUNDS")  # as HiGHS writes an empty column
@pytest.mark.parametrize("name", FILES)
@given(testing.optimal_lps().filter(has_a_constraint))
def test_exchange_with_highs_and_glpk(folder, name, problem):
    path, back = folder / name, folder / f"back-{name}"
    best = pytest.approx(sj.solve(problem).objective, abs=1e-7)
    sj.write(problem, path, FILES[name])
    highs = highs_after_reading(path)
    assert highs.getObjectiveValue() == best
    highs.writeModel(str(back))
    assert sj.solve(sj.read(back)).objective == best

    if path.suffix == ".mps":  # GLPK has no OBJSENSE, and gives the constant the other sign
        problem = problem.replace(
            c=-problem.c if problem.maximize else problem.c, maximize=False, offset=0
        )
        best = pytest.approx(sj.solve(problem).objective, abs=1e-7)
        sj.write(problem, path, FILES[name])
    lp = glpk_after_reading(path)
    assert glp.glp_get_obj_val(lp) == best
    if path.suffix == ".lp":
        glp.glp_write_lp(lp, None, str(back))
    else:
        glp.glp_write_mps(
            lp, glp.GLP_MPS_DECK if FILES[name] else glp.GLP_MPS_FILE, None, str(back)
        )
    assert sj.solve(sj.read(back)).objective == best


def test_reading_what_pulp_writes(tmp_path):
    model = pulp.LpProblem("mix", pulp.LpMaximize)
    x, y, z = model.add_variable("x", 0, 4), model.add_variable("y", -1, 1), model.add_variable("z")
    model += x + 4 * y - 2 * z
    model += x + y <= 4.5
    model += z - y >= -7
    model.writeLP(str(tmp_path / "a.lp"))
    model.writeMPS(str(tmp_path / "a.mps"))
    model.writeMPS(str(tmp_path / "b.mps"), with_objsense=True)
    for name in "a.lp", "a.mps", "b.mps":
        assert sj.solve(sj.read(tmp_path / name)).objective == pytest.approx(19.5)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_the_objective_keeps_its_name(suffix, tmp_path):
    sj.write(sj.Problem([1], [[1]], 1, None, objective_name="profit"), tmp_path / f"a{suffix}")
    assert sj.read(tmp_path / f"a{suffix}").objective_name == "profit"


def test_names_that_could_be_exponents_are_replaced(tmp_path):
    names = ["E", "e9", "E8cats", "energy"]
    with pytest.warns(sj.FormatWarning, match="'E', 'e9', 'E8cats'$"):
        sj.write(sj.Problem(3, [[1] * 4], 1, None, col_names=names), tmp_path / "a.lp")
    assert sj.read(tmp_path / "a.lp").col_names == ("x_E", "x_e9", "x_E8cats", "energy")
