"""LPs whose data was computed, so that it carries round-off, as most data in Python does.

Each family returns two sets of `linprog` arguments: the LP as a user's program makes it, and the
LP that the user meant, in clean numbers. The right answer to the first is that of the second.
"""

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog

FREE = None, None


def transport(a, b, cost):
    margins = sp.vstack(
        [
            sp.kron(sp.eye(len(a)), np.ones((1, len(b)))),
            sp.kron(np.ones((1, len(a))), sp.eye(len(b))),
        ]
    )
    return {"c": cost, "A_eq": margins, "b_eq": np.concatenate([a, b])}


def single_precision_transport(rng):
    """Histograms from a neural network: their totals differ by about 1e-8."""
    n = rng.choice([6, 60])
    weights, cost = rng.random((2, n)), rng.random(n * n)
    return [
        transport(*(w / w.sum(1, keepdims=True)), cost)
        for w in (weights.astype(np.float32), weights)
    ]


def printed_transport(rng, n=80):
    """The weights came through a CSV file."""
    weights, cost = rng.dirichlet(np.ones(n), 2), rng.random(n * n)
    return transport(*weights.round(10), cost), transport(*weights, cost)


def right_angles(rng):
    """cos(π/2) is 6e-17, so parallel lines meet, 1e16 away."""
    normals, aim = np.pi / 2 * rng.choice(4, 3, replace=False), np.pi / 2 * rng.integers(4)
    c, A, b = (
        np.array([np.cos(aim), np.sin(aim)]),
        np.c_[np.cos(normals), np.sin(normals)],
        rng.integers(-2, 4, 3),
    )
    return {"c": c, "A_ub": A, "b_ub": b, "bounds": FREE}, {
        "c": c.round(),
        "A_ub": A.round(),
        "b_ub": b,
        "bounds": FREE,
    }


def fourier_recovery(rng, n=32):
    """Compressed sensing. The last sine is a whole row of round-off."""
    frequencies = np.r_[0, rng.choice(np.arange(1, n // 2), 8, replace=False), n // 2]
    angle = 2 * np.pi / n * np.outer(frequencies, np.arange(n))
    spectrum = np.fft.rfft(rng.random(n) * (rng.random(n) < 0.2))[frequencies]
    A, b = np.vstack([np.cos(angle), -np.sin(angle)]), np.r_[spectrum.real, spectrum.imag]
    return {"c": np.ones(n), "A_eq": A, "b_eq": b}, {
        "c": np.ones(n),
        "A_eq": (A * (abs(A) > 1e-9))[:-1],
        "b_eq": b[:-1],
    }


def centred_columns(rng):
    """After the means are taken off, the last row follows from the others, up to 1e-14."""
    X = rng.normal(size=(6, 12)) + 100
    X -= X.mean(0)
    y = X @ rng.random(12)
    return {"c": np.ones(12), "A_eq": X, "b_eq": y}, {
        "c": np.ones(12),
        "A_eq": X[:-1],
        "b_eq": y[:-1],
    }


def single_precision_chain(rng, n=8):
    """The stationary distribution of a Markov chain."""

    def balance(P):
        P = P / P.sum(1, keepdims=True)
        return {
            "c": cost,
            "A_eq": np.vstack([P.T - np.eye(n, dtype=P.dtype), np.ones(n)]),
            "b_eq": np.r_[np.zeros(n), 1],
        }

    P, cost = rng.random((n, n)), rng.random(n)
    return balance(P.astype(np.float32)), balance(P)


def small_integer_lp(rng):
    m, n = rng.integers(2, 9, 2)
    A = rng.integers(-4, 5, (m, n)) * (rng.random((m, n)) < 0.6) * 1.0
    A[rng.integers(m)] = rng.choice([1, -1, -3]) * A[rng.integers(m)]
    x, k = rng.integers(-5, 6, n), rng.integers(m)
    b = A @ x + (rng.random(m) < 0.3) * rng.integers(-2, 4, m)
    bounds = [
        (v - 3 if rng.random() < 0.6 else None, v + 2 if rng.random() < 0.5 else None) for v in x
    ]
    return {
        "c": rng.integers(-4, 5, n) * (rng.random(n) < 0.6) * 1.0,
        "A_eq": A[:k],
        "b_eq": b[:k],
        "A_ub": A[k:],
        "b_ub": b[k:],
        "bounds": bounds,
    }


def dust(rng):
    """Some zeros came out of a subtraction."""
    meant = small_integer_lp(rng)

    def dusty(v):
        return v + (v == 0) * (rng.random(v.shape) < 0.5) * rng.normal(size=v.shape) * 1e-16

    return meant | {name: dusty(meant[name]) for name in ("c", "A_eq", "A_ub")}, meant


def twelve_digits(rng):
    """Each row was converted to another unit, and written to a file."""
    meant = small_integer_lp(rng)
    made, printed = dict(meant), np.vectorize(lambda v: float(f"{v:.12g}"), otypes=[float])
    for kind in "eq", "ub":
        unit = np.exp(rng.uniform(-3, 3, len(meant[f"b_{kind}"])))
        made[f"A_{kind}"], made[f"b_{kind}"] = (
            printed(unit[:, None] * meant[f"A_{kind}"]),
            printed(unit * meant[f"b_{kind}"]),
        )
    return made, meant


FAMILIES = (
    single_precision_transport,
    printed_transport,
    right_angles,
    fourier_recovery,
    centred_columns,
    single_precision_chain,
    dust,
    twelve_digits,
)


def meant_answer(lp):
    """SciPy's status and objective. Feasibility comes first, as its presolve confuses 2 and 3."""
    if linprog(**lp | {"c": 0 * np.asarray(lp["c"])}).status == 2:
        return 2, None
    found = linprog(**lp)
    return (0, found.fun) if found.status == 0 else (3, None)
