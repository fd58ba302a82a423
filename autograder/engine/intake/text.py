"""Decodes text as editors and spreadsheets really save it."""

import codecs
import re

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
DECLARED = re.compile(rb"\A(?:.*\n)?[ \t]*#.*?coding[:=][ \t]*([-\w.]+)")


def decode(content: bytes) -> tuple[str, str, bytes]:
    """Return the text, its encoding and its byte-order mark, from which it can be saved again."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content[len(mark) :].decode(encoding, errors="replace"), encoding, mark
    candidates = ["utf-8", "cp1252"]
    if declared := DECLARED.match(content):
        candidates.insert(1, declared[1].decode())
    head = content[:400]
    if head.count(0) > len(head) // 4:  # Mostly ASCII in UTF-16: every other byte is zero.
        candidates.insert(
            0, "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        )
    for encoding in candidates:
        try:
            return content.decode(encoding), encoding, b""
        except (UnicodeError, LookupError):
            continue
    return content.decode("latin-1"), "latin-1", b""


def source_text(content: bytes) -> str:
    """Python source, less the invisible characters that pasting and old editors leave."""
    text = re.sub(r"\r+\n|\r", "\n", decode(content)[0]).rstrip("\x00\x1a")
    return re.sub("[\u200b\ufeff]", "", text).replace("\u00a0", " ")
