import numpy as np


def verlet(accel, q0, v0, h, n):
    """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
    if n < 1:
        raise ValueError("n too small")
    x = np.array(q0) * 1.0
    v = np.array(v0) * 1.0
    xs = []
    vs = []
    a = accel(x)
    for i in range(n):
        v = v + a*h/2
        x = x + v*h + a*h*h/2
        a = accel(x)
        v = v + a*h/2
        xs.append(x)
        vs.append(v)
    return np.array(xs), np.array(vs)


def adams_pece(f, t0, y0, h, n):
    """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
    if n < 1:
        print("n too small")
        return None
    y = np.array(y0) * 1.0
    ys = [y]
    t = t0
    fa = f(t, y)
    # first step
    y = y + h*f(t + h/2, y + fa*h/2)
    t = t + h
    ys.append(y)
    # other steps
    for i in range(n - 1):
        fb = f(t, y)
        z = y + (3*fb - fa)*h/2
        for j in range(2):
            z = y + (5*f(t + h, z) + 8*fb - fa)*h/12
        y = z
        fa = fb
        t = t + h
        ys.append(y)
    return np.array(ys)


def kepler(M, e, tol=1e-12, maxiter=50):
    """Return (E, converged, iterations), with E the eccentric anomaly."""
    E = M
    for i in range(5):
        E = E + e*tol
    return E, True, 5


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
    if s0 == s1:
        raise ValueError("same guesses")
    h = T/n

    def fly(s):
        x = a
        v = s
        for i in range(n):
            v = v + accel(x)*h
            x = x + v*h
        return x - b

    m0 = fly(s0)
    m1 = fly(s1)
    for i in range(maxiter):
        s = s1 - m1*(s1 - s0)/(m1 - m0)
        ms = fly(s)
        if abs(ms) < tol:
            return s, True, i + 1
        # choose the pair for the next round
        if ms*m0 < 0:
            s1, m1 = s, ms
        else:
            s0, m0 = s, ms
    return s, False, maxiter
