# Lab: loops

def find_last(items, target):
  where = 0
  for p in range(len(items)):
    if (items[p] == target):
      where = p
  return where


def remove_duplicates(items):
  kept = []
  for num in items:
    if (kept.count(num) == 0):
      kept = kept.append(num)
  return kept


def merge(left, right):
  total = len(left) + len(right)
  res = [None] * total
  L, R = 0, 0
  for p in range(total):
    if (R == len(right) or (L < len(left) and left[L] <= right[R])):
      res[p] = left[L]
      L += 1
    else:
      res[p] = right[R]
      R += 1
  return res


def count_words(words, min_length):
  freq = {}
  for wd in words:
    try:
      freq[wd] += 1
    except KeyError:
      freq[wd] = 1
  # now throw out the short ones
  for wd in list(freq):
    if (len(wd) < min_length):
      del freq[wd]
  return freq


def longest_run(items):
  if (not items):
    raise ValueError('nothing in list')
  # streak[p] = length of the run ending at p
  streak = [1] * len(items)
  for p in range(len(items)):
    if (items[p] == items[p - 1]):
      streak[p] = streak[p - 1] + 1
  top = max(streak)
  end = streak.index(top)
  return (end - top, top)
