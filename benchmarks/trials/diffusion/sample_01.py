"""Heat and advection on a grid."""

import numpy as np


def heat_explicit(u0, kappa, dx, dt, steps):
    """Return the grid after explicit heat steps, with the end values fixed."""
    r = kappa * dt / dx**2
    if r > 0.5:
        raise ValueError("unstable: r must be at most 1/2")
    u = np.array(u0, dtype=float)
    for _ in range(steps):
        u[1:-1] = u[1:-1] + r * (u[:-2] - 2 * u[1:-1] + u[2:])
    return u


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Return the grid after Crank-Nicolson steps, with the end values fixed."""
    r = kappa * dt / dx**2
    u = np.array(u0, dtype=float)
    m = len(u) - 2
    A = (1 + r) * np.eye(m) - r / 2 * (np.eye(m, k=1) + np.eye(m, k=-1))
    for _ in range(steps):
        b = u[1:-1] + r / 2 * (u[:-2] - 2 * u[1:-1] + u[2:])
        u[1:-1] = np.linalg.solve(A, b)
    return u


def upwind(u0, c, dx, dt, steps):
    """Return the periodic grid after upwind advection steps."""
    nu = c * dt / dx
    if abs(nu) > 1:
        raise ValueError("unstable: |nu| must be at most 1")
    u = np.array(u0, dtype=float)
    for _ in range(steps):
        if c >= 0:
            u = u - nu * (u - np.roll(u, 1))
        else:
            u = u - nu * (np.roll(u, -1) - u)
    return u


def transport(u0, c, kappa, dx, dt, steps):
    """Return (final grid, peaks) for periodic advection-diffusion by Strang splitting."""
    u = np.array(u0, dtype=float)
    peaks = [np.abs(u).max()]
    for _ in range(steps):
        u = heat_explicit(u, kappa, dx, dt / 2, 1)
        u = upwind(u, c, dx, dt, 1)
        u = heat_explicit(u, kappa, dx, dt / 2, 1)
        peaks.append(np.abs(u).max())
    return u, np.array(peaks)
