"""The `newton-lab` command."""

import getpass
import io
import os
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import printable
from autograder.engine.result import Status
from autograder.engine.sandbox.launcher import ONE_BLAS_THREAD
from autograder.engine.settings import Settings


class UserPath(click.ParamType):
    name = "path"

    def convert(self, value: Any, param: Any, ctx: Any) -> Path:
        return Path(value).expanduser()  # Some shells leave the ~ of SUBMISSIONS=~/class alone.


PATH = UserPath()
# Commands import their own modules, so that each starts quickly and NumPy sees ONE_BLAS_THREAD.
lab_option = click.option(
    "--lab",
    default=kit.DEFAULT_LAB,
    show_default=True,
    help="One of ours, or the folder of your own.",
    callback=lambda ctx, option, lab: _absolute(lab),
)
graded_lab_option = click.option("--lab", help="[default: the lab that was graded into --out]")
config_option = click.option("--config", type=PATH, help="A settings file in place of the kit's.")
jobs_option = click.option("--jobs", type=click.IntRange(1), help="[default: every core]")


def _absolute(lab: str) -> str:
    from autograder.engine.lab.catalog import layout_of

    return layout_of(lab).spec


def _settings(config: Path | None, lab: str) -> Settings:
    from autograder.course.settings_file import load_settings, settings_path

    here, used = Path("settings.toml"), settings_path(config, lab)
    if not config and here.exists() and not here.samefile(used):
        click.echo(
            f"WARNING: the settings.toml here is not used. To use it, add --config {here}.",
            err=True,
        )
    return load_settings(config, lab)


def out_option(default: str) -> Callable[..., Any]:
    return click.option("--out", type=PATH, default=default, show_default=True, help="A folder.")


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        given = Counter(self.make_parser(ctx).parse_args(list(args))[2])
        for option, times in given.items():
            if times > 1 and not option.multiple:
                warning = f"WARNING: {option.opts[0]} was given {times} times, and the last counts."
                click.echo(warning, err=True)
        return super().parse_args(ctx, args)


class Commands(click.Group):
    command_class = Command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (UsageError, OSError) as error:
            raise click.ClickException(printable(str(error))) from None


@click.group(cls=Commands)
@click.version_option(package_name="newton-lab")
def main() -> None:
    """An autograded lab kit on Newton and quasi-Newton methods."""
    os.environ.update(ONE_BLAS_THREAD, MPLBACKEND="Agg")
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not crash a narrow encoding.
        sys.stdout.reconfigure(errors="replace")


@main.command()
@click.argument("path", type=PATH, required=False)
@out_option("build/grades")
@lab_option
@jobs_option
@click.option("--no-reports", is_flag=True, help="Write no report.html, and no feedback.zip.")
@config_option
@click.option("--gradebook", type=PATH, help="The platform's gradebook export, to fill in.")
@click.option("--column", help="The gradebook's column, if its title does not name the lab.")
@click.option(
    "--adjustments",
    type=PATH,
    multiple=True,
    help="May be given several times. [default: adjustments.csv in the output folder]",
)
@click.option(
    "--earlier", type=PATH, multiple=True, help="An earlier term's work, to compare with."
)
@click.option(
    "--due",
    type=click.DateTime(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M%z"]),
    metavar="'YYYY-MM-DD HH:MM'",
    help="The deadline, for downloads and worksheets that give times.",
)
def grade(no_reports: bool, **options: Any) -> None:
    """Grade one file, a class folder or an LMS download; without PATH, the example class."""
    _grade(reports=not no_reports, **options)


@main.command()
@click.argument("path", type=PATH, required=False)
@out_option("build/grades")
@click.option("--gradebook", type=PATH, help="A fresh export, in place of the last run's.")
@jobs_option
def update(out: Path, **options: Any) -> None:
    """Grade again as the last run did, with the latest marks. PATH is a newer download."""
    from autograder.course.folder.last_run import options_of

    given = {name: value for name, value in options.items() if value}
    _grade(out=out, is_export_remembered="gradebook" not in given, **options_of(out, given))


def _grade(path: Path | None, out: Path, lab: str, config: Path | None, **options: Any) -> None:
    from autograder.course.folder.request import Request
    from autograder.course.reports.terminal import print_outcome, progress_bar
    from autograder.course.run.grade_class import grade_class
    from autograder.course.settings_file import settings_path
    from autograder.packaging.derived import example_class

    settings = _settings(config, lab)
    options |= {"config": settings_path(config, lab), "is_example": not path}
    with example_class(lab) as (examples, worksheet), progress_bar(out) as on_progress:
        options["gradebook"] = options["gradebook"] or (None if path else worksheet)
        request = Request(path or examples, out, lab, settings, **options)
        outcome = grade_class(request, on_progress)
    print_outcome(request, outcome)
    if faults := [row for row in outcome.rows if row.result.status is Status.GRADER_ERROR]:
        names = ", ".join(row.entry.student.id for row in faults)
        raise UsageError(f"The grader failed on: {names}.\n" + "\n".join(faults[0].attention))


def _require_results(out: Path, lab: str | None) -> None:
    from autograder.course.folder.index import ClassIndex
    from autograder.engine.lab.catalog import layout_of

    if lab and (held := ClassIndex.read(out).lab) != layout_of(lab).name:
        raise UsageError(f"{out} holds the results of {held}. Give --out the folder for {lab}.")


@main.command()
@out_option("build/grades")
@graded_lab_option
@click.option("--as", "name", default=getpass.getuser, help="Your marks go in marks/NAME.csv.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the link.")
def mark(out: Path, lab: str | None, name: str, port: int, no_browser: bool) -> None:
    """Open the graded class in the browser, to mark by hand."""
    from autograder.course.marking.page.server import serve

    _require_results(out, lab)
    serve(out, name, port, opens_browser=not no_browser)


@main.command()
@out_option("build/grades")
@graded_lab_option
def release(out: Path, lab: str | None) -> None:
    """Record that the last run's grades and feedback have been handed back."""
    from autograder.course.folder import releases

    _require_results(out, lab)
    click.echo(printable("\n".join(releases.release(out))))


@main.command()
@click.argument("folder", type=PATH)
@click.option("--extends", default="", metavar="LAB", help="Add to one of ours, such as lab12.")
def new(folder: Path, extends: str) -> None:
    """Write a small working lab of your own into FOLDER."""
    from autograder.packaging.scaffold import new_lab

    for path in new_lab(folder, extends):
        click.echo(f"Wrote {path}")
    lab = folder if folder.is_absolute() else f".{os.sep}{folder}"
    click.echo(f"Edit those files, and then run: newton-lab dist --lab {lab}")


@main.command()
@out_option("dist")
@lab_option
@config_option
def dist(out: Path, lab: str, config: Path | None) -> None:
    """Build the zips for students, Gradescope and Otter."""
    from autograder.packaging.zips import build_all

    for line in build_all(lab, _settings(config, lab), out):
        click.echo(line)


@main.command()
@lab_option
@config_option
def rubric(lab: str, config: Path | None) -> None:
    """List every check with its name and its points, under the settings."""
    from autograder.engine.lab.catalog import load_lab
    from autograder.packaging.rubric import for_terminal

    click.echo("\n".join(for_terminal(load_lab(lab), _settings(config, lab))))


@main.command()
@lab_option
def derive(lab: str) -> None:
    """Rewrite the stub, the data and the handout's figures."""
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
    from autograder.packaging.audit import run

    click.echo(f"Auditing {lab}. This can take a few minutes.")
    findings = run.audit(
        lab, _settings(config, lab), seeds, kernels.replace(",", " ").split(), jobs
    )
    click.echo("\n".join(findings.lines))
    for heading, misses in findings.misses.items():
        for miss in misses:
            click.echo(printable(f"MISS, {heading}: {miss}"))
    if any(findings.misses.values()):
        raise SystemExit(1)
