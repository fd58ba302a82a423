"""Heat and advection on a grid."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def require(ok, message):
    if not ok:
        raise ValueError(message)


def heat_explicit(u0, kappa, dx, dt, steps):
    """Explicit heat steps, ends held."""
    alpha = kappa * dt / dx**2
    require(alpha <= 0.5, "diffusion step unstable")
    state = np.array(u0, dtype=float)
    for _tick in range(steps):
        result = state.copy()
        result[1:-1] = np.convolve(state, [alpha, 1 - 2 * alpha, alpha], "valid")
        state = result
    return result


def crank_nicolson(u0, kappa, dx, dt, steps):
    """Crank-Nicolson steps, ends held."""
    alpha = kappa * dt / dx**2
    state = np.array(u0, dtype=float)
    n = state.size
    implicit = sparse.diags([alpha / 2, 1 + alpha, alpha / 2], [-1, 0, 1], (n, n)).tolil()
    for edge in (0, n - 1):
        implicit[edge, :] = 0
        implicit[edge, edge] = 1
    implicit = implicit.tocsr()
    for _tick in range(steps):
        forcing = state.copy()
        forcing[1:-1] += alpha * np.convolve(state, [1, -2, 1], "valid")
        state = spsolve(implicit, forcing)
    return state[1:-1]


def upwind(u0, c, dx, dt, steps):
    """Upwind steps on a loop, by halving the number of steps."""
    sigma = c * dt / dx
    require(-1 <= sigma <= 1, "advection step unstable")
    state = np.array(u0, dtype=float)
    if steps == 0:
        return state
    if steps == 1:
        gaps = np.diff(np.pad(state, 1, mode="wrap"))
        return state - sigma * (gaps[:-1] if c >= 0 else gaps[1:])
    first = steps // 2
    return upwind(upwind(state, c, dx, dt, first), c, dx, dt, steps - first)


def transport(u0, c, kappa, dx, dt, steps):
    """Strang splitting on a loop."""
    def smear(values):
        return heat_explicit(np.pad(values, 1, mode="wrap"), kappa, dx, dt / 2, 1)[1:-1]

    def evolve(state):
        yield state
        for _tick in range(steps):
            state = smear(upwind(smear(state), c, dx, dt, 1))
            yield state

    crests = []
    for frame in evolve(np.array(u0, dtype=float)):
        crests.append(frame.max())
    return frame, np.array(crests)
