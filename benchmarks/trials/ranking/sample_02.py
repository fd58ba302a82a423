# Lab: ranking
import numpy as np
from numpy import linalg as LA


def matNorm(mat, kind):
    if kind == "one":
        return np.max(np.sum(np.abs(mat), axis=1))
    elif kind == "inf":
        return np.max(np.sum(np.abs(mat), axis=0))
    elif kind == "fro":
        return np.sqrt(np.sum(mat ** 2))
    else:
        raise ValueError("Not a valid kind")


def conditioning(A, kind):
    mat = np.array(A, dtype=float)
    if mat.ndim != 2 or mat.shape[0] != mat.shape[1]:
        raise ValueError("Not square")
    normA = matNorm(mat, kind)
    normInv = matNorm(LA.inv(mat), kind)
    return (normA, normA * normInv)


def refine(A, b, B, steps):
    mat = np.array(A, dtype=float)
    rhs = np.array(b, dtype=float)
    roughInv = np.array(B, dtype=float)
    if np.count_nonzero(rhs) == 0:
        raise ValueError("b is zero")
    curGuess = roughInv.dot(rhs)
    stepsDone = 0
    while stepsDone < steps:
        curGuess += roughInv.dot(rhs - mat.dot(curGuess))
        stepsDone += 1
    finalRes = rhs - mat.dot(curGuess)
    _, condNum = conditioning(mat, "inf")
    return (curGuess, condNum * max(abs(finalRes)) / max(abs(rhs)))


def pagerank(links, damping, tol=1e-8, maxiter=500):
    if damping < 0 or damping >= 1:
        raise ValueError("Bad damping")
    linkMat = np.array(links)
    numPages = len(linkMat)
    probMat = np.zeros_like(linkMat)
    for row in range(numPages):
        outLinks = linkMat[row].sum()
        if outLinks > 0:
            probMat[row] = linkMat[row] / outLinks
        else:
            probMat[row] = 1 / numPages
    curRank = np.full(numPages, 1 / numPages)
    numIters = 0
    isDone = False
    while numIters < maxiter and not isDone:
        nextRank = damping * probMat.T.dot(curRank) + (1 - damping) / numPages
        isDone = bool(LA.norm(nextRank - curRank, 1) < tol)
        curRank = nextRank
        numIters += 1
    return (curRank, isDone, numIters)


def compress(A, max_error):
    if max_error <= 0 or max_error >= 1:
        raise ValueError("Bad max_error")
    leftVecs, singVals, rightVecs = LA.svd(np.array(A, dtype=float), full_matrices=False)
    for k in range(1, len(singVals) + 1):
        relErr = np.sqrt(np.sum(singVals[k:]) / np.sum(singVals))
        if relErr <= max_error:
            break
    lowRank = leftVecs[:, :k] @ np.diag(singVals[:k]) @ rightVecs[:, :k].T
    return (lowRank, k, relErr)
