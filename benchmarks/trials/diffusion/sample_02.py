# Lab: diffusion
import numpy as np


def heat_explicit(u0, kappa, dx, dt, steps):
    r = kappa*dt/(dx*dx)
    if r > 1/2:
        raise ValueError("r is too big")
    temp = np.array(u0, dtype=float)
    N = len(temp)
    for n in range(steps):
        prev = temp
        for j in range(1, N-1):
            temp[j] = prev[j] + r*(prev[j-1] - 2*prev[j] + prev[j+1])
    return temp


def crank_nicolson(u0, kappa, dx, dt, steps):
    r = kappa*dt/(dx*dx)
    temp = np.array(u0, dtype=float)
    N = len(temp)
    left = np.zeros((N, N))
    right = np.zeros((N, N))
    # end rows
    left[0, 0] = left[N-1, N-1] = 1
    right[0, 0] = right[N-1, N-1] = 1
    # middle rows
    for j in range(1, N-1):
        left[j, j-1] = -r/2
        left[j, j] = 1 + 2*r
        left[j, j+1] = -r/2
        right[j, j-1] = r/2
        right[j, j] = 1 - r
        right[j, j+1] = r/2
    rhs = right @ temp
    for n in range(steps):
        temp = np.linalg.solve(left, rhs)
    return temp


def upwind(u0, c, dx, dt, steps):
    nu = c*dt/dx
    if nu > 1:
        raise ValueError("nu is too big")
    conc = np.array(u0, dtype=float)
    N = len(conc)
    for n in range(steps):
        nxt = np.zeros(N)
        for j in range(N):
            if c >= 0:
                nxt[j] = conc[j] - nu*(conc[j] - conc[j-1])
            else:
                nxt[j] = conc[j] - nu*(conc[(j+1) % N] - conc[j])
        conc = nxt
    return conc


def transport(u0, c, kappa, dx, dt, steps):
    r = kappa*(dt/2)/(dx*dx)
    if r > 1/2 or abs(c*dt/dx) > 1:
        raise ValueError("time step is too big")
    conc = np.array(u0, dtype=float)
    N = len(conc)
    peaks = np.zeros(steps+1)
    peaks[0] = max(conc)
    for n in range(steps):
        a = np.zeros(N)
        for j in range(N):
            a[j] = conc[j] + r*(conc[j-1] - 2*conc[j] + conc[(j+1) % N])
        b = upwind(a, c, dx, dt, 1)
        for j in range(N):
            conc[j] = b[j] + r*(b[j-1] - 2*b[j] + b[(j+1) % N])
        peaks[n+1] = max(conc)
    return conc, peaks
