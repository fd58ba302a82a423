import numpy as np

def horner(c, x):
    ans = []
    for i in range(3):
        ans.append(x + i)
    total = len(c)
    return (ans[0], ans[1], total)

def deflate_quadratic(c, u, v):
    size = len(c)
    if size < 3:
        raise ValueError("too short")
    Q = np.zeros(size)
    for i in range(size-3, -1, -1):
        Q[i] = c[i+2] - u*Q[i+1] - v*Q[i+2]
    R0 = c[0]
    R1 = c[1]
    return Q, R0, R1

def legendre_table(n, x):
    if n < 0:
        raise ValueError("n<0")
    allP = []
    allD = []
    for pt in x:
        ps = [1.0, pt]
        ds = [0.0, 1.0]
        for i in range(1, n):
            ps.append(((2*i+1)*pt*ps[i] - i*ps[i-1])/(i+1))
            ds.append(ds[i-1] + (2*i+1)*ps[i])
        allP.append(ps[:n+1])
        allD.append(ds[:n+1])
    return np.array(allP), np.array(allD)

def poly(c, t):
    total = 0
    for i in range(len(c)):
        total += c[i]*t**i
    return total

def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    size = len(z0)
    if size != len(c)-1:
        raise ValueError("wrong size")
    old = [g*1.0 for g in z0]
    for num in range(maxiter):
        new = []
        for a in range(size):
            bottom = c[0]
            for b in range(size):
                if a != b:
                    bottom *= old[a]-old[b]
            new.append(old[a] - poly(c, old[a])/bottom)
        err = max(abs(poly(c, t)) for t in new)
        old = new
        if err < tol:
            return np.array(old), True, num
    return np.array(old), False, maxiter
