"""Tone-mapping, converting and comparing, and the command that comes with the package."""
import io
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pytest
from conftest import SUNSET, assert_same, noise, oracle_read, oracle_write, released, stack

import hexr
from hexr import _native, _options


def command(*arguments: Any) -> str:
    program = Path(sys.executable).with_name("hexr")
    return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout


def test_the_command_is_installed_with_the_same_version() -> None:
    assert command("--version").split()[1] == hexr.__version__
    assert json.loads(command("info", "--json", SUNSET))["parts"]


def test_clamp_gives_the_srgb_curve() -> None:
    light = noise(12, 10, 3) / 4 + 0.01
    wanted = np.minimum(1.055 * (light / 2) ** (1 / 2.4) - 0.055, 1)
    for depth, dtype in (8, np.uint8), (16, np.uint16):
        found = hexr.tonemap(light, "clamp", exposure=-1, depth=depth)
        assert found.dtype == dtype
        np.testing.assert_allclose(found, wanted * (2**depth - 1), atol=1)


@pytest.mark.parametrize("options, arguments", [
    ({}, ""),
    ({"curve": "agx", "exposure": "auto", "size": 100}, "--curve agx --exposure auto --size 100"),
    ({"hdr": True, "colorspace": "acescg"}, "--hdr --colorspace acescg"),
    ({"dither": True, "layer": "G", "window": "data"}, "--dither --layer G --window data"),
    ({"range": (2, 0.5), "alpha": "ignore"}, "--range 2,0.5 --alpha ignore"),
    ({"all_layers": True}, "--all-layers"),
])
def test_tonemap_gives_what_the_command_does(tmp_path: Path, options: Any, arguments: str) -> None:
    png = tmp_path / "command.png"
    command("tonemap", SUNSET, "-o", png, *arguments.split())
    wanted = cv2.imread(str(png), cv2.IMREAD_UNCHANGED)[:, :, ::-1]
    pixels = hexr.read(SUNSET)
    for image in SUNSET, pixels, np.asfortranarray(pixels), {"RGB": pixels}:
        assert_same(hexr.tonemap(image, **options), wanted)
    hexr.preview(SUNSET, stream := io.BytesIO(), **options)
    assert stream.getvalue() == png.read_bytes()


def test_previews_as_jpeg(tmp_path: Path) -> None:
    good, poor = tmp_path / "good.jpg", tmp_path / "poor.JPEG"
    hexr.preview(SUNSET, good)
    hexr.preview(SUNSET, poor, quality=10)
    assert good.read_bytes().startswith(b"\xff\xd8") and poor.stat().st_size < good.stat().st_size
    assert cv2.PSNR(cv2.imread(str(good))[:, :, ::-1], hexr.tonemap(SUNSET)) > 35


def test_alpha_is_kept_or_composited() -> None:
    clear = np.zeros((2, 2, 4), np.float32)
    assert hexr.tonemap(clear)[0, 0].tolist() == [0, 0, 0, 0]
    assert hexr.tonemap(clear, "clamp", background=(1, 0, 0.2))[0, 0].tolist() == [255, 0, 51]
    assert hexr.tonemap(clear, channels=3, size=(5, 3)).shape == (3, 5, 3)
    with pytest.warns(hexr.HexrWarning, match=r"light in 4 pixel\(s\) of zero alpha"):
        hexr.tonemap(clear + [1, 0, 0, 0], alpha="keep")


def test_shows_a_view_of_opencolorio(tmp_path: Path) -> None:
    config = tmp_path / "config.ocio"
    config.write_text("""ocio_profile_version: 1
roles: {default: light, scene_linear: light}
displays:
  screen:
    - !<View> {name: squared, colorspace: squared}
colorspaces:
  - !<ColorSpace> {name: light}
  - !<ColorSpace> {name: squared, from_reference: !<ExponentTransform> {value: [2, 2, 2, 1]}}
""")
    assert hexr.tonemap(np.full((1, 1, 3), 0.5), ocio=config).tolist() == [[[64, 64, 64]]]
    with pytest.raises(hexr.NotFoundError, match="squared"):
        hexr.tonemap(SUNSET, ocio=config, view="cubed")
    command("tonemap", SUNSET, "--ocio", config, "-o", tmp_path / "view.png")


@pytest.mark.parametrize("options, arguments", [
    ({"type": "float", "compression": "piz", "tile": 32},
     "--type float --compression piz --tile 32"),
    ({"channels": ["R"], "overflow": "inf", "round": "zero", "effort": "fast", "mipmap": True},
     "--channels R --overflow inf --round zero --effort fast --mipmap"),
    ({"size": "150%", "filter": "lanczos", "crop": (9, 8, 70, 60), "compression": "htj2k32"},
     "--size 150% --filter lanczos --crop 9,8,70,60 --compression htj2k32"),
    ({"size": (50, 40), "to_colorspace": "acescg", "exposure": -2, "fix_nonfinite": True},
     "--size 50x40 --to-colorspace acescg --exposure -2 --fix-nonfinite"),
    ({"size": 64, "compression": "lj2k", "quality": 80, "scanlines": True},
     "--size 64 --compression lj2k --quality 80 --scanlines"),
    ({"size": 99, "compression": "smallest"}, "--size 99 --compression smallest"),
    ({"type": "keep", "compression": "keep"}, "--type keep --compression keep"),
    ({"compression": "dwaa", "dwa_level": 90, "attributes": {"take": 3}},
     "--compression dwaa --dwa-level 90 --attr take=3"),
])
@pytest.mark.filterwarnings("ignore::hexr.HexrWarning")
def test_convert_writes_what_the_command_does(exr: Path, options: Any, arguments: str) -> None:
    command("convert", SUNSET, "-o", exr, *arguments.split())
    report = hexr.convert(SUNSET, stream := io.BytesIO(), **options)
    assert stream.getvalue() == exr.read_bytes()
    assert report and report.packed_bytes == exr.stat().st_size


def test_converts_an_open_file(exr: Path) -> None:
    path = released("deep_and_flat_parts")
    with hexr.open(path) as file:
        flat = next(part.index for part in file.parts if not part.deep)
        hexr.convert(file, exr, part=flat, type="keep")
        assert hexr.diff(file, file).equal
    for name, plane in oracle_read(path, flat).items():
        assert_same(oracle_read(exr)[name], plane)


def test_projects_a_panorama_onto_a_cube(exr: Path) -> None:
    sky = np.zeros((32, 64, 3), np.float16)
    sky[:16] = 1
    hexr.write(exr, sky)
    faces = hexr.read(exr, envmap="cube", size=4).reshape(6, 4, 4, 3)
    np.testing.assert_allclose(faces.mean((1, 2, 3)), [0.5, 0.5, 1, 0, 0.5, 0.5], atol=0.02)


def test_splits_layers_into_files(tmp_path: Path) -> None:
    colour, depth = noise(4, 5, 3, dtype=np.float16), noise(4, 5)
    hexr.convert({"diffuse": colour, "Z": depth}, tmp_path / "a.{layer}.exr", split=True)
    assert_same(stack(oracle_read(tmp_path / "a.diffuse.exr"), "RGB"), colour)
    assert_same(oracle_read(tmp_path / "a.Z.exr")["Y"], depth)


@pytest.mark.parametrize("extension", ["ktx2", "dds"])
def test_writes_and_reads_textures(tmp_path: Path, extension: str) -> None:
    pixels, path = noise(8, 8, 4, dtype=np.float16), tmp_path / f"texture.{extension}"
    hexr.write(path, pixels, mipmap=True)
    with hexr.open(path) as file:
        assert (file.format, len(file.parts[0].levels)) == (extension, 4)
        assert_same(file.read(dtype=np.float16), pixels)


def test_a_tolerance_bounds_the_error(exr: Path) -> None:
    with pytest.raises(hexr.MismatchError):
        hexr.write(exr, noise(16, 16, 3), tolerance=0)
    assert not exr.exists()
    report = hexr.convert(noise(16, 16, 3), exr, tolerance=0.001)
    assert report and 0 < report.max_error <= 2**-10


@pytest.mark.filterwarnings("ignore:.*a lone channel")
def test_verify_reports_the_error_of_half() -> None:
    pixels = noise(10, 10)
    report = hexr.verify(pixels)
    channel, = report.channels
    assert (report.verified, report.passed, report.raw_bytes) == (True, True, 200)
    assert (channel.name, channel.input_type, channel.type, channel.samples) == (
        "Y", "float", "half", 100)
    assert channel.max_error == abs(pixels.astype(np.float16) - pixels).max()


def test_diff_finds_the_worst_pixel(exr: Path) -> None:
    pixels = stack(oracle_read(oracle_write(exr, noise(6, 8, 3).round())), "RGB")
    assert hexr.diff(exr, pixels).equal
    pixels[4, 5, 1] += 0.5
    found = hexr.diff(exr, pixels, heat_map=True)
    green = next(channel for channel in found.channels if channel.differing)
    assert not found.equal and hexr.diff(exr, pixels, tolerance=0.5).equal
    assert (green.name, green.max_error, green.worst_pixel) == ("G", 0.5, (5, 4))
    assert found.heat_map is not None and np.argwhere(found.heat_map.any(2)).tolist() == [[4, 5]]
    assert "data-window" in [each.kind for each in hexr.diff(exr, pixels[1:]).structure]


def test_the_type_hints_name_the_options_that_exist() -> None:
    def known(call: str) -> set[str]:
        return {name for each, name in _native.option_names() if each == call and name[0] != "_"}

    inputs = _options.InputOptions.__optional_keys__
    assert _options.OpenOptions.__optional_keys__ == known("open")
    assert _options.EditOptions.__optional_keys__ == known("choose") - {"layer", "part"}
    assert _options.ConvertOptions.__optional_keys__ == known("convert") | inputs
    assert _options.TonemapOptions.__optional_keys__ == known("tonemap") - {"curve"} | inputs
    assert _options.DiffOptions.__optional_keys__ == known("diff") - {"tolerance"} | inputs
