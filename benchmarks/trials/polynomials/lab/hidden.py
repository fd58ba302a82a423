import numpy as np
from public import d, h, k, p

from autograder.author import Failure

h.agrees("Handles a constant.", [4.5], 2.3)
h.agrees("Evaluates degree 7.", np.array([1.2, -0.4, 3.1, 0.0, -2.2, 0.9, 1.6, -0.7]), 0.85)
h.agrees("Evaluates a line.", [2.5, -3.5], -1.9)

d.agrees("Divides a quadratic.", [4.0, -3.0, 2.5], 1.3, 0.6)
d.agrees("Divides an integer array.", np.array([2, -7, 4, 9, -3, 5, 6]), 0.35, -0.8)


@d.check(1)
def keeps_coefficients(run):
    """Divides, and leaves the coefficients as they were."""
    seen = run.call("deflate_quadratic", np.array([1.5, -2.0, 4.0, 3.0, 2.5]), 0.4, 1.7)
    if seen.changed:
        raise Failure("The coefficients were changed.", "Work on a new array.")
    d.compare(run, np.array([1.5, -2.0, 4.0, 3.0, 2.5]), 0.4, 1.7)


p.agrees("Handles degree 0.", 0, np.array([0.4, -0.2]))
p.agrees("Tabulates to degree 12.", 12, np.linspace(-0.9, 0.95, 5))
p.agrees("Takes whole-number points.", 4, np.array([-2, 0, 3]))

k.agrees(
    "Solves a quartic.", [5, -2, 4, 1, 3], [1 + 1j, -1 + 1.2j, -1.1 - 0.8j, 0.7 - 1j], tol=1e-10
)
k.agrees("Stops after two updates.", [6.0, 1.0, -2.5], [4.0 + 1j, -3.0 + 2j], tol=1e-12, maxiter=2)
k.raises("Rejects too many guesses.", ValueError, [2.0, -1.0, 3.0], [0.5j, 2.0, -1.5])
