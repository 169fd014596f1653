"""The functions that do one whole job each."""
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TypeAlias, Unpack, cast

import numpy as np
from numpy.typing import DTypeLike

from . import _arrays, _attributes, _native
from ._arrays import Array, Pixels
from ._file import File, Handle, Level, Path, Source, is_source, open_source
from ._host import Host, Rehearsal
from ._options import (WRITER_OPTIONS, ConvertOptions, DiffOptions, InputOptions, OpenOptions,
                       ReadOptions, TonemapOptions, WriteOptions, checked, take)
from ._results import Box, ChannelDiff, ChannelReport, Diff, Report, StructureDiff

Image: TypeAlias = Source | File | Pixels
Target: TypeAlias = Path | IO[bytes]

_INPUT_OPTIONS = InputOptions.__optional_keys__
_LOSSLESS = [name for name, lossy in _native.compressions() if not lossy]
_FORMATS = _native.formats()
# A file under one of these extensions would not be what its name says.
_FOREIGN = "webp gif avif heic jxl dpx ppm psd npy".split()
_OCIO_MODULE = os.path.join(os.path.dirname(__file__), "ocio.so")
_NO_WINDOW = Box(0, 0, 0, 0)


def open(source: Source, **options: Unpack[OpenOptions]) -> File:
    """Opens an image of any format that hexr reads, and reads its headers.

    The source is a path, the bytes of a file, or a binary file object. One that can seek is read
    only where pixels are asked for, and must stay open meanwhile.
    """
    return File(open_source(source, checked(options, OpenOptions), lazily=True))


def read(source: Source, layer: str | None = None, dtype: DTypeLike = np.float32, *,
         part: str | int | None = None, channels: Sequence[str] | None = None,
         region: Sequence[int] | None = None, level: Level = 0, out: Array | None = None,
         **options: Unpack[ReadOptions]) -> Array:
    """Reads one layer of an image as height x width x channels, top row first.

    source    a path, the bytes of a file, or a binary file object
    layer     a layer's name, or its end or start; or the name of a part or of one channel.
              Default: the beauty layer.
    dtype     float32, float16, float64 or uint32; None for the type in the file
    part      a name or an index. Default: wherever the layer is.
    channels  in place of a layer, the full names of any channels of one part
    region    (x, y, width, height) in the data window's coordinates. Default: all of it.
    level     of a mipmap, or (x, y) of a ripmap
    out       an array to fill and return, with any strides; its type takes the place of `dtype`

    Channels come in the order R G B A or X Y Z W. Deep pixels are flattened, and luminance and
    chroma become RGB. An integer picture, such as a PNG, becomes linear and premultiplied.
    Options such as size, crop and to_colorspace edit the layer first, as in convert().
    """
    edits = checked(options, ReadOptions)
    with File(open_source(source, take(edits, OpenOptions.__optional_keys__))) as file:
        return file.read(layer, dtype, part=part, channels=channels, region=region, level=level,
                         out=out, **edits)


def _path_of(target: Target) -> str | None:
    if isinstance(target, str | os.PathLike):
        return os.fsdecode(target)
    if not hasattr(target, "write"):
        raise TypeError(f"expected a path or a binary file to write to, "
                        f"not {type(target).__name__}")
    return None


def _format_of(path: str | None, format: str | None, previews: bool) -> str:
    """The one that is named, else the one of the path's extension, else the usual one."""
    word = (format or os.path.splitext(path or "")[1][1:]).lower()
    fitting = [name for name, _, written, preview in _FORMATS if written and preview == previews]
    named = [name for name, extensions, _, _ in _FORMATS if word == name or word in extensions]
    if not named and not format and word not in _FOREIGN:
        return "png" if previews else "exr"
    if not named or named[0] not in fitting:
        other = "hexr.convert() keeps floats" if previews else "hexr.preview() writes pictures"
        raise ValueError(f"cannot write {word!r} here: expected the extension or the format of "
                         f"{', '.join(fitting)}; {other}")
    return named[0]


def _deliver(target: Target, content: bytes) -> None:
    """Hands a file object what was written to memory for it. A raw one may take it in pieces."""
    rest = memoryview(content)
    while rest:
        written = cast(IO[bytes], target).write(content if len(rest) == len(content) else rest)
        rest = rest[len(rest) if written is None else written:]


def _stage(host: Host, planes: Mapping[str, Array], windows: tuple[Box | None, Box],
           options: dict[str, Any]) -> Handle:
    """Opens channels as an uncompressed file in memory, which keeps every bit."""
    height, width = next(iter(planes.values())).shape
    triples = [(name, _arrays.TYPE_NAMES[plane.dtype], plane) for name, plane in planes.items()]
    writing = {name: value for name, value in options.items() if name in WRITER_OPTIONS}
    content = _native.write(host, None, triples, windows[0] or Box(0, 0, width, height),
                            windows[1], writing | {"compression": "none"})
    opening = {name: value for name, value in options.items() if name in _INPUT_OPTIONS}
    opening["_name"] = host.name
    return Handle(host, _native.open(host, memoryview(content), opening), opening)


def _open_pixels(host: Host, pixels: Pixels, options: dict[str, Any]) -> Handle:
    planes = _arrays.planes(pixels if isinstance(pixels, Mapping)
                            else (array := _arrays.samples(pixels, "pixels")))
    if (not isinstance(pixels, Mapping) and array.dtype.kind == "f" and array[0].flags.c_contiguous
            and abs(array.strides[0]) >= array[0].nbytes):
        reader = _native.open_image(host, array, options | {"_name": host.name})
        return Handle(host, reader, options)
    return _stage(host, planes, (None, _NO_WINDOW), options)


@contextmanager
def _opened(image: Image, options: dict[str, Any]) -> Iterator[Handle]:
    if isinstance(image, File):
        for name in options:
            raise TypeError(f"{name}: the file is open already; give this to hexr.open()")
        yield image._handle
        return
    handle = (open_source(cast(Source, image), options) if is_source(image)
              else _open_pixels(Host(), cast(Pixels, image), options))
    try:
        yield handle
    finally:
        handle.close()


def _pack(handle: Handle, format: str | None, path: str | None,
          options: dict[str, Any]) -> tuple[bytes, Report | None]:
    with handle.use() as reader:
        content, found = _native.convert(reader, format, path, options)
    return content, found and Report(*found[:7], tuple(ChannelReport(*row) for row in found[7]))


def _rehearse(path: str | None, planes: Mapping[str, Array],
              options: dict[str, Any]) -> list[str] | None:
    """Converts a few of the pixels, to learn the type that each channel is stored in.

    Gives None if the library has doubts, as of a height map that it is to make half.
    """
    height, width = next(iter(planes.values())).shape
    few = {name: plane[::height // 16 + 1, ::width // 16 + 1] for name, plane in planes.items()}
    # Those that are left out may not be exact in half, so these are made not to be.
    few |= {name: plane + np.float32(0.1) for name, plane in few.items() if plane.dtype == "f4"}
    host = Rehearsal(path)
    tags = {name: options.get(name) for name in ("attributes", "colorspace", "limits")}
    handle = _stage(host, few, (None, _NO_WINDOW), tags | {"threads": 1})
    _, report = _pack(handle, "exr", None, {"type": options.get("type"), "compression": "none"})
    assert report is not None
    types = {channel.name: channel.type for channel in report.channels}
    return None if host.warned else [types[name] for name in planes]


def write(target: Target, pixels: Pixels, compression: str = "zip",
          attributes: Mapping[str, Any] | None = None, *, channels: Sequence[str] | None = None,
          origin: tuple[int, int] = (0, 0), display_window: Sequence[int] | None = None,
          format: str | None = None, **options: Unpack[WriteOptions]) -> None:
    """Writes arrays as an OpenEXR file, which appears whole or not at all.

    target          a path or a binary file object
    pixels          height x width, or height x width x 1 to 4, for Y, YA, RGB or RGBA. Or a dict
                    of such arrays, each under the name of its channel or layer.
    compression     such as "zip", "piz", "dwaa" or "smallest"
    attributes      plain values by name
    channels        names for the last axis of one array, which may then have any length
    origin          x and y of the top left pixel
    display_window  (x, y, width, height). Default: the pixels.
    format          such as "pfm". Default: by the path's extension, else "exr".

    Colour and alpha are stored as half, with a warning if a value is too large for it. Depth,
    positions, motion and IDs, going by their names, keep their type; type="keep" does so for all.
    """
    chosen = checked(options, WriteOptions)
    path = _path_of(target)
    format = _format_of(path, format, previews=False)
    if format == "exr" or compression != "zip":  # other formats have defaults of their own
        chosen["compression"] = compression
    plain = not (isinstance(pixels, Mapping) or attributes or channels is not None
                 or tuple(origin) != (0, 0) or display_window is not None)
    if plain:
        pixels = _arrays.samples(pixels, "pixels")  # type: ignore[arg-type]
    planes = _arrays.planes(pixels, channels)
    height, width = next(iter(planes.values())).shape
    windows = (_arrays.box((*origin, width, height), "origin"),
               _NO_WINDOW if display_window is None
               else _arrays.box(display_window, "display_window"))
    if attributes is not None:
        chosen["attributes"] = _attributes.encode(attributes)
    host = Host(path)
    # What might damage data goes the longer way, on which the library looks at every sample.
    if (format == "exr" and chosen.keys() <= WRITER_OPTIONS and compression in _LOSSLESS
            and chosen.get("overflow") != "float" and (types := _rehearse(path, planes, chosen))):
        triples = list(zip(planes, types, planes.values()))
        content = _native.write(host, path, triples, *windows, chosen)
    else:
        opening = take(chosen, _INPUT_OPTIONS)
        tags = take(chosen, ["attributes"])
        handle = (_open_pixels(host, pixels, opening) if plain
                  else _stage(host, planes, windows, opening | tags))
        content, _ = _pack(handle, format, path, chosen)
    _deliver(target, content)


def _convert(image: Image, format: str | None, path: str | None,
             options: Mapping[str, object]) -> tuple[bytes, Report | None]:
    chosen = checked(options, ConvertOptions)
    if chosen.get("split") and (format != "exr" or "{layer}" not in (path or "")):
        raise ValueError('split: expected the path of OpenEXR files, such as "out.{layer}.exr"')
    if "attributes" in chosen:
        chosen["attributes"] = _attributes.encode(chosen["attributes"])
    with _opened(image, take(chosen, _INPUT_OPTIONS)) as handle:
        return _pack(handle, format, path, chosen)


def convert(image: Image, target: Target, *, format: str | None = None,
            **options: Unpack[ConvertOptions]) -> Report | None:
    """Packs an image as `hexr convert` does, keeping every part, level and attribute.

    The image is whatever read() or write() takes, or an open File. The format goes by the
    target's extension unless it is named. Only some formats, OpenEXR among them, give a report.
    """
    path = _path_of(target)
    content, report = _convert(image, _format_of(path, format, previews=False), path, options)
    _deliver(target, content)
    return report


def verify(image: Image, **options: Unpack[ConvertOptions]) -> Report:
    """Packs an image in memory as convert() would, reads it back, and reports the error."""
    _, report = _convert(image, None, None, options)
    assert report is not None
    return report


def _viewing(options: Mapping[str, object], curve: str) -> dict[str, Any]:
    module = _OCIO_MODULE if os.path.exists(_OCIO_MODULE) else None
    return checked(options, TonemapOptions) | {"curve": curve, "_ocio_module": module}


def _warn_of_hidden_light(host: Host, pixels: int) -> None:
    if pixels:
        host.warn(f'the light in {pixels} pixel(s) of zero alpha is lost; background="black" '
                  "shows it")


def tonemap(image: Image, curve: str = "neutral", **options: Unpack[TonemapOptions]) -> Array:
    """Makes a picture for a screen, as `hexr tonemap` does: sRGB uint8, height x width x 3 or 4.

    The image is whatever read() or write() takes, or an open File. The curve is "neutral",
    "clamp", "reinhard", "aces", "agx" or "false-color". There is alpha, not premultiplied, if the
    image has it and there is no background; channels=3 or 4 decides otherwise.
    """
    chosen = _viewing(options, curve)
    with _opened(image, take(chosen, _INPUT_OPTIONS)) as handle, handle.use() as reader:
        pixels, hidden = _native.tonemap(
            reader, lambda shape, depth: handle.allocate(shape, f"uint{depth}"), chosen)
    _warn_of_hidden_light(handle.host, hidden)
    return pixels


def preview(image: Image, target: Target, curve: str = "neutral", *, format: str | None = None,
            quality: int | None = None, **options: Unpack[TonemapOptions]) -> None:
    """As tonemap(), but into a PNG or a JPEG, whose quality goes from 1 to 100.

    The format goes by the target's extension unless it is named.
    """
    chosen = _viewing(options, curve) | {"quality": quality}
    path = _path_of(target)
    format = _format_of(path, format, previews=True)
    with _opened(image, take(chosen, _INPUT_OPTIONS)) as handle, handle.use() as reader:
        content, hidden = _native.tonemap_file(reader, format, path, chosen)
    _deliver(target, content)
    _warn_of_hidden_light(handle.host, hidden)


def diff(a: Image, b: Image, tolerance: float = 0, **options: Unpack[DiffOptions]) -> Diff:
    """Compares two images as `hexr diff` does. Samples differ if more than `tolerance` apart.

    Each is whatever read() or write() takes, or an open File.
    """
    chosen = checked(options, DiffOptions) | {"tolerance": tolerance}
    opening = take(chosen, _INPUT_OPTIONS)
    with _opened(a, opening) as first, _opened(b, opening) as second:
        # One order for all threads, so that diff(a, b) and diff(b, a) cannot wait on each other.
        with ExitStack() as stack:
            readers = {each: stack.enter_context(each.use())
                       for each in sorted({first, second}, key=id)}
            equal, channels, structure, heat, width = _native.compare(
                readers[first], readers[second], chosen)
    return Diff(equal, tuple(ChannelDiff(*row) for row in channels),
                tuple(StructureDiff(*row) for row in structure),
                np.frombuffer(heat, np.uint8).reshape(-1, width, 3).copy() if heat else None)
