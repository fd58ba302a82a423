"""A sample: shift adds to every entry, standard_errors is right, and the rest is missing."""

import numpy as np


def shift(H, delta=1e-6):
    return H + max(0, delta - np.linalg.eigvalsh(H)[0])


def standard_errors(information):
    return np.diag(np.linalg.inv(information)) ** 0.5
