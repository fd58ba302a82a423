"""A sample: backtracking accepts any decrease, and the other functions are missing."""


def backtracking(f, Df, x, p, alpha=1.0, rho=0.5, c1=1e-4):
    if Df(x) @ p >= 0:
        raise ValueError("uphill")
    while f(x + alpha * p) > f(x):
        alpha *= rho
    return alpha
