from public import count, find, merging, runs, unique

from autograder.author import Failure

find.agrees("Finds the first item.", [4, 1, 2], 4)
find.agrees("Searches an empty list.", [], 3)
find.agrees("Finds the last of many.", [0, 0, 1, 0, 0, 2], 0)

unique.agrees("Takes an empty list.", [])
unique.agrees("Keeps a list without repeats.", [5, -2, 8, 1])
unique.agrees("Removes distant repeats.", [10, 0, -1, 7, 0, 10, 3, -1, 10])

merging.agrees("Takes an empty left list.", [], [1, 2, 3])
merging.agrees("Takes an empty right list.", [-4, 7], [])
merging.agrees("Keeps every repeat.", [-3, 2, 2, 5], [-6, 2, 5, 5])


@merging.check(1)
def keeps_both_lists(run):
    """Changes neither list."""
    seen = run.call("merge", [1, 3, 5], [2, 4])
    if seen.value is None:
        raise Failure("Nothing was returned.", "Return the merged list.")
    if seen.changed:
        raise Failure(
            "One of the lists was changed.",
            "Keep a position in each list instead of removing items.",
        )


count.agrees("Takes an empty list.", [], 1)
count.agrees("Leaves out every word.", ["a", "to", "a"], 5)
count.agrees(
    "Counts words of exactly the minimum length.",
    ["red", "fish", "blue", "fish", "one", "fish", "yellow", "blue"],
    4,
)

runs.agrees("Takes the first of a tie.", [3, 7, 7, 2, 2, 9])
runs.agrees("Takes a single item.", [4])
runs.agrees("Does not join separate runs.", [1, 1, 0, 1, 1, 5, 5, 5, 1])
runs.agrees("Finds a run at the start.", [2, 2, 2, 3, 3])
