"""PyPSA's rolling horizon over a month, through its own entry point, beside HiGHS.

python benchmarks/horizon.py
"""

import contextlib
import logging
import warnings
from unittest import mock

import highspy
import numpy as np
import pandas as pd
import pypsa
from peers import timed

import simplexjit.interfaces.linopy


def grid(days, buses):
    """A ring with chords. Each bus has a load, two plants, wind, and a battery."""
    rng, network, hours = np.random.default_rng(0), pypsa.Network(), np.arange(24 * days)
    network.set_snapshots(hours)
    names = pd.Index([f"bus {k}" for k in range(buses)])

    def series(values, suffix):
        return pd.DataFrame(values, network.snapshots, names + suffix)

    network.add("Bus", names)
    for step in 1, 3:
        ends = {"bus0": names, "bus1": np.roll(names, step)}
        network.add(
            "Line", names + f" line {step}", x=rng.uniform(0.1, 0.3, buses), s_nom=60, **ends
        )
    load = 100 + 40 * np.sin(hours[:, None] * np.pi / 12) + rng.normal(0, 8, (len(hours), buses))
    network.add("Load", names + " load", bus=names, p_set=series(load, " load"))
    for plant, size, cost in (" base", 70, 20), (" peak", 150, 60):
        costs = series(cost * rng.uniform(1, 1.3, load.shape), plant)
        network.add("Generator", names + plant, bus=names, p_nom=size, marginal_cost=costs)
    wind = 0.5 + 0.5 * np.sin(rng.normal(0, 0.15, load.shape).cumsum(axis=0))
    network.add("Generator", names + " wind", bus=names, p_nom=90, p_max_pu=series(wind, " wind"))
    losses = {"efficiency_store": 0.9, "efficiency_dispatch": 0.9, "standing_loss": 0.01}
    network.add("StorageUnit", names + " battery", bus=names, p_nom=30, max_hours=4, **losses)
    return network


def run(solver_name, days=30, buses=30):
    """Return the cost of the dispatch, and the seconds in the solver itself."""
    network, seconds, is_ours = grid(days, buses), [], solver_name == "simplexjit"
    owner, name = (
        (simplexjit.interfaces.linopy.solving, "solve") if is_ours else (highspy.Highs, "run")
    )
    solve = getattr(owner, name)

    def clocked(*arguments, **keywords):
        value, time = timed(lambda: solve(*arguments, **keywords))
        seconds.append(time)
        return value

    with mock.patch.object(owner, name, clocked), contextlib.redirect_stdout(None):
        options = {} if is_ours else {"output_flag": False, "threads": 1}
        network.optimize.optimize_with_rolling_horizon(
            horizon=24, solver_name=solver_name, solver_options=options
        )
    costs = network.generators_t.marginal_cost
    return (network.generators_t.p[costs.columns] * costs).sum().sum(), sum(seconds)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    run("simplexjit", 1)  # loads the kernels
    (cost, ours), (their_cost, theirs) = run("simplexjit"), run("highs")
    print(f"cost {cost:.2f} for {their_cost:.2f}")
    print(f"{ours:.3f} s for {theirs:.3f} s: {ours / theirs:.2f}")
