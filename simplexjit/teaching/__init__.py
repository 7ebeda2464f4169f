"""The method step by step."""

from .walk import Steps, steps

__all__ = ["Steps", "steps"]
