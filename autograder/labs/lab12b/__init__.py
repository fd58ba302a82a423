"""Lab 12b: the quasi-Newton family and trust regions."""

from autograder.checks import Lab, Problem

UPDATES = Problem(
    1, "Secant updates", ("broyden", "dfp", "sr1", "bfgs_direct", "bfgs_inverse"), file="updates"
)
QUASI_NEWTON = Problem(2, "A quasi-Newton solver", ("quasi_newton",), file="quasi_newton")
LBFGS = Problem(3, "L-BFGS", ("lbfgs",), file="lbfgs")
DOGLEG = Problem(4, "The dogleg step", ("dogleg",), file="dogleg")
TRUST = Problem(5, "A trust-region method", ("trust_region",), file="trust_region")

LAB = Lab(
    "Lab 12b: The quasi-Newton family and trust regions",
    (UPDATES, QUASI_NEWTON, LBFGS, DOGLEG, TRUST),
)
