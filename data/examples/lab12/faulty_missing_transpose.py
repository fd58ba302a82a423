"""A sample: gauss_newton leaves out a transpose."""

import time
import numpy as np
import numpy.linalg as LA
import matplotlib.pyplot as plt
from scipy import optimize


# Q1
def newton(Df, D2f, x0, tol=1e-6, maxiter=50):
    x = np.array(x0, dtype=float)
    for n in range(maxiter):
        G = Df(x)
        if LA.norm(G, np.inf) < tol:
            break
        x = x - LA.solve(D2f(x), G)
    else:
        # ran out of updates
        return x, LA.norm(Df(x), np.inf) < tol, maxiter
    return x, True, n


# Q2
def bfgs(Df, x0, tol=1e-6, maxiter=400):
    x = np.array(x0, dtype=float)
    H = np.eye(x.size)
    G = Df(x)
    n = 0
    while n < maxiter:
        if LA.norm(G, np.inf) < tol:
            return x, True, n
        s = -(H @ G)
        x = x + s
        G2 = Df(x)
        y = G2 - G
        G = G2
        n += 1
        sty = np.dot(s, y)
        denom = sty ** 2
        if denom == 0:
            break
        H = H + ((sty + y @ H @ y) / denom) * np.outer(s, s) - (H @ np.outer(y, s) + np.outer(s, y) @ H) / sty
    return x, LA.norm(G, np.inf) < tol, n


# Q3
def prob3(N=100):
    np.random.seed(12)
    tN, iN, tB, iB, tS, iS = [], [], [], [], [], []
    failed = 0
    for _ in range(N):
        x0 = np.random.uniform(-3, 3, (2,))

        t = time.perf_counter_ns()
        _, good, n = newton(optimize.rosen_der, optimize.rosen_hess, x0, tol=1e-5)
        t = time.perf_counter_ns() - t
        if good:
            tN.append(t / 1000)
            iN.append(n)
        else:
            failed += 1

        t = time.perf_counter_ns()
        _, good, n = bfgs(optimize.rosen_der, x0, tol=1e-5)
        t = time.perf_counter_ns() - t
        if good:
            tB.append(t / 1000)
            iB.append(n)
        else:
            failed += 1

        t = time.perf_counter_ns()
        _, vecs = optimize.fmin_bfgs(optimize.rosen, x0, fprime=optimize.rosen_der, retall=True, disp=False)
        t = time.perf_counter_ns() - t
        tS.append(t / 1000)
        iS.append(len(vecs) - 1)

    print(failed, "runs did not converge and are left out")
    plt.figure()
    plt.scatter(tN, iN, label="Newton")
    plt.scatter(tB, iB, label="BFGS")
    plt.scatter(tS, iS, label="SciPy")
    plt.gca().set_xscale("log")
    plt.gca().set_yscale("log")
    plt.xlabel("time (microseconds)")
    plt.ylabel("iterations")
    plt.legend()
    plt.tight_layout()
    plt.show()


# Q4
def gauss_newton(J, r, x0, tol=1e-6, maxiter=30):
    x = np.array(x0, dtype=float)
    n = 0
    while n < maxiter:
        n += 1
        Jk, rk = J(x), r(x)
        z = LA.solve(np.dot(Jk.T, Jk), np.dot(Jk, rk))
        x = x - z
        if LA.norm(z, 2) < tol:
            return x, True, n
    return x, False, n


# Q5
def prob5(filename="population.npy"):
    P = np.load(filename)
    t, y = P[:, 0], P[:, 1]

    def E(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def L(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def dL(x):
        w = np.exp(-x[1] * (t + x[2]))
        c1 = 1 / (1 + w)
        c2 = x[0] * (t + x[2]) * w / (1 + w) ** 2
        c3 = x[0] * x[1] * w / (1 + w) ** 2
        return np.array([c1, c2, c3]).T

    xE = optimize.leastsq(lambda x: y - E(x, t), [1.5, 0.4, 2.5], factor=1)[0]
    xL = optimize.leastsq(lambda x: L(x, t) - y, [150, 0.4, -15], Dfun=dL)[0]
    print("squared errors:", np.sum((E(xE, t) - y) ** 2), np.sum((L(xL, t) - y) ** 2))

    u = np.linspace(t[0], t[-1], 500)
    plt.figure()
    plt.plot(t * 10 + 1790, y, "o", label="data")
    plt.plot(u * 10 + 1790, E(xE, u), ":", label="exp fit")
    plt.plot(u * 10 + 1790, L(xL, u), "-", label="logistic fit")
    plt.xlabel("year")
    plt.ylabel("population / millions")
    plt.legend()
    plt.tight_layout()
    plt.show()
    return xE, xL
