"""Numerical methods - orbits lab."""
import numpy as np


def _require(condition, message):
    if not condition:
        raise ValueError(message)


def _trajectory(accel, x, u, dt):
    """Yield (position, velocity) for as long as we are asked."""
    g = accel(x)
    while True:
        yield x, u
        u = u + g * (dt / 2)
        x = x + u * dt
        g = accel(x)
        u = u + g * (dt / 2)


def verlet(accel, q0, v0, h, n):
    """Velocity Verlet (kick, drift, kick)."""
    _require(n >= 1, "n should be a positive integer")
    path = _trajectory(accel, np.array(q0, float), np.array(v0, float), h)
    xs, us = zip(*[next(path) for _ in range(n + 1)])
    return np.vstack(xs), np.vstack(us)


def adams_pece(f, t0, y0, h, n):
    """Two-step Adams-Bashforth predictor with an Adams-Moulton corrector."""
    _require(n >= 1, "n should be a positive integer")
    grid = np.linspace(t0, n * h, n + 1)
    ys = [np.array(y0, float)]
    fs = []
    for t, t_next in zip(grid[:-1], grid[1:]):
        y = ys[-1]
        fs.append(f(t, y))
        if len(fs) == 1:
            increment = (fs[0] + f(t_next, y + h * fs[0])) / 2
        else:
            predicted = y + h * (1.5 * fs[-1] - 0.5 * fs[-2])
            increment = (5 * f(t_next, predicted) + 8 * fs[-1] - fs[-2]) / 12
        ys.append(y + h * increment)
    return np.vstack(ys)


def kepler(M, e, tol=1e-12, maxiter=50):
    """Newton's method for Kepler's equation."""
    _require(0 <= e < 1, "eccentricity out of range")
    E = np.pi if e >= 0.8 else float(M)
    derivative = 1 - e * np.cos(E)
    for updates in range(1, maxiter + 1):
        residual = E - e * np.sin(E) - M
        delta = residual / derivative
        E -= delta
        if abs(delta) < tol:
            return E, True, updates
    return E, False, maxiter


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Secant shooting for the launch speed."""
    _require(s0 != s1, "guesses coincide")
    _require(T > 0, "flight time should be positive")
    F = lambda speed: verlet(accel, [a], [speed], T / n, n)[0][-1, 0] - b

    F_ref = F(s0)
    s, F_s = s1, F(s1)
    for updates in range(1, maxiter + 1):
        gradient = (F_s - F_ref) / (s - s0)
        s = s - F_s / gradient
        F_s = F(s)
        if abs(F_s) < tol:
            return s, True, updates
    raise RuntimeError("shooting did not converge")
