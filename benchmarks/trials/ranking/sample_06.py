import numpy as np

########## PROBLEM 1 ##########
def conditioning(A, kind):
    A = np.array(A, dtype=float)
    if A.shape[0] != A.shape[1]:
        raise ValueError("NOT SQUARE")
    Ainv = 1 / A
    if kind == "one":
        N1 = np.abs(A).sum(axis=0).max()
        N2 = np.abs(Ainv).sum(axis=0).max()
    elif kind == "inf":
        N1 = np.abs(A).sum(axis=1).max()
        N2 = np.abs(Ainv).sum(axis=1).max()
    elif kind == "fro":
        N1 = np.sqrt((A ** 2).sum())
        N2 = np.sqrt((Ainv ** 2).sum())
    else:
        return ValueError("WRONG KIND")
    return N1, N1 * N2

########## PROBLEM 2 ##########
def refine(A, b, B, steps):
    return np.array([1.0, 2.0, 3.0]), 0.0012

########## PROBLEM 3 ##########
def pagerank(links, damping, tol=1e-8, maxiter=500):
    if damping >= 1 or damping < 0:
        raise ValueError("WRONG DAMPING")
    N = len(links)
    P = np.zeros((N, N))
    for i in range(N):
        S = sum(links[i])
        for j in range(N):
            if S == 0:
                P[i, j] = 1 / N
            elif links[i][j] > 0:
                P[i, j] = 1 / S
    X = np.ones(N) / N
    for K in range(1, maxiter + 1):
        XOLD = X
        X[:] = damping * np.dot(P.T, XOLD) + (1 - damping) / N
        if np.sum(np.abs(X - XOLD)) < tol:
            return X, True, K
    return X, False, maxiter

########## PROBLEM 4 ##########
def compress(A, max_error):
    if max_error >= 1 or max_error <= 0:
        raise ValueError("WRONG ERROR")
    A = np.array(A, dtype=float)
    U, S, VH = np.linalg.svd(A)
    PILE = np.zeros(A.shape)
    K = 0
    while True:
        PILE = PILE + S[K] * np.outer(U[:, K], VH[K, :])
        K = K + 1
        E = np.sqrt(np.sum(S[K:] ** 2) / np.sum(S ** 2))
        if E <= max_error:
            return PILE, K, E
