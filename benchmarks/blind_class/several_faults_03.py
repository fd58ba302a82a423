import numpy as np, matplotlib.pyplot as plt, time
from numpy.linalg import norm, solve, lstsq
from scipy.optimize import rosen, rosen_der, rosen_hess, fmin_bfgs, leastsq

def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.array(x0, float)
    for i in range(maxiter+1):
        g = Df(x)
        c = norm(g) < tol
        if c or i == maxiter: break
        x = x - solve(D2f(x), g)
    return x, i, c

def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x = np.array(x0, float); H = np.eye(2)
    for i in range(maxiter+1):
        g = Df(x)
        c = norm(g, np.inf) < tol
        if c or i == maxiter: break
        s = -H@g
        y = Df(x+s) - g
        x = x + s
        d = s@y
        H = H + (d + y@H@y)*np.outer(s,s)/d**2 - (np.outer(H@y,s) + np.outer(s,y@H))/d
    return x, c, i

def prob3(N=100):
    fs = {'Newton': lambda p: newton(rosen_der, rosen_hess, p)[2],
          'BFGS': lambda p: bfgs(rosen_der, p)[2],
          'SciPy': lambda p: len(fmin_bfgs(rosen, p, rosen_der, disp=False, retall=True))}
    plt.figure()
    for name, f in fs.items():
        ts, ks = [], []
        for p in np.random.uniform(-3, 3, (N,2)):
            t = time.perf_counter(); k = f(p); ts.append(time.perf_counter()-t); ks.append(k)
        plt.loglog(ts, ks, '.', label=name)
    plt.xlabel('time'); plt.ylabel('iterations'); plt.legend(); plt.show()

def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, float)
    for i in range(1, maxiter+1):
        z = lstsq(J(x), r(x), rcond=None)[0]
        x = x - z
        if norm(z, np.inf) < tol: return x, True, i
    return x, False, maxiter

def prob5(filename="population.npy"):
    t, y = np.load(filename).T
    E = lambda x, t: x[0]*np.exp(x[1]*(t+x[2]))
    L = lambda x, t: x[0]/(1+np.exp(-x[1]*(t+x[2])))
    a = leastsq(lambda x: np.log(E(x,t))-np.log(y), (1.5,.4,2.5), factor=1)[0]
    b = leastsq(lambda x: L(x,t)-y, (150,.4,-15))[0]
    u = np.linspace(0, t[-1])
    plt.figure(); plt.plot(t, y, 'o', label='data')
    plt.plot(u, E(a,u), label='exp'); plt.plot(u, L(b,u), label='logistic')
    plt.legend(); plt.show()
    return a, b
