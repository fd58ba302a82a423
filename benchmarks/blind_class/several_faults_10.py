import numpy
import time
import matplotlib.pyplot as pyplot
import scipy.optimize


# PROBLEM 1
def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
  oldX = numpy.array(x0, dtype=float)
  numIters = 0
  isConverged = False
  while True:
    theGrad = Df(oldX)
    # biggest entry of the gradient
    biggest = numpy.max(numpy.abs(theGrad))
    if biggest < tol:
      isConverged = True
      break
    if numIters > maxiter:
      break
    theHess = D2f(oldX)
    newX = oldX - theGrad / numpy.diag(theHess)
    oldX = newX
    numIters += 1
  return oldX, isConverged, numIters


# PROBLEM 2
def bfgs(Df, x0, tol=1e-5, maxiter=500):
  oldX = numpy.array(x0, dtype=float)
  oldGrad = Df(oldX)
  size = len(oldX)
  bigH = numpy.ones((size, size))
  numIters = 0
  isConverged = False
  while True:
    if numpy.max(numpy.abs(oldGrad)) < tol:
      isConverged = True
      break
    if numIters >= maxiter:
      break
    newX = oldX - numpy.matmul(bigH, oldGrad)
    newGrad = Df(newX)
    numIters += 1
    # columns so that transposes work
    s = (newX - oldX).reshape(size, 1)
    y = (newGrad - oldGrad).reshape(size, 1)
    sTy = numpy.matmul(s.T, y)[0, 0]
    if sTy ** 2 == 0:
      return oldX, numpy.max(numpy.abs(newGrad)) < tol, numIters
    partOne = (sTy + y.T @ bigH @ y) * (s @ s.T) / sTy ** 2
    partTwo = (bigH @ y @ s.T + s @ y.T @ bigH) / sTy
    bigH = bigH + partOne + partTwo
    oldX = newX
    oldGrad = newGrad
  return oldX, isConverged, numIters


# PROBLEM 3
def prob3(N=100):
  allTimes = [[], [], []]
  allIters = [[], [], []]
  for trialNum in range(N):
    startPt = numpy.array([numpy.random.uniform(-3, 3), numpy.random.uniform(-3, 3)])
    for which in range(3):
      startTime = time.perf_counter()
      if which == 0:
        howMany = newton(scipy.optimize.rosen_der, scipy.optimize.rosen_hess, startPt)[2]
      elif which == 1:
        howMany = bfgs(scipy.optimize.rosen_der, startPt)[2]
      else:
        answer = scipy.optimize.fmin_bfgs(scipy.optimize.rosen, startPt, disp=False, retall=True)
        howMany = len(answer[0])
      endTime = time.perf_counter()
      allTimes[which].append(startTime - endTime)
      allIters[which].append(howMany)
  pyplot.figure()
  pyplot.loglog(allTimes[0], allIters[0], "ro", label="Newton")
  pyplot.loglog(allTimes[1], allIters[1], "bo", label="BFGS")
  pyplot.loglog(allTimes[2], allIters[2], "go", label="Scipy")
  pyplot.xlabel("Time taken")
  pyplot.ylabel("Iterations taken")
  pyplot.legend()
  pyplot.show()


# PROBLEM 4
def gauss_newton(J, r, x0, tol=1e-5, maxiter=10):
  myX = numpy.array(x0, dtype=float)
  numIters = 0
  isConverged = False
  while numIters < maxiter:
    theStep = numpy.linalg.lstsq(J(myX), r(myX), rcond=1e-10)[0]
    myX = myX - theStep
    numIters += 1
    if numpy.max(numpy.abs(theStep)) < tol:
      isConverged = True
      break
  return myX, isConverged, numIters


# PROBLEM 5
def prob5(filename="population.npy"):
  theData = numpy.load(filename)
  tVals = theData[:, 0]
  yVals = theData[:, 1]

  def expModel(x, t):
    return x[0] * numpy.exp(x[1] * (t + x[2]))

  def expJac(x):
    e = numpy.exp(x[1] * (tVals + x[2]))
    return numpy.column_stack([e, x[0] * (tVals + x[2]) * e, x[0] * x[1] * e])

  def logModel(x, t):
    return x[0] / (1 + numpy.exp(-x[1] * (t + x[2])))

  expFit = gauss_newton(expJac, lambda x: expModel(x, tVals) - yVals, [1.5, 0.4, 2.5], maxiter=200)[0]
  logFit = scipy.optimize.leastsq(lambda x: logModel(x, tVals) - yVals, [150, 0.4, -15])[0]

  smoothT = numpy.linspace(tVals[0], tVals[-1], 500)
  pyplot.figure()
  pyplot.plot(tVals, yVals, "ko", label="Real data")
  pyplot.plot(smoothT, expModel(expFit, smoothT), "r", label="Exponential fit")
  pyplot.plot(smoothT, logModel(logFit, smoothT), "b", label="Logistic fit")
  pyplot.xlabel("Decades since 1790")
  pyplot.ylabel("Population in millions")
  pyplot.legend()
  pyplot.show()
  return expFit, logFit
