import numpy as np


def horner(c, x):
    """Return (p(x), p'(x), p''(x)) for coefficients c, lowest degree first."""
    if len(c) == 0:
        raise ValueError("c must not be empty")
    p, d, s = c[-1], 0.0, 0.0
    for k in range(len(c) - 2, -1, -1):
        s = s * x + 2 * d
        d = d * x + p
        p = p * x + c[k]
    return p, d, s


def deflate_quadratic(c, u, v):
    """Return (q, r0, r1) with p(x) = (x^2 + u x + v) q(x) + r1 x + r0."""
    n = len(c) - 1
    if n < 2:
        raise ValueError("the degree must be at least 2")
    q = np.zeros(n + 1)
    for k in range(n - 2, -1, -1):
        q[k] = c[k + 2] - u * q[k + 1] - v * q[k + 2]
    r1 = c[1] - u * q[0] - v * q[1]
    r0 = c[0] - v * q[0]
    return q[: n - 1], r0, r1


def legendre_table(n, x):
    """Return (P, D): the Legendre polynomials 0..n and their derivatives at x, one row each."""
    if n < 0:
        raise ValueError("n must not be negative")
    x = np.asarray(x, dtype=float)
    P = np.zeros((n + 1, len(x)))
    D = np.zeros((n + 1, len(x)))
    P[0] = 1.0
    if n >= 1:
        P[1] = x
        D[1] = 1.0
    for k in range(1, n):
        P[k + 1] = ((2 * k + 1) * x * P[k] - k * P[k - 1]) / (k + 1)
        D[k + 1] = D[k - 1] + (2 * k + 1) * P[k]
    return P, D


def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    """Return (z, converged, iterations), with z the estimates of all the roots."""
    n = len(c) - 1
    if len(z0) != n:
        raise ValueError("one guess is needed for each root")
    z = np.array(z0) * 1.0
    for k in range(1, maxiter + 1):
        w = np.zeros_like(z)
        for i in range(n):
            denominator = c[-1]
            for j in range(n):
                if j != i:
                    denominator = denominator * (z[i] - z[j])
            w[i] = horner(c, z[i])[0] / denominator
        z = z - w
        if np.max(np.abs(w)) < tol:
            return z, True, k
    return z, False, maxiter
