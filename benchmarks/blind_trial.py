"""Grades a folder of Lab 12 samples once, and compares the findings with its `labels.json`.

    python benchmarks/blind_trial.py FOLDER [--list]

For each file and problem, the labels give a fair `mark`, and the `faults`, each with its `lines`.
Whether a statement is true cannot be counted: `--list` prints the findings beside the labels.
"""

import json
import os
import statistics
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from autograder.sandbox.launcher import ONE_BLAS_THREAD, Launcher

os.environ.update(ONE_BLAS_THREAD)

from autograder.checks.catalog import load_lab
from autograder.grading import Grader
from autograder.intake.files import File
from autograder.marking.review import reasons_in, within_room
from autograder.reports import feedback
from autograder.result import ProblemResult
from autograder.settings import Settings


def tally(problem: ProblemResult, label: dict[str, Any]) -> Counter[str]:
    faults = [set(fault["lines"]) for fault in label["faults"]]
    placed = [{place.line for place in f.places} for f in problem.findings if f.places]
    named = set().union(*placed)
    return Counter(
        wrong=bool(faults),
        correct=not faults,
        docked=not faults and problem.points < problem.max_points,
        zero=problem.points == 0,
        faults=len(faults),
        located=sum(bool(lines & named) for lines in faults),
        placed=len(placed),
        right=sum(any(lines & fault for fault in faults) for lines in placed),
        lines=len(named),
    )


def listing(name: str, problem: ProblemResult, label: dict[str, Any]) -> str:
    named = {place.line for finding in problem.findings for place in finding.places}
    lines = [f"{name}, problem {problem.number}: {problem.points:g}, labelled {label['mark']:g}"]
    for fault in label["faults"]:
        verdict = "located" if named & set(fault["lines"]) else "MISSED "
        lines.append(f"  {verdict} {fault['lines']} {fault['what']}")
    for finding in problem.findings:
        lines.append(f"  > {feedback.heading(finding)}. {feedback.explanation(finding)}")
    return "\n".join(lines)


def main(folder: Path, wants_list: bool) -> None:
    total: Counter[str] = Counter()
    gaps, reasons, raised, wrong = [], {}, set(), 0
    with Launcher() as launcher:
        grader = Grader(load_lab("lab12"), Settings(), launcher)
        for name, labels in json.loads((folder / "labels.json").read_text()).items():
            result = grader.grade_files([File.of("lab12.py", (folder / name).read_bytes())]).result
            reasons[name] = reasons_in(result)
            for problem in result.problems:
                label = labels[str(problem.number)]
                total.update(tally(problem, label))
                if label["mark"] - problem.points >= 2.5:
                    raised.add((name, problem.number))
                wrong += bool(problem.findings)
                gaps += [problem.points - label["mark"]] if label["faults"] else []
                if wants_list and (label["faults"] or problem.findings):
                    print(listing(name, problem, label))
    kept = within_room(reasons, wrong).items()
    queue = {(name, reason.problem) for name, own in kept for reason in own if reason.problem}
    print(
        f"Wrong functions: {total['wrong']}, with {total['faults']} faults; {total['zero']} got 0\n"
        f"Correct functions: {total['correct']}; {total['docked']} docked\n"
        f"Faults given a labelled line: {total['located'] / total['faults']:.0%}\n"
        f"Findings with a place: {total['placed']}; {total['right'] / total['placed']:.0%} right\n"
        f"Lines named for each fault: {total['lines'] / total['faults']:.2f}\n"
        f"In the queue: {len(queue)}. It missed {len(raised - queue)} of the {len(raised)} "
        "that their labels put 2.5 or more higher\n"
        f"Marks less their labels: {statistics.mean(gaps):+.2f} on average, "
        f"from {min(gaps):+g} to {max(gaps):+g}"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--list" in sys.argv)
