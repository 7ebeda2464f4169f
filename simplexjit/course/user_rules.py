"""What a solve tells of users' rules: their state, and their faults."""

import collections
from types import SimpleNamespace
from typing import Any

from ..core.counters import Counters
from ..core.outcomes import BAD_PRICING
from ..core.rule_set import RuleCopy
from ..jit.calls import is_from_kernel
from ..rules.errors import RuleError
from ..rules.members import own_copy
from ..simplex.job import Job
from .plan import Plan


def rule_states(counters: Counters, plan: Plan) -> dict[str, SimpleNamespace]:
    """Copy out the attributes of each copy of a rule, in the order in which they were made."""
    copies, address = [], counters.rule_copies
    while address:
        copies.append(RuleCopy(address))
        address = copies[-1].previous
    states, counts = {}, collections.Counter[str]()
    for each in reversed(copies):
        owned: Any = plan.strategies[each.strategy._address]._owned
        counts[field := owned["rule"].kind.field] += 1
        attributes = owned["code"].state_at(each.data)
        own = {name: own_copy(value) for name, value in attributes.items()}
        states[field if counts[field] == 1 else f"{field} {counts[field]}"] = SimpleNamespace(**own)
    return states


def wrong_choice(job: Job, plan: Plan, outcome: int) -> RuleError:
    state = job.state
    is_pricing = outcome == BAD_PRICING
    field, noun = ("pricing", "candidate") if is_pricing else ("ratio_test", "breakpoint")
    return RuleError(
        f"the {field} rule {plan.choices[state.method][field]} returned {state.faulty_choice} "
        f"at iteration {job.counters.iterations}, which is no {noun}; "
        "a rule must choose one of those that it is offered"
    )


def blame_rule(error: BaseException, counters: Counters, plan: Plan) -> None:
    """Say in an exception from the kernels which rule was running. Compiled code has no lines."""
    strategy = plan.strategies.get(counters.running_rule)
    if strategy is None or not strategy.is_users or not is_from_kernel(error):
        return
    if isinstance(error, MemoryError | KeyboardInterrupt):
        return
    rule: Any = strategy._owned["rule"]
    where = f"in the {rule.kind.field} rule {rule} at iteration {counters.iterations}"
    if not plan.interprets:
        where += "; solve with interpret_rules=True to see the line"
    if isinstance(error, IndexError):
        error.args = (f"{error} {where}",)
    else:
        error.add_note(f"Raised {where}.")
