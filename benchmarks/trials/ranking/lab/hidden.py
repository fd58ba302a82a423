import numpy as np
from public import RATINGS, WEB, A, cond, low, rank, ref

from autograder.author import Failure

WHOLE = [[7, -3], [-9, 5]]
COUNTS = [[1, 3, 0, 0, 1], [0, 0, 0, 0, 0], [2, 1, 0, 4, 0], [0, 0, 0, 0, 0], [1, 0, 2, 0, 0]]

cond.agrees("Takes a list of integers.", WHOLE, "one")
cond.agrees("Measures a nearly singular matrix.", [[1.2, -2.4], [-0.7, 1.41]], "inf")
cond.raises("Rejects a matrix that is not square.", ValueError, RATINGS, "fro")

ref.agrees("Takes lists of integers.", WHOLE, [4, -11], [[0.6, 0.35], [1.1, 0.85]], 2)
ref.agrees("Makes no corrections.", A, [0.0, -3.4, 1.9], np.diag(1 / np.diag(A)), 0)

rank.agrees("Counts repeated links and self links.", COUNTS, 0.9, tol=1e-10)
rank.agrees("Accepts a damping of 0.", COUNTS, 0.0, tol=1e-10)
rank.raises("Rejects a negative damping.", ValueError, WEB, -0.2)


@rank.check(1)
def keeps_the_links(run):
    """Leaves links unchanged."""
    if run.call("pagerank", np.array(COUNTS, dtype=float), 0.85).changed:
        raise Failure("links was changed.", "Work on a copy.")


low.agrees("Compresses a wide list of integers.", [[3, 7, -2, 5], [6, 13, -3, 9]], 0.3)
low.agrees("Keeps every term if it must.", A, 0.02, within=1e-7)
low.raises("Rejects an error of 1.", ValueError, RATINGS, 1.0)
