"""Lab 12a: line searches."""

from autograder.checks import Lab, Problem

ARMIJO = Problem(1, "Backtracking", ("backtracking",))
DESCENT = Problem(2, "Three descent directions", ("descent",))
WOLFE = Problem(3, "The strong Wolfe conditions", ("wolfe",))
CG = Problem(4, "Conjugate gradients", ("conjugate_gradient",))
STUDY = Problem(5, "Convergence study", ("convergence", "plot_paths"))

LAB = Lab("Lab 12a: Line searches", (ARMIJO, DESCENT, WOLFE, CG, STUDY))
