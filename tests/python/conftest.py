"""Images for the tests, and OpenImageIO as their oracle. The tests import the installed hexr."""
import os
from pathlib import Path
from typing import Any

import numpy as np
import OpenImageIO as oiio
import pytest
from numpy.typing import NDArray

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"

Array = NDArray[Any]
ROOT = Path(__file__).parents[2]
SUNSET = ROOT / "samples/sunset.exr"


def released(kind: str) -> Path:
    """A file of this kind, such as "mipmap", that the first release wrote."""
    return next((ROOT / "tests/compatibility/files").glob(f"1.0.0-{kind}-*.exr"))


def noise(*shape: int, dtype: Any = np.float32) -> Array:
    return (np.random.default_rng(sum(shape)).random(shape) * 4).astype(dtype)


def oracle_read(path: Path, part: int = 0, level: int = 0) -> dict[str, Array]:
    """Each channel in its stored type."""
    file = oiio.ImageInput.open(str(path))
    assert file, oiio.geterror()
    spec = file.spec(part, level)
    return {name: file.read_image(part, level, i, i + 1, spec.channelformat(i))[:, :, 0]
            for i, name in enumerate(spec.channelnames)}


def oracle_spec(path: Path) -> Any:
    return oiio.ImageSpec(oiio.ImageBuf(str(path)).nativespec())


def oracle_write(path: Path, pixels: Array, names: Any = None, **attributes: Any) -> Path:
    height, width, count = pixels.shape
    types = {"float16": "half", "float32": "float"}
    spec = oiio.ImageSpec(width, height, count, types.get(pixels.dtype.name, pixels.dtype.name))
    if names:
        spec.channelnames = tuple(names)
    for name, value in attributes.items():
        spec.attribute(name, *(value if isinstance(value, tuple) else (value,)))
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), spec) and file.write_image(pixels) and file.close()
    return path


def stack(channels: dict[str, Array], names: Any) -> Array:
    return np.dstack([channels[name] for name in names])


def assert_same(found: Array, wanted: Array) -> None:
    np.testing.assert_array_equal(found, wanted, strict=True)


@pytest.fixture
def exr(tmp_path: Path) -> Path:
    return tmp_path / "image.exr"
