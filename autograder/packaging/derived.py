"""The files that are made from the solution, the data and the checks."""

import ast
import importlib
import runpy
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace

from autograder import kit
from autograder.checks import Lab
from autograder.checks.catalog import LABS, outline


def solution_source(lab: str) -> str:
    return (kit.SOLUTIONS / f"{lab}.py").read_text(encoding="utf-8")


def stub_source(lab: Lab) -> str:
    """The solution with each graded function's body cut out, and its helpers gone."""
    source = solution_source(lab.name)
    lines = source.splitlines(keepends=True)
    problems = {name: problem.number for problem in lab.problems for name in problem.functions}
    for node in reversed(ast.parse(source).body):
        if isinstance(node, ast.FunctionDef) and node.name in problems:
            docstring_end = (
                node.body[0].end_lineno if ast.get_docstring(node) else node.body[0].lineno - 1
            )
            unfinished = (
                f'    raise NotImplementedError("Problem {problems[node.name]} Incomplete")\n'
            )
            lines[docstring_end : node.end_lineno] = [unfinished]
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            del lines[min(n.lineno for n in [node, *node.decorator_list]) - 3 : node.end_lineno]
    return "".join(lines)


def refresh(name: str) -> Iterator[Path]:
    """A lab's `handout` package may offer `write_data()` and `draw(solution)`."""
    stub = kit.ASSIGNMENT / f"{name}.py"
    stub.write_text(stub_source(outline(name)), encoding="utf-8")
    yield stub
    if (LABS / name / "handout").is_dir():
        handout = importlib.import_module(f"autograder.labs.{name}.handout")
        if hasattr(handout, "write_data"):
            yield from handout.write_data()
        if hasattr(handout, "draw"):
            yield from _draw_figures(name, handout.draw)


def _draw_figures(name: str, draw: Callable[[SimpleNamespace], Iterator[str]]) -> Iterator[Path]:
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    solution = SimpleNamespace(**runpy.run_path(str(kit.SOLUTIONS / f"{name}.py")))
    (kit.ASSIGNMENT / "figures").mkdir(exist_ok=True)
    with plt.rc_context({"figure.figsize": (8, 3.1), "figure.constrained_layout.use": True}):
        for title in draw(solution):
            path = kit.ASSIGNMENT / "figures" / f"{name}-{title}.png"
            plt.savefig(path, dpi=130, metadata={"Software": None})
            plt.close("all")
            yield path
