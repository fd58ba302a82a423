"""Heat and advection on a grid."""

import numpy as np
from scipy.linalg import solve_banded


def _fourier(kappa, dx, dt):
    return kappa * dt / dx ** 2


def _ring_laplacian(v):
    return np.roll(v, 1) - 2.0 * v + np.roll(v, -1)


def heat_explicit(u0, kappa, dx, dt, steps):
    """Forward Euler in time, centred in space."""
    fo = _fourier(kappa, dx, dt)
    if fo >= 0.5:
        raise ValueError(f"Fourier number {fo} is unstable")
    field = np.asarray(u0, dtype=float)
    for _ in range(steps):
        field[1:-1] += fo * np.diff(field, 2)
    return field


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Banded solve for the interior points."""
    half = 0.5 * _fourier(kappa, dx, dt)
    field = np.array(u0, dtype=float)
    bands = np.zeros((3, field.size))
    bands[1] = 1.0
    bands[1, 1:-1] += 2.0 * half
    bands[0, 2:] = -half
    bands[2, :-2] = -half
    for _ in range(steps):
        load = field.copy()
        load[1:-1] += half * np.diff(field, 2)
        field[1:-1] = solve_banded((1, 1), bands, load)[1:-1]
    return field


def upwind(u0, c, dx, dt, steps):
    """First-order upwind on a ring."""
    courant = abs(c) * dt / dx
    if courant > 1.0:
        raise ValueError(f"Courant number {courant} is unstable")
    field = np.array(u0, dtype=float)
    for _ in range(steps):
        behind = np.roll(field, -1)
        ahead = np.roll(field, 1)
        slope = field - behind if c >= 0 else ahead - field
        field = field - courant * slope
    return field


def transport(u0, c, kappa, dx, dt, steps):
    """Strang splitting: diffuse, advect, diffuse."""
    fo = _fourier(kappa, dx, dt)
    if fo > 0.5:
        raise ValueError(f"Fourier number {fo} is unstable")
    field = np.array(u0, dtype=float)
    history = [field.max()]
    for _ in range(steps):
        field = field + 0.5 * fo * _ring_laplacian(field)
        field = upwind(field, c, dx, dt, 1)
        field = field + 0.5 * fo * _ring_laplacian(field)
        history.append(field.max())
    return field, np.array(history)
