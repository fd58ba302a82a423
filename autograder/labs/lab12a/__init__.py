"""Lab 12a: line searches."""

from autograder.checks import Lab, Problem

ARMIJO = Problem(1, "Backtracking", ("backtracking",), file="backtracking")
DESCENT = Problem(2, "Three descent directions", ("descent",), file="descent")
WOLFE = Problem(3, "The strong Wolfe conditions", ("wolfe",), file="wolfe")
CG = Problem(4, "Conjugate gradients", ("conjugate_gradient",), file="conjugate_gradient")
STUDY = Problem(5, "Convergence study", ("convergence", "plot_paths"), file="study")

LAB = Lab("Lab 12a: Line searches", (ARMIJO, DESCENT, WOLFE, CG, STUDY))
