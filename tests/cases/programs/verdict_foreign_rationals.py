"""Three shares of at most 1/3 that add up to 1: the one point is (1/3, 1/3, 1/3)."""

from fractions import Fraction

import gmpy2
import sympy

import simplexjit as sj

results = [
    sj.solve_exact(sj.Problem([1, 1, 1], [[1, 1, 1]], 1, 1, 0, third))
    for third in (Fraction(1, 3), sympy.Rational(1, 3), gmpy2.mpq(1, 3))
]
print([result.status.name for result in results])
assert all(result.status is sj.Status.OPTIMAL and result.objective == 1 for result in results)
