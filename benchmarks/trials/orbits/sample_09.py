from typing import Callable

import numpy as np

HIGH_ECCENTRICITY = 0.8


def verlet(accel: Callable, q0, v0, h: float, n: int):
    """Integrate q'' = accel(q) with n steps of size h.

    Returns two (n+1, d) arrays: positions and velocities.
    """
    if n < 1:
        raise ValueError("Number of steps must be >= 1.")

    phase = np.empty((2, n + 1, len(q0)))
    r, w = phase
    r[0], w[0] = q0, v0

    for idx in range(n):
        midpoint = r[idx] + 0.5 * h * w[idx]
        w[idx + 1] = w[idx] + h * accel(midpoint)
        r[idx + 1] = midpoint + 0.5 * h * w[idx + 1]

    return r, w


def adams_pece(f: Callable, t0: float, y0, h: float, n: int):
    """Integrate y' = f(t, y). Returns an (n+1, d) array."""
    if n < 1:
        raise ValueError("Number of steps must be >= 1.")

    def rhs(idx, value):
        return f(t0 + idx * h, value)

    current = np.array(y0, dtype=float)
    rows = [current]

    previous_rate = rhs(0, current)
    current = current + 0.5 * h * (previous_rate + rhs(1, current + h * previous_rate))
    rows.append(current)

    for idx in range(1, n):
        rate = rhs(idx, current)
        estimate = current + 0.5 * h * (3.0 * rate - previous_rate)
        current += h / 12.0 * (5.0 * rhs(idx + 1, estimate) + 8.0 * rate - previous_rate)
        rows.append(current)
        previous_rate = rate

    return np.stack(rows)


def kepler(M: float, e: float, tol=1e-12, maxiter=50):
    """Solve E - e sin E = M. Returns (E, converged, iterations)."""
    if not 0.0 <= e < 1.0:
        raise ValueError("Eccentricity must satisfy 0 <= e < 1.")

    iterates = [M if e < HIGH_ECCENTRICITY else np.pi]
    correction = np.inf

    while abs(correction) >= tol and len(iterates) <= maxiter:
        latest = iterates[-1]
        correction = (latest - e * np.sin(latest) - M) / (1.0 - e * np.cos(latest))
        iterates.append(latest - correction)

    return float(iterates[-1]), bool(abs(correction) < tol), len(iterates) - 1


def _endpoint(accel, position, speed, dt, steps):
    """Final position of a body on a line (scalars only, nothing stored)."""
    pull = accel(position)
    for _ in range(steps):
        speed = speed + 0.5 * dt * pull
        position = position + dt * speed
        pull = accel(position)
        speed = speed + 0.5 * dt * pull
    return np.asarray(position).item()


def shoot(accel: Callable, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Find the launch speed. Returns (s, converged, iterations)."""
    if T <= 0 or s0 == s1:
        raise ValueError("Need T > 0 and two distinct guesses.")

    def attempt(speed):
        return speed, _endpoint(accel, float(a), float(speed), T / n, n) - b

    last_two = (attempt(s0), attempt(s1))
    used, success = 0, False

    while used < maxiter and not success:
        (x_old, y_old), (x_new, y_new) = last_two
        root = x_new - y_new * (x_new - x_old) / (y_new - y_old)
        last_two = (last_two[1], attempt(root))
        used += 1
        success = abs(last_two[1][1]) < tol

    return last_two[1][0], success, used
