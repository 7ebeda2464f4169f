"""Small programs that once went wrong. Each exits with 0 if all is well."""

import subprocess
import sys

import pytest
from support import CASES, MODELS


@pytest.mark.parametrize("path", sorted((CASES / "programs").glob("*.py")), ids=lambda p: p.stem)
def test_program(path, tmp_path):
    if "SIMPLEXJIT_MODELS" in path.read_text() and not MODELS:
        pytest.skip("SIMPLEXJIT_MODELS is not set")
    done = subprocess.run([sys.executable, path], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
