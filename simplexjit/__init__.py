from . import basis, pricing, ratio
from .formats import read
from .params import Params
from .problem import Problem
from .result import Basis, Result, ReturnCode, Status
from .solver import solve
from .analysis import check
from .incremental import Solver
