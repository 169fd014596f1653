"""Reading files that others wrote."""
import gzip
import io
import mmap
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import OpenImageIO as oiio
import pytest
from conftest import SUNSET, assert_same, noise, oracle_read, oracle_write, released, stack

import hexr

PASSES = ["diffuse.R", "diffuse.G", "diffuse.B", "View.Combined.R", "View.Combined.G",
          "View.Combined.B", "View.Combined.A", "View.Depth.Z", "N.X", "N.Y", "N.Z"]


@pytest.mark.parametrize("compression", "none rle zips zip piz pxr24 b44 b44a dwaa dwab".split())
@pytest.mark.parametrize("dtype", [np.float16, np.float32])
def test_reads_what_openimageio_reads(exr: Path, compression: str, dtype: Any) -> None:
    oracle_write(exr, noise(37, 53, 4, dtype=dtype), compression=compression)
    wanted = stack(oracle_read(exr), "RGBA")
    found = hexr.read(exr, dtype=None)
    assert found.dtype == dtype and found.flags.c_contiguous
    # OpenEXR's own DWA decoders differ from one instruction set to the next.
    np.testing.assert_allclose(found, wanted, rtol=0.01 if "dwa" in compression else 0)


def test_reads_what_opencv_writes(exr: Path) -> None:
    pixels = noise(20, 30, 3)
    assert cv2.imwrite(str(exr), pixels[:, :, ::-1])
    assert_same(hexr.read(exr), pixels)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, "float32"])
def test_converts_to_the_type_asked_for(exr: Path, dtype: Any) -> None:
    pixels = noise(9, 11, 3)
    assert_same(hexr.read(oracle_write(exr, pixels), dtype=dtype), pixels.astype(dtype))


def test_takes_paths_bytes_and_files() -> None:
    wanted = stack(oracle_read(SUNSET), "RGB")
    content = SUNSET.read_bytes()
    shifted = io.BytesIO(b"skip" + content)
    shifted.seek(4)
    with SUNSET.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as mapped:
        zipped = gzip.open(io.BytesIO(gzip.compress(content, 1)))
        sources: list[Any] = [SUNSET, str(SUNSET), content, bytearray(content), memoryview(content),
                              file, mapped, shifted, zipped]
        for source in sources:
            assert_same(hexr.read(source), wanted)


def test_an_open_file_object_is_read_only_where_needed() -> None:
    class Counting(io.BytesIO):
        total = 0

        def read(self, size: int | None = -1) -> bytes:
            piece = super().read(min(size or 0, 5000))
            self.total += len(piece)
            return piece

    stream = Counting(b"skip" + SUNSET.read_bytes())
    stream.seek(4)
    with hexr.open(stream) as file:
        found = file.read(region=(10, 100, 20, 4))
    assert_same(found, stack(oracle_read(SUNSET), "RGB")[100:104, 10:30])
    assert stream.total < SUNSET.stat().st_size / 4 and not stream.closed


def test_picks_the_beauty_layer_or_the_one_named(exr: Path) -> None:
    pixels = noise(8, 6, len(PASSES))
    oracle_write(exr, pixels, PASSES)
    assert_same(hexr.read(exr), pixels[:, :, 3:7])
    assert_same(hexr.read(exr, "diffuse"), pixels[:, :, :3])
    assert_same(hexr.read(exr, "depth"), pixels[:, :, 7:8])
    assert_same(hexr.read(exr, "N.Y"), pixels[:, :, 9:10])
    assert_same(hexr.read(exr, channels=["N.Z", "diffuse.R"]), pixels[:, :, [10, 0]])
    with hexr.open(exr) as file:
        assert {layer.name: layer.kind for layer in file.layers} == {
            "diffuse": "color", "View.Combined": "color", "View.Depth": "depth", "N": "normal"}
        beauty = file.find_layer()
        assert beauty == hexr.Layer("View.Combined", 0, "color", tuple(PASSES[3:7]), True)
        assert_same(stack(file.read_channels(), PASSES), pixels)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_fills_an_array_of_any_strides(exr: Path, dtype: Any) -> None:
    pixels = noise(10, 12, 3, dtype=np.float16)
    oracle_write(exr, pixels)
    canvas = np.full((3, 21, 36), -1, dtype)
    view = canvas.transpose(1, 2, 0)[19::-2, ::3, ::-1]
    assert hexr.read(exr, out=view) is view
    assert_same(view, pixels.astype(dtype))
    assert (canvas == -1).sum() == canvas.size - pixels.size


def test_ids_are_exact_as_uint32_and_warn_as_float(exr: Path) -> None:
    ids = np.arange(12, dtype=np.uint32).reshape(3, 4, 1) + 4_000_000_001
    hexr.write(exr, {"id": ids})
    assert_same(oracle_read(exr)["id"], ids[:, :, 0])
    assert_same(hexr.read(exr, dtype=np.uint32), ids)
    assert_same(hexr.read(exr, dtype=np.float64), ids.astype(np.float64))
    with pytest.warns(hexr.HexrWarning, match="id has whole numbers too large for float32"):
        hexr.read(exr)


def test_reads_levels_and_regions() -> None:
    path = released("mipmap")
    with hexr.open(path) as file:
        x, y, width, height = file.parts[0].levels[1, 1]
        found = file.read_channels(level=1, region=(x + 1, y + 2, width - 3, height - 2))
    wanted = oracle_read(path, level=1)
    assert found.keys() == wanted.keys()
    for name in wanted:
        assert_same(found[name], wanted[name][2:, 1:-2])


def test_reads_deep_samples_and_parts() -> None:
    path = released("deep_and_flat_parts")
    with hexr.open(path) as file:
        deep = next(part for part in file.parts if part.deep)
        flat = next(part for part in file.parts if not part.deep)
        counts, channels = file.read_deep(part=deep.name)
        planes = file.read_channels(part=flat.index)
    for name, plane in oracle_read(path, flat.index).items():
        assert_same(planes[name], plane)
    oracle = oiio.ImageInput.open(str(path))
    samples = oracle.read_native_deep_image(deep.index, 0)
    assert counts.ravel().tolist() == [samples.samples(i) for i in range(counts.size)]
    depth = oracle.spec(deep.index, 0).channelnames.index("Z")
    assert_same(channels["Z"], np.array([samples.deep_value(i, depth, s) for i in range(counts.size)
                                         for s in range(samples.samples(i))], np.float32))


def test_flattens_deep_pixels(exr: Path) -> None:
    spec = oiio.ImageSpec(1, 1, 5, "float")
    spec.channelnames, spec.deep = ("R", "G", "B", "A", "Z"), True
    image = oiio.ImageBuf(spec)
    image.set_deep_samples(0, 0, 0, 2)
    for sample, values in enumerate([(0, 1, 0, 1, 9), (0.5, 0, 0, 0.5, 1)]):
        for channel, value in enumerate(values):
            image.set_deep_value(0, 0, 0, channel, sample, value)
    assert image.write(str(exr))
    assert hexr.read(exr).tolist() == [[[0.5, 0.5, 0, 1]]]


@pytest.mark.filterwarnings("ignore:.*PFM has no")
def test_luminance_and_chroma_become_rgb(tmp_path: Path) -> None:
    path = released("chroma")
    hexr.convert(path, tmp_path / "rgb.pfm")
    wanted = cv2.imread(str(tmp_path / "rgb.pfm"), cv2.IMREAD_UNCHANGED)[:, :, ::-1]
    with hexr.open(path) as file:
        x, y, width, height = file.parts[0].data_window
        assert_same(file.read()[:, :, :3], wanted)
        assert_same(file.read(region=(x + 3, y + 1, 5, 4))[:, :, :3], wanted[1:5, 3:8])
        stored = file.read_channels()
        assert stored["RY"].shape == (height // 2, width // 2)
        corner = file.read_channels(["RY"], region=(x + 1, y, 4, 3))
        assert_same(corner["RY"], stored["RY"][:2, 1:3])
        with pytest.raises(ValueError, match="RY is subsampled"):
            file.read(channels=["RY"])


@pytest.mark.parametrize("names", ["Y", "YA", "RGB", "RGBA", "UV", "RB"])
@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_edits_while_reading(exr: Path, names: str, dtype: Any) -> None:
    pixels = noise(8, 12, len(names))
    oracle_write(exr, pixels, names)
    wanted = pixels.reshape(4, 2, 6, 2, -1).mean((1, 3))
    found = hexr.read(exr, dtype=dtype, size="50%")
    assert found.dtype == dtype and found.flags.c_contiguous
    np.testing.assert_allclose(found, wanted, rtol=1e-3)
    corner = hexr.read(exr, size=6, region=(1, 2, 3, 2), out=np.empty_like(found[:2, :3]))
    assert_same(corner, found[2:, 1:4])


def test_other_formats_come_as_linear_light(tmp_path: Path) -> None:
    png = tmp_path / "grey.png"
    cv2.imwrite(str(png), np.full((2, 3, 3), 128, np.uint8))
    np.testing.assert_allclose(hexr.read(png), ((128 / 255 + 0.055) / 1.055) ** 2.4, rtol=1e-5)
    np.testing.assert_allclose(hexr.read(png, colorspace="data"), 128 / 255, rtol=1e-6)
    radiance = SUNSET.with_suffix(".hdr")
    wanted = cv2.imread(str(radiance), cv2.IMREAD_UNCHANGED)[:, :, ::-1]
    assert np.all(abs(hexr.read(radiance) - wanted) <= wanted.max(2, keepdims=True) / 128)


def test_describes_parts(exr: Path) -> None:
    spec = oiio.ImageSpec(40, 30, 3, "half")
    spec.x, spec.y, spec.tile_width, spec.tile_height = -5, 7, 16, 8
    spec.attribute("compression", "piz")
    image = oiio.ImageBuf(spec)
    image.set_write_tiles(16, 8)
    assert image.write(str(exr))
    with hexr.open(exr) as file:
        part, = file.parts
        assert (file.format, file.complete) == ("exr", True)
    assert (part.data_window, part.display_window) == ((-5, 7, 40, 30), (0, 0, 40, 30))
    assert (part.compression, part.tile, part.deep) == ("piz", (16, 8), False)
    assert part.channels["G"] == hexr.Channel("G", np.dtype(np.float16), (1, 1))
    assert part.colorspace == "lin_rec709_scene"
