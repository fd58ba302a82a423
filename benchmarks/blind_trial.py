"""Grades folders of labelled samples once, and compares the results with the labels.

    python benchmarks/blind_trial.py FOLDER... [--list]

A folder holds the samples, their `labels.json`, and their lab in `lab/` unless that is Lab 12.
For each file and problem, the labels give a fair `mark` out of 10, the `faults`, each with its
`lines`, and `no_work` if there is no real attempt.
Whether a statement is true cannot be counted: `--list` prints the findings beside the labels.
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from autograder.engine.sandbox.launcher import ONE_BLAS_THREAD

os.environ.update(ONE_BLAS_THREAD)

from autograder.course.folder.doubts import reasons_in, within_room
from autograder.engine.feedback import wording
from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import ProblemResult, Result
from autograder.engine.sandbox.pool import in_parallel, process_launcher
from autograder.engine.settings import Settings

FAR_OFF, MOST_FOR_NO_WORK = 2.5, 1.5


def grade(sample: Path) -> tuple[Path, Result]:
    folder = sample.parent / "lab"
    lab = load_lab(str(folder) if folder.exists() else "lab12")
    grader = Grader(lab, Settings(), process_launcher())
    return sample, grader.grade_files([File.of(f"{lab.name}.py", sample.read_bytes())]).result


def tally(problem: ProblemResult, label: dict[str, Any], is_queued: bool) -> dict[str, float]:
    faults = [set(fault["lines"]) for fault in label["faults"]]
    placed = [{place.line for place in f.places} for f in problem.shown_findings() if f.places]
    named, gap = set().union(*placed), problem.points - label["mark"]
    if label.get("no_work"):
        return {"no work": 1, "paid": problem.points > MOST_FOR_NO_WORK, "queued": is_queued}
    if not faults:
        return {"correct": 1, "docked": problem.points < problem.max_points}
    return {
        "wrong": 1,
        "several": len(faults) > 1,
        "faults": len(faults),
        "located": sum(bool(lines & named) for lines in faults),
        "lines": len(named),
        "placed": len(placed),
        "right": sum(any(lines & fault for fault in faults) for lines in placed),
        "misled": bool(named) and not any(lines & named for lines in faults),
        "mended": bool(problem.slips),
        "unnoticed": not problem.shown_findings(),
        "gap": gap,
        "distance": abs(gap),
        "far": abs(gap) >= FAR_OFF,
        "far and queued": abs(gap) >= FAR_OFF and is_queued,
        "queued": is_queued,
    }


def listing(sample: Path, problem: ProblemResult, label: dict[str, Any]) -> str:
    named = {place.line for finding in problem.shown_findings() for place in finding.places}
    lines = [f"{sample}, problem {problem.number}: {problem.points:g}, labelled {label['mark']:g}"]
    for fault in label["faults"]:
        verdict = "located" if named & set(fault["lines"]) else "MISSED "
        lines.append(f"  {verdict} {fault['lines']} {fault['what']}")
    for finding in problem.shown_findings():
        lines.append(f"  > {wording.heading(finding)}. {wording.explanation(finding)}")
    return "\n".join(lines)


def summary(n: Counter[str]) -> str:
    return (
        f"Wrong functions: {n['wrong']}, {n['several']} with several faults; "
        f"{n['unnoticed']} passed every check, {n['mended']} were mended at least in part\n"
        f"Correct functions: {n['correct']}; {n['docked']} docked\n"
        f"With no real work: {n['no work']}; {n['paid']} earned over {MOST_FOR_NO_WORK}\n"
        f"Faults given a labelled line: {n['located']} of {n['faults']} "
        f"({n['located'] / n['faults']:.0%}), at {n['lines'] / n['faults']:.2f} lines a fault\n"
        f"Findings with a place: {n['placed']}; {n['right']} have a labelled one\n"
        f"Sent only to sound lines: {n['misled']} functions\n"
        f"Marks from their labels: {n['distance'] / n['wrong']:.2f} on average, with a lean of "
        f"{n['gap'] / n['wrong']:+.2f}; {n['far']} are {FAR_OFF} or more off\n"
        f"In the queue: {n['queued']}, among them {n['far and queued']} of those"
    )


def queue_of(results: dict[Path, Result]) -> set[tuple[str, int | None]]:
    reasons = {str(sample): reasons_in(result) for sample, result in results.items()}
    wrong = sum(bool(p.findings) for result in results.values() for p in result.problems)
    return {(name, r.problem) for name, own in within_room(reasons, wrong).items() for r in own}


def labels_in(folders: list[Path]) -> dict[Path, Any]:
    texts = {folder: (folder / "labels.json").read_text(encoding="utf-8") for folder in folders}
    return {f / name: own for f, text in texts.items() for name, own in json.loads(text).items()}


def report(labels: dict[Path, Any], results: dict[Path, Result], wants_list: bool) -> str:
    total: Counter[str] = Counter()
    queue, listings = queue_of(results), []
    for sample, own in labels.items():
        for problem in results[sample].problems:
            label = own[str(problem.number)]
            total.update(tally(problem, label, (str(sample), problem.number) in queue))
            if wants_list and (label["faults"] or problem.shown_findings()):
                listings.append(listing(sample, problem, label))
    return "\n".join([*listings, summary(total)])


if __name__ == "__main__":
    labelled = labels_in([Path(word) for word in sys.argv[1:] if word != "--list"])
    print(report(labelled, dict(in_parallel(grade, labelled)), "--list" in sys.argv))
