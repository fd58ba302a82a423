"""Heat and advection on a grid."""

import numpy as np
import scipy.linalg as la


def heat_explicit(u0, kappa, dx, dt, steps):
    """Return the grid after explicit heat steps, with the end values fixed."""
    # step 1: the ratio
    r = kappa * dt / dx
    if r > 0.5:
        raise ValueError("choose a smaller dt")
    # step 2: march in time
    sol = np.array(u0, dtype=np.float64)
    for t in range(steps):
        sol_next = np.zeros_like(sol)
        sol_next[1:-1] = r * sol[:-2] + (1 - 2 * r) * sol[1:-1] + r * sol[2:]
        sol = sol_next
    return sol


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Return the grid after Crank-Nicolson steps, with the end values fixed."""
    # step 1: the matrix
    r = kappa * dt / dx ** 2
    sol = np.array(u0, dtype=np.float64)
    size = len(sol)
    side = np.full(size - 1, -r / 2)
    mat = np.diag(np.full(size, 1 + r)) + np.diag(side, 1) + np.diag(side, -1)
    factors = la.lu_factor(mat)
    # step 2: march in time
    for t in range(steps):
        known = r / 2 * sol[:-2] + (1 - r) * sol[1:-1] + r / 2 * sol[2:]
        known[0] += r / 2 * sol[0]
        known[-1] += r / 2 * sol[-1]
        sol[1:-1] = la.lu_solve(factors, known)
    return sol


def upwind(u0, c, dx, dt, steps):
    """Return the periodic grid after upwind advection steps."""
    # step 1: the weight
    weight = abs(c * dt / dx)
    if weight > 1:
        raise ValueError("choose a smaller dt")
    # step 2: blend each point with the one upstream
    sol = np.array(u0, dtype=np.float64)
    upstream = (np.arange(len(sol)) + (-1 if c >= 0 else 1)) % len(sol)
    for t in range(steps):
        sol = (1 - weight) * sol + weight * sol[upstream]
    return sol


def transport(u0, c, kappa, dx, dt, steps):
    """Return (final grid, peaks) for periodic advection-diffusion by Strang splitting."""
    # step 1: set up
    r = kappa * dt / (2 * dx ** 2)
    sol = np.array(u0, dtype=np.float64)
    tops = np.zeros(steps + 1)
    tops[0] = sol.max()
    # step 2: march in time
    for t in range(steps):
        sol = (1 - 2 * r) * sol + r * (np.roll(sol, 1) + np.roll(sol, -1))
        sol = upwind(sol, c, dx, dt, steps)
        sol = (1 - 2 * r) * sol + r * (np.roll(sol, 1) + np.roll(sol, -1))
        tops[t] = sol.max()
    return sol, tops
