"""From `Params` to what the kernels run on: settings, and a set of rules."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

from ..core.rule_set import Assembly, RuleSet, Strategy
from ..core.settings import AUTO, DUAL, DUAL_THEN_PRIMAL, METHOD_NAMES, NEVER, PRIMAL, Settings
from ..core.statuses import settle_statuses
from ..jit.arena import total_capacity
from ..jit.linker import link
from ..params import DEFAULT, DETOURS, STAGES, Params, asks_for_stage, is_auto
from ..rules.interpreting import is_jit_disabled
from ..rules.registry import KINDS
from ..rules.rule import Rule
from ..simplex.job import store_claim
from ..simplex.report import measure_progress
from .answer import export, map_back_course, report_stop
from .driver import new_course, open_with_basis, solve_plainly

METHOD_CODES = {"primal": PRIMAL, "dual": DUAL, "dual-primal": DUAL_THEN_PRIMAL}
CLEANUP_PRICING = "devex"
SLICE = 20_000  # units of counted work between two looks at the clock

# What "auto" stands for. The dual's crash needs weights that are cheap to set up for any basis.
# So a pricing rule that the user names starts from the standard basis.
AUTOMATIC = {
    PRIMAL: {"pricing": "pse", "ratio_test": "long-step", "crash": "triangular"},
    DUAL: {"pricing": "sketch", "ratio_test": "long-step", "crash": "dual"},
}
WARM_PRICING = "sketch"


class Suited(NamedTuple):
    """Rules that suit one method better than the usual ones."""

    method: int
    pricing: str
    crash: str


FLOW_RULES = Suited(DUAL, "short-edge", "dual")  # on a network with side constraints
WIDE_RULES = Suited(DUAL, "steepest", "standard")
CROSSOVER_RULES = Suited(DUAL, "devex", "standard")

# These fields decide when a solve stops and what it shows, and never which pivot it takes.
INCIDENTAL = (
    "iteration_limit", "time_limit", "verbosity", "log_every", "log_delay", "time_steps", "trace",
    "progress",
)  # fmt: skip

ENTRY_KERNELS = [
    new_course, open_with_basis, solve_plainly, store_claim, map_back_course, report_stop,
    export, measure_progress, settle_statuses, total_capacity,
]  # fmt: skip


class Plan:
    """The compiled form of some parameters, for a cold or a warm start."""

    def __init__(
        self, params: Params, is_warm: bool, is_watched: bool, suited: Suited | None
    ) -> None:
        self.params, self.is_warm, self.is_open = params, is_warm, _leaves_rules_open(params)
        self._purpose = is_warm, is_watched, suited, Rule.registrations
        self.choices = {method: _choose(params, method, is_warm) for method in (PRIMAL, DUAL)}
        if suited is not None and self.is_open:
            self.choices[suited.method] |= {"pricing": suited.pricing, "crash": suited.crash}
        sides = [_rules(params, self.choices[method]) for method in (PRIMAL, DUAL)]
        self.interprets = params.interpret_rules or is_jit_disabled()
        self.rule_set, self.strategies = _rule_set(*sides, self.interprets)
        self.has_user_rules = any(strategy.is_users for strategy in self.strategies.values())
        self.options = _options(params)
        self.detour = params.method if params.method in DETOURS else None
        self._resolved: dict[tuple[int, bool, frozenset[str]], Params] = {}

        settings = self.settings = Settings()
        settings.method, settings.rule_set = _method(params), self.rule_set
        settings.presolve = params.presolve is not False and not is_warm
        settings.scaling = params.scaling is not False
        settings.primal_tol, settings.dual_tol = params.primal_tol, params.dual_tol
        settings.pivot_tol = params.pivot_tol
        settings.data_error = -1.0 if is_auto(params.data_error) else float(params.data_error)
        lower, upper, limit = params.objective_lower, params.objective_upper, params.iteration_limit
        settings.objective_lower = -math.inf if lower is None else lower
        settings.objective_upper = math.inf if upper is None else upper
        settings.iteration_limit = NEVER if limit is None else min(limit, NEVER)
        seconds = math.inf if params.time_limit is None else params.time_limit
        settings.time_limit = int(min(1e9 * seconds, NEVER))
        settings.strict_start = not params.repair_basis
        self.is_automatic = self.is_open and not asks_for_stage(params)
        is_plain = self.is_automatic and params.presolve is not True
        settings.tries_tableau = is_plain and not (is_warm or is_watched or params.time_limit == 0)
        settings.is_watched, settings.time_steps = is_watched, params.time_steps
        settings.safeguards = params.safeguards
        has_usual_rules = is_auto(params.pricing) and is_auto(params.ratio_test)
        settings.is_pricing_open = params.safeguards and has_usual_rules
        settings.slice = 1 if self.has_user_rules else SLICE  # a user's rule may take any time

    def is_for(self, is_warm: bool, is_watched: bool, suited: Suited | None) -> bool:
        return self._purpose == (is_warm, is_watched, suited, Rule.registrations)

    def resolved(self, method: int, presolve: bool, stages: frozenset[str]) -> Params:
        """Return the parameters without "auto", for a solve that began with this method."""
        if (key := (method, presolve, stages)) not in self._resolved:
            side = PRIMAL if method == PRIMAL else DUAL
            name = METHOD_NAMES[side] if self.params.method == "auto" else self.params.method
            changes: Any = {own: own in stages or bool(self.options.get(own)) for own in STAGES}
            changes |= {"method": "network" if "network" in stages else name, **self.choices[side]}
            changes |= {"presolve": presolve, "scaling": self.settings.scaling}
            self._resolved[key] = dataclasses.replace(self.params, **changes)
        return self._resolved[key]

    @functools.cached_property
    def essentials(self) -> Params:
        """The parameters that decide the pivots. A stopped solve resumes only if they are equal."""
        return dataclasses.replace(self.params, **{k: getattr(DEFAULT, k) for k in INCIDENTAL})

    @functools.cached_property
    def inner_params(self) -> Params:
        """The parameters for the LPs that stages make."""
        method = "auto" if self.params.method == "network" else self.params.method
        limits: dict[str, Any] = {"objective_lower": None, "objective_upper": None}
        return dataclasses.replace(self.params, method=method, repair_basis=True, **limits)


def _leaves_rules_open(params: Params) -> bool:
    method = "auto" if params.method in DETOURS else params.method
    strategies = method, params.pricing, params.ratio_test, params.crash
    has_limit = params.objective_lower is not None or params.objective_upper is not None
    return params.safeguards and all(map(is_auto, strategies)) and not has_limit


def _options(params: Params) -> dict[str, bool]:
    """Return the stages that may run, and for each whether it must."""
    switches = {name: getattr(params, name) for name in STAGES}
    switches["network"] = params.method == "network" or "auto"
    switches["leontief"] = "auto"
    is_open = _leaves_rules_open(params) and params.method not in DETOURS
    return {name: v is True for name, v in switches.items() if v is True or (v and is_open)}


def _method(params: Params) -> int:
    if params.method == "auto" and not is_auto(params.pricing):
        sides = list(KINDS["pricing"].find(params.pricing).definitions)
        if len(sides) == 1:
            return sides[0]
    has_limit = params.objective_lower is not None or params.objective_upper is not None
    if params.method == "auto" and has_limit:
        return DUAL_THEN_PRIMAL
    return METHOD_CODES.get(params.method, AUTO)


def _choose(params: Params, method: int, is_warm: bool) -> dict[str, str | Rule]:
    choices: dict[str, str | Rule] = dict(AUTOMATIC[method])
    if is_warm:
        choices["pricing"] = WARM_PRICING
    if method == DUAL and not is_auto(params.pricing):
        choices["crash"] = "standard"
    if _method(params) == (DUAL if method == PRIMAL else PRIMAL):
        choices["pricing"] = CLEANUP_PRICING  # this method can only clean up after the other
    for name, kind in KINDS.items():
        choice = getattr(params, name)
        if not is_auto(choice) and method in kind.find(choice).definitions:
            choices[name] = choice
    return choices


class Side(NamedTuple):
    """The rules of one method, under the names that they have in an `Assembly`."""

    pricing: Rule
    ratio_test: Rule
    crash: Rule
    cleanup_pricing: Rule
    replaces_pricing: bool


def _rules(params: Params, choices: dict[str, str | Rule]) -> Side:
    """A named pricing rule also cleans up, if it serves this method."""
    rules = {name: KINDS[name].find(choice) for name, choice in choices.items()}
    is_named = not is_auto(params.pricing)
    serves = is_named and choices["pricing"] == params.pricing
    cleanup = rules["pricing"] if serves else KINDS["pricing"].find(CLEANUP_PRICING)
    return Side(**rules, cleanup_pricing=cleanup, replaces_pricing=is_named and not serves)


@functools.lru_cache(maxsize=256)
def _rule_set(primal: Side, dual: Side, interprets: bool) -> tuple[RuleSet, dict[int, Strategy]]:
    """Return the rule set, and its strategies by their addresses."""
    sides = {PRIMAL: primal, DUAL: dual}
    used = [rule.definitions[method] for method, side in sides.items() for rule in side[:-1]]
    link([*ENTRY_KERNELS, *(kernel for rule in used for kernel in rule.kernels.values())])
    rule_set, strategies = RuleSet(), {}
    for method, side in sides.items():
        assembly = Assembly()
        for name, rule in zip(Side._fields, side[:-1], strict=False):
            strategy = rule.strategy(method, interprets)
            strategies[strategy._address] = strategy
            setattr(assembly, name, strategy)
        assembly.replaces_pricing = side.replaces_pricing
        setattr(rule_set, METHOD_NAMES[method], assembly)
    return rule_set, strategies


@functools.lru_cache(maxsize=256)
def _cached_plan(
    params: Params, is_warm: bool, is_watched: bool, suited: Suited | None, _: int
) -> Plan:
    return Plan(params, is_warm, is_watched, suited)


def plan_for(
    params: Params, is_warm: bool = False, is_watched: bool = False, suited: Suited | None = None
) -> Plan:
    return _cached_plan(params, is_warm, is_watched, suited, Rule.registrations)
