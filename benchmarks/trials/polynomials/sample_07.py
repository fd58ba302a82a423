import numpy as np


# ---------------- Problem 1 ----------------
def horner(c, x):
    coeffs = np.array(c, dtype=float)
    if coeffs.size == 0:
        raise ValueError("There are no coefficients.")

    # out = [p, p', p'']
    out = np.zeros(3)
    out[0] = coeffs[-1]
    for ck in np.flip(coeffs[:-1]):
        out[2] = out[2] * x + 2 * out[1]
        out[1] = out[1] * x + out[0]
        out[0] = out[0] * x + ck
    return tuple(out)


# ---------------- Problem 2 ----------------
def deflate_quadratic(c, u, v):
    if np.size(c) < 3:
        raise ValueError("The degree has to be at least 2.")

    # synthetic division, top coefficient first
    row = np.flip(np.array(c, dtype=float))
    factor = np.array([u, v])
    for pos in range(row.size - 2):
        row[pos + 1:pos + 3] -= row[pos] * factor

    row = np.flip(row)
    return row[2:].copy(), float(row[0]), float(row[1])


# ---------------- Problem 3 ----------------
def legendre_table(n, x):
    if n < 0:
        raise ValueError("The degree cannot be negative.")

    xs = np.array(x)
    shape = (n + 1, xs.size)
    values = np.zeros(shape, dtype=xs.dtype)
    slopes = np.zeros(shape, dtype=xs.dtype)
    values[0] = 1
    if n == 0:
        return values, slopes

    values[1] = xs
    slopes[1] = 1
    for k in range(1, n):
        alpha = (2 * k + 1) * xs * values[k]
        beta = k * values[k - 1]
        values[k + 1] = (alpha - beta) / (k + 1)
        slopes[k + 1] = slopes[k - 1] + (2 * k + 1) * values[k]
    return values, slopes


# ---------------- Problem 4 ----------------
def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    degree = np.size(c) - 1
    if np.size(z0) != degree:
        raise ValueError("There must be as many guesses as roots.")

    monic = np.array(c, dtype=float) / c[-1]
    est = np.array(z0) + 0.0
    converged = False
    n_updates = 0

    while n_updates < maxiter:
        delta = np.vander(est, degree + 1, increasing=True) @ monic
        for offset in range(1, degree):
            delta = delta / (est - np.roll(est, offset))
        est = est - delta
        n_updates += 1
        if np.linalg.norm(delta, np.inf) < tol:
            converged = True
            break

    return est, converged, n_updates
