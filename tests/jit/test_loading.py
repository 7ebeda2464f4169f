import subprocess
import sys

from support import run_python

from simplexjit.jit import Floats, Ints, kernel, toolchain

FINGERPRINTS = (
    "from simplexjit._precompile import all_kernels; from simplexjit.jit import fingerprint as f; "
    "print([f.fingerprint(k).hex() for k in all_kernels()])"
)


def test_machine_code_serves_a_python_without_docstrings():
    stripped = subprocess.run(
        [sys.executable, "-OO", "-c", FINGERPRINTS], capture_output=True, text=True
    )
    assert stripped.stdout == run_python(FINGERPRINTS).stdout != ""


def test_the_platform_does_not_hold_macos_s_release(monkeypatch):
    monkeypatch.setattr(toolchain.llvm, "get_process_triple", lambda: "arm64-apple-darwin23.1.0")
    assert toolchain.triple() == "arm64-apple-darwin"


def test_a_loop_over_a_sparse_line_is_not_unrolled():
    @kernel
    def scatter(index: Ints, dense: Floats) -> None:
        for k in index:
            dense[k] = dense[k] / 3.0

    compiler = toolchain.load_compiler()
    kinds = map(compiler.numba_type, scatter.parameters)
    library = compiler._compile(scatter.function, kinds, compiler.numba_type(None)).library
    assert library.get_llvm_str().count("fdiv") == 1


def test_a_process_without_executable_memory_gets_a_message():
    code = """import ctypes, simplexjit as sj
if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0): raise SystemExit("executable memory: no such switch")
sj.solve(sj.Problem([3, 2], [[1, 1]], None, 4, maximize=True))"""
    if sys.platform == "linux":
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
        assert done.returncode == 1 and "executable memory" in done.stderr
