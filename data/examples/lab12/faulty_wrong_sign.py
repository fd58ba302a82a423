"""A sample: newton adds its step."""

# Lab 12
import time
import numpy as np
import matplotlib.pyplot as plt
from scipy import optimize


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        g = Df(x)
        if np.linalg.norm(g, np.inf) < tol:
            return x, True, k
        z = np.linalg.solve(D2f(x), g)
        x = x + z
    # the last update might have worked
    if np.linalg.norm(Df(x), np.inf) < tol:
        return x, True, maxiter
    return x, False, maxiter


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x = np.array(x0, dtype=float)
    H = np.eye(len(x))
    g = Df(x)
    if np.linalg.norm(g, np.inf) < tol:
        return x, True, 0
    for k in range(maxiter):
        x_new = x - H @ g
        g_new = Df(x_new)
        s = x_new - x
        y = g_new - g
        x = x_new
        g = g_new
        if np.linalg.norm(g, np.inf) < tol:
            return x, True, k + 1
        sy = s @ y
        if sy**2 == 0:
            return x, False, k + 1
        first = (sy + y @ H @ y) * np.outer(s, s) / sy**2
        second = (H @ np.outer(y, s) + np.outer(s, y) @ H) / sy
        H = H + first - second
    return x, False, maxiter


def prob3(N=100):
    newton_times = []
    newton_iters = []
    bfgs_times = []
    bfgs_iters = []
    scipy_times = []
    scipy_iters = []
    for i in range(N):
        x0 = np.random.uniform(-3, 3, 2)

        start = time.perf_counter()
        x, conv, k = newton(optimize.rosen_der, optimize.rosen_hess, x0)
        newton_times.append(time.perf_counter() - start)
        newton_iters.append(k)

        start = time.perf_counter()
        x, conv, k = bfgs(optimize.rosen_der, x0)
        bfgs_times.append(time.perf_counter() - start)
        bfgs_iters.append(k)

        start = time.perf_counter()
        x, path = optimize.fmin_bfgs(optimize.rosen, x0, optimize.rosen_der, disp=False, retall=True)
        scipy_times.append(time.perf_counter() - start)
        scipy_iters.append(len(path) - 1)

    plt.loglog(newton_times, newton_iters, "o", label="Newton")
    plt.loglog(bfgs_times, bfgs_iters, "o", label="BFGS")
    plt.loglog(scipy_times, scipy_iters, "o", label="SciPy BFGS")
    plt.xlabel("time (s)")
    plt.ylabel("iterations")
    plt.legend()
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, dtype=float)
    for k in range(maxiter):
        Jx = J(x)
        z = np.linalg.solve(Jx.T @ Jx, Jx.T @ r(x))
        x = x - z
        if np.linalg.norm(z, np.inf) < tol:
            return x, True, k + 1
    return x, False, maxiter


def prob5(filename="population.npy"):
    data = np.load(filename)
    t = data[:, 0]
    pop = data[:, 1]

    def exp_model(x, t):
        return x[0] * np.exp(x[1] * (t + x[2]))

    def log_model(x, t):
        return x[0] / (1 + np.exp(-x[1] * (t + x[2])))

    def exp_res(x):
        return exp_model(x, t) - pop

    def log_res(x):
        return log_model(x, t) - pop

    exp_params = optimize.leastsq(exp_res, [1.5, 0.4, 2.5], factor=1)[0]
    log_params = optimize.leastsq(log_res, [150, 0.4, -15])[0]

    tt = np.linspace(t[0], t[-1], 200)
    plt.plot(t, pop, "ko", label="data")
    plt.plot(tt, exp_model(exp_params, tt), label="exponential")
    plt.plot(tt, log_model(log_params, tt), label="logistic")
    plt.xlabel("decades since 1790")
    plt.ylabel("population (millions)")
    plt.legend()
    plt.show()
    return exp_params, log_params
