"""A sample: correct, in a beginner's style. A model wrote it from the student zip alone."""

# Lab 12
import time

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.array(x0, dtype=float)
    k = 0
    g = Df(x)
    while k < maxiter:
        if max(abs(g)) < tol:
            break
        z = np.linalg.solve(D2f(x), g)
        x = x - z
        g = Df(x)
        k = k + 1
    if np.max(np.abs(g)) < tol:
        return x, True, k
    print("newton did not converge")
    return x, False, k


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x = np.array(x0, dtype=float)
    H = np.eye(len(x))
    g = Df(x)
    k = 0
    while k < maxiter:
        if np.linalg.norm(g, np.inf) < tol:
            break
        xnew = x - np.dot(H, g)
        gnew = Df(xnew)
        s = xnew - x
        y = gnew - g
        x = xnew
        g = gnew
        k += 1
        sy = np.dot(s, y)
        if sy**2 == 0:
            print("stopping early")
            break
        part1 = (sy + np.dot(y, np.dot(H, y))) * np.outer(s, s) / sy**2
        part2 = (np.dot(H, np.outer(y, s)) + np.dot(np.outer(s, y), H)) / sy
        H = H + part1 - part2
    converged = np.linalg.norm(g, np.inf) < tol
    return x, converged, k


def f(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def df(x):
    return np.array([-400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)])


def d2f(x):
    return np.array([[1200 * x[0] ** 2 - 400 * x[1] + 2, -400 * x[0]], [-400 * x[0], 200]])


def prob3(N=100):
    t1 = []
    t2 = []
    t3 = []
    i1 = []
    i2 = []
    i3 = []
    i = 0
    while i < N:
        x0 = np.random.uniform(-3, 3, 2)
        start = time.time()
        ans = newton(df, d2f, x0)
        t1.append(time.time() - start)
        i1.append(ans[2])
        start = time.time()
        ans = bfgs(df, x0)
        t2.append(time.time() - start)
        i2.append(ans[2])
        start = time.time()
        ans = optimize.fmin_bfgs(f, x0, df, disp=False, retall=True)
        t3.append(time.time() - start)
        i3.append(len(ans[1]) - 1)
        i += 1
    print("average iterations", np.mean(i1), np.mean(i2), np.mean(i3))
    plt.scatter(t1, i1, label="Newton")
    plt.scatter(t2, i2, label="my BFGS")
    plt.scatter(t3, i3, label="scipy")
    plt.xscale("log")
    plt.yscale("log")
    plt.xlabel("time (s)")
    plt.ylabel("iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, dtype=float)
    k = 0
    converged = False
    while k < maxiter and not converged:
        A = J(x)
        z = np.linalg.solve(np.dot(A.T, A), np.dot(A.T, r(x)))
        x = x - z
        k += 1
        if np.max(np.abs(z)) < tol:
            converged = True
    return x, converged, k


def prob5(filename="population.npy"):
    data = np.load(filename)
    t = data[:, 0]
    pop = data[:, 1]

    def expo(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def logi(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def jac(x):
        A = np.zeros((len(t), 3))
        for i in range(len(t)):
            e = np.exp(-x[1] * (t[i] + x[2]))
            A[i, 0] = 1 / (1 + e)
            A[i, 1] = x[0] * (t[i] + x[2]) * e / (1 + e) ** 2
            A[i, 2] = x[0] * x[1] * e / (1 + e) ** 2
        return A

    p1 = optimize.leastsq(lambda x: expo(x, t) - pop, [1.5, 0.4, 2.5])[0]
    p2, conv, k = gauss_newton(jac, lambda x: logi(x, t) - pop, [150, 0.4, -15])
    print(p1, p2, conv, k)
    print("errors", sum((expo(p1, t) - pop) ** 2), sum((logi(p2, t) - pop) ** 2))
    tt = np.linspace(0, 15, 100)
    plt.plot(t, pop, "ko", label="census")
    plt.plot(tt, expo(p1, tt), label="exponential")
    plt.plot(tt, logi(p2, tt), label="logistic")
    plt.xlabel("decades since 1790")
    plt.ylabel("population (millions)")
    plt.legend()
    plt.show()
    return p1, p2


# tests
print(newton(df, d2f, [-2, 2]))
print(bfgs(df, [1.01, 1.02]))
print(bfgs(df, [-2, 2]))
prob3()
t = np.arange(10)
y = np.array([0.26, 1.12, 2.91, 3.35, 2.18, 2.07, 0.71, -1.58, -1.89, -3.24])


def r(x):
    return x[0] * np.sin(x[1] * t) - y


def J(x):
    return np.column_stack([np.sin(x[1] * t), x[0] * t * np.cos(x[1] * t)])


print(gauss_newton(J, r, [2.5, 0.6]))
print(optimize.leastsq(r, [2.5, 0.6])[0])
prob5()
