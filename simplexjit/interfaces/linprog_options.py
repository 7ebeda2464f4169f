"""Translating the method and the options of `scipy.optimize.linprog` into `Params`."""

import dataclasses
import warnings
from collections.abc import Mapping
from typing import Any

from scipy.optimize import OptimizeWarning

from ..params import DEFAULT, METHODS, Params, override

HIGHS_METHODS = ("highs", "highs-ds", "highs-ipm")
LEGACY_METHODS = ("simplex", "revised simplex", "interior-point")
FIELDS = frozenset(field.name for field in dataclasses.fields(Params))
RENAMED = {
    "maxiter": "iteration_limit",
    "primal_feasibility_tolerance": "primal_tol",
    "dual_feasibility_tolerance": "dual_tol",
}
EDGE_WEIGHTS = {
    "dantzig": "textbook",
    "devex": "devex",
    "steepest": "steepest",
    "steepest-devex": "auto",
}

# Options that steer what is not here: an interior-point method, branching, or old routines.
IDLE_HIGHS = ("ipm_optimality_tolerance", "mip_rel_gap", "mip_max_nodes")
IDLE_LEGACY = (
    "tol", "autoscale", "rr", "rr_method", "alpha0", "beta", "sparse", "lstsq", "sym_pos",
    "cholesky", "pc", "ip", "permc_spec", "maxupdate", "mast", "pivot",
)  # fmt: skip


def checked_method(method: Any) -> str:
    name = method.lower() if isinstance(method, str) else None
    if name in LEGACY_METHODS:
        message = f"`method='{name}'` is deprecated in SciPy; here it is the one simplex solver."
        warnings.warn(message, DeprecationWarning, stacklevel=3)
    elif name not in HIGHS_METHODS and name not in METHODS:
        raise ValueError(f"Unknown solver '{method}'")
    return str(name)


def _changes(name: str, value: Any, method: str) -> dict[str, Any] | None:
    """Return the fields that one of SciPy's options sets, or None if it is none of them."""
    if name == "basis" or (name == "threads" and value in (0, None)):  # HiGHS's "automatic"
        return {}
    if name in RENAMED or name in ("time_limit", "presolve"):
        return {} if value is None else {RENAMED.get(name, name): value}
    if name == "disp" or (name == "bland" and method in LEGACY_METHODS):
        if value not in (True, False, None):
            raise ValueError(f"{name} must be True or False")
        return {} if not value else {"verbosity": 3} if name == "disp" else {"pricing": "bland"}
    if name == "simplex_dual_edge_weight_strategy":
        if value is not None and value not in EDGE_WEIGHTS:
            raise ValueError(f"it must be one of {', '.join(EDGE_WEIGHTS)}")
        return {"pricing": EDGE_WEIGHTS.get(value, "auto")}
    if name in IDLE_HIGHS and value is not None and not value >= 0:
        raise ValueError(f"{name} must be at least 0")
    return {} if name in (IDLE_LEGACY if method in LEGACY_METHODS else IDLE_HIGHS) else None


def params_of(method: str, options: Mapping[str, Any] | None) -> Params:
    """As in SciPy, an unknown option or a bad value of one of its own is a warning."""
    params = override(DEFAULT, {"method": method}) if method in METHODS else DEFAULT
    if not options:
        return params
    own: dict[str, Any] = {}
    unknown: dict[str, Any] = {}
    for name, value in options.items():
        try:
            changes = _changes(name, value, method)
            params = override(params, changes or {})
        except (TypeError, ValueError) as error:
            message = f"Invalid option value for {name}: {error}. Using the default."
            warnings.warn(message, OptimizeWarning, stacklevel=3)
            continue
        if changes is None:
            (own if name in FIELDS else unknown)[name] = value
    if unknown:
        warnings.warn(f"Unrecognized options detected: {unknown}.", OptimizeWarning, stacklevel=3)
    return override(params, own)
