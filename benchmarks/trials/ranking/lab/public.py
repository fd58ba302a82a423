import numpy as np

from autograder.author import problem

A = np.array([[4.2, -1.3, 0.7], [2.1, 5.4, -2.6], [-0.4, 1.8, 3.3]])
ROUGH = np.round(np.linalg.inv(A), 1)
WEB = np.array([[0, 1, 1, 0], [0, 0, 1, 0], [1, 0, 0, 1], [1, 0, 0, 0]], dtype=float)
RATINGS = np.array(
    [
        [5.0, 4.5, 1.0, 0.5],
        [4.0, 5.0, 1.5, 1.0],
        [1.0, 0.5, 4.5, 5.0],
        [2.0, 1.0, 5.0, 3.0],
        [3.5, 2.0, 2.5, 4.0],
    ]
)

cond = problem("Norms and conditioning", "conditioning")
cond.agrees("Uses the 1-norm.", A, "one")
cond.agrees("Uses the infinity norm.", A, "inf")
cond.agrees("Uses the Frobenius norm.", A, "fro")
cond.raises("Rejects an unknown norm.", ValueError, A, "two")

ref = problem("Iterative refinement", "refine")
ref.agrees("Makes one correction.", A, np.array([2.5, -6.1, 3.7]), ROUGH, 1)
ref.agrees("Makes three corrections.", A, np.array([-1.4, 0.8, 5.2]), ROUGH, 3)
ref.raises("Rejects a zero right side.", ValueError, A, np.zeros(3), ROUGH, 2)

rank = problem("PageRank", "pagerank")
rank.iterates(WEB, 0.85)
rank.agrees("Handles a page with no links.", [[0, 1, 1], [0, 0, 1], [0, 0, 0]], 0.7, tol=1e-10)
rank.raises("Rejects a damping of 1.", ValueError, WEB, 1.0)

low = problem("Low-rank approximation", "compress")
low.agrees("Compresses a table of ratings.", RATINGS, 0.25)
low.agrees("Keeps more for a smaller error.", RATINGS, 0.1)
low.raises("Rejects an error of 0.", ValueError, RATINGS, 0.0)
