# Lab 12
import numpy as np
import scipy.linalg as la
import scipy.optimize as opt
from matplotlib import pyplot as plt
from time import time


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    xk = np.array(x0, dtype=np.float64)
    grad = Df(xk)
    count = 0
    done = np.max(np.abs(grad)) < tol
    while not done and count < maxiter:
        xk = xk - la.solve(D2f(xk), grad)
        count += 1
        grad = Df(xk)
        done = np.max(np.abs(grad)) < tol
    return xk, bool(done), count


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    xk = np.array(x0, dtype=np.float64)
    Hk = np.identity(xk.size)
    grad = Df(xk)
    count = 0
    done = np.max(np.abs(grad)) < tol
    while not done and count <= maxiter:
        # take the step
        xnext = xk - np.dot(Hk, grad)
        gnext = Df(xnext)
        sk = xnext - xk
        yk = gnext - grad
        xk = xnext
        grad = gnext
        count += 1
        done = np.max(np.abs(grad)) < tol
        # update the matrix
        denom = np.dot(sk, yk)
        if denom <= 0:
            break
        Hy = np.dot(Hk, yk)
        Hk = Hk + (denom + np.dot(yk, Hy)) * np.outer(sk, sk) / denom**2 \
            - (np.outer(Hy, sk) + np.outer(sk, np.dot(yk, Hk))) / denom
    return xk, bool(done), count


def prob3(N=100):
    T = np.zeros((3, N))
    K = np.zeros((3, N))
    i = 0
    while i < N:
        guess = 3 * np.random.rand(2)
        t0 = time()
        K[0, i] = newton(opt.rosen_der, opt.rosen_hess, guess)[2]
        t1 = time()
        K[1, i] = bfgs(opt.rosen_der, guess)[2]
        t2 = time()
        K[2, i] = len(opt.fmin_bfgs(opt.rosen, guess, disp=False, retall=True)[1])
        t3 = time()
        T[0, i] = t1 - t0
        T[1, i] = t2 - t0
        T[2, i] = t3 - t0
        i += 1
    plt.figure()
    plt.scatter(T[0], K[0], c="r", label="newton")
    plt.scatter(T[1], K[1], c="g", label="bfgs")
    plt.scatter(T[2], K[2], c="b", label="fmin_bfgs")
    plt.xscale("log")
    plt.yscale("log")
    plt.xlabel("seconds")
    plt.ylabel("iterations")
    plt.legend(loc="upper left")
    plt.show()


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    xk = x0
    count = 0
    while count < maxiter:
        A = J(xk)
        step = la.solve(np.dot(A.T, A), np.dot(A.T, r(xk)))
        xk -= step
        count += 1
        if np.max(np.abs(step)) < tol:
            break
    return xk, count < maxiter, count


def prob5(filename="population.npy"):
    decades, people = np.load(filename).T

    def res1(p):
        return p[0] * np.exp(p[1] * (decades + p[2])) - people

    def res2(p):
        return p[0] / (1 + np.exp(-p[1] * (decades + p[2]))) - people

    p1, _ = opt.leastsq(res1, np.array([1.5, 0.4, 2.5]), factor=1)
    p2, _ = opt.leastsq(res2, np.array([150, 0.4, -15]))

    tt = np.linspace(decades.min(), decades.max(), 300)
    plt.figure()
    plt.scatter(1790 + 10 * decades, people, c="k", label="data")
    plt.plot(1790 + 10 * tt, p1[0] * np.exp(p1[1] * (tt + p1[2])), label="exponential")
    plt.plot(1790 + 10 * tt, p2[0] / (1 + np.exp(-p2[1] * (tt + p2[2]))), label="logistic")
    plt.xlabel("year")
    plt.ylabel("millions of people")
    plt.legend()
    plt.show()
    return p1, p2
