"""A small network learns to imitate steepest edge, and then runs as a compiled rule.

Steepest edge needs the length of each edge, which costs a solve at every pivot. The network guesses
its merit from numbers that cost none. A `Stepper` shows it the vertices that the teacher visits.
"""

import numpy as np
from numba.extending import register_jitable

import simplexjit as sj

NUM_FEATURES, NUM_HIDDEN = 4, 12


@register_jitable
def describe(reduced_cost, rows, values, is_tight, features):
    """The column's length in the rows that are tight, and in all, on a logarithmic scale."""
    tight = whole = 0.0
    for entry in range(len(rows)):
        whole += values[entry] ** 2
        tight += values[entry] ** 2 * is_tight[rows[entry]]
    features[0], features[1] = np.log(abs(reduced_cost)), np.log1p(whole)
    features[2], features[3] = np.log1p(tight), len(rows) == 1


@sj.pricing.primal_rule
class Learned:
    hidden = np.zeros((NUM_HIDDEN, NUM_FEATURES))
    bias = np.zeros(NUM_HIDDEN)
    output = np.zeros(NUM_HIDDEN)
    features = sj.pricing.fixed_size(NUM_FEATURES)
    is_tight = sj.pricing.per_row(bool)

    def select(self, view):
        for row in range(view.num_rows):
            self.is_tight[row] = view.status[view.num_cols + row] != sj.pricing.BASIC
        choice, best = view.candidates[0], -np.inf
        for k in view.candidates:
            rows, values = view.column(k)
            describe(view.reduced_cost[k], rows, values, self.is_tight, self.features)
            score = 0.0
            for unit in range(NUM_HIDDEN):
                total = self.bias[unit]
                for feature in range(NUM_FEATURES):
                    total += self.hidden[unit, feature] * self.features[feature]
                score += self.output[unit] * max(total, 0.0)
            if score > best:
                choice, best = k, score
        return choice


def packing_lp(seed, m=30, n=60):
    """Its columns come in different units, which misleads Dantzig's rule."""
    rng = np.random.default_rng(seed)
    A, unit = rng.uniform(0.1, 1, (m, n)) * (rng.random((m, n)) < 0.4), rng.lognormal(0, 1, n)
    c = unit * A.sum(axis=0) * rng.uniform(0.5, 1.5, n)
    return sj.Problem(c, A * unit, None, rng.uniform(1, 2, m), maximize=True)


def lessons(problem):
    """Yield the candidates' features at each vertex, and which of them steepest edge takes."""
    stepper = sj.Stepper(problem, pricing="steepest")
    while stepper.result is None:
        view = stepper.view
        is_tight = view.status[view.num_cols :] != sj.pricing.BASIC
        features = np.empty((len(view.candidates), NUM_FEATURES))
        for k, own in zip(view.candidates, features, strict=True):
            describe(view.reduced_cost[k], *view.column(k), is_tight, own)
        yield features, np.argmax((view.violation**2 / view.weight)[view.candidates])
        stepper.pivot()


def train(problems, epochs=30, rate=0.01):
    """Descend the gradient of the cross-entropy between the scores' softmax and the teacher."""
    rng, examples = np.random.default_rng(0), [each for lp in problems for each in lessons(lp)]
    hidden, output = rng.normal(0, 0.5, (NUM_HIDDEN, NUM_FEATURES)), rng.normal(0, 0.5, NUM_HIDDEN)
    bias = np.ones(NUM_HIDDEN)
    for number in rng.integers(len(examples), size=epochs * len(examples)):
        features, taken = examples[number]
        layer = np.maximum(features @ hidden.T + bias, 0)
        error = np.exp(layer @ output - max(layer @ output))
        error = error / error.sum() - (np.arange(len(error)) == taken)
        back = np.outer(error, output) * (layer > 0)
        output -= rate * error @ layer
        hidden, bias = hidden - rate * back.T @ features, bias - rate * back.sum(axis=0)
    return Learned(hidden=hidden, bias=bias, output=output)


def pivots_on_new_lps():
    rules = {
        "Dantzig": "textbook",
        "learned": train(map(packing_lp, range(20))),
        "steepest": "steepest",
    }
    unseen = [packing_lp(seed, 50, 100) for seed in range(100, 130)]
    return {
        name: sum(sj.solve(lp, sj.Params.textbook(pricing=rule)).iterations for lp in unseen)
        for name, rule in rules.items()
    }


if __name__ == "__main__":
    print(pivots_on_new_lps())
