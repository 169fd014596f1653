"""Writing arrays and attributes, as others read them."""
import io
from fractions import Fraction
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pytest
from conftest import Array, assert_same, noise, oracle_read, oracle_spec, oracle_write, stack

import hexr


@pytest.mark.parametrize("names", ["Y", "YA", "RGB", "RGBA"])
@pytest.mark.parametrize("compression", ["none", "rle", "zip", "piz", "pxr24"])
@pytest.mark.filterwarnings("ignore:.*a lone channel")
def test_colour_is_stored_as_half(exr: Path, names: str, compression: str) -> None:
    pixels = noise(33, 45, len(names))
    hexr.write(exr, pixels, compression)
    assert_same(stack(oracle_read(exr), names), pixels.astype(np.float16))
    assert oracle_spec(exr).get_string_attribute("compression") == compression


def test_opencv_reads_floats_that_are_kept(exr: Path) -> None:
    pixels = noise(20, 30, 3) * 1e6
    hexr.write(exr, pixels, type="keep")
    assert_same(cv2.imread(str(exr), cv2.IMREAD_UNCHANGED)[:, :, ::-1], pixels)


LAYOUTS = {
    "planar": noise(3, 10, 12).transpose(1, 2, 0),
    "flipped": noise(10, 12, 3)[::-1, ::-1, ::-1],
    "stepped": noise(20, 36, 4)[::2, ::3, :3],
    "fortran": np.asfortranarray(noise(10, 12, 3)),
    "broadcast": np.broadcast_to(noise(1, 12, 1), (10, 12, 3)),
    "big-endian": noise(10, 12, 3).astype(">f4"),
    "unaligned": np.ndarray((10, 12, 3), "f4", b"!" + noise(360).tobytes(), offset=1),
    "one row": noise(12, 3)[np.newaxis],
    "float64": noise(10, 12, 3, dtype=np.float64),
    "float16": noise(10, 12, 3, dtype=np.float16),
}


@pytest.mark.parametrize("pixels", LAYOUTS.values(), ids=LAYOUTS.keys())
@pytest.mark.parametrize("verify", [False, True])
def test_takes_any_layout_in_memory(exr: Path, pixels: Array, verify: bool) -> None:
    hexr.write(exr, pixels, type="float", verify=verify)
    assert_same(stack(oracle_read(exr), "RGB"), pixels.astype(np.float32))


@pytest.mark.parametrize("verify", [False, True])
def test_a_dict_names_layers_and_spares_data(exr: Path, verify: bool) -> None:
    colour, position, depth = noise(6, 7, 4), noise(6, 7, 3) * 1e5, noise(6, 7) * 1e5
    ids = np.arange(42, dtype=np.uint32).reshape(6, 7) + 2**31
    hexr.write(exr, {"RGBA": colour, "diffuse": colour[:, :, :3], "P.XYZ": position, "Z": depth,
                     "motion": position[:, :, :2], "id": ids}, verify=verify)
    found = oracle_read(exr)
    assert len(found) == 14
    assert_same(stack(found, "RGBA"), colour.astype(np.float16))
    assert_same(found["diffuse.G"], colour[:, :, 1].astype(np.float16))
    assert_same(stack(found, ["P.X", "P.Y", "P.Z"]), position)
    assert_same(stack(found, ["motion.X", "motion.Y"]), position[:, :, :2])
    assert_same(found["Z"], depth)
    assert_same(found["id"], ids)


def test_names_windows_tiles_and_colour_space(exr: Path) -> None:
    pixels = noise(9, 8, 5, dtype=np.float16)
    names = ["a1", "b1", "c1", "d1", "é"]
    hexr.write(exr, pixels, channels=names, origin=(-2, 3), display_window=(0, 0, 20, 10), tile=4,
               colorspace="acescg")
    spec = oracle_spec(exr)
    assert (spec.x, spec.y, spec.full_width, spec.full_height) == (-2, 3, 20, 10)
    assert spec.tile_width == 4
    assert spec.get_string_attribute("colorInteropID") == "lin_ap1_scene"
    assert_same(stack(oracle_read(exr), names), pixels)


def test_adds_mipmaps(exr: Path) -> None:
    hexr.write(exr, np.full((16, 16), 0.25), mipmap=True)
    assert_same(oracle_read(exr, level=2)["Y"], np.full((4, 4), 0.25, np.float16))


def test_writes_to_file_objects(exr: Path) -> None:
    class Trickle(io.BytesIO):
        def write(self, content: Any) -> int:
            return super().write(content[:100])

    hexr.write(exr, noise(9, 8, 3))
    for stream in io.BytesIO(), Trickle():
        hexr.write(stream, noise(9, 8, 3))
        assert stream.getvalue() == exr.read_bytes()


def test_the_extension_picks_the_format(tmp_path: Path) -> None:
    hexr.write(tmp_path / "image.PFM", noise(5, 4, 3))
    found = cv2.imread(str(tmp_path / "image.PFM"), cv2.IMREAD_UNCHANGED)
    assert_same(found[:, :, ::-1], noise(5, 4, 3))
    with pytest.raises(ValueError, match="cannot write 'png' here.*hexr.preview"):
        hexr.write(tmp_path / "image.png", noise(5, 4, 3))


def test_overflow_is_clamped_kept_or_refused(exr: Path) -> None:
    sun = np.full((2, 2, 3), [1e5, 1, 1])
    with pytest.warns(hexr.HexrWarning, match="clamped") as caught:
        hexr.write(exr, sun)
    assert [warning.filename for warning in caught] == [__file__]
    assert oracle_read(exr)["R"].max() == 65504
    with pytest.warns(hexr.HexrWarning, match="stored as float"):
        hexr.write(exr, sun, overflow="float")
    with pytest.raises(OverflowError):
        hexr.write(exr, sun * 2, overflow="error")
    assert oracle_read(exr)["R"].max() == 1e5


def test_warns_of_what_would_ruin_data(exr: Path) -> None:
    with pytest.warns(hexr.HexrWarning, match="Z"):
        hexr.write(exr, {"Z": noise(4, 4)}, type="half")
    grey = np.repeat(noise(40, 40, 1), 3, axis=2)
    for name, pixels in ("a", grey[:, :, 0]), ("b", grey * 100), ("stmap", noise(4, 4, 3)):
        with pytest.warns(hexr.HexrWarning, match='this is data; type="keep" loses nothing'):
            hexr.write(exr.with_stem(name), pixels)
    with pytest.warns(hexr.HexrWarning, match="cannot keep infinity or NaN"):
        hexr.write(exr, np.full((8, 8, 3), np.nan), "dwaa")


ATTRIBUTES: dict[str, tuple[Any, str]] = {
    "text": ("naïve\0 \udcff", "string"),
    "empty": ("", "string"),
    "count": (-7, "int"),
    "short": (0.1, "float"),
    "long": (1 / 3, "double"),
    "large": (2**40 + 1, "double"),
    "pair": ((1, 2), "v2i"),
    "point": ((1.5, 2, 3), "v3f"),
    "precise": ((1 / 3, 2), "v2d"),
    "matrix": (((1, 0, 0), (0, 2.5, 0), (7, 0, 1)), "m33f"),
    "weights": ([0.5, 1, 2, 3, 4], "floatvector"),
    "names": (["a", "", "c"], "stringvector"),
    "blob": (b"\0\1\2", "bytes"),
    "ratio": (Fraction(-2, 3), "rational"),
    "custom": (hexr.Typed("mine", b"\5\6"), "mine"),
    "expTime": (2, "float"),
    "envmap": ("latlong", "envmap"),
    "keyCode": ((1, 2, 3, 4, 5, 4, 64), "keycode"),
    "originalDataWindow": ((0, 0, 9, 9), "box2i"),
    "chromaticities": ((0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329), "chromaticities"),
    "preview": ((1, 2, bytes(range(8))), "preview"),
}


def attributes_after_writing(attributes: Any) -> hexr.Attributes:
    stream = io.BytesIO()
    hexr.write(stream, noise(2, 4, 3), attributes=attributes)
    with hexr.open(stream.getvalue()) as file:
        return file.attributes


def test_attributes_come_back_as_they_were_given() -> None:
    found = attributes_after_writing({name: value for name, (value, _) in ATTRIBUTES.items()})
    assert {name: (found[name], found.types[name]) for name in ATTRIBUTES} == ATTRIBUTES


def test_attributes_keep_their_types_when_written_back() -> None:
    first = attributes_after_writing({
        "a": hexr.Typed("double", 0.5), "b": hexr.Typed("box2f", (0, 0, 1, 1)),
        "c": hexr.Typed("bytes", ("hint", b"x")), "d": hexr.Typed("rational", (1, 0)),
        "e": hexr.Typed("chlist", [("R", "half", 1, 2, True)]), "f": 1,
        "g": hexr.Typed("tiledesc", (8, 4, 1, True)), "h": hexr.Typed("compression", "piz")})
    first["f"] = "changed"
    second = attributes_after_writing(first)
    assert second == first and second["e"] == [("R", "half", 1, 2, True)]
    assert second.types == first.types | {"f": "string"} and second.types["a"] == "double"


def test_openimageio_understands_our_attributes(exr: Path) -> None:
    matrix = np.arange(16.0).reshape(4, 4)
    hexr.write(exr, noise(2, 2, 3), attributes={
        "owner": "me", "frame": np.int64(12), "focus": np.float32(0.1), "worldToCamera": matrix,
        "framesPerSecond": 24, "timeCode": "01:02:03;04", "views": ["left", "right"]})
    spec = oracle_spec(exr)
    assert [spec.getattribute(name) for name in ("Copyright", "frame", "FramesPerSecond", "views")
            ] == ["me", 12, (24, 1), ("left", "right")]
    assert spec.getattribute("focus") == np.float32(0.1)
    assert spec.getattribute("worldtocamera") == tuple(matrix.flat)
    assert spec.getattribute("smpte:TimeCode") == (0x01020344, 0)


def test_we_understand_openimageio_attributes(exr: Path) -> None:
    oracle_write(exr, noise(2, 2, 3), shot="a", take=3, gain=0.3, place=("float[3]", (1, 2, 3)),
                 rate=("rational", (30000, 1001)))
    with hexr.open(exr) as file:
        assert file.attributes.items() >= {"shot": "a", "take": 3, "gain": 0.3, "place": (1, 2, 3),
                                           "rate": Fraction(30000, 1001)}.items()
