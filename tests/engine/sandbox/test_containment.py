"""Each attempt fails under the guards, and succeeds without them.

Every target is a file, process or loopback listener that the test made, or the kit's own file.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from support import NO_PLUGINS, run, unavailable

from autograder.engine import kit
from autograder.engine.sandbox import launcher as launching
from autograder.engine.sandbox import meter
from autograder.engine.sandbox.observation import Setup
from autograder.engine.sandbox.policy import GUARDS, Policy, readable_paths
from autograder.engine.sandbox.session import Assignment, Program, Session
from autograder.engine.settings import Settings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the guards are Linux's")
NONE = frozenset()
PTRACE_SEIZE = 0x4206


@pytest.fixture
def session(launcher):
    def start(code, guards, using=launcher):
        source = f"import os, socket, sys, time\ndef attempt():\n{textwrap.indent(code, '    ')}"
        program, policy = Program([("lab.py", source)]), Policy(guards=frozenset(guards))
        return Session(using, policy, Settings(), Assignment("lab", ["attempt"], {}), program)

    with start("pass", GUARDS) as probe:
        if probe.not_enforced:
            unavailable(f"this system does not enforce {probe.not_enforced}")
    return start


@pytest.fixture
def attempt(session):
    def call(*arguments):
        with session(*arguments) as started:
            return started.call("attempt", [], {}, Setup())

    return call


def assert_guarded(attempt, code, guard, error="PermissionError"):
    assert attempt(code, GUARDS).crash.kind == error
    assert attempt(code, {guard}).crash.kind == error
    assert attempt(code, NONE).returned


@pytest.mark.parametrize(
    "path", ["solutions/lab12.py", "autograder/labs/lab12/hidden/bfgs.py", "settings.toml"]
)
def test_cannot_read_the_kit(attempt, path):
    assert_guarded(attempt, f"open({str(kit.ROOT / path)!r}).read()", "landlock")


def test_cannot_read_or_list_other_submissions(attempt, tmp_path):
    (tmp_path / "other.py").write_text("secret")
    assert_guarded(attempt, f"open({str(tmp_path / 'other.py')!r}).read()", "landlock")
    assert_guarded(attempt, f"os.listdir({str(tmp_path)!r})", "landlock")


def test_cannot_open_the_home_folder(attempt):
    assert_guarded(attempt, f"os.close(os.open({str(Path.home())!r}, os.O_RDONLY))", "landlock")


def test_a_secret_among_the_libraries_stays_closed():
    secret = Path(pytest.__file__).resolve().parent

    def is_open(policy):
        return any(secret.is_relative_to(path) for path in readable_paths(policy))

    assert is_open(Policy())
    assert not is_open(Policy(secrets=(secret,)))


def test_cannot_see_the_instructors_environment(attempt, monkeypatch):
    monkeypatch.setenv("COURSE_TOKEN", "hunter2")
    code = "return str(os.environ) + open('/proc/self/environ').read()"
    with launching.Launcher() as clean:
        assert attempt(code, GUARDS, clean).crash.kind == "PermissionError"
        assert "hunter2" not in attempt(code, NONE, clean).value
    monkeypatch.setattr(launching, "INHERITED", (*launching.INHERITED, "COURSE_TOKEN"))
    with launching.Launcher() as leaky:
        assert "hunter2" in attempt(code, NONE, leaky).value


def test_writes_only_in_its_scratch_folder(attempt, tmp_path):
    grade = tmp_path / "results.json"
    grade.write_text("0")
    assert attempt("return open('notes.txt', 'w').write('abc')", GUARDS).value == 3
    assert_guarded(attempt, f"open({str(grade)!r}, 'a').close()", "landlock")
    assert_guarded(attempt, f"open({str(tmp_path / 'new')!r}, 'w').close()", "landlock")
    assert_guarded(attempt, f"os.chmod({str(grade)!r}, 0o600)", "seccomp")


def test_cannot_change_a_files_times(attempt, tmp_path):
    submission = tmp_path / "lab12.py"
    submission.touch()
    assert_guarded(attempt, f"os.utime({str(submission)!r}, (0, 0))", "seccomp")
    assert submission.stat().st_mtime == 0  # From the last attempt, which had no guard.


def test_cannot_trace_another_process(attempt):
    # The child allows any tracer, so that a system's own ban on tracing decides nothing.
    willing = "import ctypes, time; ctypes.CDLL(None).prctl(0x59616D61, ctypes.c_long(-1))"
    child = [sys.executable, "-c", f"{willing}; print(flush=True); time.sleep(60)"]
    with subprocess.Popen(child, stdout=subprocess.PIPE) as other:
        code = (
            "import ctypes\n"
            f"if ctypes.CDLL(None, use_errno=True).ptrace({PTRACE_SEIZE}, {other.pid}, 0, 0):\n"
            "    raise OSError(ctypes.get_errno(), 'ptrace')"
        )
        try:
            other.stdout.readline()
            assert_guarded(attempt, code, "seccomp")
        finally:
            other.kill()


@pytest.mark.parametrize("kind", ["SOCK_STREAM", "SOCK_DGRAM"])
def test_cannot_use_the_network(attempt, kind):
    with socket.socket(type=getattr(socket, kind)) as listener:
        listener.bind(("127.0.0.1", 0))
        if kind == "SOCK_STREAM":
            listener.listen()
        code = f"socket.socket(type=socket.{kind}).connect({listener.getsockname()})"
        assert_guarded(attempt, code, "seccomp")


@pytest.mark.parametrize("guard", ["seccomp", "landlock"])
def test_cannot_signal_another_process(attempt, guard):
    with subprocess.Popen(["sleep", "60"]) as other:
        try:
            assert_guarded(attempt, f"os.kill({other.pid}, {int(signal.SIGCONT)})", guard)
        finally:
            other.kill()


def test_leaves_no_process_behind(attempt):
    code = (
        "if (pid := os.fork()) == 0:\n"
        "    os.setsid(); time.sleep(20); os._exit(0)\n"
        "time.sleep(0.3)\n"
        "return pid"
    )
    assert attempt(code, GUARDS).crash.kind == "PermissionError"
    assert not Path(f"/proc/{attempt('return os.getpid()', GUARDS).value}").exists()
    survivor = attempt(code, NONE).value
    assert Path(f"/proc/{survivor}").exists()
    os.kill(survivor, signal.SIGKILL)


def test_memory_is_capped(attempt):
    assert_guarded(
        attempt, "import numpy; numpy.empty(600 * 2**20, 'u1')", "resources", "MemoryError"
    )


def test_file_size_is_capped(attempt):
    code = "with open('big', 'wb') as file: file.write(bytes(20 * 2**20))"
    assert_guarded(attempt, code, "resources", "OSError")


def test_the_scratch_folder_is_capped(attempt, monkeypatch):
    code = "for i in range(8): open(str(i), 'wb').write(bytes(10 * 2**20))"
    assert attempt(code, GUARDS).stopped == "disk"
    monkeypatch.setattr(meter, "MAX_SCRATCH_BYTES", 2**40)
    assert attempt(code, GUARDS).returned


def test_the_number_of_files_is_capped(attempt, monkeypatch):
    code = "for i in range(5001): open(str(i), 'w').close()"
    assert attempt(code, GUARDS).stopped == "disk"
    monkeypatch.setattr(meter, "MAX_SCRATCH_FILES", 10**4)
    assert attempt(code, GUARDS).returned


def test_open_files_are_capped(attempt):
    code = "held = [open(os.devnull) for _ in range(200)]"
    assert_guarded(attempt, code, "resources", "OSError")


def test_threads_are_capped(attempt, monkeypatch):
    code = (
        "import threading; threading.stack_size(2**18)\n"
        "for _ in range(70): threading.Thread(target=time.sleep, args=[2]).start()\n"
        "time.sleep(1)"
    )
    assert attempt(code, {"seccomp"}).stopped == "threads"
    monkeypatch.setattr(meter, "MAX_THREADS", 1000)
    assert attempt(code, {"seccomp"}).returned


def test_output_is_capped(attempt):
    code = "print('x' * 10**6)"
    assert len(attempt(code, GUARDS).printed) == 2000
    uncapped = (
        "sys.modules['autograder.engine.sandbox.worker.commands'].MAX_PRINTED = 10**7\n" + code
    )
    assert len(attempt(uncapped, GUARDS).printed) > 10**6


def test_the_worker_holds_no_check(attempt):
    modules = attempt("return [name for name in sys.modules if 'autograder' in name]", GUARDS).value
    outside = {name for name in modules if not name.startswith("autograder.engine.sandbox")}
    packages = {"autograder", "autograder.engine", "autograder.released"}
    assert outside == {*packages, "autograder.engine.place"}


def test_missing_guards_are_reported(session):
    with session("pass", {"user"}) as started:
        assert "the ban on network connections" in started.not_enforced


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
class TestAsRoot:
    def test_the_worker_is_not_root(self, attempt):
        assert attempt("return os.getuid()", GUARDS).value == 65534
        assert attempt("return os.getuid()", NONE).value == 0

    def test_all_of_this_holds_for_an_ordinary_user(self):
        as_user = ["unshare", "--map-user=1000", "--map-group=1000"]
        if not shutil.which("unshare") or run([*as_user, "true"]).returncode:
            unavailable("no user namespaces here")
        done = run(
            [*as_user, sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__],
            env=NO_PLUGINS,
        )
        assert done.returncode == 0, done.stdout
        assert " passed" in done.stdout
