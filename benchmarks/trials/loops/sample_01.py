"""Loops over lists and dictionaries."""


def find_last(items, target):
    """Return the position of the last item equal to target, or -1."""
    for i in range(len(items) - 1, 0, -1):
        if items[i] == target:
            return i
    return -1


def remove_duplicates(items):
    """Return a new list of the first occurrence of each value, in order."""
    seen = set()
    result = []
    for item in items:
        if item not in seen:
            seen.add(item)
            result.append(item)
    return result


def merge(left, right):
    """Return the items of two sorted lists as one sorted list."""
    result = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            result.append(left[i])
            i += 1
        else:
            result.append(right[j])
            j += 1
    result.extend(right[j:])
    return result


def count_words(words, min_length):
    """Return a dictionary of how often each word of at least min_length letters occurs."""
    counts = {}
    for word in words:
        if len(word) > min_length:
            counts[word] = counts.get(word, 0) + 1
    return counts


def longest_run(items):
    """Return (start, length) of the first longest run of equal neighbours."""
    if not items:
        raise ValueError("empty list")
    best_start, best_len = 0, 1
    start = 0
    for i in range(1, len(items)):
        if items[i] != items[start]:
            if i - start >= best_len:
                best_start, best_len = start, i - start
            start = i
    return best_start, best_len
