from autograder.author import Failure, problem, show

find = problem("Searching", "find_last")
find.agrees("Finds the last of two.", [7, 2, 7, 5], 7)
find.agrees("Finds a word.", ["ant", "bee", "cat", "dog", "bee"], "bee")
find.agrees("Reports a missing item.", [1, 2, 3], 9)

unique = problem("Removing duplicates", "remove_duplicates")
unique.agrees("Keeps first occurrences.", [3, 1, 3, 2, 1])
unique.agrees("Removes repeated neighbours.", [9, 9, 9, 4, 4, 6, 0])


@unique.check(1)
def keeps_the_list(run):
    """Returns a new list and leaves the old one alone."""
    seen = run.call("remove_duplicates", [2, 2, 5, 2])
    if not isinstance(seen.value, list):
        raise Failure(
            f"It returned {show(seen.value)}, not a list.", "Return the list that you built."
        )
    if seen.changed:
        raise Failure(
            "The original list was changed.", "Start from an empty list and append to it."
        )


merging = problem("Merging", "merge")
merging.agrees("Merges two short lists.", [1, 4], [2, 4, 9])
merging.agrees("Merges when the left list ends last.", [0, 5, 8, 12], [3, 6])

count = problem("Counting words", "count_words")
count.agrees("Leaves out a short word.", ["tea", "or", "tea"], 3)
count.agrees(
    "Counts a sentence.", ["the", "cat", "and", "the", "other", "cat", "sat", "on", "the", "mat"], 2
)

runs = problem("The longest run", "longest_run")
runs.agrees("Finds a run in the middle.", [5, 8, 8, 8, 5])
runs.agrees("Finds a run at the end.", [1, 1, 2, 6, 6, 6, 6])
runs.raises("Rejects an empty list.", ValueError, [])
