"""Imports the libraries once, then serves as a worker or forks one per request."""

import contextlib
import gc
import os
import shutil
import signal
import socket
import sys
from typing import NoReturn

try:
    from autograder.sandbox.wire import Channel, Peer
    from autograder.sandbox.worker.commands import Worker
except ImportError as error:
    sys.exit(f"A library is broken: {error}")


def serve(worker: Worker, connection: socket.socket) -> NoReturn:
    try:
        peer = Peer(Channel(connection))
        peer.export(lambda command, **arguments: getattr(worker, command)(**arguments))
        peer.serve_forever()
    finally:
        os._exit(0)


def fork_on_request(worker: Worker, control: socket.socket) -> None:
    """Keep one child at a time. The judge's death closes `control`, which ends the child too."""
    gc.freeze()  # Collections in a child would otherwise copy every page.
    while descriptors := socket.recv_fds(control, 1, 1)[1]:
        pid = os.fork()
        if pid == 0:
            control.close()
            os.setsid()
            serve(worker, socket.socket(fileno=descriptors[0]))
        os.close(descriptors[0])
        try:
            control.sendall(str(pid).encode())
            control.recv(1)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(pid, signal.SIGKILL)
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
        control.sendall(b"k")


def main(mode: str, address: str, token: str = "") -> None:
    worker = Worker()
    if mode == "spawn":
        connection = socket.create_connection(("127.0.0.1", int(address)))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.sendall(token.encode())
        serve(worker, connection)
    if mode == "warm":
        worker.figures.warm_up()
    folder = os.getcwd()
    with contextlib.suppress(ConnectionError):
        fork_on_request(worker, socket.socket(fileno=int(address)))
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
