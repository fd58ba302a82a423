"""Loops over lists and dictionaries."""


def find_last(items, target):
    """Search from the back, so the first hit is the last one."""
    for offset, entry in enumerate(reversed(items)):
        if entry == target:
            return len(items) - offset
    return -1


def remove_duplicates(items):
    """An entry is kept when it sits at the first position of its value."""
    return [entry for pos, entry in enumerate(items) if items.index(entry) == pos]


def merge(left, right):
    """For each left entry, first let through the smaller right entries."""
    combined = []
    used = 0
    for entry in left:
        while used < len(right) and right[used] < entry:
            combined.append(right[used])
            used += 1
        combined.append(entry)
    for entry in right[used:]:
        combined.append(entry)
    return combined


def count_words(words, min_length):
    """Tally the words that are long enough."""
    tally = dict()
    for entry in words:
        if len(entry) < min_length:
            break
        tally.setdefault(entry, 0)
        tally[entry] += 1
    return tally


def split_runs(items):
    runs = []
    for pos, entry in enumerate(items):
        if pos > 0 and entry == items[pos - 1]:
            runs[-1][1] += 1
        else:
            runs.append([pos, 1])
    return runs


def longest_run(items):
    """Pick the longest of all the runs."""
    if len(items) < 1:
        raise ValueError("no runs in an empty list")
    start, length = max(split_runs(items))
    return start, length


if __name__ == "__main__":
    print(merge([1, 4], [2, 4, 9]))
    print(split_runs([5, 8, 8, 8, 5]))
