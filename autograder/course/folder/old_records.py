"""Converts a student's result as an earlier release stored it."""

import re
from dataclasses import fields
from typing import Any

from autograder.engine.place import Place
from autograder.engine.result import CheckResult, Finding

#: Formats 1 and 2 had no codes, so they are read from the sentences that those releases wrote.
PREMISE = re.compile(r"((?:With|Once) [^:]* (?:mended|fixed)): ")
ASIDES = (
    *("Python cannot read", "Earned no points", "Graded the function", "Ran out of time in"),
    "Problem ",
)


def as_format_3(result: dict[str, Any]) -> dict[str, Any]:
    asides = [note for note in result["attention"] if note.startswith(ASIDES)]
    problems = [*map(_problem, result["problems"])]
    return {"by_hand": [], **result, "problems": problems, "asides": asides}


def _problem(stored: dict[str, Any]) -> dict[str, Any]:
    findings = stored["findings"] if "findings" in stored else _findings_in(stored)
    said = [f["message"] for f in findings if f["cause"] == "changed signature"]
    said += stored.get("departures", [])
    return stored | {
        "slips": stored.get("slips", []),
        "checks": [_known(CheckResult, check) for check in stored["checks"]],
        "findings": [*map(_with_codes, findings)],
        "guesses": [text for text in said if "should be named" in text or "should take" in text],
    }


def _with_codes(finding: dict[str, Any]) -> dict[str, Any]:
    is_a_crash = bool(re.match("raises (?!no )", finding.get("symptom", "")))
    if premise := PREMISE.match(finding["message"]):
        finding = finding | {"premise": premise[1], "message": finding["message"][premise.end() :]}
    return finding | {"is_a_crash": is_a_crash}


def _known(kind: Any, values: dict[str, Any]) -> dict[str, Any]:
    return {each.name: values[each.name] for each in fields(kind) if each.name in values}


def _findings_in(problem: dict[str, Any]) -> list[dict[str, Any]]:
    """In a record of format 1, each check holds its own feedback."""
    findings = []
    for check in problem["checks"]:
        if check["call"] or (check["status"] == "failed" and not check["follows"]):
            number = check["number"]
            lost = [c for c in problem["checks"] if number in (c["number"], c["follows"])]
            slips = [slip for slip in problem.get("slips", []) if slip["check"] == number]
            places = [Place.of(slip["cell"], slip["line"]) for slip in slips]
            findings.append(
                _known(Finding, check)
                | {
                    "checks": [each["number"] for each in lost],
                    "places": places or list(filter(None, [check.get("where")])),
                    "cost": sum(c["max_points"] for c in lost if c["status"] != "passed"),
                }
            )
    return findings
