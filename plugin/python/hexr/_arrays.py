"""Checking arrays, and naming their channels."""
import operator
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._results import Box

Array: TypeAlias = NDArray[Any]
Pixels: TypeAlias = ArrayLike | Mapping[str, ArrayLike]

DTYPES: dict[str, np.dtype[Any]] = {
    "half": np.dtype(np.float16), "float": np.dtype(np.float32), "uint": np.dtype(np.uint32)}
TYPE_NAMES = {dtype: name for name, dtype in DTYPES.items()}

BARE_CHANNELS = ("Y", "YA", "RGB", "RGBA")
_COMPONENTS = ("RG", "RGB", "RGBA", "XY", "XYZ", "XYZW", "UV", "UVW", "YA")


def result_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    """Checks a type that samples are to be read as."""
    wanted = np.dtype(dtype)
    if wanted not in TYPE_NAMES and wanted != np.float64:
        hint = "; hexr.tonemap() makes integer pictures" if wanted.kind in "iu" else ""
        raise TypeError(f"expected float32, float16, float64 or uint32, not {wanted}{hint}")
    return wanted


def box(value: Sequence[int], name: str) -> Box:
    """Checks the argument `name`, which is a rectangle."""
    numbers = [operator.index(number) for number in value]
    if len(numbers) != 4 or min(numbers[2:]) < 1 or any(abs(each) >> 31 for each in numbers):
        raise ValueError(f"{name}: expected (x, y, width, height) that is not empty, not {value}")
    return Box(*numbers)


def has_repeats(array: Array) -> bool:
    """Whether it is broadcast. To the library, a stride of zero means the default."""
    return any(stride == 0 and length > 1 for stride, length in zip(array.strides, array.shape))


def samples(value: ArrayLike, what: str) -> Array:
    """Height x width x channels in a type that the library takes; a copy only if it must be."""
    array = np.asarray(value)
    if array.dtype.kind in "iub" and array.dtype.newbyteorder("=") != np.uint32:
        raise TypeError(
            f"{what}: expected float32, float16, float64 or uint32, not {array.dtype}. Integers "
            "are not linear light: scale a picture to 0..1 and give its colorspace, such as "
            '"srgb", or make IDs uint32')
    if array.dtype.kind not in "fu":
        found = type(value).__name__ if array.dtype.kind in "OSU" else array.dtype
        raise TypeError(f"{what}: expected an array of float32, float16, float64 or uint32, "
                        f"not {found}")
    if array.ndim not in (2, 3) or array.size == 0:
        raise ValueError(f"{what}: expected the shape (height, width) or (height, width, "
                         f"channels), none of them 0, not {array.shape}")
    dtype = np.dtype(np.float32) if array.itemsize > 4 else array.dtype.newbyteorder("=")
    if dtype != array.dtype or has_repeats(array):
        array = array.astype(dtype, order="C")
    return array if array.ndim == 3 else array[:, :, np.newaxis]


def _channel_names(key: str, shape: tuple[int, ...]) -> Sequence[str]:
    """For the array that a dict has under `key`, which is empty for an array on its own."""
    count = shape[2]
    if count > 4:
        hint = ("; for channels that come first, pass numpy.moveaxis(pixels, 0, -1)"
                if shape[0] <= 4 else "; name more with `channels`, or in a dict")
        raise ValueError(f"{key or 'pixels'}: expected 1 to 4 channels in the last axis, "
                         f"not the shape {shape}{hint}")
    if not key:
        return BARE_CHANNELS[count - 1]
    last = key.rpartition(".")[2]
    if count == 1:
        return [key]
    if last in _COMPONENTS and len(last) == count:
        return [key.removesuffix(last) + letter for letter in last]
    return [f"{key}.{letter}" for letter in ("XY", "RGB", "RGBA")[count - 2]]


def planes(pixels: Pixels, channels: Sequence[str] | None = None) -> dict[str, Array]:
    """A view of height x width for each channel, by its name in the file."""
    if isinstance(pixels, Mapping) and channels is not None:
        raise TypeError("channels: a dict names its channels by its keys")
    found: dict[str, Array] = {}
    for key, value in pixels.items() if isinstance(pixels, Mapping) else [("", pixels)]:
        if not isinstance(key, str):
            raise TypeError(f"expected the name of a layer or a channel, not {key!r}")
        array = samples(value, key or "pixels")
        names = _channel_names(key, array.shape) if channels is None else channels
        if len(names) != array.shape[2]:
            raise ValueError(f"channels: expected {array.shape[2]} names, not {names!r}")
        for index, name in enumerate(names):
            if name in found:
                raise ValueError(f"there are two channels named {name!r}")
            found[name] = array[:, :, index]
    sizes = {plane.shape: name for name, plane in found.items()}
    if len(sizes) != 1:
        raise ValueError("expected channels of one height and width, not "
                         + (", ".join(f"{name} {size}" for size, name in sizes.items()) or "none"))
    return found
