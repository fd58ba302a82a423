"""Heat and advection on a grid."""

import numpy as np


def heat_explicit(u0, kappa, dx, dt, steps):
    """Return the grid after explicit heat steps, with the end values fixed."""
    r = kappa * dt / dx**2
    if r > 0.5:
        raise ValueError("unstable: r exceeds 1/2")
    u = np.array(u0, dtype=float)
    for _ in range(steps):
        u[1:-1] += r * (u[:-2] - 2 * u[1:-1] + u[2:])
    return u


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Return the grid after Crank-Nicolson steps, with the end values fixed."""
    r = kappa * dt / dx**2
    u = np.array(u0, dtype=float)
    n = len(u)
    second = np.eye(n, k=-1) - 2 * np.eye(n) + np.eye(n, k=1)
    second[[0, -1]] = 0
    left = np.eye(n) - r / 2 * second
    right = np.eye(n) + r / 2 * second
    for _ in range(steps):
        u = np.linalg.solve(left, right @ u)
    return u


def upwind(u0, c, dx, dt, steps):
    """Return the periodic grid after upwind advection steps."""
    nu = c * dt / dx
    if abs(nu) > 1:
        raise ValueError("unstable: the Courant number exceeds 1")
    u = np.array(u0, dtype=float)
    for _ in range(steps):
        if c >= 0:  # noqa: SIM108
            u = u - nu * (u - np.roll(u, 1))
        else:
            u = u - nu * (np.roll(u, -1) - u)
    return u


def transport(u0, c, kappa, dx, dt, steps):
    """Return (final grid, peaks) for periodic advection-diffusion by Strang splitting."""
    r = kappa * (dt / 2) / dx**2
    if r > 0.5:
        raise ValueError("unstable: r exceeds 1/2 on the half step")
    u = np.array(u0, dtype=float)
    peaks = [u.max()]
    for _ in range(steps):
        u = u + r * (np.roll(u, 1) - 2 * u + np.roll(u, -1))
        u = upwind(u, c, dx, dt, 1)
        u = u + r * (np.roll(u, 1) - 2 * u + np.roll(u, -1))
        peaks.append(u.max())
    return u, np.array(peaks)
