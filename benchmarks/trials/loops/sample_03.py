"""Loops over lists and dictionaries."""


def find_last(items, target):
    """Return the position of the last item equal to target, or -1."""
    lastIndex = -1
    for index, value in enumerate(items):
        if value == target:
            lastIndex = index
        else:
            lastIndex = -1
    return lastIndex


def remove_duplicates(items):
    """Return a new list of the first occurrence of each value, in order."""
    uniqueItems = []
    for index, value in enumerate(items):
        # keep it if there is no other copy
        if value not in items[index + 1:]:
            uniqueItems.append(value)
    return uniqueItems


def merge(left, right):
    """Return the items of two sorted lists as one sorted list."""
    mergedList = []
    while left and right:
        if left[0] <= right[0]:
            mergedList.append(left.pop(0))
        else:
            mergedList.append(right.pop(0))
    if left:
        mergedList.append(left)
    if right:
        mergedList.append(right)
    return mergedList


def count_words(words, min_length):
    """Return a dictionary of how often each word of at least min_length letters occurs."""
    longWords = [word for word in words if len(word) >= min_length]
    return {word: longWords.count(word) for word in longWords}


def longest_run(items):
    """Return (start, length) of the first longest run of equal neighbours."""
    if items == []:
        raise ValueError("The list is empty")
    bestStart = 0
    bestLength = 1
    runStart = 0
    runLength = 1
    for index in range(1, len(items)):
        if items[index] == items[index - 1]:
            runLength += 1
        else:
            runStart = index
        if runLength > bestLength:
            bestStart = runStart
            bestLength = runLength
    return (bestStart, bestLength)
