import hypothesis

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


def pytest_sessionstart(session):
    """Compile once, before the workers start, and not in each of them."""
    if not hasattr(session.config, "workerinput"):
        main(["compile"])
