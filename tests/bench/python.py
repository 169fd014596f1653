"""Times the Python package beside the C library, OpenImageIO and OpenCV, on one thread each.

Usage: python.py LIBHEXR.so IMAGE...

Each image's beauty layer, as half, is read into float32 and written from it, through files in
memory. The contestants take turns, and the best time of each counts.
"""
import ctypes
import os
import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"

import cv2  # noqa: E402
import numpy as np  # noqa: E402
import OpenImageIO as oiio  # noqa: E402

import hexr  # noqa: E402

ROUNDS = int(os.environ.get("ROUNDS", 3))
CODES = {"zip": 3, "piz": 4, "dwaa": 8}  # as in files

Job = Callable[[], object]


def structure(**fields: Any) -> Any:
    return type("Structure", (ctypes.Structure,), {"_fields_": list(fields.items())})


Pointer, Word, Long = ctypes.c_void_p, ctypes.c_uint32, ctypes.c_uint64
Context = structure(before=Long * 15, threads=Word, after=Long * 13)
Image = structure(width=Word, height=Word, channels=Word, type=Word, pixels=Pointer, rest=Long * 5)
Options = structure(context=Pointer, write=Long * 8, type=Word, compression=Word, rest=Long * 8)
Source = structure(path=ctypes.c_char_p, rest=Long * 8)
Sink = structure(path=ctypes.c_char_p, rest=Long * 7)


def c_jobs(library: ctypes.CDLL, pixels: Any, compression: str, source: str,
           target: str) -> tuple[Job, Job]:
    context = Context(threads=1)

    def read() -> None:
        image, options = Image(), Options(ctypes.addressof(context))
        if library.hexr_load(Source(source.encode()), ctypes.byref(options), ctypes.byref(image),
                             None):
            raise RuntimeError("hexr_load failed")
        library.hexr_free(None, Pointer(image.pixels))

    def write() -> None:
        height, width, channels = pixels.shape
        image = Image(width, height, channels, 0, pixels.ctypes.data)
        options = Options(ctypes.addressof(context), compression=CODES[compression] + 1)
        if library.hexr_save(Sink(target.encode()), ctypes.byref(image), ctypes.byref(options),
                             None):
            raise RuntimeError("hexr_save failed")

    return read, write


def oiio_jobs(pixels: Any, compression: str, source: str, target: str) -> tuple[Job, Job]:
    def write() -> None:
        spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], pixels.shape[2], "half")
        spec.attribute("compression", compression)
        file = oiio.ImageOutput.create(target)
        assert file.open(target, spec) and file.write_image(pixels) and file.close()

    return lambda: oiio.ImageInput.open(source).read_image("float").shape, write


def contestants(library: ctypes.CDLL, pixels: Any, compression: str, source: str,
                target: str) -> dict[str, tuple[Job, Job]]:
    flags = [cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF,
             cv2.IMWRITE_EXR_COMPRESSION, CODES[compression]]
    return {
        "hexr": (lambda: hexr.read(source, threads=1),
                 lambda: hexr.write(target, pixels, compression, threads=1)),
        "libhexr": c_jobs(library, pixels, compression, source, target),
        "OpenImageIO": oiio_jobs(pixels, compression, source, target),
        "OpenCV": (lambda: cv2.imread(source, cv2.IMREAD_UNCHANGED).shape,
                   lambda: cv2.imwrite(target, pixels, flags) or sys.exit("OpenCV failed")),
    }


def race(jobs: dict[str, Job]) -> dict[str, float]:
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            for _ in range(2):  # the first finds the heap as another left it
                start = time.perf_counter()
                job()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def main(library_path: str, *images: str) -> None:
    warnings.simplefilter("ignore", hexr.HexrWarning)
    oiio.attribute("threads", 1)
    oiio.attribute("exr_threads", -1)
    cv2.setNumThreads(1)
    library = ctypes.CDLL(library_path)
    totals: dict[str, Counter[str]] = {}
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        source, target = f"{folder}/source.exr", f"{folder}/target.exr"
        for image in images:
            pixels = hexr.read(image, dtype=np.float16).astype(np.float32)
            for compression in CODES:
                hexr.write(source, pixels, compression)
                pairs = contestants(library, pixels, compression, source, target)
                for index, action in enumerate(["read", "write"]):
                    times = race({name: pair[index] for name, pair in pairs.items()})
                    totals.setdefault(f"{action} {compression}", Counter()).update(times)
    print("| | hexr, ms | " + " | ".join(f"{name} / hexr" for name in list(pairs)[1:]) + " |")
    print("|---" * 5 + "|")
    for row, total in sorted(totals.items()):
        own = total.pop("hexr")
        print(f"| {row} | {own * 1000:.1f} | "
              + " | ".join(f"{other / own:.2f}" for other in total.values()) + " |")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
