"""LPs whose data was computed, or is another solver's answer, so that it carries round-off.

Each family returns two sets of `linprog` arguments: the LP as a user's program makes it, and the LP
that the user meant, in clean numbers. The right answer to the first is that of the second.
`python computed.py` counts the misses.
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


def off_by(rng, x, tolerance=1e-9):
    """What a solver with this tolerance may return for x."""
    return x + tolerance * rng.uniform(-0.5, 0.5, np.shape(x))


def margins(m, n):
    return np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))


def open_sites(rng):
    m, n = rng.integers(3, 10, 2)
    return (
        np.r_[1.0, rng.random(m - 1) < 0.5],
        n,
        {"c": rng.integers(1, 20, m * n) * 1.0, "A_eq": margins(m, n)[1], "b_eq": np.ones(n)},
    )


def facility_subproblem(rng):
    """Benders: x[i, j] <= y[i], with a master's y that is 0 or 1 to 1e-9."""
    y, n, lp = open_sites(rng)
    return [lp | {"A_ub": np.eye(len(y) * n), "b_ub": np.repeat(v, n)} for v in (off_by(rng, y), y)]


def facility_bounds(rng):
    """The same as bounds, with a y that is right to 1e-12: some upper bounds are -3e-13."""
    y, n, lp = open_sites(rng)
    return [
        lp | {"bounds": np.c_[np.zeros(len(y) * n), np.repeat(v, n)]}
        for v in (off_by(rng, y, 1e-12), y)
    ]


def fixed_commitment(rng, hours=6):
    """The binaries of a unit commitment are fixed as the MIP solver gave them."""
    units = rng.integers(3, 8)
    size, on = (
        rng.integers(5, 40, units) * 1.0,
        np.vstack([np.ones(hours), rng.random((units - 1, hours)) < 0.6]),
    )
    load, k = (rng.uniform(0.35, 0.95, hours) * (size @ on)).round(1), units * hours
    eye, most = np.eye(k), np.diag(np.repeat(size, hours))
    lp = {
        "c": np.r_[np.repeat(rng.integers(10, 60, units), hours), np.full(k, 100.0)],
        "A_ub": np.block([[eye, -most], [-eye, 0.3 * most]]),
        "b_ub": np.zeros(2 * k),
        "A_eq": np.c_[np.tile(np.eye(hours), units), np.zeros((hours, k))],
        "b_eq": load,
    }
    return [
        lp | {"bounds": [(0, None)] * k + [(v, v) for v in u.ravel()]}
        for u in (off_by(rng, on), on)
    ]


def remaining_stock(rng):
    """Half of a production plan was stored as float32, and its use is taken off the stock."""
    m, n = rng.integers(4, 15), rng.integers(6, 25)
    A = np.vstack([np.ones(n), (rng.uniform(0.1, 1, (m, n)) * (rng.random((m, n)) < 0.6)).round(2)])
    c, stock = -rng.uniform(0.1, 1, n).round(2), rng.uniform(1, 3, m + 1).round(1)
    x = linprog(c, A, stock).x[::2]
    return [
        {"c": c[1::2], "A_ub": A[:, 1::2], "b_ub": stock - A[:, ::2] @ v}
        for v in (x.astype(np.float32), x)
    ]


FAMILIES = (
    single_precision_transport,
    printed_transport,
    right_angles,
    fourier_recovery,
    centred_columns,
    single_precision_chain,
    dust,
    twelve_digits,
    facility_subproblem,
    facility_bounds,
    fixed_commitment,
    remaining_stock,
)


def meant_answer(lp):
    """SciPy's answer. Feasibility is settled first, since its presolve confuses 2 and 3."""
    if linprog(**lp | {"c": 0 * np.asarray(lp["c"])}).status == 2:
        return 2, None
    found = linprog(**lp)
    return (0, found.fun) if found.status == 0 else (3, None)


def count_misses(solve, families=FAMILIES, draws=100, seed=0):
    misses = dict.fromkeys((family.__name__ for family in families), 0)
    for family in families:
        rng = np.random.default_rng(seed)
        for _ in range(draws):
            made, meant = family(rng)
            (status, objective), found = meant_answer(meant), solve(**made)
            is_right = found.status == status and (
                status != 0 or abs(found.fun - objective) <= 1e-5 * (1 + abs(objective))
            )
            misses[family.__name__] += not is_right
    return misses


if __name__ == "__main__":
    import simplexjit

    print("SciPy", count_misses(linprog))
    print("simplexjit", count_misses(simplexjit.linprog))
