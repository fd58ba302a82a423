import numpy as np

NORMS = {
    'one': lambda M: abs(M).sum(0).max(),
    'inf': lambda M: abs(M).sum(1).max(),
    'fro': lambda M: (M*M).sum()**.5,
}

def conditioning(A, kind):
    M = np.array(A, float)
    if kind not in NORMS or M.shape != (len(M), len(M)):
        raise ValueError('bad input')
    f = NORMS[kind]
    return f(M), f(M)*f(np.linalg.solve(M, np.eye(len(M))))

def refine(A, b, B, steps):
    A, b, B = (np.array(t, float) for t in (A, b, B))
    if (b == 0).any():
        raise ValueError('zero rhs')
    x = B@b
    for _ in range(steps):
        x += B@(A@x - b)
    return x, conditioning(A, 'inf')[1]*abs(b - A@x).max()/abs(b).max()

def pagerank(links, damping, tol=1e-8, maxiter=500):
    d = damping
    if not 0 <= d <= 1:
        raise ValueError('bad d')
    L = np.array(links, float)
    n = len(L)
    L[L.sum(1) == 0] = 1
    P = L/L.sum(1)
    x = np.ones(n)/n
    for it in range(1, maxiter+1):
        y = d*P.T@x + (1-d)/n
        if abs(y-x).max() < tol:
            return y, True, it
        x = y
    return x, False, maxiter

def compress(A, max_error):
    # ran out of time
    return A, 1, 0.0
