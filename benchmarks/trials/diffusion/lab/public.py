import numpy as np

from autograder.author import Failure, problem

BUMP = np.array([0.0, 0.8, 2.9, 4.1, 1.7, 0.6, 0.0])
ROD = np.array([3.5, 1.2, -0.7, 2.4, 5.1, 1.8])

heat = problem("Explicit heat steps", "heat_explicit")
heat.agrees("Smooths a bump.", BUMP, 0.7, 0.2, 0.015, 4)
heat.agrees("Holds warm ends fixed.", ROD, 1.3, 0.5, 0.06, 7)
heat.raises("Rejects an unstable step.", ValueError, BUMP, 0.7, 0.2, 0.04, 3)


@heat.check(1)
def keeps_the_start(run):
    """Leaves u0 unchanged."""
    if run.call("heat_explicit", ROD.copy(), 1.3, 0.5, 0.06, 2).changed:
        raise Failure("u0 was changed.", "Work on a copy.")


crank = problem("Crank-Nicolson", "crank_nicolson")
crank.agrees("Smooths a bump.", BUMP, 0.7, 0.2, 0.03, 3)
crank.agrees("Holds warm ends fixed.", ROD, 1.3, 0.5, 0.25, 2)

wind = problem("Upwind advection", "upwind")
wind.agrees("Carries a bump right.", BUMP, 1.4, 0.2, 0.05, 4)
wind.agrees("Carries a profile left.", ROD, -0.9, 0.5, 0.4, 3)
wind.raises("Rejects an unstable step.", ValueError, BUMP, 1.4, 0.2, 0.2, 3)

split = problem("Advection with diffusion", "transport")
split.agrees("Spreads a drifting bump.", BUMP, 1.4, 0.3, 0.2, 0.05, 4)
split.agrees("Spreads against the grid.", ROD, -0.9, 0.2, 0.5, 0.4, 3)
split.raises("Rejects unstable diffusion.", ValueError, BUMP, 0.4, 0.95, 0.2, 0.05, 2)
