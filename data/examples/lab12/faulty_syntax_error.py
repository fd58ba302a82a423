"""A sample: a colon is missing."""


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    for k in range(maxiter)
        pass
