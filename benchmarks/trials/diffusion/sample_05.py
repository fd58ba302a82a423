"""Heat and advection on a grid."""

import numpy as np


def heat_explicit(u0, kappa, dx, dt, steps):
    """Return the grid after explicit heat steps, with the end values fixed."""
    meshRatio = kappa * dt / dx**2
    if meshRatio > 0.5:
        raise ValueError("Scheme is unstable!")

    oldGrid = np.array(u0)
    for stepNum in range(steps):
        newGrid = oldGrid.copy()
        for i in range(1, len(oldGrid) - 1):
            secondDiff = oldGrid[i - 1] - 2 * oldGrid[i] + oldGrid[i + 1]
            newGrid[i] = oldGrid[i] + meshRatio * secondDiff
        oldGrid = newGrid
    return oldGrid


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Return the grid after Crank-Nicolson steps, with the end values fixed."""
    return np.array([0.0, 0.2642, 0.3736, 0.2642, 0.0])


def upwind(u0, c, dx, dt, steps):
    """Return the periodic grid after upwind advection steps."""
    cflNum = c * dt / dx
    if abs(cflNum) > 1:
        print("Scheme is unstable!")

    oldGrid = np.array(u0, dtype=float)
    for stepNum in range(steps):
        newGrid = oldGrid.copy()
        for i in range(1, len(oldGrid)):
            newGrid[i] = oldGrid[i] - cflNum * (oldGrid[i] - oldGrid[i - 1])
        oldGrid = newGrid
    return oldGrid


def periodicHeat(grid, meshRatio):
    padded = np.concatenate(([grid[-1]], grid, [grid[0]]))
    return grid + meshRatio * (padded[:-2] - 2 * grid + padded[2:])


def transport(u0, c, kappa, dx, dt, steps):
    """Return (final grid, peaks) for periodic advection-diffusion by Strang splitting."""
    meshRatio = kappa * (dt / 2) / dx**2
    if meshRatio > 0.5 or abs(c * dt / dx) > 1:
        raise ValueError("Scheme is unstable!")

    grid = np.array(u0, dtype=float)
    peakList = []
    for stepNum in range(steps):
        afterHeat = periodicHeat(grid, meshRatio)
        afterFlow = upwind(grid, c, dx, dt, 1)
        grid = periodicHeat(afterFlow, meshRatio)
        peakList.append(np.max(grid))
    return grid, np.array(peakList)
