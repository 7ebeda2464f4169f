"""The method step by step."""

from .record import Steps
from .stepper import Stepper
from .walk import steps

__all__ = ["Stepper", "Steps", "steps"]
