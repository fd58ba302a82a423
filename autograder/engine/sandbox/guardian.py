"""Ends a spawned worker once the judge has gone, however it went. Run as a script, with the pid.

It is a process of its own, since a worker that is stuck inside a library can run no thread.
"""

import contextlib
import os
import signal
import sys

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends Ctrl-C to the whole console.
    sys.stdin.buffer.read()  # Only the judge holds the other end.
    with contextlib.suppress(OSError):
        os.kill(int(sys.argv[1]), getattr(signal, "SIGKILL", signal.SIGTERM))
