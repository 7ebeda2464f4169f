"""The method step by step."""

from .stepper import Stepper, steps
from .walk import Steps

__all__ = ["Stepper", "Steps", "steps"]
