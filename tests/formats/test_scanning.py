"""What the kernels read, the readers in Python read alike, bit for bit."""

import decimal
import gc
import random
import tracemalloc
import warnings

import numpy as np
import pytest
from support import CASES, MODELS, needs_models, references, sparse_lp
from test_reading import LP, MPS, mutated

import simplexjit as sj
from simplexjit.formats.files import read_utf8
from simplexjit.formats.lp_reader import read_lp
from simplexjit.formats.mps_reader import read_mps
from simplexjit.formats.scanning.readers import scan_model

RICH_LP = """\\* Problem: rich *\\
max
 obj: -2x + 3.5e-1 y[a-b] - - z + 4
st
 -1 <= x - 2 g(1,2) + 1 <= 5
 c2 : x + x
   >= -inf
 empty: =< 3
lazy constraints
 5 > z + .5 y[a-b] > 1
bounds
 z free
 -INF <= g(1,2) <= 7
 1 = x
 new >= 2
binaries
 b x
general
 z
semi
end
"""
RICH_MPS = MPS.replace(
    "    y         coût",
    "    M 'MARKER' 'INTORG'\n    z coût 1d1\n    M 'MARKER' 'INTEND'\n y coût",
).replace("BOUNDS", " RHS coût 2\nRANGES\n R second 0.1\nBOUNDS\n MI BND thé\n LI BND new -inf")


def everything(problem, notes):
    arrays = (
        *problem._columns.arrays,
        *(v for v in vars(problem).values() if isinstance(v, np.ndarray)),
    )
    others = [v for v in vars(problem).values() if isinstance(v, str | tuple | float | bool)]
    return [array.tobytes() for array in arrays], others, notes.by_kind


def is_scanned_rightly(data, is_lp):
    """Tell whether the kernels took it."""
    scanned = scan_model(bytearray(data), is_lp)
    if scanned is not None:
        expected = read_lp("", data.decode()) if is_lp else read_mps("", data.decode())
        assert everything(*scanned) == everything(*expected), data[:2000]
    return scanned is not None


@pytest.mark.parametrize("is_lp", [False, True])
def test_fuzzing(is_lp, tmp_path):
    own = [LP, RICH_LP] if is_lp else [MPS, RICH_MPS]
    assert all(is_scanned_rightly(text.encode(), is_lp) for text in own)
    rng, cases = random.Random(0), sorted(CASES.glob("*.lp" if is_lp else "*.mps"))
    originals, count = (
        [text.encode() for text in own * 5] + [path.read_bytes() for path in cases],
        0,
    )
    for _ in range(6000):
        content = mutated(rng, rng.choice(originals))
        if rng.random() < 0.3:
            content = content.replace(b" ", b"", rng.randrange(12))
        count += is_scanned_rightly(content.decode("latin-1").encode().replace(b"\r", b"\n"), is_lp)
    assert 300 < count < 5000


def test_numbers_are_rounded_correctly():
    rng = np.random.default_rng(0)
    floats = abs(rng.integers(2**62, size=3000).view(float) * rng.choice([1, 2.0**900], 3000))
    floats = np.append(floats[floats < 1e300], rng.uniform(0, 100, 3000)).tolist()
    with decimal.localcontext(prec=1200):
        halves = [
            (decimal.Decimal(x) + decimal.Decimal(np.nextafter(x, np.inf))) / 2 for x in floats
        ]
    texts = [f"{x:.{digits}e}" for x in floats + halves for digits in (3, 16, 17, 24)]
    texts += [str(2**53 + k) for k in range(9)] + [
        "5e-324",
        "0.000",
        "1e22",
        "1e23",
        "00012.50e+001",
    ]
    terms = "".join(f" + {text} x{k}\n" for k, text in enumerate(texts))
    problem, _ = scan_model(bytearray(f"min\n{terms}st\nend".encode()), True)
    assert problem.c.tolist() == list(map(float, texts))


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_large_files_of_our_own_are_scanned(suffix, tmp_path):
    problem = sparse_lp(900, 2000)
    sj.write(problem.replace(row_upper=problem.row_upper.clip(None, 30)), tmp_path / f"a{suffix}")
    assert is_scanned_rightly(read_utf8(tmp_path / f"a{suffix}"), suffix == ".lp")


@needs_models
def test_public_models(tmp_path):
    count, rows = 0, [row for row in references() if int(row["nonzeros"]) < 30_000]
    for row in rows:
        path = f"{MODELS}/{row['set']}/{row['name']}.mps.gz"
        count += is_scanned_rightly(read_utf8(path), False)
        if int(row["nonzeros"]) < 5000:
            with warnings.catch_warnings(action="ignore"):
                sj.write(sj.read(path), tmp_path / "a.lp")
            assert is_scanned_rightly(read_utf8(tmp_path / "a.lp"), True)
    assert count > 0.9 * len(rows)


@pytest.mark.parametrize("name", ["large.mps", "large.lp"])
def test_reading_leaves_nothing_large_to_the_garbage_collector(tmp_path, name):
    path = tmp_path / name
    sj.write(sparse_lp(2000, 8000), path)
    sj.read(path)
    gc.disable()
    tracemalloc.start()
    try:
        sj.read(path)
        kept = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
        gc.enable()
    assert kept < path.stat().st_size / 5
