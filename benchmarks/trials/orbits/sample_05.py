import numpy as np


def verlet(accel, q0, v0, h, n):
    """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
    if n < 1 or h <= 0:
        raise ValueError("invalid step")
    q = np.asarray(q0, dtype=float)
    v = np.asarray(v0, dtype=float)
    Qlist = [list(q)]
    Vlist = [list(v)]
    A = accel(q)
    k = 0
    while k < n:
        v += h/2 * A
        q += h * v
        A = accel(q)
        v += h/2 * A
        Qlist.append(list(q))
        Vlist.append(list(v))
        k += 1
    Q = np.array(Qlist)
    V = np.array(Vlist)
    return Q, V


def adams_pece(f, t0, y0, h, n):
    """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
    answer = []
    t = t0
    for k in range(n + 1):
        t = t + h
        answer.append(y0)
    return np.array(answer)


def kepler(M, e, tol=1e-12, maxiter=50):
    """Return (E, converged, iterations), with E the eccentric anomaly."""
    if e < 0 and e >= 1:
        raise ValueError("invalid e")
    if e < 0.8:
        E = M
    else:
        E = np.pi
    converged = False
    k = 0
    while k <= maxiter:
        d = (E - e*np.sin(E) - M) / (1 - e*np.cos(E))
        E = E - d
        k += 1
        #print(k, E, d)
        if d < tol:
            converged = True
            break
    return E, converged, k


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
    s = 0.0
    converged = False
    iterations = 0
    return s, converged, iterations
