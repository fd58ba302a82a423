from public import BUMP, ROD, crank, heat, split, wind

from autograder.author import Failure

WHOLE = [4, 9, -12, 3, 7]

heat.agrees("Takes a list of integers.", WHOLE, 0.6, 0.3, 0.05, 5)
heat.agrees("Accepts r = 1/2.", ROD, 2.0, 0.5, 0.0625, 3)
heat.agrees("Takes no steps.", ROD, 1.3, 0.5, 0.06, 0)

crank.agrees("Takes large steps on integers.", WHOLE, 2.2, 0.3, 0.4, 5)
crank.agrees("Handles one interior point.", [2.5, 7.3, -1.4], 0.8, 0.4, 0.15, 2)
crank.agrees("Takes no steps.", ROD, 1.3, 0.5, 0.25, 0)

wind.agrees("Wraps a list of integers around.", WHOLE, 2.3, 0.3, 0.1, 8)
wind.agrees("Accepts a Courant number of 1.", ROD, 2.0, 0.5, 0.25, 2)
wind.raises("Rejects an unstable leftward step.", ValueError, ROD, -1.5, 0.5, 0.4, 2)


@wind.check(1)
def keeps_the_profile(run):
    """Leaves u0 unchanged."""
    if run.call("upwind", ROD.copy(), 0.9, 0.5, 0.4, 2).changed:
        raise Failure("u0 was changed.", "Work on a copy.")


split.agrees("Takes a list of integers.", WHOLE, 0.8, 0.15, 0.3, 0.1, 6)
split.agrees("Judges stability by the half step.", BUMP, -1.1, 0.65, 0.2, 0.05, 3)
split.raises("Rejects unstable advection.", ValueError, ROD, 1.6, 0.1, 0.5, 0.4, 2)
