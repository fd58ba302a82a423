import numpy as np
import math as m


def verlet(accel, q0, v0, h, n):
  """Return (Q, V): positions and velocities at the start and after each of n Verlet steps."""
  if n < 1:
    raise ValueError('n < 1')
  dim = len(q0)
  R = [[float(c) for c in q0]]
  W = [[float(c) for c in v0]]
  A = [list(accel(np.array(R[0])))]
  for k in range(n):
    # component by component
    half = [W[k][i] + h * A[k][i] / 2 for i in range(dim)]
    R.append([R[k][i] + h * half[i] for i in range(dim)])
    A.append(list(accel(np.array(R[k + 1]))))
    W.append([half[i] + h * A[k + 1][i] / 2 for i in range(dim)])
  return np.array(R), np.array(W)


def adams_pece(f, t0, y0, h, n):
  """Return the array of y_0, ..., y_n from the Adams predictor-corrector method."""
  if n < 1:
    raise ValueError('n < 1')
  out = np.zeros([n + 1, len(y0)])
  out[0] = y0
  fkm1 = f(t0, out[0])
  euler = out[0] + h * fkm1
  out[1] = out[0] + h * (fkm1 + f(t0 + h, euler)) / 2
  for k in range(1, n):
    tk = t0 + k * h
    fk = f(tk, out[k])
    # predict
    yp = out[k] + h * (3 * fk - fkm1) / 2
    # correct
    out[k + 1] = yp + h * (5 * f(tk + h, yp) + 8 * fk - fkm1) / 12
  return out


def kepler(M, e, tol=1e-12, maxiter=50):
  """Return (E, converged, iterations), with E the eccentric anomaly."""
  if e < 0:
    raise ValueError('e < 0')
  if e >= 1:
    raise ValueError('e >= 1')
  En = M
  if e >= 0.8:
    En = m.pi
  ok = False
  its = 0
  while its < maxiter:
    En = En - (En - e * m.sin(En) - M) / (1 - e * m.cos(En))
    its += 1
    error = m.fabs(En - e * m.sin(En) - M)
    if error < tol:
      ok = True
      break
  return En, ok, its


def shoot(accel, a, b, T, n, s0, s1, tol=1e-10, maxiter=30):
  """Return (s, converged, iterations), with s the launch speed that reaches b at time T."""
  if s0 == s1:
    raise ValueError('s0 = s1')
  if T <= 0:
    raise ValueError('T <= 0')

  def F(s):
    R, W = verlet(accel, [a], [s], T / n, n)
    qn = R[n - 1][0]
    return qn - b

  ok = False
  its = 0
  while its < maxiter:
    s2 = s1 - F(s1) * (s1 - s0) / (F(s1) - F(s0))
    s0 = s1
    s1 = s2
    its += 1
    if m.fabs(F(s1)) < tol:
      ok = True
      break
  return s1, ok, its
