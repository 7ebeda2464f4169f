"""From `Params` to what the kernels run on: settings, and a kit of strategies."""

import dataclasses
import functools
import math
from typing import Any

from ..core.kit import Assembly, Kit
from ..core.settings import AUTO, DUAL, DUAL_THEN_PRIMAL, METHOD_NAMES, NEVER, PRIMAL, Settings
from ..core.statuses import settle_statuses
from ..jit.linker import link
from ..params import Params, is_auto
from ..pipeline.answer import export, stop
from ..pipeline.drive import drive
from ..pipeline.job import abandon, open_job, set_basis
from ..pipeline.start import begin
from ..rules.registry import KINDS
from ..rules.rule import Rule
from ..simplex.report import measure_progress

METHOD_CODES = {"auto": AUTO, "primal": PRIMAL, "dual": DUAL, "dual-primal": DUAL_THEN_PRIMAL}
CLEANUP_PRICING = "devex"

# What "auto" stands for. Exact weights are free from the standard basis, and dear from any other.
AUTOMATIC = {
    PRIMAL: {"pricing": "pse", "ratio_test": "long-step", "crash": "triangular"},
    DUAL: {"pricing": "steepest", "ratio_test": "long-step", "crash": "standard"},
}
WARM_PRICING = {PRIMAL: "devex", DUAL: "pse"}

ENTRY_KERNELS = [
    open_job, set_basis, begin, drive, stop,
    export, abandon, measure_progress, settle_statuses,
]  # fmt: skip


class Plan:
    """The compiled form of some parameters, for a cold or a warm start."""

    def __init__(self, params: Params, is_warm: bool, is_watched: bool) -> None:
        self.params = params
        self.choices = {method: _choose(params, method, is_warm) for method in (PRIMAL, DUAL)}
        self.kit = _kit(*(_rules(self.choices[method]) for method in (PRIMAL, DUAL)))
        self._resolved: dict[int, Params] = {}

        settings = self.settings = Settings()
        settings.method = _method(params)
        settings.presolve = params.presolve is not False and not is_warm
        settings.scaling = params.scaling is not False
        settings.primal_tol, settings.dual_tol = params.primal_tol, params.dual_tol
        settings.pivot_tol = params.pivot_tol
        lower, upper, limit = params.objective_lower, params.objective_upper, params.iteration_limit
        settings.objective_lower = -math.inf if lower is None else lower
        settings.objective_upper = math.inf if upper is None else upper
        settings.iteration_limit = NEVER if limit is None else min(limit, NEVER)
        seconds = math.inf if params.time_limit is None else params.time_limit
        settings.time_limit = int(min(1e9 * seconds, NEVER))
        settings.strict_start = not params.repair_basis
        settings.tries_tableau = not settings.presolve and _leaves_all_open(params)
        settings.pause_at_phases, settings.time_steps = is_watched, params.time_steps

    def resolved(self, method: int) -> Params:
        """Return the parameters without "auto", for a solve that began with this method."""
        if method not in self._resolved:
            side = PRIMAL if method == PRIMAL else DUAL
            name = METHOD_NAMES[side] if self.params.method == "auto" else self.params.method
            switches = {"presolve": self.settings.presolve, "scaling": self.settings.scaling}
            changes: dict[str, Any] = {"method": name, **self.choices[side], **switches}
            self._resolved[method] = dataclasses.replace(self.params, **changes)
        return self._resolved[method]


def _leaves_all_open(params: Params) -> bool:
    strategies = params.method, params.pricing, params.ratio_test, params.crash
    limits = (
        params.iteration_limit,
        params.time_limit,
        params.objective_lower,
        params.objective_upper,
    )
    return all(map(is_auto, strategies)) and all(limit is None for limit in limits)


def _method(params: Params) -> int:
    if params.method == "auto" and not is_auto(params.pricing):
        sides = list(KINDS["pricing"].find(params.pricing).definitions)
        if len(sides) == 1:
            return sides[0]
    has_limit = params.objective_lower is not None or params.objective_upper is not None
    if params.method == "auto" and has_limit:
        return DUAL_THEN_PRIMAL
    return METHOD_CODES[params.method]


def _choose(params: Params, method: int, is_warm: bool) -> dict[str, str | Rule]:
    choices: dict[str, str | Rule] = dict(AUTOMATIC[method])
    if is_warm or params.crash not in ("auto", AUTOMATIC[method]["crash"]):
        choices["pricing"] = WARM_PRICING[method] if is_warm else "pse"
    if _method(params) == (DUAL if method == PRIMAL else PRIMAL):
        choices["pricing"] = CLEANUP_PRICING  # this method can only clean up after the other
    for name, kind in KINDS.items():
        choice = getattr(params, name)
        if not is_auto(choice) and method in kind.find(choice).definitions:
            choices[name] = choice
    return choices


def _rules(choices: dict[str, str | Rule]) -> tuple[tuple[str, Rule], ...]:
    rules = {name: KINDS[name].find(choice) for name, choice in choices.items()}
    return (*rules.items(), ("cleanup_pricing", KINDS["pricing"].find(CLEANUP_PRICING)))


@functools.lru_cache(maxsize=256)
def _kit(primal: tuple[tuple[str, Rule], ...], dual: tuple[tuple[str, Rule], ...]) -> Kit:
    sides = {PRIMAL: primal, DUAL: dual}
    used = [rule.definitions[method] for method, rules in sides.items() for _, rule in rules]
    link([*ENTRY_KERNELS, *(kernel for rule in used for kernel in rule.kernels.values())])
    kit = Kit()
    for method, rules in sides.items():
        assembly = Assembly()
        for name, rule in rules:
            setattr(assembly, name, rule.strategy(method))
        setattr(kit, METHOD_NAMES[method], assembly)
    return kit


@functools.lru_cache(maxsize=256)
def _cached_plan(params: Params, is_warm: bool, is_watched: bool, _: int) -> Plan:
    return Plan(params, is_warm, is_watched)


def plan_for(params: Params, is_warm: bool = False, is_watched: bool = False) -> Plan:
    return _cached_plan(params, is_warm, is_watched, Rule.registrations)
