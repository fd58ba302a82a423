"""Lab: polynomials and their roots."""
import numpy as np


def _require(condition, message):
    if not condition:
        raise ValueError(message)


def _as_inexact(values):
    """A float or complex copy of values."""
    arr = np.asarray(values)
    return arr.astype(np.result_type(arr.dtype, np.float64))


def horner(c, x):
    """Value, slope and second derivative of the polynomial at x."""
    _require(len(c) > 0, "c is empty")
    leading, *rest = _as_inexact(c)[::-1]
    value, slope, bend = leading, 0.0, 0.0
    for a in rest:
        bend = 2.0 * slope + x * bend
        slope = value + x * slope
        value = a + x * value
    return value, slope, bend


def deflate_quadratic(c, u, v):
    """Quotient and remainder on division by x^2 + u x + v."""
    _require(len(c) >= 3, "degree must be 2 or more")
    a = _as_inexact(c)
    near, far = 0.0, 0.0
    quotient = []
    for coeff in a[:1:-1]:
        near, far = coeff - u * near - v * far, near
        quotient.append(near)
    linear = a[1] - u * near - v * far
    constant = a[0] - v * near
    return np.array(quotient), constant, linear


def legendre_table(n, x):
    """Tables of P_k and P_k' for k = 0..n."""
    _require(n >= 0, "n is negative")
    x = _as_inexact(x)
    table = np.empty((2, n + 1, x.size))
    p_old, p_now = np.zeros_like(x), np.ones_like(x)
    d_old, d_now = np.zeros_like(x), np.zeros_like(x)
    for k in range(n + 1):
        table[:, k] = p_now, d_now
        odd = 2 * k + 1
        d_old, d_now = d_now, d_old + odd * p_now
        p_old, p_now = p_now, (odd * x * p_now - k * p_old) / (k + 1)
    return table[0], table[1]


def _corrections(c, z):
    pz = np.zeros_like(z)
    for a in reversed(c):
        pz = pz * z + a
    differences = np.subtract.outer(z, z) + np.eye(z.size)
    return pz / (c[-1] * differences.prod(axis=1))


def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    """All the roots at once."""
    _require(len(z0) == len(c) - 1, "need one guess for each root")
    z = _as_inexact(z0)
    for done in range(maxiter):
        w = _corrections(c, z)
        z -= w
        if np.all(np.abs(w) < tol):
            return z, True, done + 1
    return z, False, maxiter


if __name__ == "__main__":
    print(horner([1, 2, 3], 2))
    print(durand_kerner([-2, 0, 1], [1, -1]))
