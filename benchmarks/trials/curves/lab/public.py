import numpy as np

from autograder.author import Failure, problem

CUBIC = np.array([[0.5, -1.0], [1.5, 2.5], [3.0, 3.5], [4.5, 0.5]])
SPACE = np.array([[1.0, 0.5, -2.0], [2.5, 3.0, 1.5], [-1.5, 4.0, 2.0]])

bez = problem("Bezier curves", "bezier")
bez.agrees("Evaluates a plane cubic.", CUBIC, 0.3)
bez.agrees("Evaluates a quadratic in space.", SPACE, 0.85)
bez.raises("Rejects t above 1.", ValueError, CUBIC, 1.2)


@bez.check(1)
def keeps_the_points(run):
    """Leaves the control points unchanged."""
    if run.call("bezier", CUBIC.copy(), 0.4).changed:
        raise Failure("The control points were changed.", "Work on a copy.")


arc = problem("Arc length", "arc_length")
arc.agrees("Measures a whole cubic.", CUBIC, 1.0, 4)
arc.agrees("Measures part of a space curve.", SPACE, 0.7, 3)
arc.raises("Rejects zero panels.", ValueError, CUBIC, 0.5, 0)

spline = problem("Natural cubic splines", "natural_spline")
spline.agrees(
    "Interpolates on even knots.",
    np.array([1.0, 1.5, 2.0, 2.5]),
    np.array([2.3, -0.7, 1.9, 3.1]),
    np.array([1.2, 1.7, 2.4]),
)
spline.agrees(
    "Interpolates on uneven knots.",
    np.array([-1.0, 0.2, 0.7, 2.5, 3.1]),
    np.array([0.4, 2.2, 1.3, -1.6, 0.9]),
    np.array([-0.4, 0.5, 1.8, 2.9]),
)
spline.raises("Rejects unsorted knots.", ValueError, [0.0, 2.0, 1.5, 4.0], [1, 2, 3, 5], [0.5])

cheb = problem("Chebyshev approximation", "chebyshev_coefficients")
cheb.agrees("Fits an exponential.", np.exp, -1.0, 1.0, 4)
cheb.agrees("Fits a logarithm on another interval.", np.log, 1.5, 6.0, 5)
cheb.raises("Rejects a reversed interval.", ValueError, np.exp, 2.0, 0.5, 3)
