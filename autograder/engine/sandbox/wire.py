"""Size-capped messages between judge and worker. Either side can call a function of the other."""

import socket
import struct
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.engine.sandbox.encoding import MAX_ARRAY_BYTES, Codec, Opaque

MAX_TEXT_BYTES = 4 * 2**20
MAX_RECORDED_SIZE = 400
#: The sizes of the text and of the arrays.
HEADER = struct.Struct("!II")
SHORT_FORM = b"#"


class Stopped(Exception):
    """The conversation cannot go on: the other side died, broke a limit or sent nonsense."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class RemoteError(ValueError):
    """A function on the other side raised."""


@dataclass(frozen=True)
class Remote:
    """A function that lives on the other side."""

    peer: "Peer"
    handle: int

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.peer.request(self.handle, *args, **kwargs)

    def __deepcopy__(self, memo: object) -> "Remote":
        return self


class Channel:
    """Length-prefixed messages on a socket. `on_idle` runs whenever the socket times out."""

    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self.on_idle: Callable[[], None] = lambda: None
        self.on_message: Callable[[int], None] = lambda size: None
        self._received = bytearray()

    def send(self, text: bytes, arrays: bytes | bytearray) -> None:
        if len(text) > MAX_TEXT_BYTES:
            raise ValueError(f"a value of {len(text) // 2**20} MB is too large for the grader")
        unsent = memoryview(HEADER.pack(len(text), len(arrays)) + text + arrays)
        while unsent:
            unsent = unsent[self._patiently(self.connection.send, unsent) :]

    def receive(self) -> tuple[bytearray, bytearray]:
        text, arrays = HEADER.unpack(self._read(HEADER.size))
        if text > MAX_TEXT_BYTES or arrays > 2 * MAX_ARRAY_BYTES:
            raise Stopped("garbled")
        self.on_message(text + arrays)
        return self._read(text), self._read(arrays)

    def _read(self, size: int) -> bytearray:
        while len(self._received) < size:
            self._received += self._patiently(self.connection.recv, 2**16)
        data = self._received[:size]
        del self._received[:size]
        return data

    def _patiently(self, operation: Callable[[Any], Any], argument: object) -> Any:
        while True:
            try:
                progress = operation(argument)
            except TimeoutError:
                self.on_idle()
                continue
            except OSError:
                progress = None
            if not progress:
                raise Stopped("died")
            return progress


class Peer(Codec):
    """One end of the conversation. While it waits for a reply, it serves the other's calls."""

    def __init__(self, channel: Channel) -> None:
        super().__init__()
        self.channel = channel
        self.exported: dict[int, Callable[..., Any]] = {}
        self._next_handle = 0
        self._turn = threading.RLock()
        self._last_error: BaseException | None = None

    def export(self, function: Callable[..., Any]) -> int:
        self.exported[self._next_handle] = function
        self._next_handle += 1
        return self._next_handle - 1

    def request(self, handle: int, /, *args: Any, **kwargs: Any) -> Any:
        with self._turn:
            self._send("call", [handle, list(args), kwargs or None])
            while True:
                kind, body = self._receive()
                if kind == "value":
                    return body
                if kind == "call":
                    self._serve(*body)
                elif kind == "bounced" and self._last_error:
                    raise self._last_error
                else:
                    raise RemoteError(str(body))

    def serve_forever(self) -> None:
        while True:
            self._serve(*self._receive()[1])

    def _receive(self) -> tuple[str, Any]:
        message = self.channel.receive()
        try:
            if message[0].startswith(SHORT_FORM):
                return _from_short_form(*message)
            kind, body = self.decoded(*message)
            if kind != "call":
                return kind, body
            handle, args, kwargs = body
            return kind, (int(handle), list(args), dict(kwargs or {}))
        except (TypeError, ValueError, LookupError, ArithmeticError, RecursionError):
            raise Stopped("garbled") from None

    def _serve(self, handle: int, args: list[Any], kwargs: dict[str, Any]) -> None:
        try:
            if handle not in self.exported:
                raise ValueError("this function was an argument of an earlier call")
            self._send("value", self.exported[handle](*args, **kwargs))
        except Stopped:
            raise
        except RemoteError as error:
            # The other side's own exception is coming back; it raises the original again.
            self._send("bounced", str(error)[:500])
        except Exception as error:
            self._last_error = error
            self._send("error", str(error)[:500])

    def _send(self, kind: str, body: Any) -> None:
        self.channel.send(*_in_short_form(kind, body) or self.encoded([kind, body]))

    def encode_function(self, function: Callable[..., Any]) -> Any:
        if isinstance(function, Remote):
            return {"yours": function.handle}
        return {"function": self.export(function)}

    def decode_function(self, tag: str, content: Any) -> Any:
        if tag == "yours":
            return self.exported.get(content, Opaque("function"))
        return Remote(self, int(content))


def _in_short_form(kind: str, body: Any) -> tuple[bytes, bytes] | None:
    """Most messages are an evaluation at one array, or its answer. JSON would double their cost."""
    is_a_plain_call = kind == "call" and len(body[1]) == 1 and not body[2]
    handle, array = (body[0], body[1][0]) if is_a_plain_call else (-1, kind == "value" and body)
    if type(array) is np.ndarray and array.dtype == float and array.nbytes <= MAX_ARRAY_BYTES:
        return SHORT_FORM + struct.pack(f"{array.ndim + 1}i", handle, *array.shape), array.tobytes()
    return None


def _from_short_form(text: bytearray, data: bytearray) -> tuple[str, Any]:
    handle, *shape = memoryview(text[len(SHORT_FORM) :]).cast("i")
    array = np.frombuffer(data).reshape(shape)
    return ("value", array) if handle < 0 else ("call", (handle, [array], {}))


def snapshot(value: Any, depth: int = 0) -> Any:
    """A copy small enough to send, taken before the function can change its arguments."""
    if isinstance(value, np.ndarray):
        return value.copy() if value.size <= MAX_RECORDED_SIZE else Opaque("large array")
    if isinstance(value, list | tuple | dict) and (depth > 2 or len(value) > 16):
        return Opaque(type(value).__name__)
    if isinstance(value, list | tuple):
        return [snapshot(item, depth + 1) for item in value]
    if isinstance(value, dict):
        return {key: snapshot(item, depth + 1) for key, item in value.items()}
    return value
