from autograder.author.iterative.solvers import *
