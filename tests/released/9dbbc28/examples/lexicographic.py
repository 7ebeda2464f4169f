"""The lexicographic ratio test (Dantzig, Orden and Wolfe, 1955), with which no pricing can cycle.

Imagine that the first basic solution was moved off its limits by ε, ε², ε³ and so on: the values in
the primal, the reduced costs in the dual. For a small enough ε no two ratios tie, so a tie is
broken by the ratios' coefficients of ε, then of ε², and so on.
"""

import numpy as np

import simplexjit as sj

ROUND_OFF = 1e-11


@sj.ratio.rule
class Lexicographic:
    push = sj.ratio.per_variable(float)  # the sign of each variable's power of ε, or 0

    def reset(self, view):
        self.push[:] = 0.0
        if view.is_primal():
            for position, k in enumerate(view.basic):
                value = view.basic_value[position]  # is pushed away from its nearer bound
                self.push[k] = -1.0 if view.upper[k] - value <= value - view.lower[k] else 1.0
        else:
            self.push[view.status == sj.pricing.AT_LOWER] = 1.0
            self.push[view.status == sj.pricing.AT_UPPER] = -1.0

    def coefficients(self, view, b):
        """Return those of the powers of ε in the breakpoint's step."""
        change = np.zeros(view.num_variables)
        if view.is_primal():  # x_B moves by B⁻¹ a_k for each k that was pushed
            _, row = view.btran(np.array([view.position_of(b)]), np.ones(1))
            for k in np.flatnonzero(self.push):
                change[k] = view.column_dot(k, row)
        else:  # d_j moves with its own cost, and against those of the basic variables
            rows, values = view.column(view.variable[b])
            _, column = view.ftran(rows, values)
            change[view.basic] = -column
            change[view.variable[b]] = 1.0
        return self.push * change / -view.velocity(b)

    def select(self, view):
        ties = np.flatnonzero(view.step <= view.step.min() * (1 + ROUND_OFF) + ROUND_OFF)
        choice = ties[0]
        if len(ties) > 1:
            least = self.coefficients(view, choice)
            for b in ties[1:]:
                own = self.coefficients(view, b)
                differ = np.flatnonzero(np.abs(own - least) > ROUND_OFF)
                if len(differ) > 0 and own[differ[0]] < least[differ[0]]:
                    choice, least = b, own
        return choice
