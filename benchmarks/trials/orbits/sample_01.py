import numpy as np


def verlet(accel, q0, v0, h, n):
    """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
    if n < 1:
        raise ValueError("n must be at least 1")
    d = len(q0)
    Q = np.zeros((n + 1, d))
    V = np.zeros((n + 1, d))
    Q[0] = q0
    V[0] = v0
    a = accel(Q[0])
    for k in range(n):
        v_half = V[k] + h / 2 * a
        Q[k + 1] = Q[k] + h * v_half
        a = accel(Q[k + 1])
        V[k + 1] = v_half + h / 2 * a
    return Q, V


def adams_pece(f, t0, y0, h, n):
    """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
    if n < 1:
        raise ValueError("n must be at least 1")
    t = t0 + h * np.arange(n + 1)
    Y = np.zeros((n + 1, len(y0)))
    F = np.zeros_like(Y)
    Y[0] = y0
    F[0] = f(t[0], Y[0])

    # Heun
    Y[1] = Y[0] + h / 2 * (F[0] + f(t[1], Y[0] + h * F[0]))

    # Adams
    for k in range(1, n):
        F[k] = f(t[k], Y[k])
        y_tilde = Y[k] + h / 2 * (3 * F[k] - F[k - 1])
        Y[k + 1] = Y[k] + h / 12 * (5 * f(t[k + 1], y_tilde) + 8 * F[k] - F[k - 1])
    return Y


def kepler(M, e, tol=1e-12, maxiter=50):
    """Return (E, converged, iterations), with E the eccentric anomaly."""
    if not 0 <= e < 1:
        raise ValueError("e must be in [0, 1)")
    E = M if e < 0.8 else np.pi
    iterations = 0
    while iterations < maxiter:
        delta = (E - e * np.sin(E) - M) / (1 - e * np.cos(E))
        E = E - delta
        iterations += 1
        if abs(delta) < tol:
            break
    converged = iterations < maxiter
    return E, converged, iterations


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
    if s0 == s1:
        raise ValueError("the two guesses must differ")
    if T <= 0:
        raise ValueError("T must be positive")

    def miss(s):
        Q, _ = verlet(accel, [a], [s], T / n, n)
        return Q[-1, 0] - b

    F0, F1 = miss(s0), miss(s1)
    for k in range(1, maxiter + 1):
        s0, s1 = s1, s1 - F1 * (s1 - s0) / (F1 - F0)
        F0, F1 = F1, miss(s1)
        if abs(F1) < tol:
            return float(s1), True, k
    return float(s1), False, maxiter
