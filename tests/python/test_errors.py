"""Bad input gives an exception of a fitting type, which says what was expected."""
import io
import pickle
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import SUNSET, assert_same, noise, released

import hexr

RGB = noise(4, 5, 3)
CONTENT = SUNSET.read_bytes()


def write(pixels: Any = RGB, **options: Any) -> None:
    hexr.write(io.BytesIO(), pixels, **options)


def read(**options: Any) -> None:
    hexr.read(SUNSET, **options)


CASES: list[tuple[Callable[[], object], type[Exception], str]] = [
    (lambda: hexr.read("/no/such.exr"), FileNotFoundError, "/no/such.exr"),
    (lambda: hexr.write("/no/such.exr", RGB), FileNotFoundError, "/no/such.exr"),
    (lambda: hexr.read(__file__), hexr.FormatError, "test_errors.py: "),
    (lambda: hexr.read(b""), hexr.FormatError, "empty"),
    (lambda: hexr.read(CONTENT[:100]), hexr.CorruptError, "header"),
    (lambda: hexr.read(CONTENT[:-9000]), hexr.IncompleteError, "incomplete"),
    (lambda: hexr.read(io.StringIO()), TypeError, "a path, bytes or a binary file, not StringIO"),
    (lambda: hexr.read("a\0b"), ValueError, "null"),
    (lambda: read(layer="sky"), KeyError, 'no layer "sky"; there is RGB'),
    (lambda: read(channels=["Q"]), hexr.NotFoundError, "no channel 'Q'; there are B, G, R"),
    (lambda: read(channels=[]), ValueError, "different names"),
    (lambda: read(part=3), hexr.NotFoundError, "part"),
    (lambda: read(level=1), hexr.NotFoundError, "no level 1"),
    (lambda: read(region=(470, 0, 11, 1)), ValueError, "expected a part of .*width=480"),
    (lambda: read(region=(0, 0, 0, 0)), ValueError, "not empty"),
    (lambda: read(dtype=np.uint8), TypeError, "not uint8; hexr.tonemap"),
    (lambda: read(dtype=np.uint32), TypeError, "would truncate"),
    (lambda: read(dtype=np.float16, overflow="error"), hexr.HalfOverflowError, "half"),
    (lambda: read(out=RGB), ValueError, r"the shape \(270, 480, 3\), not \(4, 5, 3\)"),
    (lambda: read(out=np.broadcast_to(RGB[0, 0], (270, 480, 3))), ValueError, "written to"),
    (lambda: read(out=np.empty((270, 480, 3), ">f4")), TypeError, "not >f4"),
    (lambda: read(limits={"pixels": 100}), hexr.LimitError, "limit of 100"),
    (lambda: read(limits={"memory": 1_500_000}), MemoryError, "1500000"),
    (lambda: read(limits={"pixel": 100}), ValueError, "dimension, pixels"),
    (lambda: read(colorspace="mauve"), hexr.ArgumentError, "mauve"),
    (lambda: read(thread=2), TypeError, "'thread'; the options are .*threads"),
    (lambda: read(threads="2"), TypeError, "threads: expected a whole number"),
    (lambda: write(RGB.astype(np.uint8)), TypeError, "not uint8. Integers are not linear light"),
    (lambda: write([[1, 2]]), TypeError, "not linear light"),
    (lambda: hexr.tonemap(RGB.astype(np.uint16)), TypeError, "not linear light"),
    (lambda: write(RGB.astype(complex)), TypeError, "not complex128"),
    (lambda: write(None), TypeError, "not NoneType"),
    (lambda: write(RGB[0, 0]), ValueError, r"\(height, width, channels\).* not \(3,\)"),
    (lambda: write(RGB[:0]), ValueError, "none of them 0"),
    (lambda: write(noise(3, 8, 8)), ValueError, "1 to 4 channels.*moveaxis"),
    (lambda: write({}), ValueError, "not none"),
    (lambda: write({"a": RGB, "b": RGB[1:]}), ValueError, r"one height and width.*\(3, 5\)"),
    (lambda: write({"RGB": RGB, "G": RGB[:, :, 0]}), ValueError, "two channels named 'G'"),
    (lambda: write(channels=["a"]), ValueError, "expected 3 names"),
    (lambda: write(compression="lzw"), ValueError, "one of .*zip, piz.*, not 'lzw'"),
    (lambda: write(mipmap="no"), ValueError, "True or False"),
    (lambda: write(attributes={"a": {}}), TypeError, "the attribute 'a' cannot be"),
    (lambda: write(attributes={"a": 2**60 + 1}), ValueError, "so large"),
    (lambda: write(attributes={"focus": "far"}), ValueError, "which is a float"),
    (lambda: write(attributes={"preview": (9, 9, b"")}), ValueError, "four bytes"),
    (lambda: write(attributes={"dataWindow": 1}), hexr.ArgumentError, "dataWindow"),
    (lambda: hexr.write(RGB, "swapped.exr"), TypeError, "a path or a binary file to write to"),
    (lambda: hexr.tonemap(RGB, "filmic"), ValueError, "one of neutral, clamp"),
    (lambda: hexr.tonemap(hexr.open(SUNSET), threads=1), TypeError, "open already"),
    (lambda: hexr.verify(released("chroma"), tile=8), hexr.UnsupportedError, "tiles"),
    (lambda: bool(hexr.diff(RGB, RGB)), TypeError, "equal"),
]


@pytest.mark.parametrize("call, kind, message", CASES, ids=[case[2] for case in CASES])
def test_raises(call: Callable[[], object], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))  # as a worker process would send it
    assert (type(copy), str(copy)) == (type(caught.value), str(caught.value))


@pytest.mark.filterwarnings("ignore::hexr.HexrWarning")
def test_an_interrupted_file_can_be_read_in_part() -> None:
    with hexr.open(CONTENT[:-9000], allow_partial=True) as file:
        pixels = file.read()
        assert not file.complete
    assert_same(pixels[:200], hexr.read(SUNSET)[:200])
    assert not pixels[-1].any()


def test_a_closed_file_says_so() -> None:
    with hexr.open(SUNSET) as file:
        pass
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_what_a_file_object_raises_comes_through() -> None:
    class Failing(io.BytesIO):
        broken = False

        def read(self, size: int | None = -1) -> bytes:
            if self.broken:
                raise ConnectionResetError("gone")
            return super().read(size)

    stream = Failing(CONTENT)
    with hexr.open(stream, threads=3) as file:
        stream.broken = True
        for call in file.read, lambda: hexr.diff(SUNSET, file):
            with pytest.raises(ConnectionResetError, match="gone"):
                call()
        stream.broken = False
        assert_same(file.read(), hexr.read(SUNSET))


def test_a_warning_can_be_made_an_error(exr: Path) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error", hexr.HexrWarning)
        with pytest.raises(hexr.HexrWarning, match="sunset.exr: .*clamped"):
            hexr.read(SUNSET, dtype=np.float16)
