"""Small programs that once went wrong. Each exits with 0 if all is well."""

import re
import shutil
import subprocess
import sys

import pytest
from support import CASES, MODELS


@pytest.mark.parametrize("path", sorted((CASES / "programs").glob("*.py")), ids=lambda p: p.stem)
def test_program(path, tmp_path):
    if "SIMPLEXJIT_MODELS" in path.read_text() and not MODELS:
        pytest.skip("SIMPLEXJIT_MODELS is not set")
    for tool in "glpsol", "clp":
        if re.search(rf'"{tool}\b', path.read_text()) and not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    if re.search("prctl|SIGPROF", path.read_text()) and sys.platform != "linux":
        pytest.skip("it is about Linux")
    for module in set(re.findall(r"\b(?:cobra|linopy|pypsa)\b", path.read_text())):
        pytest.importorskip(module)
    done = subprocess.run([sys.executable, path], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
