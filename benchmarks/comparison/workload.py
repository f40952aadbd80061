"""The rows that every side fits, and the judge of their answers."""
import numpy as np


def rows(n, p):
    """Friedman, Hastie and Tibshirani's (2010) design: features correlated 0.5, signal 3 times the noise."""
    random = np.random.default_rng(1)
    x = (random.standard_normal((n, p)) + random.standard_normal((n, 1))) * np.sqrt(0.5)
    j = np.arange(1, p + 1)
    signal = x @ ((-1.0) ** j * np.exp(-2 * (j - 1) / 20))
    return np.column_stack([signal + random.standard_normal(n) * signal.std() / 3, x])


def names(p):
    return ["y"] + [f"x{j}" for j in range(p)]


def kkt(table, path):
    """The largest violation of the lasso's conditions, from the rows.

    A row of the table is y, then x. A row of the path is lambda, then the coefficients.
    """
    centred = table - table.mean(0)
    y, x = centred[:, 0], centred[:, 1:]
    lambdas, beta = path[:, 0], path[:, 1:].T
    correlation = (x.T @ y[:, None] - (x.T @ x) @ beta) / len(y) / x.std(0)[:, None]
    violation = np.where(beta == 0, np.abs(correlation) - lambdas, np.abs(correlation - lambdas * np.sign(beta)))
    return max(0, violation.max()) / y.std()


def saved_kkt(table):
    """The same for the path that a side has just left in path.bin."""
    return kkt(table, np.fromfile("path.bin").reshape(-1, table.shape[1]))


def accuracy(ours, theirs):
    if not ours <= 1e-9:
        raise SystemExit(f"gramstream's kkt is {ours}, over 1e-9")
    return f"kkt {ours:.0e}, {theirs:.0e}"
