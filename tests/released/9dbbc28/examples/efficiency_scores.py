"""Data envelopment analysis: one LP for each unit, solved as a batch (Charnes et al., 1978)."""

import numpy as np

import simplexjit as sj


def efficiency_scores(inputs, outputs):
    """Each unit picks the prices that flatter it most, while none earns more than it spends."""
    count = len(inputs)
    A = np.empty((count, count + 1, outputs.shape[1] + inputs.shape[1]))
    A[:, :count] = np.hstack((outputs, -inputs))
    A[:, count] = np.hstack((0 * outputs, inputs))  # its own spending is 1
    c = np.hstack((outputs, 0 * inputs))
    row_lower, row_upper = [None] * count + [1], [0] * count + [1]
    return sj.solve_batch(c, A, row_lower, row_upper, maximize=True).objective


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    scores = efficiency_scores(rng.uniform(1, 10, (200, 3)), rng.uniform(1, 10, (200, 2)))
    print(f"{np.sum(scores > 1 - 1e-9)} of {len(scores)} units are efficient")
