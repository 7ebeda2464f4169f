import gc
import os
import shutil
import signal
from pathlib import Path

import hypothesis
import pytest

from simplexjit.cli import main

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")

if os.name == "nt":  # where a link takes a privilege; the released tests link to their examples
    Path.symlink_to = lambda link, folder: shutil.copytree(folder, link)


def pytest_sessionstart(session):
    """Compile once, before the workers start, and not in each of them."""
    if not hasattr(session.config, "workerinput"):
        main(["compile"])


@pytest.fixture
def terminal_sigint():
    """A background job inherits SIGINT as ignored, and Hypothesis's hook in the garbage collector
    would swallow an interrupt that came during a collection."""
    inherited, hooks = signal.signal(signal.SIGINT, signal.default_int_handler), gc.callbacks[:]
    gc.callbacks.clear()
    yield
    gc.callbacks[:] = hooks
    signal.signal(signal.SIGINT, inherited)
