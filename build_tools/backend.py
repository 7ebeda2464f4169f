"""Setuptools' build backend, but a wheel also carries the kernels' machine code.

If that cannot be compiled, the wheel goes without, and the solver compiles at its first use.
SIMPLEXJIT_PRECOMPILE=0 asks for such a wheel.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from pathlib import Path

from setuptools import build_meta
from setuptools.build_meta import *  # noqa: F403

MODULE = Path("simplexjit", "jit", "_machine_code.py")
MOST_SECONDS = 1800


def _is_wanted():
    return os.environ.get("SIMPLEXJIT_PRECOMPILE") != "0"


def get_requires_for_build_wheel(config_settings=None):
    needs = tomllib.loads(Path("pyproject.toml").read_text())["project"]["dependencies"]
    extra = [*needs, "wheel"] if _is_wanted() else []
    return build_meta.get_requires_for_build_wheel(config_settings) + extra


def _precompile(tree, cache):
    environment = {name: value for name, value in os.environ.items() if "NUMBA_" not in name}
    environment |= {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-m", "simplexjit._precompile", MODULE]
    subprocess.run(command, cwd=tree, env=environment, check=True, timeout=MOST_SECONDS)


def _add_machine_code(wheel):
    """Return the wheel's new name, whose tags say where the code runs."""
    with tempfile.TemporaryDirectory() as scratch:
        tool = [sys.executable, "-m", "wheel"]
        subprocess.run([*tool, "unpack", "-d", Path(scratch, "tree"), wheel], check=True)
        (tree,) = Path(scratch, "tree").iterdir()
        _precompile(tree, str(Path(scratch, "cache")))
        subprocess.run([*tool, "pack", "-d", scratch, tree], check=True)
        wheel.write_bytes(Path(scratch, wheel.name).read_bytes())
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    platform = re.sub(r"\W", "_", sysconfig.get_platform())
    tags = [*tool, "tags", "--remove", "--python-tag", python, "--platform-tag", platform, wheel]
    return subprocess.check_output(tags, text=True).strip()


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    name = build_meta.build_wheel(wheel_directory, config_settings, metadata_directory)
    try:
        if _is_wanted():
            name = _add_machine_code(Path(wheel_directory, name).absolute())
    except (OSError, subprocess.SubprocessError) as error:
        print(f"simplexjit: the wheel has no machine code: {error}", file=sys.stderr)
    return name
