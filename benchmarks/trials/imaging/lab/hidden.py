import numpy as np
from public import BLUR, b, c, d, h, picture

from autograder.author import Failure


def whole(m, n):
    return (7 * picture(m, n)).astype(int)


c.agrees("Blurs an integer image.", whole(5, 4), BLUR)
c.agrees("Takes a kernel taller than the image.", picture(3, 4), picture(5, 3) - 4.5)
c.raises("Rejects an even number of columns.", ValueError, picture(4, 5), np.ones((3, 4)))

h.agrees("Takes three levels of an integer image.", whole(8, 16), 3)
h.agrees("Takes no levels.", picture(3, 5), 0)
h.raises("Rejects a bad width.", ValueError, picture(8, 6), 2)


@h.check(1)
def keeps_image_and_energy(run):
    """Leaves the image as it was, and keeps its norm."""
    A = picture(4, 8)
    seen = run.call("haar2", A.copy(), 2)
    if seen.changed:
        raise Failure("The image was changed.", "Work on a copy.")
    try:
        norm = np.linalg.norm(np.asarray(seen.value, dtype=float))
    except (TypeError, ValueError):
        raise Failure(
            "The result is not an array of numbers.", "Return the transformed array."
        ) from None
    assert np.isclose(norm, np.linalg.norm(A)), "An orthonormal transform keeps the Frobenius norm."


d.agrees("Deblurs an integer image.", whole(4, 3), BLUR.T, 0.5, 0.9, tol=1e-7)
d.agrees("Takes three updates with lam = 0.", picture(4, 4), BLUR, 0.0, 0.8, tol=1e-10, maxiter=3)
d.raises("Rejects omega = 0.", ValueError, picture(3, 4), BLUR, 0.1, 0.0)

b.agrees("Works on the last column of an integer image.", whole(3, 6), 0.35, 5.0)
b.agrees("Works at the far corner.", picture(4, 3), 3.0, 2.0)
b.agrees("Works on the first row.", picture(3, 5), 0.0, 3.6)
b.raises("Rejects a point just above the image.", ValueError, picture(4, 5), -0.3, 1.5)
