"""The control parameters."""

import dataclasses
import functools
import math
import numbers
from typing import Any

import numpy as np

from . import basis, pricing, ratio  # noqa: F401  (they register the built-in rules)
from ._stored import Stored
from .core.settings import METHOD_NAMES
from .inputs.spelling import unknown_name
from .rules import Rule
from .rules.registry import KINDS

DETOURS = ("barrier", "pdhg")  # the crossover follows
METHODS = ("auto", "primal", "dual", "dual-primal", "race", "network", *DETOURS)
STAGES = ("dualise", "sifting", "blocks")


def _field(default: Any, meaning: str) -> Any:
    return dataclasses.field(default=default, metadata={"help": meaning})


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Params(Stored):
    """How to solve. The defaults are the fastest settings, and silent.

    >>> Params(method="primal", pricing="devex")
    Params(method='primal', pricing='devex')
    """

    method: str = _field(
        "auto", "primal, dual, dual-primal (primal if the dual fails), race, network, barrier, pdhg"
    )
    pricing: str | Rule = _field(
        "auto", "textbook, pse, steepest, sketch, short-edge, devex, bland, or a rule"
    )
    ratio_test: str | Rule = _field("auto", "textbook, lowest-index, harris, long-step, or a rule")
    crash: str | Rule = _field(
        "auto", "the first basis: standard, triangular, bixby, dual, or a rule"
    )
    presolve: bool | str = _field("auto", "reduce the model first; auto: unless the start is warm")
    scaling: bool | str = _field("auto", "scale rows and columns; auto: yes")
    primal_tol: float = _field(1e-7, "by how much a bound may be violated")
    dual_tol: float = _field(1e-7, "by how much a reduced cost may have the wrong sign")
    pivot_tol: float = _field(1e-9, "smaller entries of the tableau are never pivots")
    objective_lower: float | None = _field(None, "stop a maximising dual simplex at this value")
    objective_upper: float | None = _field(None, "stop a minimising dual simplex at this value")
    iteration_limit: int | None = _field(None, "stop after this many pivots")
    time_limit: float | None = _field(None, "stop after this many seconds")
    verbosity: int = _field(0, "0 silent, 1 errors and warnings, 2 progress, 3 information too")
    log_every: int = _field(500, "pivots between progress lines and between callbacks")
    log_delay: float = _field(0.0, "seconds before the first progress line")
    repair_basis: bool = _field(True, "repair a faulty start basis instead of refusing it")
    time_steps: bool = _field(False, "measure the time of each step, into stats.step_times")
    trace: bool = _field(False, "record each pivot, into the result's trace")
    safeguards: bool = _field(
        True, "perturb, and overrule the rules, against stalls and bad pivots"
    )
    interpret_rules: bool = _field(False, "run your own rules as ordinary Python, to debug them")
    dualise: bool | str = _field("auto", "solve the dual LP; auto: if it is much smaller")
    sifting: bool | str = _field("auto", "take few columns at a time; auto: if there are many")
    blocks: bool | str = _field("auto", "solve independent blocks apart; auto: if they are large")
    data_error: float | str = _field(
        "auto", "the data's relative error; 0: take it literally; auto: that of doubles"
    )
    threads: int = _field(1, "for PDHG and the barrier method; the pivots do not depend on it")
    progress: bool = _field(False, "show a progress bar on stderr")
    relax_integers: bool = _field(False, "solve the relaxation of a model with integer columns")

    def __post_init__(self) -> None:
        if not isinstance(self.method, str):
            raise TypeError(f"method must be a name, not {self.method!r}")
        if self.method not in METHODS:
            raise ValueError(unknown_name("method", self.method, list(METHODS)))
        for name, kind in KINDS.items():
            if not is_auto(choice := getattr(self, name)):
                self._check_sides(name, kind.find(choice))
        for name in ("presolve", "scaling", *STAGES):
            self._check_switch(name, may_be_auto=True)
        switches = "repair_basis", "time_steps", "trace", "safeguards", "interpret_rules"
        for name in (*switches, "progress", "relax_integers"):
            self._check_switch(name, may_be_auto=False)
        for name in ("primal_tol", "dual_tol", "pivot_tol"):
            self._check_number(name, float, math.ulp(0.0), 1 - 1e-16, "above 0 and below 1")
        for name in ("objective_lower", "objective_upper"):
            self._check_number(name, float, -math.inf, math.inf, "a number")
        for name in ("time_limit", "log_delay"):
            self._check_number(name, float, 0, math.inf, "at least 0")
        if isinstance(self.data_error, str) and not is_auto(self.data_error):
            raise ValueError(f"data_error must be a number or 'auto', not {self.data_error!r}")
        if not is_auto(self.data_error):
            self._check_number("data_error", float, 0, 1 - 1e-16, "at least 0 and below 1")
        self._check_number("iteration_limit", int, 0, math.inf, "at least 0")
        self._check_number("verbosity", int, 0, 3, "from 0 to 3")
        self._check_number("threads", int, 1, 1024, "from 1 to 1024")
        self._check_number("log_every", int, 1, math.inf, "at least 1")

    def _check_sides(self, name: str, rule: Rule) -> None:
        sides = [METHOD_NAMES[method] for method in rule.definitions]
        if self.method == "network" and not KINDS[name].is_built_in(getattr(self, name)):
            raise ValueError(f"method='network' has rules of its own, and cannot take {rule.name}")
        if len(sides) == 1 and self.method not in ("auto", sides[0]):
            raise ValueError(
                f"{name} {rule.name} serves only the {sides[0]} method, not method={self.method!r}"
            )

    def _check_switch(self, name: str, may_be_auto: bool) -> None:
        value = getattr(self, name)
        if isinstance(value, bool | np.bool_):
            object.__setattr__(self, name, bool(value))
        elif not (may_be_auto and is_auto(value)):
            choices = "True, False or 'auto'" if may_be_auto else "True or False"
            error = ValueError if isinstance(value, str) else TypeError
            raise error(f"{name} must be {choices}, not {value!r}")

    def _check_number(self, name: str, kind: type, least: float, most: float, rule: str) -> None:
        value = getattr(self, name)
        if value is None and _DEFAULTS[name] is None:
            return
        wanted = numbers.Integral if kind is int else numbers.Real
        if not isinstance(value, wanted) or isinstance(value, bool):
            noun = "an integer" if kind is int else "a number"
            raise TypeError(f"{name} must be {noun}, not {value!r}")
        if not least <= float(value) <= most:
            raise ValueError(f"{name} must be {rule}, not {value!r}")
        object.__setattr__(self, name, kind(value))

    @classmethod
    def glpk(cls, **changes: Any) -> "Params":
        """Return GLPK's defaults: a talkative primal simplex without presolve or scaling."""
        rules = {"pricing": "pse", "ratio_test": "harris"}
        return override(_PLAIN, rules | {"verbosity": 3, "repair_basis": False} | changes)

    @classmethod
    def textbook(cls, **fields: Any) -> "Params":
        """Return the method of the books, unaided: Dantzig's rule, and ties to the lowest index."""
        rules = {"pricing": "textbook", "ratio_test": "lowest-index"}
        return override(_PLAIN, rules | {"iteration_limit": 100_000, "safeguards": False} | fields)

    def __repr__(self) -> str:
        changed = [f"{k}={v!r}" for k, v in vars(self).items() if v != _DEFAULTS[k]]
        return f"Params({', '.join(changed)})"


def is_auto(choice: object) -> bool:
    return isinstance(choice, str) and choice == "auto"


def asks_for_stage(params: Params) -> bool:
    is_method = params.method in ("network", *DETOURS)
    return is_method or any(getattr(params, name) is True for name in STAGES)


_DEFAULTS = {field.name: field.default for field in dataclasses.fields(Params)}
DEFAULT = Params()
_PLAIN = Params(method="primal", crash="standard", presolve=False, scaling=False)


def override(params: Params | None, changes: dict[str, Any]) -> Params:
    """Return the parameters, or the defaults, with some fields changed."""
    if params is None:
        params = DEFAULT
    elif not isinstance(params, Params):
        raise TypeError(f"params must be a simplexjit.Params, not {type(params).__name__}")
    if not changes:
        return params
    for name in changes.keys() - _DEFAULTS.keys():
        raise TypeError(unknown_name("parameter", name, list(_DEFAULTS)))
    if len(changes) <= 2 and all(type(own) in (int, float) for own in changes.values()):
        return _with_limits(params, **changes)  # a loop may pass the same ones to each solve
    return Params(**vars(params) | changes)


@functools.lru_cache(maxsize=64, typed=True)
def _with_limits(params: Params, /, **changes: Any) -> Params:
    return Params(**vars(params) | changes)
