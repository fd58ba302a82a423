import numpy as np


def verlet(accel, q0, v0, h, n):
    """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
    if n < 1:
        raise ValueError("n must be at least 1")
    Q = np.zeros((n + 1, len(q0)))
    V = np.zeros((n + 1, len(q0)))
    Q[0], V[0] = q0, v0
    a = accel(Q[0])
    for k in range(n):
        half = V[k] + h / 2 * a
        Q[k + 1] = Q[k] + h * half
        a = accel(Q[k + 1])
        V[k + 1] = half + h / 2 * a
    return Q, V


def adams_pece(f, t0, y0, h, n):
    """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
    if n < 1:
        raise ValueError("n must be at least 1")
    Y = np.zeros((n + 1, len(y0)))
    Y[0] = y0
    old = f(t0, Y[0])
    Y[1] = Y[0] + h / 2 * (old + f(t0 + h, Y[0] + h * old))
    for k in range(1, n):
        t = t0 + k * h
        now = f(t, Y[k])
        guess = Y[k] + h / 2 * (3 * now - old)
        Y[k + 1] = Y[k] + h / 12 * (5 * f(t + h, guess) + 8 * now - old)
        old = now
    return Y


def kepler(M, e, tol=1e-12, maxiter=50):
    """Return (E, converged, iterations), with E the eccentric anomaly."""
    if e < 0 or e >= 1:
        raise ValueError("e must lie in [0, 1)")
    E = M if e < 0.8 else np.pi
    for k in range(1, maxiter + 1):
        delta = (E - e * np.sin(E) - M) / (1 - e * np.cos(E))
        E = E - delta
        if abs(delta) < tol:
            return E, True, k
    return E, False, maxiter


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
    if s0 == s1 or T <= 0:
        raise ValueError("the guesses must differ, and T must be positive")

    def miss(s):
        Q, V = verlet(accel, [a], [s], T / n, n)
        return Q[-1, 0] - b

    F0, F1 = miss(s0), miss(s1)
    for k in range(1, maxiter + 1):
        s = s1 - F1 * (s1 - s0) / (F1 - F0)
        s0, F0 = s1, F1
        s1, F1 = s, miss(s)
        if abs(F1) < tol:
            return s1, True, k
    return s1, False, maxiter
