"""Curves and approximation - my solutions"""

import numpy as np
from scipy.linalg import solve_banded


def bezier(points, t):
    """Return (point, derivative) of the Bezier curve at t."""
    ctrlPts = np.asarray(points, dtype=float)
    numPts = ctrlPts.shape[0]
    if numPts < 2:
        raise ValueError("Too few control points!")
    if t < 0 and t > 1:
        raise ValueError("t is out of range!")
    derivPts = (numPts - 1) * np.diff(ctrlPts, axis=0)
    # de Casteljau for the point
    for level in range(1, numPts):
        for i in range(numPts - level):
            ctrlPts[i] = (1 - t) * ctrlPts[i] + t * ctrlPts[i + 1]
    # and again for the derivative
    for level in range(1, numPts - 1):
        for i in range(numPts - 1 - level):
            derivPts[i] = (1 - t) * derivPts[i] + t * derivPts[i + 1]
    return ctrlPts[0], derivPts[0]


def arc_length(points, u, panels):
    """Return the Gauss-Legendre estimate of the curve's length over [0, u]."""
    if panels < 1:
        raise ValueError("Too few panels!")
    if u < 0 or u > 1:
        raise ValueError("u is out of range!")
    edgeList = np.linspace(0, u, panels + 1)
    curveLen = 0.0
    for leftEnd, rightEnd in zip(edgeList[:-1], edgeList[1:]):
        midPt = (leftEnd + rightEnd) / 2
        halfWidth = (rightEnd - leftEnd) / 2
        firstVel = bezier(np.array(points), midPt - halfWidth / np.sqrt(3))[1]
        secondVel = bezier(np.array(points), midPt + halfWidth / np.sqrt(3))[1]
        curveLen += halfWidth * np.linalg.norm(firstVel + secondVel)
    return curveLen


def natural_spline(x, y, z):
    """Return the values at z of the natural cubic spline through (x, y)."""
    knotX, knotY, query = (np.array(v, dtype=float) for v in (x, y, z))
    gaps = np.diff(knotX)
    if not (gaps > 0).all():
        raise ValueError("Knots must increase!")
    bands = np.zeros((3, len(knotX)))
    bands[1] = 1.0
    bands[1, 1:-1] = 2 * (gaps[:-1] + gaps[1:])
    bands[0, 2:] = gaps[1:]
    bands[2, :-2] = gaps[:-1]
    rightSide = np.pad(6 * np.diff(np.diff(knotY) / gaps), 1)
    secDer = solve_banded((1, 1), bands, rightSide)
    idx = np.digitize(query, knotX[1:-1])
    wB = (query - knotX[idx]) / gaps[idx]
    wA = 1 - wB
    linPart = wA * knotY[idx] + wB * knotY[idx + 1]
    cubPart = (wA**3 - wA) * secDer[idx] + (wB**3 - wB) * secDer[idx + 1]
    return linPart + gaps[idx]**2 * cubPart / 6


def chebyshev_coefficients(f, a, b, n):
    """Return the n + 1 coefficients of the Chebyshev interpolant of f on [a, b]."""
    if n < 0 or b <= a:
        raise ValueError("Invalid degree or interval!")
    numNodes = n + 1
    thetaVals = np.pi * (np.arange(numNodes) + 0.5) / numNodes
    nodeVals = a + (b - a) / 2 * np.cos(thetaVals)
    funcVals = np.array([f(v) for v in nodeVals])
    cosTable = np.cos(np.outer(np.arange(numNodes), thetaVals))
    coefVals = 2 / numNodes * (cosTable @ funcVals)
    coefVals[0] /= 2
    return coefVals
