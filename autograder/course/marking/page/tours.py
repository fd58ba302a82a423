"""The lists that a marker goes through: the queue, one item, one problem, or everyone."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

from autograder.course.folder.index import Member
from autograder.course.marking.page.session import State
from autograder.course.marking.queue import problems_seen, tasks_of

QUEUE, EVERYONE = "queue", "all"
#: A marker's share: the first number, of so many.
Part = tuple[int, int]


@dataclass(frozen=True)
class Tour:
    name: str
    title: str
    members: list[Member]
    #: The numbers of those that are still to do.
    to_do: set[int]

    @property
    def item(self) -> str:
        return self.name.removeprefix("item-") if self.name.startswith("item-") else ""

    @property
    def problem(self) -> int | None:
        return int(self.name.removeprefix("problem-")) if self.name.startswith("problem-") else None

    @property
    def done(self) -> int:
        return len(self.members) - len(self.to_do)

    @cached_property
    def positions(self) -> dict[int, int]:
        return {member.number: at for at, member in enumerate(self.members)}

    def beside(self, number: int, step: int) -> Member | None:
        at = self.positions.get(number, -1) + step
        return self.members[at] if 0 <= at < len(self.members) else None

    def next_to_do(self, number: int = 0) -> Member | None:
        """After this one, and then from the top."""
        start, size = self.positions.get(number, -1), len(self.members)
        later = (self.members[(start + step) % size] for step in range(1, size + 1))
        return next((m for m in later if m.number in self.to_do and m.number != number), None)


def names(state: State) -> list[str]:
    index = state.graded.index
    items = (f"item-{item.name}" for item in index.items)
    problems = (f"problem-{number}" for number in index.problems)
    return [QUEUE, *items, *problems, EVERYONE]


def tour(state: State, name: str, part: Part) -> Tour:
    name = name if name in names(state) else EVERYONE
    if (name, part) not in state.memory:
        own = [m for m in state.graded.members.values() if (m.number - part[0]) % part[1] == 0]
        state.memory[name, part] = _tour(state, name, own)
    return cast(Tour, state.memory[name, part])


def _tour(state: State, name: str, members: list[Member]) -> Tour:
    index, all_marks, kind = state.graded.index, state.all_marks, Tour(name, "", [], set())
    if name == QUEUE:
        tasks = {m.number: found for m in members if (found := tasks_of(m, all_marks))}
        members = [member for member in members if member.number in tasks]
        members.sort(key=lambda member: -max(task.reason.doubt for task in tasks[member.number]))
        to_do = {number for number, own in tasks.items() if not all(t.is_done for t in own)}
        return Tour(name, "The queue", members, to_do)
    if number := kind.problem:
        members = [member for member in members if number in member.lost]
        to_do = {m.number for m in members if number not in problems_seen(m, all_marks)}
        return Tour(name, f"Lost points in {index.problems[number]}", members, to_do)
    if items := [item for item in index.items if kind.item in ("", item.name)]:
        unmarked = (m for m in members if not all(all_marks.is_marked(m.id, i.name) for i in items))
        to_do = {m.number for m in unmarked if m.set_total is None and not m.is_blank}
    else:
        to_do = {
            member.number for member in members if None not in problems_seen(member, all_marks)
        }
    return Tour(name, items[0].title if kind.item else "Everyone", members, to_do)
