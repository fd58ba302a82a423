"""Warns of code that runs on a student's newer Python, but that the grader's may not run."""

import ast
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence

from autograder.engine.sandbox.source.magics import without_magics
from autograder.engine.sandbox.source.newer_syntax import for_older_python

OLDEST = (3, 10)
#: What the standard library has gained since then, and the grader does not supply.
NEWER_NAMES = {
    *("tomllib", "annotationlib", "compression", "string.templatelib", "concurrent.interpreters"),
    *("contextlib.chdir", "copy.replace", "datetime.UTC", "enum.StrEnum", "enum.verify"),
    *("functools.Placeholder", "heapq.heappush_max", "heapq.heappop_max", "heapq.heapify_max"),
    *("operator.call", "operator.is_none", "operator.is_not_none", "os.process_cpu_count"),
    *("random.binomialvariate", "statistics.kde", "warnings.deprecated", "sys.exception"),
    *("typing.override", "typing.assert_never", "typing.assert_type", "typing.reveal_type"),
    *("typing.LiteralString", "typing.NotRequired", "typing.Required", "typing.ReadOnly"),
    *("typing.TypeIs", "typing.TypeVarTuple", "typing.Unpack", "typing.TypeAliasType"),
}
MAX_WARNINGS = 5


def portability_warnings(cells: Sequence[tuple[str, str]], files: Mapping[str, bytes]) -> list[str]:
    """The grader translates most newer syntax in the graded file, but none in a module."""
    texts = [(name, text, True) for name, text in cells]
    words = set(re.findall(r"\w+", " ".join(text for _, text in cells)))
    for name, content in files.items():
        if name.endswith(".py") and words.issuperset(name.removesuffix(".py").split("/")):
            texts.append((name, content.decode(errors="replace"), False))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = [
            (name, *each) for name, text, is_graded in texts for each in _too_new(text, is_graded)
        ]
    return [
        f"{name}, line {line} works here, but Python {OLDEST[0]}.{OLDEST[1]} lacks {what}. "
        "The grader's Python may be that old, so write it another way."
        for name, line, what in list(dict.fromkeys(found))[:MAX_WARNINGS]
    ]


def _too_new(text: str, is_translated: bool) -> Iterator[tuple[int, str]]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        if (plain := without_magics(text)) != text:
            yield from _too_new(plain, is_translated)
        return
    older = for_older_python(text)
    if not is_translated:
        pairs = enumerate(zip(text.split("\n"), older.split("\n"), strict=False), 1)
        yield from [(line, "its syntax") for line, (new, old) in pairs if new != old][:1]
    try:
        ast.parse(older, feature_version=OLDEST)
    except SyntaxError as error:
        yield _line_of(error, tree), "its syntax"
    for node in ast.walk(tree):
        yield from ((getattr(node, "lineno", 1), what) for what in _newer_features(node, text))


def _line_of(error: SyntaxError, tree: ast.Module) -> int:
    """Python reports `except*` at the end of its statement."""
    stars = [node for node in ast.walk(tree) if type(node).__name__ == "TryStar"]
    return vars(stars[0])["handlers"][0].lineno if stars else error.lineno or 1


def _newer_features(node: ast.AST, text: str) -> set[str]:
    match node:
        case ast.Import(aliases):
            return {alias.name for alias in aliases} & NEWER_NAMES
        case ast.ImportFrom(str(module), aliases):
            return {module, *(f"{module}.{alias.name}" for alias in aliases)} & NEWER_NAMES
        case ast.Attribute(ast.Name(module), name):
            return {f"{module}.{name}"} & NEWER_NAMES
        case ast.Subscript(slice=ast.Tuple(items) as index):
            has_star = any(isinstance(item, ast.Starred) for item in items)
            if has_star and not (ast.get_source_segment(text, index) or "").startswith("("):
                return {"a * inside an index"}
    return set()
