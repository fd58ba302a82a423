import numpy as np

# problem 1
def convolve(A, K):
    m,n = A.shape
    a,b = K.shape
    if a%2!=1 or b%2!=1:
        raise ValueError('even kernel')
    r = int(a/2)
    s = int(b/2)
    Kf = K[::-1,::-1]
    Ap = np.pad(A.astype(float), ((r,r),(s,s)), mode='edge')
    B = [[(Ap[i:i+a,j:j+b]*Kf).sum() for j in range(n)] for i in range(m)]
    return np.array(B)

# problem 2
def haar2(A, levels):
    H = np.array(A, dtype=float)
    return H

# problem 3
def deblur(B, K, lam, omega, tol=1e-8, maxiter=500):
    if lam<0 or omega<=0:
        raise ValueError('bad input')
    X = B*1.0
    K2 = K[::-1]
    for it in range(maxiter):
        R = convolve(X,K)-B
        S = omega*(convolve(R,K2)+lam*X)
        X = X-S
        #print(it, np.linalg.norm(S))
        if np.linalg.norm(S)<tol:
            return X.flatten(), True, it
    return X.flatten(), False, maxiter

# problem 4
def bilinear(A, y, x):
    m,n = A.shape
    if y>m-1 or x>n-1:
        raise ValueError('out of bounds')
    i = round(y)
    j = round(x)
    if i>m-2: i = m-2
    if j>n-2: j = n-2
    u = y-i
    v = x-j
    return float((1-u)*((1-v)*A[i,j]+v*A[i,j+1]) + u*((1-v)*A[i+1,j]+v*A[i+1,j+1]))
