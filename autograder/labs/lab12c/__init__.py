"""Lab 12c: safeguards and statistics."""

from autograder.checks import Lab, Problem

REPAIRS = Problem(
    1, "Repairing a Hessian", ("floor_eigenvalues", "shift", "modified_cholesky"), file="repairs"
)
NEWTON = Problem(2, "Modified Newton", ("modified_newton",), file="modified_newton")
MARQUARDT = Problem(3, "Levenberg-Marquardt", ("levenberg_marquardt",), file="levenberg_marquardt")
SCORING = Problem(4, "Fisher scoring", ("fisher_scoring", "standard_errors"), file="fisher_scoring")
IRLS = Problem(5, "Generalised linear models", ("irls",), file="irls")

LAB = Lab(
    "Lab 12c: Safeguards and statistics",
    (REPAIRS, NEWTON, MARQUARDT, SCORING, IRLS),
    data_files=("population.npy",),
)
