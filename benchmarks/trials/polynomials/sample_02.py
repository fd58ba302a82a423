# Numerical methods lab - polynomials
import numpy as np

def horner(c, x):
    if len(c) < 1:
        raise ValueError('no coefficients')
    val, der, der2 = c[-1], 0, 0
    for coef in c[-2::-1]:
        der2 = der2*x + der
        der = der*x + val
        val = val*x + coef
    return (val, der, der2)

def deflate_quadratic(c, u, v):
    if len(c) < 3:
        raise ValueError('degree too low')
    deg = len(c)-1
    quot = np.zeros_like(c)
    for i in reversed(range(deg-1)):
        quot[i] = c[i+2] - u*quot[i+1] - v*quot[i+2]
    # remainder
    rem1 = c[1] - u*quot[0] - v*quot[1]
    rem0 = c[0] - u*rem1 - v*quot[0]
    return (quot[:-2], rem0, rem1)

def legendre_table(n, x):
    if n < 0:
        raise ValueError('negative degree')
    pts = np.asarray(x, float)
    polys = [np.ones(pts.size), pts]
    ders = [np.zeros(pts.size), np.ones(pts.size)]
    for deg in range(2, n+1):
        ders.append(ders[-2] + (2*deg-1)*polys[-1])
        polys.append(((2*deg-1)*pts*polys[-1] - (deg-1)*polys[-2])/deg)
    return (np.vstack(polys[:n+1]), np.vstack(ders[:n+1]))

def durand_kerner(c, z0, tol=1e-10, maxiter=100):
    deg = len(c)-1
    if len(z0) != deg:
        raise ValueError('wrong number of guesses')
    roots = np.array(z0)*1.0
    count = 0
    done = False
    while count < maxiter and not done:
        corr = []
        for i, r in enumerate(roots):
            others = np.delete(roots, i)
            corr.append(horner(c, r)[0]/np.prod(r - others))
        corr = np.array(corr)
        roots = roots - corr
        count += 1
        done = bool(abs(corr.max()) < tol)
    return (roots, done, count)
