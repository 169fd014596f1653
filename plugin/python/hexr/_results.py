"""The plain records that hexr's functions return."""
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Box(NamedTuple):
    """A rectangle of pixels. Its corner may be negative; y grows downward."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Channel:
    """A channel as it is stored."""

    name: str
    dtype: np.dtype[Any]
    sampling: tuple[int, int]  # it has samples where x and y are multiples of these


@dataclass(frozen=True)
class Layer:
    """Up to four channels of one part that make one image."""

    name: str
    part: int
    kind: str  # color, alpha, depth, position, motion, normal, id, cryptomatte or data
    channels: tuple[str, ...]  # in the order R G B A, Y RY BY A or X Y Z W
    has_alpha: bool  # the last channel is the alpha of the others


class DeepSamples(NamedTuple):
    """The samples of a deep region."""

    counts: NDArray[np.uint32]  # height x width
    channels: dict[str, NDArray[Any]]  # each has counts.sum() samples, pixel after pixel


@dataclass(frozen=True)
class ChannelReport:
    """What became of one channel. From `samples` on, fields are 0 unless it was verified."""

    name: str
    part: int
    input_type: str  # half, float or uint
    type: str
    compression: str | None
    lossy: bool  # the compression alters it
    overflows: int  # finite values too large for half
    peak: float  # the largest of their magnitudes
    samples: int
    mismatches: int  # samples that are not what the rounding rule predicts
    flushed: int  # not zero in the input, and zero in the file
    non_finite: int
    max_error: float
    max_relative_error: float
    psnr: float  # of a lossy channel, in dB for a peak of 1


@dataclass(frozen=True)
class Report:
    """What packing an image did to it."""

    verified: bool
    passed: bool
    raw_bytes: int  # of the stored samples, uncompressed
    packed_bytes: int  # of the file
    repaired: int  # the samples that fix_nonfinite filled
    max_error: float  # of any channel, if it was verified
    psnr: float  # over all lossy channels, likewise
    channels: tuple[ChannelReport, ...]


@dataclass(frozen=True)
class ChannelDiff:
    """How a pair of channels differs. NaN equals NaN."""

    name: str
    part: int
    samples: int
    differing: int  # by more than the tolerance
    max_error: float
    rmse: float
    psnr: float  # in dB, for a peak of 1
    worst_pixel: tuple[int, int]  # x and y of the first with the largest error
    worst_level: tuple[int, int]
    worst_values: tuple[float, float]


@dataclass(frozen=True)
class StructureDiff:
    """A difference in anything but sample values."""

    kind: str  # such as "channels", "data-window" or "attribute"
    message: str
    significant: bool  # the images differ by this alone


@dataclass(frozen=True)
class Diff:
    """How two images differ."""

    equal: bool
    channels: tuple[ChannelDiff, ...]
    structure: tuple[StructureDiff, ...]
    heat_map: NDArray[np.uint8] | None = field(repr=False, compare=False)  # sRGB, if asked for

    def __bool__(self) -> bool:
        raise TypeError("a Diff could be true either way: test its field `equal`")
