#!/usr/bin/env python
# coding: utf-8

# In[1]:


import numpy as np
import matplotlib.pyplot as plt
import time
from scipy import optimize


# In[2]:


def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    x = np.asarray(x0, dtype=float)
    its = 0
    for n in range(maxiter + 1):
        grad = Df(x)
        if np.linalg.norm(grad, np.inf) < tol:
            converged = True
            break
        if its < maxiter:
            hess = D2f(x)
            x -= np.linalg.solve(hess, grad)
            its = its + 1
    return (x, converged, its)


# In[3]:


def bfgs(Df, x0, tol=1e-5, maxiter=500):
    x = np.array(x0, dtype=float)
    H = np.eye(len(x))
    grad = Df(x)
    its = 0
    while np.linalg.norm(grad, np.inf) >= tol:
        if its == maxiter:
            return (x, False, its)
        x2 = x - H @ grad
        grad2 = Df(x2)
        its = its + 1
        s = x2 - x
        y = grad2 - grad
        x = x2
        grad = grad2
        if (s @ y)**2 == 0:
            return (x, np.linalg.norm(grad, np.inf) < tol, its)
        top1 = (s @ y + y @ H @ y) * np.outer(s, s)
        top2 = H * np.outer(y, s) + np.outer(s, y) * H
        H = H + top1 / (s @ y)**2 - top2 / (s @ y)
    return (x, True, its)


# In[4]:


def prob3(N=100):
    t_n = []; t_b = []; t_s = []
    i_n = []; i_b = []; i_s = []
    x0 = np.random.uniform(-3, 3, 2)
    for n in range(N):
        start = time.time()
        ans = newton(optimize.rosen_der, optimize.rosen_hess, x0.copy())
        end = time.time()
        t_n.append(end - start)
        i_n.append(ans[2])

        start = time.time()
        ans = bfgs(optimize.rosen_der, x0.copy())
        end = time.time()
        t_b.append(end - start)
        i_b.append(ans[2])

        start = time.time()
        ans = optimize.fmin_bfgs(optimize.rosen, x0.copy(), disp=False, retall=True)
        end = time.time()
        t_s.append(end - start)
        i_s.append(len(ans[1]))

    plt.loglog(t_n, i_n, '.', label='Newton')
    plt.loglog(t_b, i_b, '.', label='BFGS')
    plt.loglog(t_s, i_b, '.', label='scipy')
    plt.xlabel('Time')
    plt.ylabel('Iterations')
    plt.legend()
    plt.show()


# In[5]:


def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
    x = np.array(x0, dtype=float)
    its = 0
    converged = False
    for n in range(10):
        left = J(x).T @ J(x)
        right = J(x).T @ r(x)
        x2 = x - np.linalg.solve(left, right)
        its = its + 1
        converged = np.allclose(x2, x, atol=tol)
        x = x2
        if converged:
            break
    return (x, converged, its)


# In[6]:


def prob5(filename="population.npy"):
    data = np.load(filename)
    t = data[:8, 0]
    y = data[:8, 1]

    model1 = lambda x, t: x[0] * np.exp(x[1] * (t + x[2]))
    model2 = lambda x, t: x[0] / (1 + np.exp(-x[1] * (t + x[2])))
    sol1 = optimize.leastsq(lambda x: model1(x, t) - y, [1.5, 0.4, 2.5], factor=1)[0]
    sol2 = optimize.leastsq(lambda x: model2(x, data[:, 0]) - data[:, 1], [150, 0.4, -15])[0]

    T = np.linspace(0, 15, 100)
    plt.plot(data[:, 0], data[:, 1], 'o', label='Data')
    plt.plot(T, model1(sol1, T), label='Exponential')
    plt.plot(T, model2(sol2, T), label='Logistic')
    plt.xlabel('Decades')
    plt.ylabel('Millions')
    plt.legend()
    plt.show()
    print(sol1, sol2)
