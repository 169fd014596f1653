"""The Python side of the library's callbacks."""
import inspect
import os
import warnings
from typing import IO, NoReturn

from . import _errors

_EXCEPTIONS: dict[str, type[Exception]] = {
    "argument": _errors.ArgumentError,
    "memory": MemoryError,
    "io": OSError,
    "format": _errors.FormatError,
    "corrupt": _errors.CorruptError,
    "unsupported": _errors.UnsupportedError,
    "limit": _errors.LimitError,
    "incomplete": _errors.IncompleteError,
    "not_found": _errors.NotFoundError,
    "overflow": _errors.HalfOverflowError,
    "mismatch": _errors.MismatchError,
}


class Host:
    """Turns what the library says of one image into exceptions and warnings that name it."""

    def __init__(self, name: str | None = None, stream: IO[bytes] | None = None) -> None:
        self.name = name
        self._stream = stream
        self._start = stream.tell() if stream else 0

    def _named(self, message: str) -> str:
        if self.name is None or f'"{self.name}"' in message:
            return message
        return f"{self.name}: {message}"

    def fail(self, status: str, message: str, system_code: int = 0) -> NoReturn:
        if status == "io" and system_code != 0:
            raise OSError(system_code, self._named(message))
        raise _EXCEPTIONS.get(status, _errors.Error)(self._named(message))

    def warn(self, message: str) -> None:
        """Warns from the first line outside this package."""
        message = message.replace("--type keep", 'type="keep"')
        frame, level = inspect.currentframe(), 1
        while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
            frame, level = frame.f_back, level + 1
        warnings.warn(self._named(message), _errors.HexrWarning, stacklevel=level)

    def read(self, offset: int, size: int) -> bytes:
        """Returns less than `size` only where the stream ends."""
        assert self._stream is not None
        self._stream.seek(self._start + offset)
        pieces = []
        while size > 0 and (piece := self._stream.read(size)):
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)


class Rehearsal(Host):
    """Only notes whether there was a warning."""

    warned = False

    def warn(self, message: str) -> None:
        self.warned = True
