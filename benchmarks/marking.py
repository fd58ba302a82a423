"""Times the marking page's move to the next student, in classes of two sizes."""

import shutil
import statistics
import time
from dataclasses import replace
from pathlib import Path

from autograder.course.folder.index import ClassIndex
from autograder.course.folder.marks_file import Mark, MarksFile, token
from autograder.course.marking.page.server import make_app
from autograder.course.marking.page.session import MarkingSession
from autograder.engine.settings import HandItem

MOVES = 40


def enlarged(graded: Path, size: int) -> MarkingSession:
    """Copies of the graded students, of whom another marker has marked half."""
    out, index = graded.with_name(f"marking{size}"), ClassIndex.read(graded)
    members = []
    for number in range(1, size + 1):
        model = index.members[number % len(index.members)]
        members.append(replace(model, id=f"s{number}", folder=f"s{number}", number=number))
        shutil.copytree(graded / "students" / model.folder, out / "students" / f"s{number}")
    items, limits = [HandItem("style", "Style", 5)], index.limits | {"style": 5}
    replace(index, members=members, items=items, limits=limits).save(out)
    marks = (
        Mark(m.id, "style", 4, "Clear", work=m.tag, out_of=5, warnings="none") for m in members[::2]
    )
    MarksFile(out / "marks" / "other.csv", tuple(marks)).save()
    return MarkingSession(out, "timed")


def move_ratio(graded: Path) -> float:
    """Each move saves a mark, and then shows the next unmarked student."""
    clients = {n: make_app(enlarged(graded, n), "t").test_client() for n in (100, 1000)}
    seconds: dict[int, list[float]] = {size: [] for size in clients}
    for number in range(2, 2 * MOVES, 2):
        for size, client in clients.items():
            form = {"item": "style", "points": "3", "work": "w", "next": "1", "out_of": "5"}
            form |= {"who": token(f"s{number}"), "seen": token([])}
            started = time.perf_counter()
            address = f"/t/student/{number}?over=item-style"
            if client.post(address, data=form, follow_redirects=True).status_code != 200:
                raise SystemExit("The marking page refused a mark.")
            seconds[size].append(time.perf_counter() - started)
    small, large = (statistics.median(each) for each in seconds.values())
    print(f"  saving and moving on: {1000 * small:.0f} ms of 100, {1000 * large:.0f} ms of 1,000")
    return large / small
