"""What to say of each known wrong method: its name, and a hint."""

MISTAKES = {
    "uphill": (
        "the step has the wrong sign",
        "Yours points exactly the opposite way. Follow its sign through each line.",
    ),
    "gradient": (
        "gradient descent",
        "Your steps follow the gradient. Is the matrix used, and does it ever change?",
    ),
    "unit steps": ("the step length is not used", "Move by alpha times the direction."),
    "uphill kept": ("an uphill direction is kept", "Test each new direction against the gradient."),
    "multiplied": (
        "multiplying by the matrix in place of solving",
        "The step is the solution of a linear system, not a product.",
    ),
    "diagonal": (
        "only the matrix's diagonal is used",
        "The entries off the diagonal matter too: solve the whole system.",
    ),
    "stale matrix": (
        "the matrix is evaluated only at x0",
        "Evaluate it afresh at each iterate, inside the loop.",
    ),
    "stale vector": (
        "the right-hand side is evaluated only at x0",
        "Evaluate it afresh at each iterate, inside the loop.",
    ),
    "dfp": ("the DFP update, not BFGS", "The two look alike. Compare with the handout's formulas."),
    "broyden": (
        "Broyden's update, not BFGS",
        "BFGS changes H by rank two, and keeps it symmetric.",
    ),
    "sr1": ("the SR1 update, not BFGS", "BFGS changes H by rank two."),
    "direct": (
        "the update for the Hessian, used on its inverse",
        "H stands for the inverse Hessian, which has an update of its own.",
    ),
    "inner": (
        "an inner product in place of an outer product",
        "The update needs a matrix there, not a number. If s is 1-D, even s @ s.T is a number.",
    ),
    "elementwise": (
        "an elementwise product in place of an outer or matrix product",
        "* multiplies entry by entry. Check that each term of the update is an n by n matrix.",
    ),
    "square": ("a wrong power of s'y", "One denominator is squared, and the other is not."),
    "sign": (
        "a wrong sign in the update of H",
        "Some term is added that should be taken away, or the reverse.",
    ),
    "transpose": (
        "a missing transpose in the update of H",
        "The last two products are each other's transposes, which keeps H symmetric.",
    ),
    "term": ("a missing term in the update of H", "Count your terms against the handout's."),
    "backwards": ("s'y has the wrong sign", "Both s and y are the new value minus the old one."),
    "forgetful": ("H is reset at every step", "Each update builds on the H of the step before."),
    "stale y": (
        "the old gradient is never replaced",
        "y compares the gradients at the last two iterates.",
    ),
}
