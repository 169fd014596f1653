"""An open image: what it holds, and reading any of it."""
import io
import math
import mmap
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, Any, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import DTypeLike

from . import _arrays, _attributes, _native
from ._arrays import Array
from ._attributes import Attributes
from ._host import Host
from ._options import EditOptions, checked
from ._results import Box, Channel, DeepSamples, Layer

Path: TypeAlias = str | os.PathLike[str] | os.PathLike[bytes]
Source: TypeAlias = Path | bytes | bytearray | memoryview | mmap.mmap | IO[bytes]
Level: TypeAlias = int | tuple[int, int]
_Region: TypeAlias = tuple[int, int, int, Box]


class Handle:
    """A reader of the library, which serves one call at a time."""

    def __init__(self, host: Host, reader: "_native.Reader", options: dict[str, Any]) -> None:
        self.host = host
        self.options = options  # those that it was opened with
        self._reader: _native.Reader | None = reader
        self._limit = _native.memory_limit(reader)
        self._lock = threading.RLock()
        self._busy = False

    @contextmanager
    def use(self) -> Iterator["_native.Reader"]:
        with self._lock:
            if self._reader is None:
                raise ValueError("the file is closed")
            if self._busy:
                raise RuntimeError("the file is in use by the call that this one interrupted")
            try:
                self._busy = True
                yield self._reader
            finally:
                self._busy = False

    def allocate(self, shape: tuple[int, ...], dtype: DTypeLike) -> Array:
        """An array for the file's samples, under the file's limit."""
        size = math.prod(shape) * np.dtype(dtype).itemsize
        if size > self._limit:
            self.host.fail("memory", f"an array of {size} bytes is past the limit on memory, "
                                     f"which is {self._limit}")
        return np.empty(shape, dtype)

    def close(self) -> None:
        self._reader = None  # a call in progress has a reference of its own


def is_source(value: object) -> bool:
    return (isinstance(value, str | os.PathLike | bytes | bytearray | memoryview | mmap.mmap)
            or hasattr(value, "read"))


def open_source(source: Source, options: dict[str, Any], lazily: bool = False) -> Handle:
    """A file object is read to its end at once, unless `lazily` and it can seek."""
    host = Host()
    content: str | memoryview | int
    if isinstance(source, str | os.PathLike):
        content = os.fsdecode(source)
        host = Host(content)
    elif isinstance(source, bytes | bytearray | memoryview | mmap.mmap):
        content = memoryview(source).cast("B")
    elif isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or a binary file, not {type(source).__name__}")
    elif lazily and hasattr(source, "seekable") and source.seekable():
        host, start = Host(stream=source), source.tell()
        source.seek(0, os.SEEK_END)
        content = max(source.tell() - start, 0)
    else:
        content = memoryview(source.read())
    return Handle(host, _native.open(host, content, options), options)


@dataclass(frozen=True)
class Part:
    """One image in a file. Most files have one."""

    index: int
    name: str | None
    data_window: Box  # the pixels that exist
    display_window: Box  # the frame around them
    compression: str
    tile: tuple[int, int] | None  # width and height; None for scanlines
    deep: bool
    chunk_height: int  # regions that start and end at multiples of it are read fastest
    channels: dict[str, Channel]
    levels: dict[tuple[int, int], Box]
    colorspace: str | None  # None for primaries that have no name
    attributes: Attributes = field(repr=False)


class File:
    """An image that hexr.open() has opened. Threads may share it, and take turns.

    All reading methods take these:
      part    a name or an index. Default: the one with the layer, or else the first.
      region  (x, y, width, height) in the data window's coordinates. Default: all of it.
      level   of a mipmap, or (x, y) of a ripmap.
      dtype   float32, float16, float64 or uint32; None for the type in the file.
    """

    format: str
    """Such as "exr" or "png"."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._host = handle.host
        with handle.use() as reader:
            self.format, self._parts = _native.describe(reader)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        _, _, width, height = self._parts[0][1]
        return f"<hexr.File: {self.format}, {width} x {height}, {len(self._parts)} part(s)>"

    def close(self) -> None:
        """Lets go of the source. A file object that was passed in stays open."""
        self._handle.close()

    def _channels(self, part: int) -> dict[str, Channel]:
        return {name: Channel(name, _arrays.DTYPES[kind], (x, y))
                for name, kind, x, y, _ in self._parts[part][7]}

    def _levels(self, part: int) -> dict[tuple[int, int], Box]:
        return {(x, y): Box(*box) for _, x, y, box in self._parts[part][8]}

    def _layer(self, name: str, part: int, kind: str, indices: list[int], alpha: int) -> Layer:
        channels = tuple(self._parts[part][7][index][0] for index in indices)
        return Layer(name, part, kind, channels, bool(alpha))

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        """The headers of all parts."""
        with self._handle.use() as reader:
            return tuple(
                Part(i, name, Box(*data), Box(*display), compression, tile if tile[0] else None,
                     bool(deep), height, self._channels(i), self._levels(i),
                     _native.color_space(reader, i),
                     _attributes.decode(_native.attributes(reader, i)))
                for i, (name, data, display, compression, tile, deep, height, _, _)
                in enumerate(self._parts))

    @property
    def attributes(self) -> Attributes:
        """Those of the first part."""
        return self.parts[0].attributes

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        """The layers of all parts. Every channel is in one."""
        with self._handle.use() as reader:
            return tuple(self._layer(*each) for each in _native.layers(reader))

    @property
    def complete(self) -> bool:
        """False if the file was interrupted, and lacks some pixels."""
        with self._handle.use() as reader:
            return not _native.missing(reader)

    def find_layer(self, layer: str | None = None, *, part: str | int | None = None) -> Layer:
        """The layer that read() picks for these arguments."""
        with self._handle.use() as reader:
            return self._layer(*_native.choose(reader, {"layer": layer, "part": part}))

    def _region(self, part: int, region: Sequence[int] | None, level: Level) -> _Region:
        levels = self._levels(part)
        x, y = level if isinstance(level, tuple) else (level, level)
        if (x, y) not in levels:
            self._host.fail("not_found", f"no level {level}; the last is {max(levels)}")
        return part, x, y, _within(levels[x, y], region)

    def _dtype(self, dtype: DTypeLike, channels: Sequence[Channel]) -> np.dtype[Any]:
        if dtype is None:
            return np.result_type(*(channel.dtype for channel in channels))
        wanted = _arrays.result_dtype(dtype)
        for channel in channels:
            if wanted.kind == "u" and channel.dtype.kind != "u":
                raise TypeError(f"the channel {channel.name} is {channel.dtype}, which uint32 "
                                "would truncate: read it as a float")
        return wanted

    @contextmanager
    def _filling(self, planes: Sequence[tuple[Channel, Array]]) -> Iterator[Any]:
        """Gives the arrays for the library to fill: these, but for float64, which it lacks."""
        filled = [np.empty(plane.shape, channel.dtype) if plane.itemsize == 8 else plane
                  for channel, plane in planes]
        yield [(channel.name, each) for (channel, _), each in zip(planes, filled) if each.size]
        for (channel, plane), each in zip(planes, filled):
            if each is not plane:
                plane[...] = each
            elif (channel.dtype.kind, plane.dtype.kind) == ("u", "f") and (
                    plane.max(initial=0) >= 2 ** (np.finfo(plane.dtype).nmant + 1)):
                self._host.warn(f"{channel.name} has whole numbers too large for {plane.dtype} "
                                "to tell apart; read it with dtype=numpy.uint32")

    def read(self, layer: str | None = None, dtype: DTypeLike = np.float32, *,
             part: str | int | None = None, channels: Sequence[str] | None = None,
             region: Sequence[int] | None = None, level: Level = 0, out: Array | None = None,
             **edits: Unpack[EditOptions]) -> Array:
        """Reads a layer, or some channels, as height x width x channels. See hexr.read()."""
        changes = {name: value for name, value in checked(edits, EditOptions).items()
                   if value is not False}
        if out is not None:
            dtype = _checked_output(out).dtype
        if channels is None:
            found = self.find_layer(layer, part=part)
            index, there = found.part, self._channels(found.part)
            stored = [there[name] for name in found.channels]
            if changes or any(each.sampling != (1, 1) for each in stored) or any(
                    name.rpartition(".")[2] in ("RY", "BY") for name in found.channels[1:]):
                if level not in (0, (0, 0)):
                    raise ValueError("level: only the first can be edited, or made RGB from chroma")
                pixels = self._compute(found, changes | {"layer": layer, "part": part}, region)
                return self._narrow(pixels, self._dtype(dtype, stored), stored, out)
        elif layer is not None or changes:
            raise TypeError(f"channels: cannot go with {', '.join(changes) or 'a layer'}")
        else:
            index, stored = self._select(part, channels)
            for channel in stored:
                if channel.sampling != (1, 1):
                    raise ValueError(f"{channel.name} is subsampled: read its layer, or "
                                     "read_channels()")
        place = self._region(index, region, level)
        with self._handle.use() as reader:
            _native.check(reader, index)
            out = self._output((place[3].height, place[3].width, len(stored)),
                               self._dtype(dtype, stored), out)
            with self._filling([(each, out[:, :, i]) for i, each in enumerate(stored)]) as planes:
                _native.read(reader, place, planes)
        return out

    def _output(self, shape: tuple[int, ...], dtype: np.dtype[Any], out: Array | None) -> Array:
        if out is not None and out.shape != shape:
            raise ValueError(f"out: expected the shape {shape}, not {out.shape}")
        return self._handle.allocate(shape, dtype) if out is None else out

    def _compute(self, layer: Layer, options: dict[str, Any],
                 region: Sequence[int] | None) -> Array:
        """Reads a layer whose samples are not simply those stored, as float32."""
        def allocate(window: tuple[int, int, int, int]) -> tuple[int, Array]:
            box = _within(Box(*window), region)
            return box.y, self._handle.allocate((box.height, window[2], 4), np.float32)

        with self._handle.use() as reader:
            window, rgba = _native.read_picture(reader, options, allocate)
        x, _, width, _ = _within(Box(*window), region)
        rgba = rgba[:, x - window[0]:x - window[0] + width]
        colours = len(layer.channels) - layer.has_alpha
        planes = list(range(colours))
        if colours == 2:  # such as R and B, which keep their places in RGBA
            ends = [name[-1].upper() for name in layer.channels[:2]]
            planes = [int(ends[0] in "GY"), 2 if ends[1] in "BZ" else 1]
        planes += [3] * layer.has_alpha
        return rgba[:, :, :len(planes)] if planes[-1] < len(planes) else rgba[:, :, planes]

    def _narrow(self, pixels: Array, dtype: np.dtype[Any], stored: Sequence[Channel],
                out: Array | None) -> Array:
        """Gives computed pixels the type asked for, by the library's rules for half."""
        if any(channel.dtype.kind == "u" for channel in stored) and pixels.max() >= 2**24:
            raise ValueError("these IDs are too large to be edited as floats; hexr.convert() "
                             "keeps them exact")
        if out is None and dtype == np.float32:
            return np.ascontiguousarray(pixels)
        out = self._output(pixels.shape, dtype, out)
        if dtype != np.float16:
            out[...] = pixels
            return out
        image = _native.open_image(self._host, np.ascontiguousarray(pixels), self._handle.options)
        names = _arrays.BARE_CHANNELS[pixels.shape[2] - 1]
        _native.read(image, (0, 0, 0, (0, 0, 0, 0)),
                     [(name, out[:, :, i]) for i, name in enumerate(names)])
        return out

    def _select(self, part: str | int | None,
                names: Sequence[str] | None) -> tuple[int, list[Channel]]:
        """Without a part, takes the first that has all the channels."""
        if names is not None and len(set(names)) != max(len(names), 1):
            raise ValueError(f"channels: expected a list of different names, not {names!r}")
        if part is None:
            index = next((i for i in range(len(self._parts))
                          if self._channels(i).keys() >= set(names or ())), 0)
        else:
            with self._handle.use() as reader:
                index = _native.find_part(reader, str(part))
        there = self._channels(index)
        for name in names or ():
            if name not in there:
                self._host.fail("not_found", f"no channel {name!r}; there are {', '.join(there)}")
        return index, [there[name] for name in names or there]

    def read_channels(self, channels: Sequence[str] | None = None, dtype: DTypeLike = None, *,
                      part: str | int | None = None, region: Sequence[int] | None = None,
                      level: Level = 0) -> dict[str, Array]:
        """Reads some or all channels of a part in one pass, each as height x width.

        A subsampled channel has just the samples that are stored. Deep pixels are flattened.
        """
        index, stored = self._select(part, channels)
        place = self._region(index, region, level)
        x, y, width, height = place[3]
        with self._handle.use() as reader:
            _native.check(reader, index)
            arrays = [(each, self._handle.allocate((_multiples(y, height, each.sampling[1]),
                                                    _multiples(x, width, each.sampling[0])),
                                                   self._dtype(dtype, [each]))) for each in stored]
            with self._filling(arrays) as planes:
                _native.read(reader, place, planes)
        return {channel.name: array for channel, array in arrays}

    def read_deep(self, channels: Sequence[str] | None = None, dtype: DTypeLike = None, *,
                  part: str | int | None = None, region: Sequence[int] | None = None,
                  level: Level = 0) -> DeepSamples:
        """Reads how many samples each pixel of a deep part has, and those of some channels."""
        index, stored = self._select(part, channels)
        place = self._region(index, region, level)
        with self._handle.use() as reader:
            _native.check(reader, index)
            counts = self._handle.allocate((place[3].height, place[3].width), np.uint32)
            _native.read_deep(reader, place, counts, None)
            shape = (1, int(counts.sum(dtype=np.uint64)))
            arrays = [(each, self._handle.allocate(shape, self._dtype(dtype, [each])))
                      for each in stored]
            with self._filling(arrays) as rows:
                _native.read_deep(reader, place, counts, rows)
        return DeepSamples(counts, {channel.name: array[0] for channel, array in arrays})


def _multiples(start: int, length: int, step: int) -> int:
    return (start + length - 1) // step - (start - 1) // step


def _within(whole: Box, region: Sequence[int] | None) -> Box:
    box = whole if region is None else _arrays.box(region, "region")
    if not (whole.x <= box.x <= whole.x + whole.width - box.width
            and whole.y <= box.y <= whole.y + whole.height - box.height):
        raise ValueError(f"region: expected a part of {whole}, not {box}")
    return box


def _checked_output(out: object) -> Array:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out: expected a NumPy array, not {type(out).__name__}")
    if _arrays.has_repeats(out) or not out.flags.writeable:
        raise ValueError("out: expected an array that can be written to")
    return out
