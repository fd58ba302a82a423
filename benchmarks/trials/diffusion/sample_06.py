"""Heat and advection on a grid, written with update matrices."""

import numpy as np
from numpy.linalg import matrix_power, solve


def D2(n):
    """Second difference matrix with zero first and last rows."""
    D = np.eye(n, k=-1) - 2*np.eye(n) + np.eye(n, k=1)
    D[[0, -1]] = 0
    return D


def shift(n):
    """(S u)_j = u_{j-1}, cyclically."""
    return np.roll(np.eye(n), 1, axis=0)


def heat_explicit(u0, kappa, dx, dt, steps):
    n, lam = len(u0), kappa*dt/dx**2
    if lam > .5:
        raise ValueError('need lam <= 1/2')
    return matrix_power(np.eye(n) + lam*D2(n), steps) @ np.array(u0, float)


def crank_nicolson(u0, kappa, dx, dt, steps):
    n, lam = len(u0), kappa*dt/dx**2
    I = np.eye(n)
    G = solve(I - lam/2*D2(n), I + lam/2*D2(n))
    G[[0, -1]] = I[[0, -1]]
    x = np.array(u0, float)
    for k in range(steps):
        x = G @ x
    return x


def upwind(u0, c, dx, dt, steps):
    n, mu = len(u0), c*dt/dx
    if abs(mu) > 1:
        raise ValueError('need |mu| <= 1')
    I, S = np.eye(n), shift(n)
    G = I - mu*(I - S) if c >= 0 else I - mu*(S.T - I)
    return G**steps @ np.array(u0, float)


def transport(u0, c, kappa, dx, dt, steps):
    n, lam = len(u0), kappa*dt/(2*dx**2)
    if lam > .5:
        raise ValueError('need lam <= 1/2')
    I, S = np.eye(n), shift(n)
    H = I + lam*(S - 2*I + S.T)
    X = np.empty((steps + 1, n))
    X[0] = u0
    for k in range(steps):
        X[k + 1] = H @ upwind(H @ X[k], c, dx, dt, 1)
    return X[-1], X.max(axis=0)
