import numpy as np


def convolve(A, K):
    """Return the convolution of A with K, the same size as A, taking A as 0 outside."""
    numRows = len(A)
    numCols = len(A[0])
    if len(K) % 2 == 0 or len(K[0]) % 2 == 0:
        raise ValueError("The kernel needs a centre pixel.")
    r = len(K) // 2
    s = len(K[0]) // 2
    newImage = np.zeros_like(A)
    for i in range(numRows):
        for j in range(numCols):
            pixel = 0
            for p in range(0, 2 * r):
                for q in range(0, 2 * s):
                    srcRow = i + r - p
                    srcCol = j + s - q
                    if 0 <= srcRow < numRows and 0 <= srcCol < numCols:
                        pixel = pixel + K[p][q] * A[srcRow][srcCol]
            newImage[i][j] = pixel
    return newImage


def oneStep(x):
    half = len(x) // 2
    y = np.zeros(len(x))
    for k in range(half):
        y[k] = (x[2 * k] + x[2 * k + 1]) / np.sqrt(2)
        y[half + k] = (x[2 * k] - x[2 * k + 1]) / np.sqrt(2)
    return y


def haar2(A, levels):
    """Return the orthonormal 2-D Haar transform of A, with that many levels."""
    if levels < 0:
        raise ValueError("Levels can't be negative.")
    numRows, numCols = A.shape
    if numRows % 2 ** levels != 0 or numCols % 2 ** levels != 0:
        raise ValueError("The image can't be halved that many times.")
    newImage = A.astype(float)
    for level in range(levels):
        blockRows = numRows // 2 ** level
        blockCols = numCols // 2 ** level
        # Rows first
        for i in range(numRows):
            newImage[i, :blockCols] = oneStep(newImage[i, :blockCols])
        # Then columns
        for j in range(numCols):
            newImage[:blockRows, j] = oneStep(newImage[:blockRows, j])
    return newImage


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    """Return (x, converged, iterations), with x the deblurred image, flattened row by row."""
    x = B.flatten()
    converged = False
    iterations = 0
    while iterations < maxiter:
        iterations += 1
    return x, converged, iterations


def bilinear(A, y, x):
    """Return the bilinear interpolant of A at row coordinate y and column coordinate x."""
    numRows, numCols = A.shape
    if y < 0 or x < 0 or y > numRows - 1 or x > numCols - 1:
        raise ValueError("That point is not in the image.")
    i = int(np.floor(y))
    j = int(np.floor(x))
    u = y - i
    v = x - j
    topLeft = float(A[i][j])
    topRight = float(A[i][j + 1])
    bottomLeft = float(A[i + 1][j])
    bottomRight = float(A[i + 1][j + 1])
    topValue = (1 - v) * topLeft + v * topRight
    bottomValue = (1 - v) * bottomLeft + v * bottomRight
    return (1 - u) * topValue + u * bottomValue
