"""Measures how alike submissions are, by winnowed fingerprints of their code."""

import heapq
import keyword
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from copydetect.utils import hashed_kgrams, winnow
from scipy import sparse

#: A fingerprint covers this many tokens, and one is kept from every few in a row.
RUN, WINDOW = 14, 4
#: Work with fewer uncommon fingerprints than this cannot be wholly like any other.
ENOUGH = 60
#: A source with fewer fingerprints than this is too short to be called copied.
LEAST_TO_COPY = 12
#: In a smaller class, nothing can be called common.
SMALL_CLASS = 6
MAX_CHARACTERS, MAX_PAIRS = 100_000, 1000
TOKEN = re.compile(
    r"""(?P<dropped>\#.*|^[ \t]*[rR]?(?:"{3}[\s\S]*?"{3}|'{3}[\s\S]*?'{3})|^(?:import|from)\ .*)
    |(?P<string>[A-Za-z]{0,2}(?:"[^"\n]*"|'[^'\n]*'))
    |(?P<kept>\.[^\W\d]\w*|\d[\w.]*)
    |(?P<name>\w+)
    |\S""",
    re.VERBOSE | re.MULTILINE,
)
#: The positions of two submissions, and how alike they are, from 0 to 1.
Pair = tuple[int, int, float]


class Likeness:
    """A fingerprint counts for less the more of the class has it, and the stub's for nothing."""

    def __init__(self, codes: Iterable[str], stub: str) -> None:
        self._of_stub = _runs(stub)[0]
        prints = [np.setdiff1d(_fingerprints(code), self._of_stub) for code in codes]
        self._known, columns, holders = np.unique(
            np.concatenate(prints), return_inverse=True, return_counts=True
        )
        starts = np.cumsum([0, *map(len, prints)])
        self._has = sparse.csr_array(
            (np.ones(len(columns)), columns, starts), (len(prints), len(self._known))
        )
        size = sum(len(each) > 0 for each in prints)
        self._weights = np.ones(len(holders))
        if size >= SMALL_CLASS:
            self._weights = np.minimum(np.log(size / holders) / np.log(size / 2), 1) ** 2

    def most_alike(self, owners: Sequence[frozenset[str]]) -> list[Pair]:
        """The share of the shorter one's fingerprints that the other has too."""
        weighted = self._has.multiply(self._weights).tocsr()
        sizes = np.maximum(self._has @ self._weights, ENOUGH)
        by_print = self._has.T.tocsr()

        def pairs() -> Iterable[Pair]:
            for a in range(len(owners)):
                alike = (weighted[[a]] @ by_print).toarray()[0] / np.minimum(sizes, sizes[a])
                for b in (np.flatnonzero(alike[a + 1 :] >= 0.005) + a + 1).tolist():
                    if owners[a].isdisjoint(owners[b]):
                        yield a, b, round(float(alike[b]), 3)

        return heapq.nlargest(MAX_PAIRS, pairs(), key=lambda pair: pair[2])

    def near_copies(self, sources: Mapping[str, str], near: float) -> list[tuple[int, str, float]]:
        """Each submission that is near one of these, with the nearest. Nothing is discounted."""
        sizes = np.diff(self._has.indptr)
        best, nearest = np.zeros(len(sizes)), np.zeros(len(sizes), dtype=int)
        for position, code in enumerate(sources.values()):
            prints = np.setdiff1d(_fingerprints(code), self._of_stub)
            if len(prints) >= LEAST_TO_COPY:
                shorter = np.clip(sizes, min(ENOUGH, len(prints)), len(prints))
                shares = self._has @ np.isin(self._known, prints).astype(float) / shorter
                nearest[shares > best], best = position, np.maximum(best, shares)
        names = list(sources)
        found = [
            (int(at), names[nearest[at]], float(best[at])) for at in np.flatnonzero(best >= near)
        ]
        return sorted(found, key=lambda each: -each[2])

    def shared_lines(self, code: str, other: str, is_discounted: bool = True) -> set[int]:
        """The lines of `code` that hold what `other` has too; if discounted, and few others do."""
        hashes, lines = _runs(code)
        uncommon = np.intersect1d(
            self._known[self._weights > (0.25 if is_discounted else -1)], _runs(other)[0]
        )
        starts = np.flatnonzero(np.isin(hashes, uncommon))
        return {line for start in starts for line in lines[start : start + RUN]}


def _fingerprints(code: str) -> np.ndarray:
    hashes = _runs(code)[0]
    return winnow(hashes, WINDOW)[0] if len(hashes) > WINDOW else hashes


def _runs(code: str) -> tuple[np.ndarray, list[int]]:
    """The hash of each run of tokens, and each token's line. Names and comments do not count."""
    code, tokens, lines = code[:MAX_CHARACTERS], [], []
    line, counted = 1, 0
    for found in TOKEN.finditer(code):
        if found.lastgroup != "dropped":
            is_free = found.lastgroup in ("string", "name") and not keyword.iskeyword(found[0])
            text = found.lastgroup if is_free else found[0]
            # Numbers, unlike strings, hash alike in every run of Python.
            tokens.append(zlib.crc32(ascii(text).encode()))
            line, counted = line + code.count("\n", counted, found.start()), found.start()
            lines.append(line)
    return hashed_kgrams(tuple(tokens), RUN).astype(np.int64), lines
