import numpy
import pylab as pl
from numpy.polynomial import polynomial as P

def longDiv(top,bottom):
  return P.polydiv(top,bottom)

def padTo(arr,size):
  return numpy.concatenate([numpy.zeros(size-len(arr)),arr])

def poly_divide(p, d):
  if d[0]==0:
    raise ValueError('d[0] is 0')
  Q,R=longDiv(p,d)
  return padTo(Q,len(p)-len(d)+1),padTo(R,len(d)-1)

def modes(m, k):
  numMasses=len(m)
  stiff=numpy.zeros((numMasses,numMasses))
  for a in range(numMasses):
    stiff[a,a]=k[a]+k[a+1]
  for a in range(numMasses-1):
    stiff[a,a+1]=stiff[a+1,a]=-k[a]
  dyn=stiff/m
  eigVals,eigVecs=numpy.linalg.eig(dyn)
  freqs=numpy.sort(numpy.sqrt(abs(eigVals)))
  return freqs,eigVecs

class RunningStats:
  def __init__(self):
    self.howMany=0
    self.avg=0
    self.sumSq=0
  def add(self, x):
    self.howMany+=1
    oldAvg=self.avg
    self.avg=oldAvg+(x-oldAvg)/self.howMany
    self.sumSq+=(x-oldAvg)*(x-self.avg)
  def mean(self):
    if self.howMany==0:
      return ValueError('nothing added')
    return self.avg
  def variance(self):
    if self.howMany<2:
      return ValueError('need 2 numbers')
    return self.sumSq/self.howMany

def error_plot(f, exact, T, n):
  dt=T/n
  tVals=numpy.arange(1,n+1)*dt
  errs=numpy.empty((n,2))
  u=v=exact(0)
  for s in range(n):
    now=s*dt
    u,v=u+dt*f(now,u),v+dt*f(now+0.5*dt,v+0.5*dt*f(now,v))
    errs[s]=[u-exact(tVals[s]),v-exact(tVals[s])]
  pl.figure()
  curves=pl.semilogy(tVals,numpy.fabs(errs),'--')
  pl.legend(curves,('Euler method','Midpoint method'))
  pl.xlabel('t'); pl.ylabel('size of error')
  pl.title('Problem 4')

def randomPoint(sides):
  return numpy.random.random()*numpy.array(sides)

def mean_distance(sides, n):
  runningTotal=0
  for s in range(n):
    diff=randomPoint(sides)-randomPoint(sides)
    runningTotal+=(diff[0]**2+diff[1]**2)**0.5
  return runningTotal/n

def divided_differences(x, y):
  numPts=len(x)
  try:
    for level in range(1,numPts):
      for a in range(level,numPts):
        y[a]=(y[a]-y[a-1])/(x[a]-x[a-level])
  except ZeroDivisionError:
    raise ValueError('two x are equal')

def half_life(filename):
  with open(filename) as fh:
    lines=fh.read().strip().splitlines()[1:]
  N=Sx=Sy=Sxx=Sxy=0
  for ln in lines:
    tm,cnt,bg=[float(w) for w in ln.split(',')]
    if cnt-bg<=0: continue
    z=numpy.log(cnt-bg)
    N+=1; Sx+=tm; Sy+=z; Sxx+=tm*tm; Sxy+=tm*z
  grad=(N*Sxy-Sx*Sy)/(N*Sxx-Sx**2)
  cept=(Sy-grad*Sx)/N
  return (-numpy.log(2)/grad,numpy.e**cept)
