"""The questions that follow a solve: several objectives, moving data, and what must give way."""

from .elastic import Move, Relaxation, relax
from .lexicographic import solve_lexicographic
from .path import Path, Region
from .sweep import parametric

__all__ = ["Move", "Path", "Region", "Relaxation", "parametric", "relax", "solve_lexicographic"]
