from autograder.author.iterative.steps import *

MAX_REPEATS = 24
