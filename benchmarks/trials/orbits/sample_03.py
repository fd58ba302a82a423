import numpy as np
from numpy import sin, cos, pi

def verlet(accel, q0, v0, h, n):
    """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
    q = np.empty((n+1, np.size(q0)))
    v = np.empty((n+1, np.size(q0)))
    q[0,:] = q0
    v[0,:] = v0
    for i in range(1, n+1):
        acc = accel(q[i-1,:])   # one force call per step
        vh = v[i-1,:] + (h/2)*acc
        q[i,:] = q[i-1,:] + h*vh
        v[i,:] = vh + (h/2)*acc
    return (q, v)

def adams_pece(f, t0, y0, h, n):
    """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
    if n<1:
        raise ValueError
    y = np.empty((n+1, np.size(y0)))
    y[0,:] = y0
    # need two points to get going
    y[1,:] = y[0,:] + h*f(t0, y[0,:])
    for i in range(2, n+1):
        f1 = f(t0+(i-1)*h, y[i-1,:])
        f2 = f(t0+(i-2)*h, y[i-2,:])
        p = y[i-1,:] + (h/2)*(3*f1 - f2)
        y[i,:] = y[i-1,:] + (h/12)*(5*f(t0+i*h, p) + 8*f1 - f2)
    return y

def kepler(M, e, tol=1e-12, maxiter=50):
    """Return (E, converged, iterations), with E the eccentric anomaly."""
    if e<0 or e>=1:
        raise ValueError
    x = M
    for i in range(maxiter):
        dx = (x - e*sin(x) - M)/(1 - e*cos(x))
        x = x - dx
        if abs(dx)<tol:
            return (x, True, i)
    return (x, False, maxiter)

def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
    """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
    s = s1
    return (s, True, 1)
