import numpy as np
from public import CUBIC, SPACE, arc, bez, cheb, spline

from autograder.author import Failure

QUARTIC = [[2, 1], [3, 7], [6, -4], [9, 5], [4, 8]]

bez.agrees("Takes a list of integers.", QUARTIC, 0.62)
bez.agrees("Evaluates a segment at its end.", [[1.5, 2.5], [4.0, -3.5]], 1.0)
bez.agrees("Evaluates at the start.", CUBIC, 0.0)
bez.raises("Rejects negative t.", ValueError, CUBIC, -0.1)
bez.raises("Rejects a single point.", ValueError, [[1.5, 2.5]], 0.5)

arc.agrees("Measures a quartic.", QUARTIC, 0.9, 7)
arc.agrees("Works with one panel.", SPACE, 0.45, 1)
arc.raises("Rejects u just above 1.", ValueError, CUBIC, 1.02, 2)
arc.raises("Rejects negative u.", ValueError, CUBIC, -0.3, 2)

spline.agrees("Handles three integer knots.", [1, 3, 8], [4, -2, 7], [2, 5, 7])
spline.agrees(
    "Handles ends, knots and any order.",
    [0.5, 1.1, 2.6, 3.0, 4.7, 5.2],
    [1.7, -0.3, 2.8, 2.1, -1.4, 0.6],
    [5.2, 0.5, 2.6, 4.1, 0.8],
)
spline.raises("Rejects a repeated knot.", ValueError, [0.0, 1.5, 1.5, 4.0], [1, 2, 3, 5], [0.5])

cheb.agrees("Fits Runge's function.", lambda x: 1 / (1 + 25 * x * x), -0.6, 1.3, 11)
cheb.agrees("Handles degree 0.", np.cos, 0.4, 1.7, 0)
cheb.raises("Rejects a negative degree.", ValueError, np.exp, 0.5, 2.0, -1)
cheb.raises("Rejects an empty interval.", ValueError, np.exp, 2.0, 2.0, 3)


@cheb.check(1)
def is_thrifty(run):
    """Evaluates f at no more than n + 1 points."""
    seen = run.call("chebyshev_coefficients", np.exp, 0.5, 2.0, 6)
    if sum(np.size(each.args[0]) for each in seen.evaluations) > 7:
        raise Failure("f was evaluated at more than 7 points.", "Every sum uses the same values.")
