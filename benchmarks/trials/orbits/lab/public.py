import numpy as np

from autograder.author import Failure, problem


def gravity(q):
    return -np.asarray(q) / np.linalg.norm(q) ** 3


def two_body(t, y):
    r3 = np.hypot(y[0], y[1]) ** 3
    return np.array([y[2], y[3], -y[0] / r3, -y[1] / r3])


v = problem("Velocity Verlet", "verlet")
v.agrees("Follows an ellipse.", gravity, np.array([1.2, 0.3]), np.array([-0.2, 0.8]), 0.1, 12)
v.agrees("Follows a pendulum.", lambda q: -np.sin(q), [1.3], [0.4], 0.25, 8)
v.raises("Rejects n = 0.", ValueError, gravity, [1.2, 0.3], [-0.2, 0.8], 0.1, 0)


@v.check(1)
def reuses_forces(run):
    """Calls accel at most n + 1 times."""
    seen = run.call("verlet", gravity, np.array([1.1, 0.4]), np.array([-0.3, 0.7]), 0.1, 10)
    assert len(seen.evaluations) > 0, "accel was never called."
    if len(seen.evaluations) > 11:
        raise Failure(
            "accel was called more than 11 times in 10 steps.",
            "One step ends where the next begins.",
        )


a = problem("An Adams predictor-corrector", "adams_pece")
a.agrees("Follows a two-body orbit.", two_body, 0.0, np.array([1.2, 0.3, -0.2, 0.8]), 0.1, 10)
a.agrees(
    "Follows a forced oscillator.",
    lambda t, y: np.array([y[1], np.cos(2 * t) - 3 * y[0]]),
    0.7,
    [1.5, -0.4],
    0.2,
    7,
)
a.agrees("Takes a single step.", lambda t, y: t - y**2, 0.4, [1.3], 0.3, 1)
a.raises("Rejects n = 0.", ValueError, two_body, 0.0, [1.2, 0.3, -0.2, 0.8], 0.1, 0)

k = problem("Kepler's equation", "kepler")
k.iterates(0.45, 0.75)
k.agrees("Solves for a comet.", 0.3, 0.95, tol=1e-12)
k.raises("Rejects a parabola.", ValueError, 1.3, 1.0)

s = problem("Shooting", "shoot")
s.iterates(lambda q: -np.sin(q), 0.3, 1.9, 2.0, 12, 0.4, 3.5)
s.agrees("Throws a stone upwards.", lambda q: -1 / q**2, 1.2, 2.6, 1.5, 15, 1.0, 2.0, tol=1e-10)
s.raises("Rejects equal guesses.", ValueError, lambda q: -np.sin(q), 0.3, 1.9, 2.0, 12, 1.5, 1.5)
