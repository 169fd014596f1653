"""The types of keyword arguments. native/options.c maps them to the library's options.

They have the names and meanings of the command's options. None stands for the default.
"""
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native

Size: TypeAlias = int | tuple[int, int] | str  # the longer side, width and height, or such as "50%"
Filter: TypeAlias = Literal["area", "nearest", "triangle", "mitchell", "catmull-rom", "lanczos"]


class Limits(TypedDict, total=False):
    """What untrusted input may ask for."""

    dimension: int
    pixels: int
    channels: int
    parts: int
    header_bytes: int
    deep_samples: int
    memory: int  # bytes in any one allocation, arrays included


class _Resources(TypedDict, total=False):
    threads: int | None  # default: the cores this process may use
    limits: Limits | None
    colorspace: str | None  # what the input is, such as "acescg", or "data"


class InputOptions(_Resources, total=False):
    """For whatever opens an image."""

    allow_partial: bool  # what an interrupted file lacks reads as zero


class OpenOptions(InputOptions, total=False):
    """For open(). These two say how wider channels are read as float16."""

    round: Literal["nearest", "zero"] | None
    overflow: Literal["clamp", "inf", "error"] | None


class EditOptions(TypedDict, total=False):
    """Changes to the pixels, which are made in this order."""

    fix_nonfinite: bool
    crop: Literal["display", "auto"] | tuple[int, int, int, int] | None
    to_colorspace: str | None
    exposure: float | None
    envmap: Literal["latlong", "cube"] | None
    size: Size | None
    filter: Filter | None


class ReadOptions(OpenOptions, EditOptions, total=False):
    """For read()."""


class WriteOptions(_Resources, EditOptions, total=False):
    """For write()."""

    type: Literal["auto", "half", "float", "keep"] | None
    effort: Literal["default", "fast", "small"] | None
    dwa_level: float | None
    quality: int | None
    round: Literal["nearest", "zero"] | None
    overflow: Literal["clamp", "inf", "error", "float"] | None
    tile: int | None
    mipmap: bool
    verify: bool
    tolerance: float | None  # verify, and fail if an error is larger


class ConvertOptions(WriteOptions, total=False):
    """For convert() and verify()."""

    allow_partial: bool
    compression: str | None
    attributes: Mapping[str, Any] | None
    part: str | int | None
    layer: str | None
    channels: Sequence[str] | None
    flatten: bool
    scanlines: bool
    split: bool  # a plain file for each layer, at a path that holds "{layer}"


class TonemapOptions(InputOptions, total=False):
    """For tonemap() and preview()."""

    part: str | int | None
    layer: str | None
    all_layers: bool
    exposure: float | Literal["auto"] | None
    depth: Literal[8, 16] | None
    channels: Literal[3, 4] | None
    hdr: bool
    dither: bool
    size: Size | None
    filter: Filter | None
    background: Literal["black", "white", "checker"] | tuple[float, float, float] | None
    window: Literal["display", "data"] | None
    alpha: Literal["auto", "keep", "ignore"] | None
    range: Literal["auto"] | tuple[float, float] | None
    ocio: str | os.PathLike[str] | None  # a config; default: $OCIO, given a display or a view
    display: str | None
    view: str | None


class DiffOptions(InputOptions, total=False):
    """For diff()."""

    heat_map: bool


WRITER_OPTIONS = {name for call, name in _native.option_names() if call == "write"}


def checked(options: Mapping[str, object], allowed: Any) -> dict[str, Any]:
    """The options that are not None, once all are found in the TypedDict `allowed`."""
    for name in options.keys() - allowed.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}; the options are "
                        + ", ".join(sorted(allowed.__optional_keys__)))
    return {name: value for name, value in options.items() if value is not None}


def take(options: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Moves some of the options into a new dict."""
    return {name: options.pop(name) for name in names if name in options}
