"""A sample: dogleg only cuts the Newton step short, and the other functions are missing."""

import numpy as np


def dogleg(g, B, radius):
    p = -np.linalg.solve(B, g)
    return p * min(1, radius / np.linalg.norm(p))
