"""The files that are made from the solution, the data and the checks."""

import contextlib
import importlib
import runpy
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import outline
from autograder.engine.writing import write
from autograder.packaging.starter import stub_source

__all__ = ["example_class", "refresh", "solution_source", "stub_source"]


def solution_source(lab: str) -> str:
    return outline(lab).solution


@contextlib.contextmanager
def example_class(spec: str) -> Iterator[tuple[Path, Path | None]]:
    """And its worksheet. For a lab with no examples, the class is its solution and its starter."""
    lab, examples = outline(spec), kit.DATA / "examples"
    worksheet = examples / f"{lab.name}-worksheet.csv"
    if lab.is_built_in and (examples / lab.name).exists():
        yield examples / lab.name, worksheet if worksheet.exists() else None
        return
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "solution", f"{lab.name}.py"), lab.solution)
        write(Path(folder, "starter", f"{lab.name}.py"), stub_source(lab))
        yield Path(folder), None


def refresh(spec: str) -> Iterator[Path]:
    """Each of our labs has a `handout` package with `draw(solution)` and perhaps `write_data()`."""
    lab = outline(spec)
    layout = lab.layout
    is_other_code = layout.starter.exists() and b" Incomplete" not in layout.starter.read_bytes()
    if is_other_code and not lab.is_built_in:
        raise UsageError(f"{layout.starter} is not a starter file, so it was left as it is.")
    write(layout.starter, stub_source(lab))
    yield layout.starter
    if lab.is_built_in and (layout.folder / "handout").is_dir():
        handout = importlib.import_module(f"autograder.labs.{lab.name}.handout")
        if hasattr(handout, "write_data"):
            yield from handout.write_data()
        if hasattr(handout, "draw"):
            yield from _draw_figures(lab.name, handout.draw)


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
