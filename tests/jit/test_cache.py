"""The compile cache is never stale, and survives damage, crowds and read-only folders."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT, run_python

from simplexjit.jit import toolchain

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
    assert first.stderr.count("\n") == 1 and "kept for later runs" in first.stderr
    assert (second.stdout, second.stderr) == ("1.0 False\n", "")
    assert list((tmp_path / "home").rglob("*.nbc"))


def test_two_versions_share_a_folder_within_a_bound(run, tmp_path):
    for source in CALLEE, CALLEE.replace("= 2", "= 3"):
        (tmp_path / "callee.py").write_text(source)
        run()
    (tmp_path / "callee.py").write_text(CALLEE)
    assert run() == "121 loaded"
    prune = "from simplexjit.jit import cache; cache.MOST_FILES = 2; cache.prune()"
    run_python(prune, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert len(list(tmp_path.rglob("*.nbc"))) == 2


def test_a_method_that_another_calls_is_in_the_key(run, tmp_path):
    methods = "    @inline\n    def a(self): return self.b()\n"
    methods += "    @inline\n    def b(self): return {}\n@inline"
    (tmp_path / "caller.py").write_text(CALLER.replace("scaled(pair.first)", "pair.a()"))
    for value in 1, 2:
        (tmp_path / "callee.py").write_text(CALLEE.replace("@inline", methods.format(value)))
        assert run() == f"{101 + value} compiled"


def test_the_key_follows_numbas_settings_and_not_the_host(tmp_path):
    show = "from simplexjit.jit import cache, toolchain as t; {} print(cache.folders()[0].name)"
    other_host = "t.host_features = lambda: '+x'; t.llvm.get_host_cpu_name = lambda: 'y';"

    def folder(patch="", **environment):
        return run_python(show.format(patch), tmp_path, **environment).stdout

    assert folder(NUMBA_CPU_NAME="generic") == folder(other_host, NUMBA_CPU_NAME="generic")
    plain = folder()
    assert plain != folder(other_host)
    (tmp_path / ".numba_config.yaml").write_text("opt: 1\n")
    assert plain != folder() == folder(NUMBA_OPT="1")


@pytest.mark.parametrize("place", ["site-packages", "library.zip"])
def test_an_installed_package_is_not_written_to_and_hashes_its_sources(place, tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "simplexjit", tmp_path / "site-packages" / "simplexjit", ignore=ignored)
    shutil.make_archive(tmp_path / "library", "zip", tmp_path / "site-packages")
    show = "from simplexjit.jit import cache, toolchain as t;"
    show += "print(t.digest().hex(), *cache.folders())"
    where = {"PYTHONPATH": str(tmp_path / place), "XDG_CACHE_HOME": str(tmp_path / "home")}
    digest, folder = run_python(show, tmp_path, NUMBA_CACHE_DIR="", **where).stdout.split()
    assert digest == toolchain.digest().hex() and folder.startswith(str(tmp_path / "home"))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_fork_waits_for_the_linker():
    run_python("""
import os, threading, time, simplexjit as sj
from simplexjit.jit import linker
is_held = threading.Event()
def hold():
    with linker.lock: is_held.set(); time.sleep(0.3)
threading.Thread(target=hold).start(); is_held.wait()
if os.fork() == 0: os._exit(not linker.lock.acquire(timeout=5))
assert os.wait()[1] == 0""")


def test_running_out_of_memory_needs_no_numba():
    run_python("""
import sys
from simplexjit.jit import OwnedArena, arena
try: arena.reserve(OwnedArena(), 2**60)
except MemoryError: assert "numba" not in sys.modules
else: sys.exit(1)""")


def test_shipped_code_is_used_only_where_it_fits(run, tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "simplexjit", tmp_path / "simplexjit", ignore=ignored)
    build = """
import os, pathlib
from simplexjit.jit import linker, shipped
os.environ.update(shipped.common_processor())
import caller, callee
code = linker.compile_kernels([caller.total, callee.shifted])
shipped.write(code, pathlib.Path("simplexjit/jit/_machine_code.py"))"""
    run_python(build, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "b"), PYTHONDONTWRITEBYTECODE="1")
    assert run() == "121 loaded"
    checked = run_python(
        "import caller", tmp_path, NUMBA_BOUNDSCHECK="1", PYTHONDONTWRITEBYTECODE="1"
    )
    assert checked.stdout == "121 compiled\n"
    (tmp_path / "callee.py").write_text(CALLEE.replace("= 2", "= 3"))
    assert run() == "131 compiled"


def test_a_wheel_gets_every_kernel():
    show = "from simplexjit._precompile import *; print(*{k.__module__ for k in all_kernels()})"
    declaring = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "simplexjit").rglob("*.py")
        if re.search(r"^@(rare_)?kernel$", path.read_text("utf-8"), re.MULTILINE)
    }
    assert len(declaring) > 50 and declaring <= set(run_python(show).stdout.split())


def test_loading_kernels_does_not_count_against_a_time_limit():
    code = """
import time, simplexjit as sj
from simplexjit.jit import linker
load = linker._load
sj.solve(problem := sj.Problem([1, 2], [[1, 1], [1, -1]], [1, 0], None))
linker._load = lambda kernel: time.sleep(0.02) or load(kernel)
print(sj.solve(problem, method="barrier", presolve=False, time_limit=0.5).status)
"""
    assert run_python(code).stdout.strip() == "Status.OPTIMAL"
