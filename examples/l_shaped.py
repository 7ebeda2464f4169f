"""The L-shaped method (Van Slyke and Wets, 1969): buy capacity now, and meet a demand later."""

import numpy as np

import simplexjit as sj
from simplexjit import compiled

PRICES, RUNNING, DEMANDS = [3, 1], [1, 4], [2, 5, 8]


def main():
    # The master's columns are the two capacities and the expected running cost.
    master = compiled.Solver(sj.Problem([*PRICES, 1], None, None, None))
    # A scenario's rows are the two capacities and the demand.
    scenario = compiled.Solver(sj.Problem(RUNNING, [[1, 0], [0, 1], [1, 1]], None, None))
    while master.solve() == compiled.OPTIMAL:
        *capacities, estimate = master.x
        for row, capacity in enumerate(capacities):
            scenario.set_row_bounds(row, -np.inf, capacity)
        cost, slopes = 0.0, np.zeros(2)
        for demand in DEMANDS:
            scenario.set_row_bounds(2, demand, demand)
            if scenario.solve() == compiled.INFEASIBLE:
                y = scenario.farkas  # y · (capacities, demand) is above 0, and must not be
                master.add_row([0, 1], y[:2], -np.inf, -y[2] * demand)
                break
            cost += scenario.objective / len(DEMANDS)
            slopes += scenario.row_duals[:2] / len(DEMANDS)
        else:
            if cost <= estimate + 1e-9:
                break
            master.add_row([0, 1, 2], [*-slopes, 1], cost - slopes @ capacities, np.inf)
    print(f"the best plan costs {master.objective:.6g}")


if __name__ == "__main__":
    main()
