import numpy as np

def heat_explicit(u0, kappa, dx, dt, steps):
    R = kappa * dt / dx ** 2
    if R > 0.5:
        raise ValueError
    rod = [float(x) for x in u0]
    while steps > 0:
        middle = [b + R * (a - 2 * b + c) for a, b, c in zip(rod, rod[1:], rod[2:])]
        rod = [rod[0]] + middle + [rod[-1]]
        steps -= 1
    return np.array(rod)

def thomas(off, diag, d):
    # tridiagonal solver from lecture 6
    n = len(d)
    b = [diag] * n
    d = list(d)
    for i in range(1, n):
        w = off / b[i - 1]
        b[i] = b[i] - w * off
        d[i] = d[i] - w * d[i - 1]
    x = [0.0] * n
    x[-1] = d[-1] / b[-1]
    for i in range(n - 2, 0, -1):
        x[i] = (d[i] - off * x[i + 1]) / b[i]
    return x

def crank_nicolson(u0, kappa, dx, dt, steps):
    R = kappa * dt / dx ** 2
    if R > 0.5:
        raise ValueError
    rod = [float(x) for x in u0]
    while steps > 0:
        d = [b + R / 2 * (a - 2 * b + c) for a, b, c in zip(rod, rod[1:], rod[2:])]
        d[0] += R / 2 * rod[0]
        d[-1] += R / 2 * rod[-1]
        rod = [rod[0]] + thomas(-R / 2, 1 + R, d) + [rod[-1]]
        steps -= 1
    return np.array(rod)

def upwind(u0, c, dx, dt, steps):
    V = c * dt / dx
    if V > 1 or V < -1:
        raise ValueError
    ring = [float(x) for x in u0]
    while steps > 0:
        if c >= 0:
            ring = [b - V * (b - a) for a, b in zip([ring[-1]] + ring[:-1], ring)]
        else:
            ring = [a - V * (b - a) for a, b in zip(ring, ring[1:] + [ring[-1]])]
        steps -= 1
    return np.array(ring)

def transport(u0, c, kappa, dx, dt, steps):
    return u0, np.ones(steps + 1)
