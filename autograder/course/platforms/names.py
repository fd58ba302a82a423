"""Compares names and ids as different systems write them."""

import re
import unicodedata


def words_of(name: str) -> list[str]:
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", unaccented).casefold())


def name_keys(name: str) -> set[str]:
    """Its words in any order, or run together from any of them on, as Canvas writes a name."""
    words = words_of(name)[:12]
    run_together = {"".join(words[first:] + words[:first]) for first in range(len(words))}
    return {" ".join(sorted(words)), *run_together} - {""}


def names_agree(name: str, other: str) -> bool:
    """The same name, or one that only lacks a middle name."""
    shorter, longer = sorted((set(words_of(name)), set(words_of(other))), key=len)
    return bool(name_keys(name) & name_keys(other)) or (len(shorter) > 1 and shorter < longer)


def id_key(text: str) -> str:
    """A spreadsheet drops leading zeros, and may group the digits or add a decimal part."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'").casefold()
    if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[., ]\d{3})+)(?:[.,]00?)?", text):
        return re.sub(r"\D", "", grouped[1])
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return whole[1] if whole else text
