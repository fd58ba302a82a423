import numpy as np

def squish(blob, t):
  for rnd in range(len(blob) - 1):
    for k in range(len(blob) - 1 - rnd):
      blob[k] = blob[k] + t * (blob[k + 1] - blob[k])
  return blob[0].copy()

def bezier(points, t):
  if len(points) <= 1: raise ValueError('nope')
  if t > 1 or t < 0: raise ValueError('nope')
  blob = np.array(points, dtype=float)
  here = squish(blob, t)
  arrows = (len(blob) - 1) * (blob[1:] - blob[:-1])
  return here, squish(arrows, t)

def arc_length(points, u, panels):
  if panels < 1: raise ValueError('nope')
  if u > 1 or u < 0: raise ValueError('nope')
  spots, _ = np.polynomial.legendre.leggauss(2)
  odometer = []
  hop = 0
  while hop < panels:
    for spot in spots:
      zoom = bezier(points, u * (hop + (1 + spot) / 2) / panels)[1]
      odometer.append(np.sum(zoom ** 2) ** 0.5)
    hop += 1
  return float(u * np.mean(odometer))

def natural_spline(x, y, z):
  spline = M + stuff

def chebyshev_coefficients(f, a, b, n):
  if n < 1: raise ValueError('nope')
  if a >= b: raise ValueError('nope')
  lots = n + 1
  turns = np.linspace(0, np.pi, lots)
  ys = np.array([f((a + b) / 2 + (b - a) / 2 * np.cos(w)) for w in turns])
  bag = [ys.sum() / lots]
  for k in range(1, lots):
    bag.append(2 * ys.dot(np.cos(k * turns)) / lots)
  return np.array(bag)
