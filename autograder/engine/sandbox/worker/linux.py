"""Linux's guards: another user, Landlock and seccomp. Each returns what it now enforces."""

import contextlib
import ctypes
import errno
import os
import resource
import signal
import stat
from pathlib import Path

try:
    import py_landlock

    LANDLOCK_ABI = int(py_landlock.get_abi_version())
except Exception:  # Not installed, as on a student's machine, or not in this kernel.
    LANDLOCK_ABI = 0
try:
    import pyseccomp
except (ImportError, RuntimeError, OSError):
    pyseccomp = None

LIBC = ctypes.CDLL(None, use_errno=True)
NOBODY = 65534
PR_SET_PDEATHSIG, PR_SET_KEEPCAPS, PR_SET_NO_NEW_PRIVS = 1, 8, 38
CAPABILITY_VERSION_3, CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH = 0x20080522, 1, 2
CLONE_THREAD, F_SETOWN, F_SETOWN_EX, FIOSETOWN, SIOCSPGRP = 0x10000, 8, 15, 0x8901, 0x8902
FORBIDDEN = (
    "socket socketpair connect bind io_uring_setup",
    "fork vfork execve execveat unshare setns",
    "ptrace process_vm_readv process_vm_writev pidfd_open pidfd_send_signal tkill",
    "setpriority ioprio_set sched_setaffinity sched_setscheduler sched_setattr sched_setparam",
    # Landlock leaves a file's metadata open, and before its third version `truncate` too.
    "chmod fchmod fchmodat fchmodat2 chown fchown lchown fchownat utime utimes utimensat futimesat",
    "setxattr lsetxattr fsetxattr removexattr lremovexattr fremovexattr truncate",
    "open_by_handle_at inotify_init inotify_init1 fanotify_init flock",
    # These hold memory or disk that no resource limit counts, or that outlives the worker.
    "shmget shmat shmctl msgget msgsnd msgrcv msgctl semget semop semctl mq_open",
    "memfd_create fallocate add_key keyctl request_key",
)
ONLY_ON_ITSELF = ("kill", "tgkill", "rt_sigqueueinfo", "rt_tgsigqueueinfo")


def leave_root(scratch: Path, libraries: list[str]) -> set[str]:
    if os.geteuid() == 0:
        # An interpreter under /root is closed to other users. Such a worker keeps the right to
        # pass closed folders, and Landlock alone then decides what it reads.
        closed = not all(_open_to_all(Path(folder)) for folder in [*libraries, str(scratch.parent)])
        try:
            os.chown(scratch, NOBODY, NOBODY)
            LIBC.prctl(PR_SET_KEEPCAPS, int(closed), 0, 0, 0)
            os.setgroups([])
            os.setgid(NOBODY)
            os.setuid(NOBODY)
        except OSError:
            return set()
        if closed and not _keep_only(CAP_DAC_READ_SEARCH):
            _keep_only(CAP_DAC_OVERRIDE)
    LIBC.prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    LIBC.prctl(PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
    return {"user"}


def restrict_files(scratch: Path, libraries: list[str], readable: list[str]) -> set[str]:
    if not LANDLOCK_ABI:
        return set()
    access = py_landlock.AccessFs
    rules = py_landlock.Landlock(strict=False)
    rules.allow_read_write(scratch)
    rules.add_path_rule(os.devnull, access=access.READ_FILE | access.WRITE_FILE)
    rules.add_path_rule(*libraries, access=access.READ_DIR)
    rules.add_path_rule(*filter(os.path.exists, readable), access=access.READ_FILE)
    rules.apply()
    return {"files", "signals"} if LANDLOCK_ABI >= 6 else {"files"}


def restrict_system_calls() -> set[str]:
    if pyseccomp:
        with contextlib.suppress(OSError):
            _system_call_filter().load()
            return {"network", "signals", "processes"}
    if os.geteuid() == 0:
        return set()
    resource.setrlimit(resource.RLIMIT_NPROC, (0, 0))
    return {"processes"}


def _system_call_filter() -> "pyseccomp.SyscallFilter":
    rules = pyseccomp.SyscallFilter(pyseccomp.ALLOW)
    refuse, argument = pyseccomp.ERRNO(errno.EPERM), pyseccomp.Arg
    for name in " ".join(FORBIDDEN).split():
        if pyseccomp.resolve_syscall(pyseccomp.Arch.NATIVE, name) != -1:
            rules.add_rule(refuse, name)
    for name in ONLY_ON_ITSELF:
        rules.add_rule(refuse, name, argument(0, pyseccomp.NE, os.getpid()))
    rules.add_rule(refuse, "prlimit64", argument(0, pyseccomp.NE, 0))
    for name, position, value in (
        *(("fcntl", 1, request) for request in (F_SETOWN, F_SETOWN_EX)),
        *(("ioctl", 1, request) for request in (FIOSETOWN, SIOCSPGRP)),
        ("prctl", 0, PR_SET_PDEATHSIG),
    ):
        rules.add_rule(refuse, name, argument(position, pyseccomp.MASKED_EQ, 0xFFFFFFFF, value))
    # Threads are allowed. The flags of clone3 cannot be inspected, so libc must fall back.
    rules.add_rule(refuse, "clone", argument(0, pyseccomp.MASKED_EQ, CLONE_THREAD, 0))
    rules.add_rule(pyseccomp.ERRNO(errno.ENOSYS), "clone3")
    return rules


def _open_to_all(folder: Path) -> bool:
    return all(path.stat().st_mode & stat.S_IXOTH for path in (folder, *folder.parents))


def _keep_only(capability: int) -> bool:
    header = (ctypes.c_uint32 * 2)(CAPABILITY_VERSION_3, 0)
    sets = (ctypes.c_uint32 * 6)(1 << capability, 1 << capability)
    return bool(LIBC.capset(header, sets) == 0)
