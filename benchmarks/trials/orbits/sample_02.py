# Lab: orbits
import math
import numpy as np


def verlet(accel, q0, v0, h, n):
    if n < 1:
        raise ValueError("need at least one step")
    pos = np.array(q0, dtype=float)
    vel = np.array(v0, dtype=float)
    positions = [pos]
    velocities = [vel]
    for step in range(n):
        vel_mid = vel + 0.5 * h * accel(pos)
        pos = pos + h * vel_mid
        vel = vel_mid + 0.5 * h * accel(pos)
        positions.append(pos)
        velocities.append(vel)
    return np.array(positions), np.array(velocities)


def adams_pece(f, t0, y0, h, n):
    if n < 1:
        raise ValueError("need at least one step")
    state = np.array(y0, dtype=float)
    history = [state]

    slope_old = f(t0, state)
    state = state + 0.5 * h * (slope_old + f(t0 + h, state + h * slope_old))
    history.append(state)
    slope_now = f(t0 + h, state)

    for step in range(1, n):
        time = t0 + step * h
        guess = state + 0.5 * h * (3 * slope_now - slope_old)
        slope_guess = f(time, guess)
        state = state + h * (5 * slope_guess + 8 * slope_now - slope_old) / 12
        history.append(state)
        # shift the slopes along
        slope_old = slope_now
        slope_now = slope_guess
    return np.array(history)


def kepler(M, e, tol=1e-12, maxiter=50):
    if e < 0 or e >= 1:
        raise ValueError("orbit is not an ellipse")
    if e < 0.8:
        anomaly = M
    else:
        anomaly = math.pi
    done = False
    count = 0
    while not done and count < maxiter:
        top = anomaly - e * math.sin(anomaly) - M
        bottom = 1 - e * math.cos(anomaly)
        change = top / bottom
        anomaly = anomaly - change
        count = count + 1
        done = abs(change) < tol
    return anomaly, done, count


def landing_error(accel, start, target, T, n, speed):
    positions, velocities = verlet(accel, [start], [speed], T / n, n)
    return positions[n][0] - target


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    if s0 == s1 or T <= 0:
        raise ValueError("bad input")
    older = s0
    newer = s1
    err_older = landing_error(accel, a, b, T, n, older)
    err_newer = landing_error(accel, a, b, T, n, newer)
    done = False
    count = 0
    while not done and count < maxiter:
        change = err_newer * (newer - older) / (err_newer - err_older)
        older = newer
        err_older = err_newer
        newer = newer - change
        err_newer = landing_error(accel, a, b, T, n, newer)
        count = count + 1
        done = abs(change) < tol
    return newer, done, count
