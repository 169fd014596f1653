"""Header attributes as plain Python values."""
import math
import numbers
import re
import struct
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from . import _native


class Typed(NamedTuple):
    """An attribute's value with its type as files spell it, such as Typed("v2d", (1, 2)).

    The value of a type that hexr does not know is its bytes.
    """

    type: str
    value: Any


class Attributes(dict[str, Any]):
    """A dict of attributes that remembers their types, so that it is written back as it was."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.types: dict[str, str] = {}


# The C value of each type of fixed size, in the notation of the struct module.
_LAYOUTS = {
    "int": "i", "float": "f", "double": "d",
    "v2i": "2i", "v2f": "2f", "v2d": "2d", "v3i": "3i", "v3f": "3f", "v3d": "3d",
    "box2i": "4i", "box2f": "4f", "m33f": "9f", "m33d": "9d", "m44f": "16f", "m44d": "16d",
    "rational": "iI", "chromaticities": "8f", "keycode": "7i", "timecode": "2I", "tiledesc": "3I?",
    "compression": "B", "lineOrder": "B", "envmap": "B", "deepImageState": "B",
}

_WORDS = {
    "compression": [name for name, _ in _native.compressions()],
    "lineOrder": ["increasing", "decreasing", "random"],
    "envmap": ["latlong", "cube"],
    "deepImageState": ["messy", "sorted", "non-overlapping", "tidy"],
}

# Other programs ignore an attribute that OpenEXR defines unless it has its defined type.
_STANDARD = {name: kind for kind, names in {
    "float": "pixelAspectRatio screenWindowWidth whiteLuminance xDensity utcOffset longitude "
             "latitude altitude focus expTime aperture isoSpeed tStop shutterAngle "
             "nominalFocalLength pinholeFocalLength effectiveFocalLength entrancePupilOffset "
             "sensorPhotositePitch cameraCCTSetting cameraTintSetting dwaCompressionLevel",
    "v2f": "screenWindowCenter adoptedNeutral sensorCenterOffset sensorOverallDimensions "
           "cameraColorBalance",
    "box2i": "originalDataWindow sensorAcquisitionRectangle",
    "m44f": "worldToCamera worldToNDC",
    "rational": "framesPerSecond captureRate",
    "chromaticities": "chromaticities", "envmap": "envmap", "deepImageState": "deepImageState",
    "keycode": "keyCode", "timecode": "timeCode", "preview": "preview",
}.items() for name in names.split()}


def _text(content: bytes) -> str:
    return content.decode(errors="surrogateescape")


def _bytes(text: str) -> bytes:
    return str.encode(text, errors="surrogateescape")


def _shortest(number: float) -> float:
    """The shortest decimal that is the same 32-bit float: 0.1, not 0.10000000149011612."""
    return float(np.format_float_scientific(np.float32(number)))


def _fits_float(number: Any) -> bool:
    return isinstance(number, np.float32 | np.float16) or not math.isfinite(number) or (
        abs(number) < 3e38 and _shortest(number) == number)


def _fixed_value(kind: str, content: bytes) -> Any:
    items = struct.unpack_from("=" + _LAYOUTS[kind], content)
    if _LAYOUTS[kind].endswith("f"):
        items = tuple(map(_shortest, items))
    if kind in _WORDS and items[0] < len(_WORDS[kind]):
        return _WORDS[kind][items[0]]
    if kind == "rational" and items[1] != 0:
        return Fraction(*items)
    if kind.startswith("m"):
        side = int(kind[1])
        return tuple(items[start:start + side] for start in range(0, len(items), side))
    return items if len(items) > 1 else items[0]


def _value(kind: str, content: Any) -> Any:
    if kind in _LAYOUTS:
        return _fixed_value(kind, content)
    if kind == "string":
        return _text(content)
    if kind == "stringvector":
        return list(map(_text, content))
    if kind == "floatvector":
        return list(map(_shortest, np.frombuffer(content, np.float32)))
    if kind == "bytes":
        return (_text(content[0]), content[1]) if content[0] else content[1]
    return content if kind in ("preview", "chlist") else Typed(kind, content)


def decode(triples: Iterable[tuple[str, str, Any]]) -> Attributes:
    attributes = Attributes()
    for name, kind, content in triples:
        attributes[name] = _value(kind, content)
        attributes.types[name] = kind
    return attributes


def _timecode(text: str) -> tuple[int, int]:
    """From hours:minutes:seconds:frame, with a semicolon before a drop-frame count."""
    match = re.fullmatch(r"([01]\d|2[0-3]):([0-5]\d):([0-5]\d)([:;])([0-3]\d)", text)
    if not match:
        raise ValueError("expected a time such as 01:00:00:00")
    return int("".join(match.group(1, 2, 3, 5)), 16) | (match[4] == ";") << 6, 0


def _fixed_content(kind: str, value: Any) -> bytes:
    if isinstance(value, str):
        if kind != "timecode" and value not in _WORDS.get(kind, []):
            raise ValueError("expected " + " or ".join(_WORDS.get(kind, ["numbers"])))
        value = _timecode(value) if kind == "timecode" else _WORDS[kind].index(value)
    elif kind == "rational" and np.ndim(value) == 0:
        value = (value if isinstance(value, Fraction) else Fraction(str(value))).as_integer_ratio()
    return struct.pack("=" + _LAYOUTS[kind], *np.array(value, object).flat)


def _content(kind: str, value: Any) -> Any:
    if kind in _LAYOUTS:
        return _fixed_content(kind, value)
    if kind == "string":
        return _bytes(value)
    if kind == "stringvector":
        if isinstance(value, str):
            raise TypeError("expected a list of str")
        return list(map(_bytes, value))
    if kind == "floatvector":
        return struct.pack(f"={len(value)}f", *value)
    if kind == "bytes":
        hint, data = value if isinstance(value, tuple) else ("", value)
        return _bytes(hint), bytes(memoryview(data))
    if kind == "preview":
        width, height, rgba = value[0], value[1], bytes(memoryview(value[2]))
        if min(width, height) < 0 or max(width, height) >> 31 or len(rgba) != width * height * 4:
            raise ValueError("expected width, height, and four bytes for each pixel")
        return width, height, rgba
    return list(map(tuple, value)) if kind == "chlist" else bytes(memoryview(value))


def _infer(value: Any) -> str:
    """The type that gives the value back."""
    for classes, kind in ((str, "string"), (bytes, "bytes"), (Fraction, "rational")):
        if isinstance(value, classes):
            return kind
    shape = np.array(value, object).shape
    items = list(value.flat if isinstance(value, np.ndarray) else np.array(value, object).flat)
    if len(shape) == 1 and all(isinstance(item, str) for item in items):
        return "stringvector"
    if not all(isinstance(item, numbers.Real | np.bool_) for item in items):
        raise TypeError("expected a str, bytes, a number, or a vector or matrix of numbers")
    whole = all(isinstance(item, numbers.Integral | np.bool_) and -2**31 <= int(item) < 2**31
                for item in items)
    letter = "f" if all(map(_fits_float, items)) else "d"
    if shape == ():
        if isinstance(value, numbers.Integral) and float(value) != value:
            raise ValueError("no type of attribute holds so large a whole number; give a str")
        return "int" if whole else "float" if letter == "f" else "double"
    if shape in ((2,), (3,)):
        return f"v{shape[0]}{'i' if whole else letter}"
    if shape in ((3, 3), (4, 4)):
        return f"m{shape[0]}{shape[1]}{letter}"
    if len(shape) != 1:
        raise ValueError("a matrix is 3 x 3 or 4 x 4")
    return "floatvector"


def _triple(name: str, value: Any, known: str | None) -> tuple[str, str, Any]:
    if isinstance(value, Typed):
        return name, value.type, _content(*value)
    if known is not None:
        try:
            return name, known, _content(known, value)
        except (TypeError, ValueError, OverflowError, struct.error):
            pass  # it has been given a value of another type
    kind = _STANDARD.get(name) or _infer(value)
    return name, kind, _content(kind, value)


def encode(attributes: Mapping[str, Any]) -> list[tuple[str, str, Any]]:
    if not isinstance(attributes, Mapping):
        raise TypeError(f"attributes: expected a dict, not {type(attributes).__name__}")
    known = attributes.types if isinstance(attributes, Attributes) else {}
    triples = []
    for name, value in attributes.items():
        try:
            triples.append(_triple(name, value, known.get(name)))
        except (TypeError, ValueError, OverflowError, IndexError, struct.error) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            wanted = f", which is a {_STANDARD[name]}," if name in _STANDARD else ""
            raise kind(f"the attribute {name!r}{wanted} cannot be {value!r:.80}: {error}") from None
    return triples
