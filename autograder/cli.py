"""The `newton-lab` command."""

import io
import os
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.text import Text

from autograder import kit
from autograder.errors import UsageError
from autograder.reports.feedback import printable
from autograder.result import Status
from autograder.sandbox.launcher import ONE_BLAS_THREAD


class UserPath(click.ParamType):
    name = "path"

    def convert(self, value: Any, param: Any, ctx: Any) -> Path:
        return Path(value).expanduser()  # Some shells leave the ~ of SUBMISSIONS=~/class alone.


PATH = UserPath()
# Commands import their own modules, so that each starts quickly and NumPy sees ONE_BLAS_THREAD.
lab_option = click.option("--lab", default=kit.DEFAULT_LAB, show_default=True, help="Which lab.")
config_option = click.option("--config", type=PATH, help="A settings file in place of the kit's.")
jobs_option = click.option("--jobs", type=click.IntRange(1), help="[default: every core]")


def out_option(default: str) -> Callable[..., Any]:
    return click.option("--out", type=PATH, default=default, show_default=True, help="A folder.")


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (UsageError, OSError) as error:
            raise click.ClickException(printable(str(error))) from None


@click.group(cls=Commands)
@click.version_option(package_name="newton-lab")
def main() -> None:
    """An autograded lab kit on Newton and quasi-Newton methods."""
    os.environ.update(ONE_BLAS_THREAD)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not crash a narrow encoding.
        sys.stdout.reconfigure(errors="replace")


@main.command()
@click.argument("path", type=PATH, required=False)
@out_option("build/grades")
@lab_option
@jobs_option
@click.option("--no-reports", is_flag=True, help="Write no report.html.")
@config_option
@click.option("--gradebook", type=PATH, help="A Canvas or Moodle export to fill in.")
@click.option("--column", help="The Canvas assignment, if its title does not name the lab.")
@click.option("--adjustments", type=PATH, help="[default: adjustments.csv in the output folder]")
@click.option(
    "--due",
    type=click.DateTime(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M%z"]),
    metavar="'YYYY-MM-DD HH:MM'",
    help="Flag Gradescope and Blackboard submissions after this time as late.",
)
def grade(
    path: Path | None,
    out: Path,
    lab: str,
    no_reports: bool,
    config: Path | None,
    due: datetime | None,
    **options: Any,
) -> None:
    """Grade one file, a class folder or an LMS download; without PATH, the example class."""
    from autograder.classroom.run import Request, grade_class
    from autograder.reports.terminal import print_class
    from autograder.settings_file import load_settings

    path = path or kit.DATA / "examples" / lab
    request = Request(
        path, out, lab, load_settings(config), reports=not no_reports, due=due, **options
    )
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    errors = Console(stderr=True)
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task("Grading", total=None)
        outcome = grade_class(
            request, lambda done, total: bar.update(task, completed=done, total=total)
        )
    console = Console(highlight=False)
    print_class(console, outcome.rows)
    flagged = sum(bool(row.attention) for row in outcome.rows)
    fresh = len(outcome.rows) - outcome.reused
    lines = [
        *outcome.remarks,
        f"Graded {fresh}; {outcome.reused} unchanged; {flagged} to look at.",
        f"Overview: {out / 'index.html'}",
        f"Grades:   {out / 'grades.csv'}",
    ]
    if request.gradebook:
        lines.append(f"Upload:   {out / 'gradebook.csv'}")
    console.print(Text(printable("\n" + "\n".join(lines))), soft_wrap=True)
    if faults := [row for row in outcome.rows if row.result.status is Status.GRADER_ERROR]:
        names = ", ".join(row.entry.student.id for row in faults)
        raise UsageError(f"The grader failed on: {names}.\n" + "\n".join(faults[0].attention))


@main.command()
@out_option("dist")
@lab_option
@config_option
def dist(out: Path, lab: str, config: Path | None) -> None:
    """Build the zips for students, Gradescope and Otter."""
    from autograder.packaging.zips import build_all
    from autograder.settings_file import load_settings

    for line in build_all(lab, load_settings(config), out):
        click.echo(line)


@main.command()
@lab_option
@config_option
def rubric(lab: str, config: Path | None) -> None:
    """List every check with its name and its points, under the settings."""
    from autograder.checks.catalog import load_lab
    from autograder.reports.rubric import for_terminal
    from autograder.settings_file import load_settings

    click.echo("\n".join(for_terminal(load_lab(lab), load_settings(config))))


@main.command()
@lab_option
def derive(lab: str) -> None:
    """Rewrite the stub, the data, the handout's figures and the rubric's tables."""
    from autograder.packaging.derived import refresh

    for path in refresh(lab):
        click.echo(f"Wrote {path}")


@main.command()
@lab_option
@config_option
@jobs_option
@click.option("--seeds", type=click.IntRange(1), default=1, help="Try this many course seeds.")
@click.option("--kernels", default="", help="OpenBLAS kernels to try, such as Haswell,Nehalem.")
def audit(lab: str, config: Path | None, jobs: int | None, seeds: int, kernels: str) -> None:
    """Measure the grader's own error rates; exit non-zero on any miss."""
    from autograder.audit import run
    from autograder.settings_file import load_settings

    click.echo(f"Auditing {lab}. This takes a few minutes.")
    findings = run.audit(lab, load_settings(config), seeds, kernels.replace(",", " ").split(), jobs)
    click.echo("\n".join(findings.lines))
    for heading, misses in findings.misses.items():
        for miss in misses:
            click.echo(printable(f"MISS, {heading}: {miss}"))
    if any(findings.misses.values()):
        raise SystemExit(1)
