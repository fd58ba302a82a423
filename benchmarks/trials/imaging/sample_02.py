# Imaging lab
import numpy as np
import math


def convolve(A, K):
    rows, cols = A.shape
    krows, kcols = K.shape
    if krows % 2 == 0:
        raise ValueError("kernel has an even number of rows")
    if kcols % 2 == 0:
        raise ValueError("kernel has an even number of columns")
    r = (krows - 1) // 2
    s = (kcols - 1) // 2

    # put the image in the middle of a bigger array of zeros
    big = np.zeros((rows + 2*r, cols + 2*s))
    big[r:r+rows, s:s+cols] = A

    result = np.zeros((rows, cols))
    for i in range(rows):
        for j in range(cols):
            window = big[i:i+krows, j:j+kcols]
            result[i, j] = np.sum(window * K)
    return result


def haar_vector(vec):
    sums = []
    diffs = []
    for k in range(len(vec) // 2):
        sums.append((vec[2*k] + vec[2*k+1]) / math.sqrt(2))
        diffs.append((vec[2*k] - vec[2*k+1]) / math.sqrt(2))
    return sums + diffs


def haar2(A, levels):
    rows, cols = A.shape
    if levels < 0:
        raise ValueError("negative levels")
    if rows % (2**levels) != 0 or cols % (2**levels) != 0:
        raise ValueError("too many levels for this image")

    result = A.copy()
    for level in range(levels):
        for i in range(rows):
            result[i, :cols] = haar_vector(result[i, :cols])
        for j in range(cols):
            result[:rows, j] = haar_vector(result[:rows, j])
        rows = rows // 2
        cols = cols // 2
    return result


def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    if lam < 0:
        raise ValueError("lam is negative")
    if omega <= 0:
        raise ValueError("omega is not positive")

    Ktilde = np.flipud(np.fliplr(K))
    X = np.zeros(B.shape)
    count = 0
    converged = False
    while count < maxiter and not converged:
        error = convolve(X, K) - B
        S = omega * convolve(error, Ktilde) + lam * X
        X = X - S
        count = count + 1
        if math.sqrt(np.sum(S**2)) < tol:
            converged = True
    return X.flatten(), converged, count


def bilinear(A, y, x):
    rows, cols = A.shape
    if y < 0 or y > rows - 1:
        raise ValueError("y out of range")
    if x < 0 or x > cols - 1:
        raise ValueError("x out of range")

    i = math.floor(y)
    j = math.floor(x)
    if i == rows - 1:
        i = rows - 2
    if j == cols - 1:
        j = cols - 2
    u = float(y - i)
    v = float(x - j)

    total = 0.0
    total += (1-u) * (1-v) * A[i][j]
    total += (1-u) * v * A[i][j+1]
    total += u * (1-v) * A[i+1][j]
    total += u * v * A[i+1][j+1]
    return total
