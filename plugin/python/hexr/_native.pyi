"""The extension module, which is built from ../native."""
from collections.abc import Callable, Sequence
from typing import Any, NewType, TypeAlias

from numpy.typing import NDArray

from ._host import Host

Reader = NewType("Reader", object)
_Array: TypeAlias = NDArray[Any]
_Options: TypeAlias = dict[str, Any]
_Box: TypeAlias = tuple[int, int, int, int]
_Region: TypeAlias = tuple[int, int, int, _Box]  # part, level x, level y, box
_Channel: TypeAlias = tuple[str, str, int, int, int]  # name, type, sampling, perceptually linear
_Layer: TypeAlias = tuple[str, int, str, list[int], int]  # name, part, kind, channels, has alpha
# Name, data window, display window, compression, tile, deep, chunk height, channels, levels.
_Part: TypeAlias = tuple[
    str | None, _Box, _Box, str, tuple[int, int], int, int, list[_Channel], list[_Region]
]
_Rows: TypeAlias = list[tuple[Any, ...]]  # each has the fields of a class in _results.py

def version() -> str: ...
def option_names() -> list[tuple[str, str]]:
    """Each call with each keyword that it takes."""

def compressions() -> list[tuple[str, int]]:
    """Each name, and whether it is lossy."""

def formats() -> list[tuple[str, list[str], int, int]]:
    """Each name, its extensions, whether it is written, and whether only as a preview."""

def open(host: Host, source: str | memoryview | int, options: _Options) -> Reader:
    """Opens a path, some bytes, or so many bytes that host.read() supplies."""

def open_image(host: Host, pixels: _Array, options: _Options) -> Reader:
    """Opens an array of one to four float channels, with no gaps inside its rows."""

def describe(reader: Reader) -> tuple[str, list[_Part]]:
    """The format and the parts."""

def layers(reader: Reader) -> list[_Layer]: ...
def attributes(reader: Reader, part: int) -> list[tuple[str, str, Any]]: ...
def color_space(reader: Reader, part: int) -> str | None: ...
def find_part(reader: Reader, name: str) -> int: ...
def check(reader: Reader, part: int) -> None: ...
def memory_limit(reader: Reader) -> int: ...
def missing(reader: Reader) -> int: ...
def choose(reader: Reader, options: _Options) -> _Layer: ...
def read_picture(
    reader: Reader, options: _Options, allocate: Callable[[_Box], tuple[int, _Array]]
) -> tuple[_Box, _Array]:
    """allocate(data window) gives the first row wanted, and an array of RGBA for whole rows."""

def read(reader: Reader, region: _Region, planes: Sequence[tuple[str, _Array]]) -> None: ...
def read_deep(
    reader: Reader, region: _Region, counts: _Array, rows: Sequence[tuple[str, _Array]] | None
) -> None:
    """Without rows, fills the counts."""

def write(
    host: Host, path: str | None, planes: Sequence[tuple[str, str, _Array]], data_window: _Box,
    display_window: _Box, options: _Options
) -> bytes:
    """Without a path, this and the other writers return the file."""

def convert(
    reader: Reader, format: str | None, path: str | None, options: _Options
) -> tuple[bytes, tuple[bool, bool, int, int, int, float, float, _Rows] | None]:
    """Without a format, verifies."""

def tonemap(
    reader: Reader, allocate: Callable[[tuple[int, ...], int], _Array], options: _Options
) -> tuple[_Array, int]:
    """Fills allocate(shape, depth), and counts the pixels with light at zero alpha."""

def tonemap_file(
    reader: Reader, format: str, path: str | None, options: _Options
) -> tuple[bytes, int]: ...
def compare(
    first: Reader, second: Reader, options: _Options
) -> tuple[bool, _Rows, _Rows, bytes | None, int]:
    """The last two are the heat map and its width."""
