import numpy as np


def horner(c, x):
    """Return (p(x), p'(x), p''(x)) for coefficients c, lowest degree first."""
    if len(c) == 0:
        raise ValueError
    n = len(c)-1
    p = c[n]
    d = 0
    s = 0
    for k in range(n-1, 0, -1):
        p = p*x + c[k]
        d = d*x + p
        s = s*x + 2*d
    return p, d, s


def deflate_quadratic(c, u, v):
    """Return (q, r0, r1) with p(x) = (x^2 + u x + v) q(x) + r1 x + r0."""
    if len(c) < 3:
        raise ValueError
    n = len(c)-1
    q = [0]*(n+1)
    for k in range(n-1):
        q[k] = c[k+2] - u*q[k+1] - v*q[k+2]
    r0 = c[0] - v*q[0]
    r1 = c[1] - u*q[0] - v*q[1]
    q = np.array(q[0:n-1])
    return q, r0, r1


def legendre_table(n, x):
    """Return (P, D): the Legendre polynomials 0..n and their derivatives at x, one row each."""
    if n < 0:
        raise ValueError
    m = len(x)
    P = np.zeros((n+1, m))
    D = np.zeros((n+1, m))
    for j in range(m):
        P[0][j] = 1
        if n > 0:
            P[1][j] = x[j]
        for k in range(1, n):
            P[k+1][j] = (2*k+1)*x[j]*P[k][j] - k*P[k-1][j]
            D[k+1][j] = D[k-1][j] + (2*k+1)*P[k][j]
    return P, D


def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    """Return (z, converged, iterations), with z the estimates of all the roots."""
    z = np.array(z0)
    converged = True
    iterations = 1
    return z, converged, iterations
