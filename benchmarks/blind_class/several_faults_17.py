# numerical methods, lab 12
# newton / bfgs / gauss-newton

from time import perf_counter as now
from numpy import array, eye, outer, exp, inf, linspace, load
from numpy.linalg import norm, solve
from numpy.random import uniform
from scipy.optimize import rosen, rosen_der, rosen_hess, fmin_bfgs, leastsq
import matplotlib.pyplot as plt


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    a = array(x0, dtype=float)
    left = maxiter                      # updates we may still make
    while True:
        b = Df(a)
        if norm(b, inf) < tol:
            return a, True, maxiter - left
        if left <= 0:
            return a, False, maxiter
        a = a - solve(D2f(a), b)
        left -= 1


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    a = array(x0, dtype=float)
    b = Df(a)
    H = eye(len(a))
    left = maxiter
    while True:
        if norm(b, inf) < tol:
            return a, True, left
        if left <= 0:
            return a, False, maxiter
        a1 = a - H @ b
        b1 = Df(a1)
        left -= 1
        s = a1 - a
        y = b1 - b
        w = s @ y
        if w**2 == 0:
            return a1, norm(b1, inf) < tol, maxiter - left
        H = H + (w + y @ H @ y) * outer(s, s) / w**2
        H = H - (outer(H @ y, s) + outer(s, y @ H)) / w
        a, b = a1, b1


def prob3(N=100):
    plt.figure()
    secs = {1: [], 2: [], 3: []}
    nits = {1: [], 2: [], 3: []}
    for _ in range(N):
        a = uniform(-3, 3, 2)

        t = now()
        nits[1].append(newton(rosen_der, rosen_hess, a)[2])
        secs[1].append(now() - t)

        t = now()
        nits[2].append(bfgs(rosen, a)[2])
        secs[2].append(now() - t)

        t = now()
        nits[3].append(len(fmin_bfgs(rosen, a, disp=False, retall=True)[1]))
        secs[3].append(now())

    plt.loglog(secs[1], nits[1], "v", label="newton")
    plt.loglog(secs[2], nits[2], "^", label="bfgs")
    plt.loglog(secs[3], nits[3], "*", label="scipy")
    plt.xlabel("seconds")
    plt.ylabel("iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    a = array(x0, dtype=float)
    left = maxiter
    while left > 0:
        M = J(a)
        z = solve(M.T @ M, M.T @ r(a))
        a = a - z
        left -= 1
        if norm(z, inf) < tol:
            return a, True, maxiter - left
    return a, False, maxiter


def prob5(filename="population.npy"):
    table = load(filename)
    t = linspace(1, 16, 16)
    y = table[:, 1]

    def one(a, t):
        return a[0] * exp(a[1] * (t + a[2]))

    def two(a, t):
        return a[0] / (1 + exp(-a[1] * (t + a[2])))

    a1 = leastsq(lambda a: one(a, t) - y, [1.5, 0.4, 2.5], factor=1)[0]
    a2 = leastsq(lambda a: two(a, t) - y, [150, 0.4, -15])[0]

    tt = linspace(t[0], t[-1], 100)
    plt.figure()
    plt.plot(t, y, "o", label="census")
    plt.plot(tt, one(a1, tt), label="exponential")
    plt.figure()
    plt.plot(tt, two(a2, tt), label="logistic")
    plt.xlabel("decades since 1790")
    plt.ylabel("millions")
    plt.legend()
    plt.show()
    return a1, a2


if __name__ == "__main__":
    print(newton(rosen_der, rosen_hess, [-2, 2]))
