"""Loops over lists and dictionaries."""


def find_last(items, target):
    """Return the position of the last item equal to target, or -1."""
    position = -1
    for i in range(len(items)):
        if items[i] == target:
            position = i
    return position


def remove_duplicates(items):
    """Return a new list of the first occurrence of each value, in order."""
    result = []
    for item in items:
        if item not in result:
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
    return result + left[i:] + right[j:]


def count_words(words, min_length):
    """Return a dictionary of how often each word of at least min_length letters occurs."""
    counts = {}
    for word in words:
        if len(word) >= min_length:
            counts[word] = counts.get(word, 0) + 1
    return counts


def longest_run(items):
    """Return (start, length) of the first longest run of equal neighbours."""
    if len(items) == 0:
        raise ValueError("the list is empty")
    best_start, best_length = 0, 1
    start = 0
    for i in range(1, len(items)):
        if items[i] != items[i - 1]:
            start = i
        if i - start + 1 > best_length:
            best_start, best_length = start, i - start + 1
    return best_start, best_length
