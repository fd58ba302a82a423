"""Makes the starter file from the solution, by copying out only what students may see."""

import ast
import io
import re
import textwrap
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass

from autograder.engine.errors import UsageError
from autograder.engine.intake.answers import INSTRUCTION, script_place
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.layout import Layout
from autograder.engine.lab.rubric import kept_problems
from autograder.engine.sandbox.source.names import bound, first_line, names_in
from autograder.engine.settings import Settings

#: On the first line of a statement, or on the line above, it gives students the whole statement.
GIVEN = re.compile(r"# *given\b", re.IGNORECASE)
IF_NO_SECRET = (
    "If it is part of the answer, do without it there. Only if students may read all of it, write "
    "`# given` above it."
)
#: Decorators that say how a method is called, and give nothing away.
FORMS = re.compile(r"property|\w+\.setter|staticmethod|classmethod|(dataclasses\.)?dataclass.*")
Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


@dataclass(frozen=True)
class _Part:
    text: str
    #: The blank lines above it.
    gap: int
    is_a_function: bool = False


def stub_source(lab: Lab, settings: Settings | None = None) -> str:
    problems = kept_problems(lab, settings or Settings())
    numbers = {name: problem.number for problem in problems for name in problem.functions}
    parts = [part for layout in lab.layouts for part in _parts(lab, layout, numbers)]
    unique = {part.text: part for part in reversed(parts)}
    parts = [part for part in parts if unique[part.text] is part]
    if len(lab.layouts) > 1:  # The imports of both go to the top.
        parts.sort(key=lambda part: part.is_a_function)
    text = ""
    for before, part in zip([None, *parts], parts, strict=False):
        gap = 2 if part.is_a_function or (before and before.is_a_function) else part.gap
        text += "\n" * (gap if before else 0) + part.text + "\n"
    return text


def starter_script(lab: Lab, settings: Settings) -> str:
    """With a place for each written answer."""
    text = stub_source(lab, settings)
    written = settings.of(lab.name).written
    for number, item in enumerate(written, 1):
        lines = textwrap.wrap(f"Question {number}. {item.title}", 96)
        lines.append(INSTRUCTION)
        text += "\n\n" + "".join(f"# {line}\n" for line in lines) + script_place(item.name) + "\n"
    return text


def is_given(node: ast.stmt, lines: list[str]) -> bool:
    above = lines[first_line(node) - 2].strip() if first_line(node) > 1 else ""
    return bool(GIVEN.match(above) or GIVEN.search(lines[node.lineno - 1]))


def uses(lab: Lab, functions: tuple[str, ...]) -> set[str]:
    """The solution's names that these functions need, directly or through its helpers."""
    body = ast.parse(lab.solution).body
    return _needed(body, set(functions)) - set(functions)


def _parts(lab: Lab, layout: Layout, numbers: dict[str, int]) -> Iterator[_Part]:
    source = layout.solution_text
    tree, lines = ast.parse(source), source.split("\n")
    graded = {name: node for node in tree.body for name in bound(node) if name in numbers}
    stubs = {name: _stub(source, node, name, numbers[name]) for name, node in graded.items()}
    wanted = {name for stub in stubs.values() for name in _free(ast.parse(stub))} - {*lab.functions}
    wanted = _needed([n for n in tree.body if not isinstance(n, Definition)], wanted)
    if not layout.is_built_in:
        _require_whole(lab, layout, tree, lines, wanted)
    for node in tree.body:
        first = first_line(node)
        gap = int(first == 1 or not lines[first - 2].strip())
        if names := [name for name in lab.functions if name in bound(node)]:
            own = (stubs[name] for name in names if graded.get(name) is node)
            yield from (_Part(stub, gap, is_a_function=True) for stub in own)
        elif is_given(node, lines):
            text = "\n".join(lines[first - 1 : node.end_lineno])
            yield _Part(text, gap, isinstance(node, Definition))
        elif any(isinstance(each, Definition | ast.Lambda) for each in ast.walk(node)):
            if needed := bound(node) & wanted:
                raise UsageError(
                    f"{layout.solution}, line {node.lineno}: a function's heading uses "
                    f"{needed.pop()}, so students need it. {IF_NO_SECRET}"
                )
        elif _is_docstring(node, tree) and layout is not lab.layouts[0]:
            continue
        elif (
            isinstance(node, ast.Import | ast.ImportFrom)
            or _is_docstring(node, tree)
            or bound(node) & wanted
            or layout.is_built_in  # Its constants all belong in the starter file.
        ):
            text = ast.get_source_segment(source, node) or ""
            if _is_docstring(node, tree):
                text = re.sub(rf"\b{layout.name}\.(?=pdf|py)", f"{lab.name}.", text)
            yield _Part(text, gap)


def _require_whole(
    lab: Lab, layout: Layout, tree: ast.Module, lines: list[str], wanted: set[str]
) -> None:
    """What the starter file holds must run without what it leaves out."""
    given = [node for node in tree.body if is_given(node, lines)]
    used = {name for node in given for name in _free(node) - _stored(node)}
    lacking = used - wanted - {*lab.functions}
    private = {path.name for path in layout.folder.glob("*.py")} - {*lab.helpers}
    for node in tree.body:
        where = f"{layout.solution}, line {node.lineno}"
        if isinstance(node, ast.Import | ast.ImportFrom):
            files = {f"{getattr(node, 'module', alias.name)}.py" for alias in node.names}
            if file := min(files & private, default=""):
                raise UsageError(
                    f"{where}: students do not get {file}. Copy what you need into this file. Or, "
                    f'if all of {file} may be public, add lab(helpers=["{file}"]) to public.py.'
                )
        elif node not in given and (needed := bound(node) & lacking):
            raise UsageError(
                f"{where}: something that students are given uses {min(needed)}, so they need "
                f"it too. {IF_NO_SECRET}"
            )


def _stored(node: ast.stmt) -> set[str]:
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _stub(source: str, node: ast.stmt, name: str, number: int) -> str:
    """Headings and docstrings, without the comments round them. A class keeps its methods'."""
    if not isinstance(node, Definition):
        return f"{name} = ...  # Problem {number} Incomplete"
    indent, lines = " " * node.col_offset, source.split("\n")
    forms = (text for text in map(ast.unparse, node.decorator_list) if FORMS.fullmatch(text))
    heading = [*(f"{indent}@{text}" for text in forms), indent + _heading(source, node)]
    inner = " " * node.body[0].col_offset if isinstance(node, ast.ClassDef) else indent + "    "
    body = [inner + (ast.get_source_segment(source, node.body[0]) or "")]
    body = body if ast.get_docstring(node) else []
    if not isinstance(node, ast.ClassDef):
        unwritten = f'{inner}raise NotImplementedError("Problem {number} Incomplete")'
        return "\n".join([*heading, *body, unwritten])
    for part in node.body:
        if is_given(part, lines):
            body.append("\n".join(lines[first_line(part) - 1 : part.end_lineno]))
        elif isinstance(part, ast.FunctionDef) and not re.match("_[^_]", part.name):
            body.append(_stub(source, part, part.name, number))
        elif isinstance(part, ast.AnnAssign) and not part.value:
            body.append(inner + ast.unparse(part))
    return "\n".join([*heading, "\n\n".join(body or [f"{inner}pass"])])


def _heading(source: str, node: ast.stmt) -> str:
    text, depth = ast.get_source_segment(source, node) or "", 0
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(token.string, 0)
        if token.string == ":" and not depth:
            break
    *above, last = text.split("\n")[: token.end[0]]
    return "\n".join([*above, last[: token.end[1]]])


def _needed(body: list[ast.stmt], names: set[str]) -> set[str]:
    while more := {name for n in body if bound(n) & names for name in _free(n)} - names:
        names = names | more
    return names


def _free(node: ast.AST) -> set[str]:
    """Not its parameters: a solver may be passed a `search` and not call the lab's own."""
    return names_in(node) - {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}


def _is_docstring(node: ast.stmt, tree: ast.Module) -> bool:
    return node is tree.body[0] and ast.get_docstring(tree) is not None
