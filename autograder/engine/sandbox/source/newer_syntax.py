"""Rewrites the syntax of Python 3.12 to 3.14 for an older grader."""

import re

TYPE_ALIAS = re.compile(r"^([ \t]*)type[ \t]+(\w+)(?:\[.*?\])?[ \t]*=", re.MULTILINE)
TYPE_PARAMETERS = re.compile(r"^([ \t]*(?:def|class)[ \t]+\w+)\[.*?\](?=[(:])", re.MULTILINE)
BARE_EXCEPT_LIST = re.compile(r"^([ \t]*except[ \t]+)([\w.]+(?:, *[\w.]+)+):", re.MULTILINE)
COMMENT_OR_STRING = re.compile(r"""#.*|(?P<prefix>\b[A-Za-z]{1,2})?(?P<quote>\"\"\"|\'\'\'|"|')""")


class _Unfinished(Exception):
    """A string that does not end is a syntax error in any version."""


def for_older_python(text: str) -> str:
    text = TYPE_PARAMETERS.sub(r"\1", TYPE_ALIAS.sub(r"\1\2 =", text))
    text = BARE_EXCEPT_LIST.sub(r"\1(\2):", text)
    parts, at = [], 0
    while found := COMMENT_OR_STRING.search(text, at):
        try:
            translated, end = _token(text, found)
        except (_Unfinished, RecursionError):
            translated, end = found[0], found.end()
        parts += [text[at : found.start()], translated]
        at = end
    return "".join([*parts, text[at:]])


def _token(text: str, found: re.Match[str]) -> tuple[str, int]:
    """A comment or a string, and where it ends. An f-string becomes a call of `format`."""
    if not found["quote"]:
        return found[0], found.end()
    prefix, quote = (found["prefix"] or "").lower(), found["quote"]
    fields: list[str] = []
    template, end = _template(text, found.end(), quote, fields if "f" in prefix else None)
    if not any(re.search(rf"{quote}|[\\#\n]", field) for field in fields):
        return text[found.start() : end], end  # Every version reads this one.
    arguments = ", ".join(f"({field})" for field in fields)
    return f"{prefix.replace('f', '')}{quote}{template}{quote}.format({arguments})", end


def _template(text: str, at: int, closer: str, fields: list[str] | None) -> tuple[str, int]:
    """The text up to `closer`, with each field's expression moved to `fields`."""
    template = ""
    while not text.startswith(closer, at):
        if at >= len(text) or (text[at] == "\n" and len(closer) == 1):
            raise _Unfinished
        is_escape = text[at] == "\\" and not text.startswith("{", at + 1)
        if is_escape or text.startswith(("{{", "}}"), at):
            template, at = template + text[at : at + 2], at + 2
        elif text[at] == "{" and fields is not None:
            expression, at = _expression(text, at + 1)
            fields.append(expression.rstrip("= "))
            form, at = _template(text, at, "}", fields)
            template += "{" + form + "}"
        else:
            template, at = template + text[at], at + 1
    return template, at + len(closer)


def _expression(text: str, at: int) -> tuple[str, int]:
    expression, depth = "", 0
    while at < len(text):
        if depth == 0 and text[at] in "}:!" and not text.startswith("!=", at):
            return expression, at
        if found := COMMENT_OR_STRING.match(text, at):
            part, at = _token(text, found)
        else:
            part, at = text[at], at + 1
            depth += {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}.get(part, 0)
        expression += part
    raise _Unfinished
