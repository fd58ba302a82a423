"""Lab 12: Newton and quasi-Newton methods."""

from autograder.checks import Lab, Problem

NEWTON = Problem(1, "Newton's method", ("newton",), file="newton")
BFGS = Problem(2, "BFGS", ("bfgs",), file="bfgs")
STUDY = Problem(3, "Timing study", ("prob3",), file="study")
GAUSS_NEWTON = Problem(4, "Gauss-Newton", ("gauss_newton",), file="gauss_newton")
CENSUS = Problem(5, "Census fit", ("prob5",), file="census")

LAB = Lab(
    "Lab 12: Newton and quasi-Newton methods",
    (NEWTON, BFGS, STUDY, GAUSS_NEWTON, CENSUS),
    data_files=("population.npy",),
)
