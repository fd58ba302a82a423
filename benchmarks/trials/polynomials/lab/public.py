import numpy as np

from autograder.author import problem

h = problem("Horner's rule with derivatives", "horner")
h.agrees("Evaluates a cubic.", [4.0, -3.0, 2.5, 1.5], 1.7)
h.agrees("Evaluates a quintic at a negative point.", [2, 7, -3, 5, -4, 3], -1.3)
h.agrees("Evaluates at a complex point.", [3.0, -2.0, 0.5, 4.0], 0.6 + 1.2j)
h.raises("Rejects an empty list.", ValueError, [], 2.0)

d = problem("Deflation by a quadratic", "deflate_quadratic")
d.agrees("Divides a quartic.", [5.0, -2.0, 3.5, 1.5, 2.0], 0.7, -1.8)
d.agrees("Divides a quintic with whole coefficients.", [3, 8, -5, 2, 7, -4], -1.5, 2.25)
d.agrees("Removes an exact factor.", [-15.0, 4.0, 1.0, 2.0], 2.0, 5.0)
d.raises("Rejects a line.", ValueError, [2.0, 3.0], 0.5, 1.5)

p = problem("Legendre polynomials", "legendre_table")
p.agrees("Tabulates to degree 3.", 3, np.array([-0.7, 0.2, 0.55]))
p.agrees("Tabulates to degree 6, with the ends.", 6, np.array([-1.0, -0.35, 0.8, 1.0]))
p.agrees("Tabulates to degree 1.", 1, [0.3, -0.6, 0.9])
p.raises("Rejects a negative degree.", ValueError, -1, np.array([0.3, 0.4]))

k = problem("The Durand-Kerner method", "durand_kerner")
k.iterates([9.0, -7.5, -3.5, 2.0], np.array([-3.0, 0.5, 4.0]))
k.agrees(
    "Finds complex roots.",
    [-7.0, 3.0, -1.0, 2.0],
    np.array([2.0 + 0.5j, -1.0 + 2.0j, -0.5 - 2.0j]),
    tol=1e-10,
)
k.raises("Rejects too few guesses.", ValueError, [2.0, -1.0, 3.0, 4.0], [0.5j, 2.0])
