"""The kernels that read text. CI runs these with every index checked."""

import contextlib
import decimal
import gc
import random
import tracemalloc

import numpy as np
import pytest
from support import CASES, sparse_lp
from test_reading import LP, MPS, mutated

import simplexjit as sj
from simplexjit.formats import FormatError, parse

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
 b
general
 z
semi
end
"""
RICH_MPS = MPS.replace(
    "    y         coût",
    "    M 'MARKER' 'INTORG'\n    z coût 1d1\n    M 'MARKER' 'INTEND'\n y coût",
).replace("BOUNDS", " RHS coût 2\nRANGES\n R second 0.1\nBOUNDS\n MI BND thé\n LI BND new -inf")


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_fuzzing(format):
    own = [LP, RICH_LP] if format == "lp" else [MPS, RICH_MPS][: 1 + (format == "mps")]
    originals, rng = [text.encode() for text in own * 5], random.Random(0)
    assert all(parse("", text, format)[0].num_cols for text in originals)
    originals += [path.read_bytes() for path in sorted(CASES.glob(f"*.{format[-3:]}"))]
    count = 0
    for _ in range(6000):
        content = mutated(rng, rng.choice(originals))
        if rng.random() < 0.3:
            content = content.replace(b" ", b"", rng.randrange(12))
        with contextlib.suppress(FormatError):
            count += bool(parse("", content.decode("latin-1").encode(), format))
    assert 100 < count < 5000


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
    problem, _ = parse("", f"min\n{terms}st\nend".encode(), "lp")
    assert problem.c.tolist() == list(map(float, texts))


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
