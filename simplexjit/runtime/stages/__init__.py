"""Choosing and running the stages, whose kernels are compiled only when they are first needed."""

from .choice import may_use_stages
from .course import Course

__all__ = ["Course", "may_use_stages"]
