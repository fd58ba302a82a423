from autograder.checks.iterative.steps import *

MAX_REPEATS = 24
