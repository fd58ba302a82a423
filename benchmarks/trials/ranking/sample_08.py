import numpy as np


def conditioning(A, kind):
  norm = cond = 1
  return norm, cond


def refine(A, b, B, steps):
  a = np.array(A)
  bb = np.array(B)
  b = np.array(b)
  sol = np.dot(bb, b)
  res = b - np.dot(a, sol)
  for i in range(steps):
    sol = sol + np.dot(bb, res)
  res = b - np.dot(a, sol)
  c = np.linalg.cond(a, np.inf)
  ans = c * np.max(np.abs(res)) / np.max(np.abs(b))
  return sol, ans


def pagerank(links, damping, tol=1e-8, maxiter=500):
  if damping < 0 or damping >= 1:
    raise ValueError
  n = len(links)
  p = []
  for l in links:
    if sum(l) == 0:
      p.append([1 / n] * n)
    else:
      p.append([t / sum(l) for t in l])
  p = np.array(p)
  v = np.ones(n)
  cnt = 0
  diff = np.inf
  while diff >= tol and cnt < maxiter:
    v2 = damping * np.dot(p, v) + (1 - damping) / n
    diff = np.sum(np.abs(v2 - v))
    v = v2
    cnt = cnt + 1
  ok = cnt < maxiter
  return v, ok, cnt


def compress(A, max_error):
  svd_stuff_goes_here
