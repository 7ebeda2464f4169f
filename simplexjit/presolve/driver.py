from ..jit import *
from ..model import *
from .workspace import Presolver
@kernel
def presolve(arena: Arena, model: Model, a: float, b: float) -> Presolver:
    return new(arena, Presolver)
@kernel
def postsolve(p: Presolver, a: Solution, b: Solution) -> None:
    pass
