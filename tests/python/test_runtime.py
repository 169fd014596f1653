"""Threads, signals, forks and memory."""
import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import SUNSET, Array, assert_same, noise

import hexr


def test_other_threads_run_during_a_call(tmp_path: Path) -> None:
    """The read waits in the library for a pipe that only Python code can fill."""
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(hexr.read, pipe)
        pipe.write_bytes(SUNSET.read_bytes())
    assert_same(reading.result(), hexr.read(SUNSET))


def test_threads_may_share_a_file() -> None:
    whole = hexr.read(SUNSET)
    with SUNSET.open("rb") as stream, hexr.open(stream) as file, ThreadPoolExecutor(4) as pool:
        bands = list(pool.map(lambda y: file.read(region=(0, y, 480, 10)), range(0, 270, 10)))
    assert_same(np.vstack(bands), whole)


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_interrupts_a_write_and_leaves_nothing(tmp_path: Path, threads: int) -> None:
    """The image, whose rows overlap in memory, would take many seconds."""
    row = noise(2**12 + 2**16, dtype=np.float16)
    large = np.lib.stride_tricks.sliding_window_view(row, 2**16)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hexr.write(tmp_path / "image.exr", large, effort="small", threads=threads)
    signal.signal(signal.SIGINT, previous)
    assert not list(tmp_path.iterdir())


shared: list[hexr.File] = []


def read_in_worker(_: int) -> tuple[Array, Array]:
    with shared[0] as inherited:
        return inherited.read(), hexr.read(SUNSET, threads=3)


def test_forked_workers_can_read_even_a_file_that_was_open() -> None:
    with hexr.open(SUNSET, threads=3) as file:
        wanted = file.read()
        shared[:] = [file]
        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            results = pool.map_async(read_in_worker, range(2), chunksize=1).get(30)
    for inherited, own in results:
        assert_same(inherited, wanted)
        assert_same(own, wanted)


def test_arrays_are_not_copied(exr: Path) -> None:
    pixels = noise(3, 500, 500).transpose(1, 2, 0)[::-1]
    tracemalloc.start()
    hexr.write(exr, pixels)
    hexr.read(exr, out=pixels)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < pixels.nbytes / 20


def test_calls_leak_no_objects_or_files(exr: Path) -> None:
    pixels = noise(8, 8, 3)

    def work(rounds: int) -> tuple[int, int, int]:
        for _ in range(rounds):
            hexr.write(exr, pixels, attributes={"a": ["b"], "c": 1.5})
            hexr.preview(pixels, io.BytesIO())
            with hexr.open(exr) as file:
                assert file.parts and file.layers and file.read().any() and hexr.tonemap(file).any()
                assert hexr.verify(file).passed and hexr.diff(file, pixels, heat_map=True).channels
            with pytest.raises(KeyError):
                hexr.read(exr, "none")
        gc.collect()
        return sys.getallocatedblocks(), sys.getrefcount(pixels), len(os.listdir("/dev/fd"))

    blocks, *others = work(100)
    blocks_after, *others_after = work(200)
    assert blocks_after - blocks < 150 and others_after == others
