"""Gomory's fractional cuts (1958), for max c x subject to A x <= b, all in integers."""

import numpy as np

import simplexjit as sj


def fractional(values):
    return values - np.floor(values + 1e-9)


def main():
    solver = sj.Solver(sj.Problem([5, 8], [[1, 1], [5, 9]], None, [6, 45], maximize=True))
    while fractional((result := solver.solve()).x).max() > 1e-6:
        problem, column = solver.problem, fractional(result.x).argmax()
        rates = solver.tableau_row(column)
        # x_j + Σ a_k t_k = its value, with t a column or a row's slack. Round each a_k down.
        by_column = np.floor(-rates[: problem.num_cols] + 1e-9)
        by_slack = np.floor(rates[problem.num_cols :] + 1e-9)
        by_column[column] = 1
        limit = np.floor(result.x[column]) - by_slack @ problem.row_upper
        solver.add_rows(by_column - problem.A.T @ by_slack, None, limit)
    print(f"the integer optimum is {result.objective:.6g}")


if __name__ == "__main__":
    main()
