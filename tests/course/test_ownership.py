"""In any class, from any download into any gradebook, a grade lands on its owner's row or none."""

import csv
import random
from dataclasses import dataclass
from itertools import product

import pytest
from support import saved, worth

NAMES = [("Student", last) for last in ("A", "B", "C", "D", "É", "E", "F G")]
CLASSES = 12


@dataclass(frozen=True)
class Person:
    first: str
    last: str
    login: str
    team: int
    points: int
    #: On each platform, and as the registrar's. All come from one small range, so they collide.
    ids: dict[str, int]

    @property
    def name(self):
        return f"{self.first} {self.last}"


def make_class(chance, in_teams):
    size = chance.randint(3, 7)
    kinds = ("canvas", "moodle", "brightspace", "registrar")
    ids = {kind: chance.sample(range(1000, 1008), size) for kind in kinds}
    teams = [chance.randint(1, 3) if in_teams else n + 1 for n in range(size)]
    return [
        Person(*chance.choice(NAMES), f"u{n}", team, 10 + team, {k: ids[k][n] for k in kinds})
        for n, team in enumerate(teams)
    ]


def one_of_each_team(people):
    return {person.team: person for person in people}.values()


def canvas_download(people, in_teams):
    for n, person in enumerate(one_of_each_team(people)):
        name = f"team{person.team}" if in_teams else f"{person.last}{person.first}".lower()
        yield f"{name.replace(' ', '')}_{person.ids['canvas']}_{50000 + n}_lab12.py", person.points


def moodle_download(people, in_teams):
    for person in one_of_each_team(people):
        who = f"{person.name}_{person.ids['moodle']}"
        who = f"Team {person.team}_{1000 + person.team}" if in_teams else who
        yield f"{who}_assignsubmission_file/lab12.py", person.points


def blackboard_download(people, in_teams):
    for person in one_of_each_team(people):
        for hour, points in ((10, 1), (11, person.points)):
            yield f"Lab 12_{person.login}_attempt_2026-12-01-{hour}-00-00_lab12.py", points


def brightspace_download(people, in_teams):
    for person in one_of_each_team(people):
        folder = f"{person.ids['brightspace']}-7012 - {person.name}"
        for time, points in (("915 PM", 1), ("1105 PM", person.points)):
            yield f"{folder} - Dec 1, 2026 {time}/lab12.py", points


def gradescope_download(people, in_teams):
    metadata = ""
    for sender in one_of_each_team(people):
        yield f"submission_{sender.team}/lab12.py", sender.points
        metadata += f"submission_{sender.team}:\n  :submitters:\n"
        for person in (each for each in people if each.team == sender.team):
            metadata += f"  - :name: {person.name}\n    :sid: '{person.ids['registrar']}'\n"
            metadata += f"    :email: {person.login}@example.edu\n"
    yield "submission_metadata.yml", metadata


def folder_by_name(people, in_teams):
    for person in one_of_each_team(people):
        yield f"{person.name}/lab12.py", person.points


def folder_by_number(people, in_teams):
    for person in one_of_each_team(people):
        yield f"{person.ids['registrar']}/lab12.py", person.points


def canvas_export(people, in_teams):
    yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Lab 12 (7)"]
    yield ["Points Possible", "", "", "", "50"]
    for p in people:
        yield [f"{p.last}, {p.first}", p.ids["canvas"], p.ids["registrar"], p.login, ""]


def moodle_export(people, in_teams):
    yield ["Identifier", "Full name", "Username", "ID number", "Group", "Maximum grade", "Grade"]
    for p in people:
        team = f"Team {p.team}" if in_teams else ""
        yield [f"Participant {p.ids['moodle']}", p.name, p.login, p.ids["registrar"], team, 50, ""]


def blackboard_export(people, in_teams):
    yield ["Last Name", "First Name", "Username", "Student ID", "Lab 12 [Total Pts: 50 Score] |7"]
    for p in people:
        yield [p.last, p.first, p.login, p.ids["registrar"], ""]


def brightspace_export(people, in_teams):
    keys = ["End-of-Line Indicator", "OrgDefinedId", "Username", "Last Name", "First Name"]
    yield [*keys, "Lab 12 Points Grade <Numeric MaxPoints:50>"]
    for p in people:
        yield ["#", f"#{p.ids['registrar']}", f"#{p.login}", p.last, p.first, ""]


DOWNLOADS = [
    *(canvas_download, moodle_download, blackboard_download, brightspace_download),
    *(gradescope_download, folder_by_name, folder_by_number),
]
EXPORTS = [canvas_export, moodle_export, blackboard_export, brightspace_export]
#: These say enough to find every student who worked alone.
COMPLETE = {
    (canvas_download, canvas_export),
    (moodle_download, moodle_export),
    *product([blackboard_download, gradescope_download], EXPORTS),
}


@pytest.mark.parametrize(("download", "export"), list(product(DOWNLOADS, EXPORTS)))
def test_a_grade_lands_on_its_owners_row_or_on_none(classroom, tmp_path, download, export):
    landed = 0
    for seed in range(CLASSES):
        chance, in_teams = random.Random(seed), seed % 3 == 0
        people = make_class(chance, in_teams)
        # Some send nothing, so that a stranger's grade would find their row free.
        senders = [person for person in people if person.team != 2]
        files = {
            name: worth(content) if name.endswith(".py") else content
            for name, content in download(senders, in_teams)
        }
        table = [list(map(str, row)) for row in export(people, in_teams)]
        done = classroom(files, saved(table), folder=tmp_path / str(seed), reports=False)
        grades = {
            person.login: row[-1]
            for row in csv.reader(done.upload)
            for person in people
            if {person.login, f"#{person.login}"} & set(row)
        }
        owed = {person.login: str(person.points) for person in senders}
        assert grades.items() <= owed.items(), seed
        if (download, export) in COMPLETE and not in_teams:
            assert grades == owed, seed
        landed += len(grades)
    assert landed >= CLASSES / 2
