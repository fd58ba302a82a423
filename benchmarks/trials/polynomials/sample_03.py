import numpy as np


def horner(c, x):
    """Return (p(x), p'(x), p''(x)) for coefficients c, lowest degree first."""
    stack = list(c)
    if not stack:
        raise ValueError("Empty polynomial!")
    f, f1, f2 = stack.pop(), 0.0, 0.0
    while stack:
        f, f1, f2 = f * x + stack.pop(), f1 * x + f, f2 * x + 2 * f1
    return f, f1, f2


def deflate_quadratic(c, u, v):
    """Return (q, r0, r1) with p(x) = (x^2 + u x + v) q(x) + r1 x + r0."""
    if len(c) <= 2:
        raise ValueError("Not enough coefficients!")
    # long division, like on paper
    work = np.asarray(c, dtype=float)
    answer = np.empty(len(work) - 2)
    top = len(work) - 1
    while top >= 2:
        lead = work[top]
        answer[top - 2] = lead
        work[top - 1] -= u * lead
        work[top - 2] -= v * lead
        top -= 1
    return answer, work[0], work[1]


def legendre_table(n, x):
    """Return (P, D): the Legendre polynomials 0..n and their derivatives at x, one row each."""
    if n < 0:
        raise ValueError("Degree can't be negative!")
    t = np.asarray(x, dtype=float)
    leg = np.ones((n + 1, t.size))
    dleg = np.zeros((n + 1, t.size))
    if n >= 1:
        leg[1, :] = t
        dleg[1, :] = 1.0
    k = 2
    while k <= n:
        leg[k, :] = ((2 * k + 1) * t * leg[k - 1, :] - k * leg[k - 2, :]) / (k + 1)
        dleg[k, :] = dleg[k - 2, :] + (2 * k + 1) * dleg[k - 1, :]
        k += 1
    return leg, dleg


def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    """Return (z, converged, iterations), with z the estimates of all the roots."""
    N = len(z0)
    if N != len(c) - 1:
        raise ValueError("Need one guess per root!")
    guess = np.array(z0, dtype=complex)
    steps = 0
    biggest = np.inf
    while biggest >= tol and steps < maxiter:
        gaps = guess[:, None] - guess[None, :]
        np.fill_diagonal(gaps, 1)
        values = np.array([horner(c, g)[0] for g in guess])
        shift = values / (c[-1] * gaps.prod(axis=0))
        guess = guess - shift
        biggest = np.abs(shift).max()
        steps += 1
    success = steps < maxiter
    return guess, success, steps
