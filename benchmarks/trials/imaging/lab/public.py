import numpy as np

from autograder.author import problem


def picture(m, n):
    """An image with no symmetry."""
    i, j = np.indices((m, n))
    return np.round(5 + 3 * np.sin(1.3 * i + 0.7 * j * j + 0.4) + 0.4 * i * j, 2)


BLUR = np.array([[0.02, 0.08, 0.01], [0.12, 0.6, 0.05], [0.03, 0.07, 0.02]])
STREAK = np.array([[0.1, 0.7, 0.2]])

c = problem("Convolution", "convolve")
c.agrees("Blurs an image.", picture(4, 5), BLUR)
c.agrees("Applies a flat, lopsided kernel.", picture(3, 6), np.array([[1.5, -2.0, 0.5, 3.0, -0.7]]))
c.raises("Rejects an even number of rows.", ValueError, picture(4, 4), np.ones((2, 3)))

h = problem("The Haar transform", "haar2")
h.agrees("Takes one level.", picture(4, 6), 1)
h.agrees("Takes two levels.", picture(8, 4), 2)
h.raises("Rejects too many levels.", ValueError, picture(6, 8), 2)

d = problem("Regularised deblurring", "deblur")
d.iterates(picture(3, 4), BLUR, 0.3, 1.1)
d.agrees("Removes a streak.", picture(2, 5), STREAK, 0.2, 1.2, tol=1e-8)
d.raises("Rejects a negative lam.", ValueError, picture(3, 4), BLUR, -0.1, 1.0)

b = problem("Bilinear interpolation", "bilinear")
b.agrees("Interpolates inside a cell.", picture(4, 5), 1.3, 2.8)
b.agrees("Interpolates in another cell.", picture(5, 3), 3.65, 0.2)
b.agrees("Works on the last row.", picture(4, 5), 3.0, 1.4)
b.raises("Rejects a point to the right.", ValueError, picture(5, 3), 1.5, 2.4)
