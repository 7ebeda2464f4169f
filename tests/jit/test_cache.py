"""The compile cache is never stale, and survives damage, crowds and read-only folders."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT, run_python

CALLEE = """
from simplexjit.jit import Struct, inline, kernel
FACTOR = 2
class Pair(Struct):
    first: int
    second: int
@inline
def scaled(value):
    return FACTOR * value
@kernel
def shifted(value: int) -> int:
    return value + 1
"""
CALLER = """
import sys
from callee import Pair, scaled, shifted
from simplexjit.jit import kernel
@kernel
def total(pair: Pair) -> int:
    return scaled(pair.first) + shifted(pair.second)
pair = Pair()
pair.first, pair.second = 10, 100
print(total(pair), "compiled" if "numba" in sys.modules else "loaded")
"""
SOLVE = (
    "import sys, simplexjit as sj;"
    "print(sj.solve(sj.Problem([1, 2], [[1, 1]], 1, None)).objective, 'numba' in sys.modules)"
)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE)
    (tmp_path / "caller.py").write_text(CALLER)

    def run_caller(cache=tmp_path / "cache"):
        done = run_python(
            "import caller", tmp_path, NUMBA_CACHE_DIR=str(cache), PYTHONDONTWRITEBYTECODE="1"
        )
        return done.stdout.strip()

    return run_caller


def test_an_edit_in_another_file_is_never_missed(run, tmp_path):
    assert [run(), run()] == ["121 compiled", "121 loaded"]
    source = CALLEE
    for old, new, expected in [
        ("FACTOR = 2", "FACTOR = 3", 131),
        ("FACTOR * value", "FACTOR + value", 114),
        ("value + 1", "value + 2", 115),
        ("    first: int", "    added: float\n    first: int", 115),
    ]:
        source = source.replace(old, new)
        (tmp_path / "callee.py").write_text(source)
        assert run() == f"{expected} compiled"


def test_an_upgrade_of_the_compiler_is_never_missed(run, tmp_path):
    shutil.copytree(
        ROOT / "simplexjit", tmp_path / "simplexjit", ignore=shutil.ignore_patterns("__pycache__")
    )
    assert [run(), run()] == ["121 compiled", "121 loaded"]
    with open(tmp_path / "simplexjit" / "jit" / "lowering.py", "a") as file:
        file.write("# changed\n")
    assert run() == "121 compiled"


def test_damaged_files_are_compiled_again(run, tmp_path):
    run()
    for keep in 0, 200:
        for path in (tmp_path / "cache").rglob("*.nbc"):
            os.truncate(path, keep)
        assert [run(), run()] == ["121 compiled", "121 loaded"]


def test_processes_that_start_at_once(run):
    with ThreadPoolExecutor(4) as pool:
        assert all(answer.startswith("121") for answer in pool.map(lambda _: run(), range(4)))
    assert run() == "121 loaded"


def test_no_writable_folder(run, tmp_path):
    assert run(tmp_path / "callee.py" / "cache") == "121 compiled"


def test_a_read_only_install_compiles_once_into_the_users_cache_and_says_so(tmp_path):
    shutil.copytree(
        ROOT / "simplexjit", tmp_path / "simplexjit", ignore=shutil.ignore_patterns("__pycache__")
    )
    (
        tmp_path / "simplexjit" / "__pycache__"
    ).touch()  # a file, so that not even root can write in it
    where = {"XDG_CACHE_HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": ""}
    first, second = (run_python(SOLVE, tmp_path, **where) for _ in range(2))
    assert first.stderr.count("\n") == 1 and "happens once" in first.stderr
    assert (second.stdout, second.stderr) == ("1.0 False\n", "")
    assert list((tmp_path / "home").rglob("*.nbc"))
