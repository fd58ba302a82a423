"""Every lab: its stub, its data, and a quick part of its audit."""

import itertools

import numpy as np
import pytest
from support import NO_SEARCH

from autograder.engine import kit
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.place import Place
from autograder.labs.lab12.handout import census_table
from autograder.packaging.audit.cases import correct_samples, mistaken_samples, read_cases
from autograder.packaging.audit.mutants import mutant_samples
from autograder.packaging.audit.run import docked, misjudgements
from autograder.packaging.audit.several import count_places, drawn_sets, set_misses
from autograder.packaging.derived import stub_source

every_lab = pytest.mark.parametrize("name", lab_names())


def files_of(sample):
    return {name: text.encode() for name, text in sample.files.items()}


def first_sets(name):
    return list(itertools.islice(drawn_sets(load_lab(name), seed=12), 7))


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
def test_mending_one_of_several_mistakes_never_lowers_the_mark(name, grade):
    family = first_sets(name)
    assert max(len(sample.faults) for sample in family) > 1
    problems = {s.name: grade(files_of(s), only=s.problem, lab=name).problems[0] for s in family}
    assert [miss for sample in family for miss in set_misses(sample, problems)] == []


def test_the_audit_notices_a_wrong_line_a_lowered_mark_and_an_absent_mistake(grade):
    family = first_sets("lab12")
    problems = {s.name: grade(files_of(s), only=s.problem).problems[0] for s in family}
    three = family[-1]
    problem = problems[three.name]
    assert count_places(three, problem)[1] > 0
    problem.credit = 10
    for finding in problem.findings:
        finding.places, finding.cause = [Place.of("lab12.py", 1)], "another"
    assert count_places(three, problem)[1::2] == (0, 0)
    assert set(dict(set_misses(three, problems))) == {"lowered by a mend", "name an absent mistake"}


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
