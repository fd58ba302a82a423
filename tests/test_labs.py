"""Every lab: its stub, its data, and a quick part of its audit."""

import numpy as np
import pytest
from support import NO_SEARCH

from autograder import kit
from autograder.audit.cases import correct_samples, mistaken_samples, paired_samples, read_cases
from autograder.audit.mutants import mutant_samples
from autograder.audit.run import docked, misjudgements
from autograder.audit.slips import NEARLY_FREE, pair_misses, slip_misses
from autograder.checks.catalog import lab_names, load_lab
from autograder.labs.lab12.handout import census_table
from autograder.packaging.derived import stub_source
from autograder.settings import Settings

every_lab = pytest.mark.parametrize("name", lab_names())


def files_of(sample):
    return {name: text.encode() for name, text in sample.files.items()}


@every_lab
def test_the_stub_is_derived_from_the_solution(name):
    assert (kit.ASSIGNMENT / f"{name}.py").read_text() == stub_source(load_lab(name))


@pytest.mark.parametrize("folder", [kit.DATA, kit.ASSIGNMENT])
def test_the_census_is_derived_from_its_csv(folder):
    table = np.load(folder / "population.npy")
    assert (table.shape, table.dtype, table[-1].tolist()) == ((16, 2), np.float64, [15, 131.669])
    assert np.array_equal(table, census_table())


@every_lab
def test_correct_styles_earn_full_marks(name, grade):
    for sample in correct_samples(load_lab(name))[1::3]:
        assert docked(sample, grade(files_of(sample), lab=name)) == []


@every_lab
def test_the_correct_example_earns_full_marks(name, grade):
    source = (kit.DATA / "examples" / name / "all_correct.py").read_text()
    assert grade(source, lab=name).points == 50


@every_lab
def test_known_mistakes_are_caught_and_named(name, grade):
    for sample in mistaken_samples(load_lab(name))[::4]:
        if "runs too long" not in sample.causes:
            result = grade(files_of(sample), only=sample.problem, lab=name, settings=NO_SEARCH)
            assert list(misjudgements(sample, result)) == []


@every_lab
def test_mutants_lose_points_unless_listed_as_correct(name, grade):
    lab = load_lab(name)
    listed = {m for group in read_cases(lab, "equivalent")["equivalent"] for m in group["mutants"]}
    mutants = mutant_samples(lab)
    assert listed <= {sample.name for sample in mutants}
    for sample in mutants[::25]:
        result = grade(files_of(sample), only=sample.problem, lab=name, stop_at_failure=True)
        assert all(c.passed for c in result.checks) == (sample.name in listed), sample.name


@every_lab
def test_two_mistakes_are_each_named(name, grade):
    lab = load_lab(name)
    singles = {sample.name: sample for sample in mistaken_samples(lab)}
    for pair in paired_samples(lab)[5::40]:
        results = {
            sample.name: grade(files_of(sample), only=pair.problem, lab=name)
            for sample in (pair, *(singles[part] for part in pair.parts))
        }
        assert pair_misses(pair, results[pair.name], results) == []


def test_the_audit_notices_a_wrong_line_and_a_lost_finding(grade):
    lab = load_lab("lab12")
    sample = next(s for s in mistaken_samples(lab) if s.name == "newton.uphill")
    result = grade(files_of(sample), only=1, settings=Settings(slips=NEARLY_FREE))
    (problem,) = result.problems
    assert list(slip_misses(sample, problem, problem)) == []
    problem.slips[0].line, problem.slips[0].other_lines, problem.credit = 1, [], 0
    assert list(dict(slip_misses(sample, problem, problem))) == ["at a wrong line"]
    pair = paired_samples(lab)[0]
    assert pair_misses(pair, result, dict.fromkeys(pair.parts, grade(files_of(pair), only=1)))


def test_the_audit_notices_a_mistake_that_goes_unpunished(grade):
    lab = load_lab("lab12")
    full_marks = grade(files_of(correct_samples(lab)[0]), only=1)
    headings = dict(misjudgements(mistaken_samples(lab)[0], full_marks))
    assert set(headings) == {"missed", "diagnoses missing"}


def test_the_same_slip_in_two_functions_is_explained_for_each(grade):
    source = (kit.SOLUTIONS / "lab12b.py").read_text()
    source += "\ndef dfp(H, s, y):\n    return H\n\ndef bfgs_inverse(H, s, y):\n    return H\n"
    checks = {check.name: check for check in grade(source, only=1, lab="lab12b").checks}
    assert checks["dfp"].cause == checks["bfgs_inverse"].cause == "the matrix comes back unchanged"
    assert checks["rank_two_updates"].follows == checks["dfp"].number
