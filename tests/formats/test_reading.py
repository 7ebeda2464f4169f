import bz2
import gzip
import lzma
import random
import re
import warnings

import numpy as np
import pytest
from support import CASES, same_numbers

import simplexjit as sj

INF = np.inf
MPS = """NAME          café
ROWS
 N  coût
 L  crème
 G  second
COLUMNS
    thé       coût      1              crème     2
    y         coût      -3             second    1
    y         crème     1
RHS
    RHS       crème     10             second    1
BOUNDS
 UP BND       y         4
ENDATA
"""
LP = """\\ Problem name: café
Minimize
 coût: thé - 3 y
Subject To
 crème: 2 thé + y <= 10
 second: y >= 1
Bounds
 y <= 4
End
"""
EXPECTED = sj.Problem([1, -3], [[2, 1], [0, 1]], [None, 1], [10, None], 0, [None, 4])
KEYWORDS = r"\b(NAME|ROWS|COLUMNS|RHS|BOUNDS|ENDATA|UP|N|L|G|Minimize|Subject To|Bounds|End)\b"
SAVED_AS = {
    "plain": str.encode,
    **{
        name: lambda t, name=name: t.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "crlf": lambda t: t.replace("\n", "\r\n").encode(),
    "cr": lambda t: t.replace("\n", "\r").encode(),
    "tabs": lambda t: re.sub(" {2,}|^ ", "\t", t, flags=re.M).encode(),
    "blank lines": lambda t: ("\n" + t.replace("\n", " \n \n\n")).encode(),
    "no last newline": lambda t: t.rstrip().encode(),
    "not indented": lambda t: re.sub("^ +", "", t, flags=re.M).encode(),
    "other case": lambda t: re.sub(KEYWORDS, lambda m: m[0].swapcase(), t).encode(),
    **{
        codec.__name__: lambda t, codec=codec: codec.compress(t.encode())
        for codec in (gzip, bz2, lzma)
    },
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, name):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return sj.read(tmp_path / name)

    return read_content


@pytest.mark.parametrize(
    ("head", "cost", "entry", "expected"),
    [
        ("*SENSE:Maximize", "2.500000000000e+01", "5.000000000000e-01", (True, 25)),
        ("*SENSE:Maximize", "-2.500000000000e1", "5.000000000000e-1", (True, 25)),
        ("*SENSE:Maximize", "-2.500000000000e1", "5.000000000000e-11", (True, 25)),
        ("*SENSE:Maximize", "25", "0.5", (True, 25)),
        ("*SENSE:Minimize", "-2.500000000000e1", "5.000000000000e-1", (False, -25)),
        ("*SENSE:Maximize\nOBJSENSE\n MIN", "-2.500000000000e1", "1", (False, -25)),
    ],
)
def test_the_sense_of_pulp_3_and_of_pulp_4(read, head, cost, entry, expected):
    text = f"{head}\nNAME m\nROWS\n N OBJ\n L r\nCOLUMNS\n x r {entry}\n x OBJ {cost}\nENDATA\n"
    problem = read(text, "a.mps")
    assert (problem.maximize, *problem.c) == expected


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize(
    ("text", "name"), [(MPS, "A.MPS"), (MPS, "a.txt"), (LP, "A.LP"), (LP, "a")], ids=range(4)
)
def test_files_as_people_save_them(read, text, name, way):
    problem = read(SAVED_AS[way](text), name)
    assert same_numbers(problem, EXPECTED)
    assert (problem.name, problem.row_names, problem.col_names) == (
        "café",
        ("crème", "second"),
        ("thé", "y"),
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ENDATA", "QUADOBJ\n y y 1\nENDATA", "line 14: the quadratic section QUADOBJ"),
        ("ENDATA", "SOS\nENDATA", "line 14: the SOS section"),
        (" UP BND", " SC BND", "line 13: semi-continuous"),
        ("ENDATA\n", "", "line 13: .*cut short"),
        ("y         crème", "y         cream", "line 9: the row 'cream' is not declared"),
        ("y         4\n", "y         4\n UP BND 5\n", "line 14: a bound needs"),
        (" G  second", " G  crème", "line 5: .*twice"),
        ("-3 ", "nan", "line 8: 'nan' is not a number"),
        ("-3 ", "1_0", "line 8: '1_0' is not a number"),
        ("-3   ", "1e999", "line 8: .*infinite"),
        ("thé", "t" * 5000, "line 7: .*limit of 4096"),
    ],
    ids=range(11),
)
def test_malformed_mps(read, old, new, words):
    with pytest.raises(ValueError, match=rf"a\.mps, {words}"):
        read(MPS.replace(old, new), "a.mps")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3 y", "3 y + [ y ^ 2 ] / 2", "line 3: quadratic"),
        ("2 thé + y", "2 thé * y", "line 5: quadratic"),
        ("End", "SOS\n s1: S1:: y:1\nEnd", "line 10: the SOS section"),
        ("End", "Semi-Continuous\n y\nEnd", "line 10: the semi-continuous section"),
        (">= 1", "= 1 -> thé <= 2", "line 6: indicator"),
        ("End\n", "", "line 8: .*cut short"),
        ("<= 10\n second:", "<= 10 - y\n -", "line 5: the right-hand side"),
        ("2 thé + y", "2 thé y", "line 5: expected"),
        ("y <= 4", "1 <= y >= 4", "line 8: .*same way"),
    ],
    ids=range(9),
)
def test_malformed_lp(read, old, new, words):
    with pytest.raises(ValueError, match=rf"a\.lp, {words}"):
        read(LP.replace(old, new), "a.lp")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("y         4", "y         -4", "negative upper bound.*'y'"),
        ("BND       y", "BND       z", "only in BOUNDS.*'z'"),
        ("ENDATA", " UP OTHER y 2\nENDATA", "first BOUNDS set.*'OTHER'"),
        ("ENDATA", "ENDATA\nmore", "after ENDATA"),
        ("RHS\n", " y second 2\nRHS\n", "added up.*'y'"),
        ("BOUNDS", " RHS second 3\nBOUNDS", "last of two RHS"),
        ("BOUNDS", "RANGES\n R coût 3\nBOUNDS", "no effect"),
    ],
)
def test_nothing_is_dropped_silently(read, old, new, words):
    with pytest.warns(sj.FormatWarning, match=words):
        read(MPS.replace(old, new), "a.mps")


def test_lp_forms(read):
    text = """max 2x + 3 end - x + 4
    st
     -1 <= x - 2 * gen[1,2] + 1 <= 5
     3 >= x
     c1: 0 >= -1
     end + x
       = 2
    bounds
     end free
     -inf <= gen[1,2] <= 7
     x = 1
    end"""
    expected = sj.Problem(
        [1, 3, 0], [[1, 0, -2], [1, 0, 0], [0, 0, 0], [1, 1, 0]], [-2, None, None, 2], [4, 3, 1, 2],
        [1, None, None], [1, None, 7], offset=4, maximize=True,
    )  # fmt: skip
    problem = read(text.replace("end + x", "c4: 1 end + x"), "a.lp")
    assert same_numbers(problem, expected)
    assert problem.row_names == ("c1_", "c2", "c1", "c4")


def test_a_whole_lp_file_on_one_line(read):
    terms = " + ".join(f"2 x{j}" for j in range(30_000))
    problem = read(
        f"Minimize {terms} + 1 Subject To a: {terms} >= 4 x1 <= 3 Bounds x0 <= 5 End", "a.lp"
    )
    assert (problem.A.shape, problem.upper[0], sj.solve(problem).objective) == ((2, 30_000), 5, 5)


@pytest.mark.parametrize(("text", "name"), [(MPS, "a.mps"), (LP, "a.lp")], ids=["mps", "lp"])
def test_every_truncation_is_an_error(read, text, name):
    for content in text.rstrip().encode(), gzip.compress(text.encode()):
        for length in range(len(content)):
            with pytest.raises(ValueError, match=r"line \d+"):
                read(content[:length], name)


def test_a_decompression_bomb_is_refused(read):
    with pytest.raises(ValueError, match="size limit"):
        read(bz2.compress(b"\n" * 2**22) * 2000, "a.mps.bz2")


def mutated(rng, content):
    pieces = re.split(rb"(\s+)", content)
    junk = [
        b"",
        b"\n",
        b" ",
        b"-",
        b":",
        b"<=",
        b"1e999",
        b"inf",
        b"nan",
        b"\x00",
        b"\xff",
        b"$",
        b"1e308",
    ]
    for _ in range(rng.randint(1, 4)):
        k = rng.randrange(len(pieces))
        pieces[k] = rng.choice(
            [rng.choice(junk), rng.choice(pieces), pieces[k][:-1], pieces[k] + rng.randbytes(1)]
        )
    return b"".join(pieces)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_fuzzing_ends_in_a_model_or_an_error_with_a_line(read, suffix):
    rng, originals = (
        random.Random(0),
        [path.read_bytes() for path in sorted(CASES.glob(f"*{suffix}"))],
    )
    num_models = 0
    for _ in range(1500):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", sj.FormatWarning)
            try:
                num_models += isinstance(
                    read(mutated(rng, rng.choice(originals)), f"a{suffix}"), sj.Problem
                )
            except ValueError as error:
                assert re.search(r"line \d+: ", str(error)) and "\n" not in str(error)
    assert 60 < num_models < 1440


@pytest.mark.parametrize("name", ["x[a-b]", "x(a+b,c<=d)y", "x[p[1]-q:r]", "x[1e-3]_(a*b)"])
def test_operators_within_brackets_belong_to_the_name(read, name):
    problem = read(f"Minimize\n 2 {name}-y\nSubject To\n {name}: {name}+y>=1\nEnd", "a.lp")
    assert (problem.col_names, problem.row_names, list(problem.c)) == (
        (name, "y"),
        (name,),
        [2, -1],
    )


def test_a_name_with_a_blank_in_its_brackets_is_refused(read):
    with pytest.raises(ValueError, match="line 3: the brackets"):
        read(LP.replace("thé - 3", "x[a - b] - 3"), "a.lp")


@pytest.mark.parametrize("word", ["gen", "int", "bound", "Bin", "end"])
@pytest.mark.parametrize(
    "objective", [" obj: {}", " {}", " obj:\n {}", " {} + 0 x", " obj: 1\n {}"]
)
def test_a_column_that_is_named_like_a_section(read, word, objective):
    text = f"Minimize\n{objective}\nSubject To\n c: {{0}} + x >= 1\n d: {{0}} >= 1\nEnd"
    problem = read(text.replace("{}", "{0}").format(word), "a.lp")
    assert (problem.col_names, list(problem.c), problem.A.nnz) == ((word, "x"), [1, 0], 3)


def test_lazy_rows_are_rows(read):
    assert same_numbers(read(LP.replace(" second", "Lazy Constraints\n second"), "a.lp"), EXPECTED)


def test_a_blank_name_repeats_the_one_above_in_every_section(read):
    text = MPS.replace("    y         crème", " " * 14 + "crème").replace(
        "BOUNDS\n UP BND       y         4",
        "    OTHER     crème     7\n              second    7\nBOUNDS\n LO BND       y         0\n"
        " UP           y         4\n UP OTHER     y         1\n UP           thé       1",
    )
    with pytest.warns(sj.FormatWarning, match="OTHER"):
        assert same_numbers(read(text, "a.mps"), EXPECTED)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max: 2 x;\nc1: x <= 4;\n", "lp_solve.*-wfmps"),
        ("/* a plan */\nvar x >= 0;\nmaximize z: x;\ns.t. c: x <= 4;\nend;\n", "MathProg.*glpsol"),
    ],
)
@pytest.mark.parametrize("name", ["a.lp", "a.mod", "a.mps"])
def test_foreign_formats_are_named(read, text, words, name):
    with pytest.raises(ValueError, match=words):
        read(text, name)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 thé + y", "2 (thé + y)", "line 5: .*(brackets|no number)"),
        ("2 thé + y", "2(thé+y)", "line 5: .*no number"),
        ("2 thé + y", "1/2thé + y", "line 5: .*no number"),
        ("2 thé + y", "thé/2 + y", "line 5: .*quotient"),
        ("2 thé + y", "2 thé + 1,5y", "line 5: .*no number"),
        ("thé - 3 y", "thé \N{MINUS SIGN}3y", "line 3: "),
        ("thé - 3 y", "thé\N{EN DASH}y", "line 3: .*formula"),
        ("Bounds\n", "Bounds:\n", "line 7: .*heading"),
        (" y <= 4", " Y <= 4", "line 8: .*misspelling of 'y'"),
        ("2 thé", "2 the\N{COMBINING ACUTE ACCENT}", "line 9: .*look alike"),
        (" y <= 4", " y <= 4\n y <= 5", "line 9: .*twice"),
        ("Minimize\n", "Minimize multi-objectives\n", "line 2: .*several objectives"),
        ("Subject To", "Maximize\n other: y\nSubject To", "line 4: .*several objectives"),
    ],
)
def test_a_guess_is_refused(read, old, new, words):
    with pytest.raises(ValueError, match=words):
        read(LP.replace(old, new), "a.lp")


def test_gurobis_dialect(read):
    text = LP.replace("café", "café\n\\ LP format - for model browsing.").replace("thé", "t-shirts")
    problem = read(text.replace(" second", "Lazy Constraints 2\n 2-a+b"), "a.lp")
    assert same_numbers(problem, EXPECTED)
    assert (problem.col_names[0], problem.row_names[1]) == ("t-shirts", "2-a+b")


@pytest.mark.parametrize("blank", "\N{NO-BREAK SPACE}\N{IDEOGRAPHIC SPACE}\N{EM SPACE}")
@pytest.mark.parametrize(("text", "name"), [(MPS, "a.mps"), (LP, "a.lp")], ids=["mps", "lp"])
def test_a_name_may_hold_a_wide_blank(read, text, name, blank):
    problem = read(text.replace("thé", f"t{blank}é"), name)
    assert same_numbers(problem, EXPECTED) and problem.col_names[0] == f"t{blank}é"
