"""A sample: newton never advances, and so never ends. gauss_newton counts from zero."""

import numpy as np


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    k = 0
    while k < maxiter:
        x1 = x0 - np.linalg.solve(D2f(x0), Df(x0))
    return x1, True, k


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    for k in range(maxiter):
        z = np.linalg.solve(J(x0).T @ J(x0), J(x0).T @ r(x0))
        x0 = x0 - z
        if max(abs(z)) < tol:
            return x0, True, k
    return x0, False, k
