import numpy as np


def horner(c, x):
    """Return (p(x), p'(x), p''(x)) for coefficients c, lowest degree first."""
    numTerms = len(c)
    if numTerms == 0:
        raise ValueError("c has no entries")
    polyVal = c[numTerms - 1]
    firstDeriv = 0
    secondDeriv = 0
    for idx in reversed(range(numTerms)):
        secondDeriv = (secondDeriv * x) + (2 * firstDeriv)
        firstDeriv = (firstDeriv * x) + polyVal
        polyVal = (polyVal * x) + c[idx]
    return polyVal, firstDeriv, secondDeriv


def deflate_quadratic(c, u, v):
    """Return (q, r0, r1) with p(x) = (x^2 + u x + v) q(x) + r1 x + r0."""
    quotient = np.array(c)
    return quotient, u, v


def nextRow(k, point, current, previous):
    return ((2 * k + 1) * point * current - k * previous) / (k + 1)


def legendre_table(n, x):
    """Return (P, D): the Legendre polynomials 0..n and their derivatives at x, one row each."""
    if n < 0:
        raise ValueError("n has to be non-negative")
    numPoints = len(x)
    polyTable = np.zeros([n + 1, numPoints])
    derivTable = np.zeros([n + 1, numPoints])
    for row in range(n + 1):
        for col in range(numPoints):
            if row == 0:
                polyTable[row, col] = 1
            elif row == 1:
                polyTable[row, col] = x[col]
                derivTable[row, col] = 1
            else:
                k = row - 1
                polyTable[row, col] = nextRow(k, x[col], polyTable[k, col], polyTable[k - 1, col])
                derivTable[row, col] = derivTable[k - 1, col] + (2 * k + 1) * polyTable[k, col]
    return polyTable, derivTable


def evalPoly(c, point):
    result = 0
    for coeff in c[::-1]:
        result = result * point + coeff
    return result


def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    """Return (z, converged, iterations), with z the estimates of all the roots."""
    numRoots = len(c) - 1
    if len(z0) != numRoots:
        raise ValueError("z0 has the wrong length")
    zCurrent = np.array(z0) / 1.0
    for iterCount in range(1, maxiter + 1):
        corrections = []
        product = 1
        for i in range(numRoots):
            for j in range(numRoots):
                if j == i:
                    continue
                product = product * (zCurrent[i] - zCurrent[j])
            corrections.append(evalPoly(c, zCurrent[i]) / (c[-1] * product))
        zCurrent = zCurrent - np.array(corrections)
        if max(abs(w) for w in corrections) < tol:
            return zCurrent, True, iterCount
    return zCurrent, False, maxiter
