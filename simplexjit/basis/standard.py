"""The standard basis."""

from .interface import CrashView, rule


@rule
def identity(view: CrashView) -> None:
    """Leave every auxiliary variable basic."""
