import numpy as np
from public import a, gravity, k, s, two_body, v

v.agrees("Works in space, from whole numbers.", gravity, [2, 1, -1], [0, 1, 1], 0.2, 9)
v.agrees(
    "Runs backwards.",
    lambda q: -q - 0.5 * q**3,
    np.array([0.9, -1.4]),
    np.array([0.6, 0.2]),
    -0.15,
    6,
)
v.agrees("Takes a single step.", gravity, [0.8, -0.5], [0.4, 1.1], 0.3, 1)

a.agrees("Starts from whole numbers.", two_body, 2.0, [2, 1, 0, 1], 0.25, 8)
a.agrees(
    "Follows a system that depends on time.",
    lambda t, y: np.array([t * y[1], -y[2], np.sin(t) + y[0]]),
    -0.6,
    np.array([0.5, 1.4, -0.8]),
    0.15,
    11,
)
a.agrees("Takes two steps.", lambda t, y: np.cos(t) * y, 1.1, [2.4], 0.4, 2)

k.agrees("Solves past apoapsis.", 4.9, 0.35, tol=1e-12)
k.agrees("Starts from pi when e = 0.8.", 0.7, 0.8, tol=1e-12, maxiter=2)
k.raises("Rejects a negative eccentricity.", ValueError, 1.3, -0.2)

s.agrees(
    "Aims a stiffening spring.", lambda q: -q - 0.4 * q**3, -0.5, 1.1, 1.2, 10, 0.5, 2.5, tol=1e-10
)
s.agrees(
    "Stops after two updates.",
    lambda q: -2 * np.tanh(q),
    0.4,
    -1.7,
    1.4,
    8,
    0.5,
    -4.0,
    tol=1e-12,
    maxiter=2,
)
s.raises("Rejects T = 0.", ValueError, lambda q: -np.sin(q), 0.3, 1.9, 0.0, 12, 0.4, 1.5)
