# loops lab

def find_last(items, target):
    pos = -1
    k = 0
    while k < len(items):
        if items[k] == target:
            pos = k
        k = k + 1
    return pos

def remove_duplicates(items):
    new = items
    k = 0
    while k < len(new):
        if new[k] in new[:k]:
            del new[k]
        k = k + 1
    return new

def merge(left, right):
    out = []
    a = 0
    b = 0
    while a < len(left) and b < len(right):
        if left[a] < right[b]:
            out.append(left[a])
            a = a + 1
        elif left[a] > right[b]:
            out.append(right[b])
            b = b + 1
        else:
            out.append(left[a])
            a = a + 1
            b = b + 1
    return out + left[a:] + right[b:]

def count_words(words, min_length):
    d = {}
    for w in words:
        if len(w) >= min_length:
            if w in d:
                d[w] = d[w] + 1
            else:
                d[w] = 0
    return d

def longest_run(items):
    if len(items) == 0:
        raise ValueError
    ans = (0, 0)
    s = 0
    while s < len(items):
        e = s
        while e < len(items) and items[e] == items[s]:
            e = e + 1
        if e - s > ans[1]:
            ans = (s, e - s)
        s = e
    return ans

print(find_last([7, 2, 7, 5], 7))
