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
    from autograder.engine.sandbox.wire import Channel, Peer
    from autograder.engine.sandbox.worker.commands import Worker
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
    """Each request starts a child or ends one. The judge's death closes `control`, and ends all."""
    gc.freeze()  # Collections in a child would otherwise copy every page.
    children: set[int] = set()
    try:
        while (request := socket.recv_fds(control, 32, 1))[0]:
            if not (descriptors := request[1]):
                children.remove(pid := int(request[0]))
                _end(pid)
            elif pid := os.fork():
                os.close(descriptors[0])
                children.add(pid)
            else:
                control.close()
                os.setsid()
                serve(worker, socket.socket(fileno=descriptors[0]))
            control.sendall(str(pid).encode())
    finally:
        for pid in children:
            _end(pid)


def _end(pid: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(pid, signal.SIGKILL)
    os.kill(pid, signal.SIGKILL)
    os.waitpid(pid, 0)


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
