"""Size-capped JSON between judge and worker. Either side can call a function of the other."""

import json
import socket
import struct
import threading
from binascii import a2b_base64, b2a_base64
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

MAX_MESSAGE_BYTES = 4 * 2**20
MAX_DEPTH = 12
MAX_RECORDED_SIZE = 400
ENCODER = json.JSONEncoder(check_circular=False, separators=(",", ":"))
HEADER = struct.Struct("!I")
DTYPES = {"b": "|b1", "i": "<i8", "u": "<i8", "f": "<f8", "c": "<c16"}


class Stopped(Exception):
    """The conversation cannot go on: the other side died, broke a limit or sent nonsense."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class RemoteError(ValueError):
    """A function on the other side raised."""


@dataclass(frozen=True)
class Opaque:
    """Stands for a value that is not plain data."""

    type_name: str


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

    def send(self, message: object) -> None:
        body = ENCODER.encode(message).encode()
        if len(body) > MAX_MESSAGE_BYTES:
            raise ValueError(f"a value of {len(body) // 2**20} MB is too large for the grader")
        unsent = memoryview(HEADER.pack(len(body)) + body)
        while unsent:
            unsent = unsent[self._patiently(self.connection.send, unsent) :]

    def receive(self) -> bytearray:
        (size,) = HEADER.unpack(self._read(HEADER.size))
        if size > MAX_MESSAGE_BYTES:
            raise Stopped("garbled")
        self.on_message(size)
        return self._read(size)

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


class Peer:
    """One end of the conversation. While it waits for a reply, it serves the other's calls."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.exported: dict[int, Callable[..., Any]] = {}
        self._decoder = json.JSONDecoder(object_hook=self._decode)
        self._next_handle = 0
        self._turn = threading.RLock()
        self._last_error: BaseException | None = None

    def export(self, function: Callable[..., Any]) -> int:
        self.exported[self._next_handle] = function
        self._next_handle += 1
        return self._next_handle - 1

    def request(self, handle: int, /, *args: Any, **kwargs: Any) -> Any:
        with self._turn:
            keywords = self._encode(kwargs) if kwargs else None
            self.channel.send(["call", [handle, self._encode(list(args)), keywords]])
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
            kind, body = self._decoder.raw_decode(message.decode())[0]
            if kind != "call":
                return kind, body
            handle, args, kwargs = body
            return kind, (int(handle), list(args), dict(kwargs or {}))
        except (TypeError, ValueError, LookupError, OverflowError, RecursionError):
            raise Stopped("garbled") from None

    def _serve(self, handle: int, args: list[Any], kwargs: dict[str, Any]) -> None:
        try:
            if handle not in self.exported:
                raise ValueError("this function was an argument of an earlier call")
            self.channel.send(["value", self._encode(self.exported[handle](*args, **kwargs))])
        except Stopped:
            raise
        except RemoteError as error:
            # The other side's own exception is coming back; it raises the original again.
            self.channel.send(["bounced", str(error)[:500]])
        except Exception as error:
            self._last_error = error
            self.channel.send(["error", str(error)[:500]])

    def _encode(self, value: Any, depth: int = 0) -> Any:
        if isinstance(value, np.ndarray):
            return _encode_array(value)
        if value is None or type(value) in (str, float, bool):
            return value
        if isinstance(value, list | tuple) and depth < MAX_DEPTH:
            items = [self._encode(item, depth + 1) for item in value]
            return items if isinstance(value, list) else {"tuple": items}
        if isinstance(value, np.floating):
            return {"float64": float(value)}
        if isinstance(value, complex | np.complexfloating):
            return {"complex": [float(value.real), float(value.imag)]}
        if isinstance(value, np.bool_ | np.integer):
            return value.item()
        if isinstance(value, int) and abs(value) > 2**63:
            return {"opaque": "huge int"}
        if isinstance(value, int | float | str):
            return value
        if isinstance(value, dict) and depth < MAX_DEPTH:
            return {"dict": [[str(key), self._encode(v, depth + 1)] for key, v in value.items()]}
        if isinstance(value, Remote):
            return {"yours": value.handle}
        if callable(value):
            return {"function": self.export(value)}
        return {"opaque": value.type_name if isinstance(value, Opaque) else type(value).__name__}

    def _decode(self, tagged: dict[str, Any]) -> Any:
        """Every JSON object on the wire is one tag and its content, already decoded."""
        ((tag, content),) = tagged.items()
        if tag in DTYPES.values():
            return np.frombuffer(a2b_base64(content[1]), tag).reshape(content[0]).copy()
        match tag:
            case "float64":
                return np.float64(float(content))
            case "complex":
                return np.complex128(complex(*content))
            case "tuple":
                return tuple(content)
            case "dict":
                return {str(key): value for key, value in content}
            case "function":
                return Remote(self, int(content))
            case "yours":
                return self.exported.get(content, Opaque("function"))
        return Opaque(str(content)[:60])


def _encode_array(array: np.ndarray) -> dict[str, Any]:
    if array.nbytes > MAX_MESSAGE_BYTES // 2:
        return {"opaque": f"array of shape {array.shape}"}
    dtype = DTYPES.get(array.dtype.kind, "<f8")
    try:
        plain = np.asarray(array, dtype=dtype)
    except (TypeError, ValueError):
        return {"opaque": "array that is not numeric"}
    return {dtype: [plain.shape, b2a_base64(plain.tobytes(), newline=False).decode()]}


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
