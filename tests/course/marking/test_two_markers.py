"""Two markers, with two tabs each, edit at random. Nothing shown as saved is lost unseen."""

import copy
import itertools
from dataclasses import dataclass, field

import pytest
from bs4 import BeautifulSoup
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from support import seeded, worth
from werkzeug.datastructures import MultiDict

from autograder.course.marking.page.server import make_app
from autograder.course.marking.page.session import MarkingSession
from autograder.engine.settings import HandItem, LabSettings, Settings

STUDENTS = ("first_second", "second_first")
tabs = st.integers(0, 3)
words = st.sampled_from(["", "Neat", "Too long"])


@dataclass
class Saved:
    """One marker's. A mark's points are kept as a share of the item's worth."""

    marks: dict = field(default_factory=dict)
    #: Pairs of a student and the number of a wording.
    comments: set = field(default_factory=set)


class Tab:
    def __init__(self, marker, client):
        self.marker, self.client = marker, client

    def open(self, address):
        self.show(self.client.get(address))

    def show(self, response):
        self.address, self.page = response.request.path, BeautifulSoup(response.text, "html.parser")
        self.student = self.page.select_one("aside h1").text

    def send(self, form, **typed):
        """As a browser would, from what the tab showed last. Returns whether it says Saved."""
        fields = MultiDict((each["name"], each.get("value", "")) for each in form("input"))
        fields.update({each["name"]: each.text for each in form("textarea")})
        for name, value in typed.items():
            fields[name] = value
        response = self.client.post(form["action"], data=fields, follow_redirects=True)
        assert response.status_code in (200, 400, 404, 409)
        if response.status_code == 200:
            self.show(response)
        return response.status_code == 200


def machine(classroom, folders):
    class TwoMarkers(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.folder, self.worth, self.points = next(folders), 4, dict.fromkeys(STUDENTS, 40)
            out = self.grade(STUDENTS).out
            self.markings = {name: MarkingSession(out, name) for name in ("one", "two")}
            clients = {
                name: make_app(marking, "t").test_client()
                for name, marking in self.markings.items()
            }
            self.tabs = [Tab(name, clients[name]) for name in ("one", "one", "two", "two")]
            for tab in self.tabs:
                tab.open("/t/student/1")
            self.saved, self.wordings = {"one": Saved(), "two": Saved()}, []
            #: For each marker, how things stood before each of their edits.
            self.earlier = {"one": [], "two": []}

        def grade(self, students):
            files = {f"{name}.py": worth(self.points[name]) for name in students}
            items = [HandItem("style", "Style", self.worth)]
            settings = Settings(labs={"lab12": LabSettings(by_hand=items)})
            return classroom(files, folder=self.folder, settings=settings, reports=False)

        def is_saved(self, tab, form, reworded=None, **typed):
            marking = self.markings[tab.marker]
            before = copy.deepcopy(self.saved[tab.marker]), reworded, list(self.wordings)
            step, is_saved = marking.last_step, tab.send(form, **typed)
            if marking.last_step is not step:
                assert is_saved
                self.earlier[tab.marker].append(before)
            return is_saved

        def shown_comment(self, tab, which):
            """Its element and its wording as the tab shows it."""
            if not (shown := tab.page.select("div.comment[id]")):
                return None, None
            form = (comment := shown[which % len(shown)]).form
            return comment, (form.textarea.text, float(form.select_one("[name=points]")["value"]))

        @rule(tab=tabs, student=st.sampled_from(STUDENTS))
        def go_to(self, tab, student):
            number = self.markings["one"].state().graded.index.by_id[student].number
            self.tabs[tab].open(f"/t/student/{number}")

        @rule(tab=tabs, points=st.sampled_from([None, 1, 2, 4, 9]), text=words)
        def mark(self, tab, points, text):
            tab = self.tabs[tab]
            form, student = tab.page.select_one("#item-style form"), tab.student
            out_of = float(form.select_one("[name=out_of]")["value"])
            shown = form.select_one("[name=points]")["value"]
            seen = float(shown) / out_of if shown else None, form.textarea.text
            if self.is_saved(tab, form, points="" if points is None else points, words=text):
                marks = self.saved[tab.marker].marks
                assert marks.get(student, (None, "")) == seen
                marks[student] = points and points / out_of, text
                assert (points or 0) <= out_of

        @rule(tab=tabs, points=st.sampled_from([-1, -2]))
        def comment(self, tab, points):
            tab, text = self.tabs[tab], f"Comment {len(self.wordings)}"
            student, form = tab.student, tab.page.select_one("#new-comment")
            assert self.is_saved(tab, form, points=points, words=text)
            self.saved[tab.marker].comments.add((student, len(self.wordings)))
            self.wordings.append((text, points))

        @rule(tab=tabs, which=st.integers(0, 3))
        def use_a_comment_again(self, tab, which):
            tab = self.tabs[tab]
            if buttons := tab.page.select(".bank button"):
                button, student = buttons[which % len(buttons)], tab.student
                number = int(button.text.split()[1])
                if self.is_saved(tab, tab.page.select_one("#new-comment"), shared=button["value"]):
                    assert button.text.startswith(f"{self.wordings[number][0]} ")
                    self.saved[tab.marker].comments.add((student, number))

        @rule(tab=tabs, which=st.integers(0, 3), points=st.sampled_from([-1, -3]))
        def reword(self, tab, which, points):
            tab = self.tabs[tab]
            comment, seen = self.shown_comment(tab, which)
            if comment:
                number, text = int(seen[0].split()[1]), f"{seen[0]} again"
                if self.is_saved(tab, comment.form, number, points=points, words=text):
                    assert self.wordings[number] == seen
                    self.wordings[number] = text, points

        @rule(tab=tabs, which=st.integers(0, 3))
        def remove(self, tab, which):
            tab = self.tabs[tab]
            (comment, seen), student = self.shown_comment(tab, which), tab.student
            button = comment and comment.select_one("[name=remove]")
            if button and self.is_saved(tab, button.parent, remove=button["value"]):
                self.saved[tab.marker].comments.discard((student, int(seen[0].split()[1])))

        @rule(tab=tabs)
        def undo(self, tab):
            tab = self.tabs[tab]
            marking, earlier = self.markings[tab.marker], self.earlier[tab.marker]
            step, form = marking.last_step, tab.page.select_one("#undo")
            if tab.send(form):
                assert form.input["value"] == step.id
                self.saved[tab.marker], reworded, wordings = earlier.pop()
                if reworded is not None:
                    self.wordings[reworded] = wordings[reworded]
            elif marking.last_step is not step:  # It said why not, and went on to the edit before.
                assert earlier.pop()[1] is not None

        @rule(student=st.sampled_from(STUDENTS), worth=st.sampled_from([4, 8]), points=tabs)
        def regrade(self, student, worth, points):
            self.points[student], self.worth = 37 + points, worth
            self.check_the_totals(STUDENTS)

        @rule(student=st.sampled_from(STUDENTS))
        def withdraw_and_return(self, student):
            self.check_the_totals([student])
            self.check_the_totals(STUDENTS)

        def check_the_totals(self, students):
            done = self.grade(students)
            assert "has lost edits" not in done.remarks
            for student, row in done.grades.items():
                shares = {s.marks.get(student, (None, ""))[0] for s in self.saved.values()} - {None}
                used = {n for s in self.saved.values() for who, n in s.comments if who == student}
                style = self.worth * min(shares) if len(shares) == 1 else 0
                total = self.points[student] + style + sum(self.wordings[n][1] for n in used)
                assert float(row["total"]) == pytest.approx(max(total, 0))
                assert bool(row["unmarked"]) == (len(shares) != 1)

        def teardown(self):
            self.check_the_totals(STUDENTS)

    return TwoMarkers


def test_what_was_shown_as_saved_counts_or_was_replaced_by_one_who_saw_it(classroom, tmp_path):
    folders = (tmp_path / str(number) for number in itertools.count())
    quick = settings(seeded, max_examples=12, stateful_step_count=30)
    run_state_machine_as_test(machine(classroom, folders), settings=quick)
