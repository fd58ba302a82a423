"""Loops over lists and dictionaries."""


def find_last(items, target):
    """Return the position of the last item equal to target, or -1."""
    matches = []
    for n in range(0, len(items)):
        if items[n] == target:
            matches.append(n)
    if len(matches) == 0:
        return -1
    else:
        return matches[len(matches) - 1]


def remove_duplicates(items):
    """Return a new list of the first occurrence of each value, in order."""
    answer = []
    found = False
    for n in range(0, len(items) - 1):
        for earlier in answer:
            if earlier == items[n]:
                found = True
        if found == False:
            answer.append(items[n])
    return answer


def merge(left, right):
    """Return the items of two sorted lists as one sorted list."""
    answer = []
    shorter = min(len(left), len(right))
    # take the smaller one then the bigger one
    for n in range(0, shorter):
        answer.append(min(left[n], right[n]))
        answer.append(max(left[n], right[n]))
    answer = answer + left[shorter:] + right[shorter:]
    return answer


def count_words(words, min_length):
    """Return a dictionary of how often each word of at least min_length letters occurs."""
    answer = {}
    total = 0
    for word in words:
        if len(word) >= min_length:
            for other in words:
                if other == word:
                    total = total + 1
            answer[word] = total
    print(answer)


def longest_run(items):
    """Return (start, length) of the first longest run of equal neighbours."""
    position = 0
    longest = 0
    for n in range(0, len(items)):
        size = 0
        for m in range(n, len(items)):
            if items[m] == items[n]:
                size = size + 1
        if size > longest:
            longest = size
            position = n
    return (position, longest)
