"""Shows the LaTeX in a written answer as MathML, which browsers draw with nothing loaded."""

import html
import re
from xml.etree.ElementTree import Element

from markupsafe import Markup, escape

FORMULA = re.compile(
    r"\$\$(?P<block>.{1,2000}?)\$\$|\\\[(?P<block2>.{1,2000}?)\\\]"
    r"|(?P<block3>\\begin\{(?P<name>[a-zA-Z]+\*?)\}.{1,2000}?\\end\{(?P=name)\})"
    r"|\$(?P<inline>[^\s$](?:[^$]{0,500}?[^\s$])??)\$(?!\d)|\\\((?P<inline2>.{1,500}?)\\\)",
    re.DOTALL,
)
#: The library sets several lines only under the name align.
LINES = re.compile(r"(\\begin|\\end)\{(aligned|gather(ed)?|eqnarray|multline|equation)\*?\}")
#: LaTeX can ask for links and styles, and a student's text must stay text.
TAGS = re.compile(
    r"math|m(row|[ino]|text|space|su[bp]|subsup|frac|sqrt|root|over|under|underover|table|t[rd]|style)"
)
ATTRIBUTES = ("display", "mathvariant", "stretchy", "accent", "linethickness", "form", "fence")


def with_mathematics(text: str) -> Markup:
    parts, at = [], 0
    for found in FORMULA.finditer(text):
        parts += [escape(text[at : found.start()]), _formula(found)]
        at = found.end()
    return Markup("").join([*parts, text[at:]])


def _formula(found: re.Match[str]) -> Markup:
    from latex2mathml.converter import convert_to_element

    kind = found.lastgroup or ""
    if re.search(r"\\(def|(re)?newcommand|newenvironment)", found[kind]):  # Macros can be endless.
        return escape(found[0])
    try:
        latex = LINES.sub(r"\1{align*}", found[kind])
        return _written(convert_to_element(latex, display=kind.rstrip("23")))
    except Exception:  # It has no one error for LaTeX that it cannot read.
        return escape(found[0])


def _written(element: Element) -> Markup:
    tag = element.tag if TAGS.fullmatch(element.tag) else "mrow"
    kept = (Markup(' {}="{}"').format(k, v) for k, v in element.items() if k in ATTRIBUTES)
    inside = Markup("").join([html.unescape(element.text or ""), *map(_written, element)])
    return Markup("<{0}{1}>{2}</{0}>").format(tag, Markup("").join(kept), inside)
