"""Makes the starter file from the solution, by copying out only what students may see."""

import ast
import io
import re
import textwrap
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass

from autograder.checks import Lab
from autograder.checks.layout import Layout
from autograder.checks.rubric import kept_problems
from autograder.errors import UsageError
from autograder.intake.answers import INSTRUCTION, script_place
from autograder.intake.text import source_text
from autograder.sandbox.source.names import bound, names_in
from autograder.settings import Settings

#: On the first line of a statement, or on the line above, it gives students the whole statement.
GIVEN = re.compile(r"# *given\b", re.IGNORECASE)
Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


@dataclass(frozen=True)
class _Part:
    text: str
    #: The blank lines above it.
    gap: int
    is_a_function: bool = False


def solution_of(layout: Layout) -> str:
    return source_text(layout.solution.read_bytes()) if layout.solution.exists() else ""


def whole_solution(lab: Lab) -> str:
    return "\n\n".join(filter(None, map(solution_of, lab.layouts)))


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
    above = lines[_first_line(node) - 2].strip() if _first_line(node) > 1 else ""
    return bool(GIVEN.match(above) or GIVEN.search(lines[node.lineno - 1]))


def uses(lab: Lab, functions: tuple[str, ...]) -> set[str]:
    """The solution's names that these functions need, directly or through its helpers."""
    body = ast.parse(whole_solution(lab)).body
    return _needed(body, set(functions)) - set(functions)


def _parts(lab: Lab, layout: Layout, numbers: dict[str, int]) -> Iterator[_Part]:
    source = solution_of(layout)
    tree, lines = ast.parse(source), source.split("\n")
    graded = {n.name: n for n in tree.body if isinstance(n, ast.FunctionDef) and n.name in numbers}
    headings = [part for node in graded.values() for part in (node.args, node.returns) if part]
    wanted = {name for part in headings for name in names_in(part)}
    wanted = _needed([n for n in tree.body if not isinstance(n, Definition)], wanted)
    if not layout.gives_constants:
        _require_whole(lab, layout, tree, lines, wanted)
    for node in tree.body:
        first = _first_line(node)
        gap = int(first == 1 or not lines[first - 2].strip())
        if isinstance(node, ast.FunctionDef) and node.name in lab.functions:
            if graded.get(node.name) is node:
                yield _Part(_stub(source, node, numbers[node.name]), gap, is_a_function=True)
        elif is_given(node, lines):
            text = "\n".join(lines[first - 1 : node.end_lineno])
            yield _Part(text, gap, isinstance(node, Definition))
        elif any(isinstance(each, Definition | ast.Lambda) for each in ast.walk(node)):
            if needed := bound(node) & wanted:
                raise UsageError(
                    f"{layout.solution}, line {node.lineno}: a function's heading uses "
                    f"{needed.pop()}, so students need it. Write `# given` above it."
                )
        elif _is_docstring(node, tree) and layout is not lab.layouts[0]:
            continue
        elif (
            isinstance(node, ast.Import | ast.ImportFrom)
            or _is_docstring(node, tree)
            or bound(node) & wanted
            or layout.gives_constants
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
                    f"{where}: students do not get {file}. Copy what you need into this file, "
                    f'or give it to them with lab(helpers=["{file}"]) in public.py.'
                )
        elif node not in given and (needed := bound(node) & lacking):
            raise UsageError(
                f"{where}: something that students are given uses {min(needed)}, so they need "
                "it too. Write `# given` above it."
            )


def _stored(node: ast.stmt) -> set[str]:
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _stub(source: str, function: ast.FunctionDef, number: int) -> str:
    """Its heading and its docstring, without the comments or decorators round them."""
    text, depth = ast.get_source_segment(source, function) or "", 0
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(token.string, 0)
        if token.string == ":" and not depth:
            break
    *above, last = text.split("\n")[: token.end[0]]
    body = [f'raise NotImplementedError("Problem {number} Incomplete")']
    if ast.get_docstring(function):
        body.insert(0, ast.get_source_segment(source, function.body[0]) or "")
    return "\n".join([*above, last[: token.end[1]], *(f"    {line}" for line in body)])


def _needed(body: list[ast.stmt], names: set[str]) -> set[str]:
    while more := {name for n in body if bound(n) & names for name in _free(n)} - names:
        names = names | more
    return names


def _free(node: ast.stmt) -> set[str]:
    """Not its parameters: a solver may be passed a `search` and not call the lab's own."""
    return names_in(node) - {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}


def _first_line(node: ast.stmt) -> int:
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])


def _is_docstring(node: ast.stmt, tree: ast.Module) -> bool:
    return node is tree.body[0] and ast.get_docstring(tree) is not None
