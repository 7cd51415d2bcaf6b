"""Threads, signals, forks and imports."""

import multiprocessing
import operator
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pytest
from support import run_python, same

import manystreams as ms
from manystreams import _cursor


@pytest.mark.parametrize(
    "make",
    [
        lambda: partial(ms.default_rng(1).random, 600),
        lambda: partial(ms.default_rng(1).normal, np.zeros(600)),
        lambda: partial(ms.Streams("lxm32", 1, 2).read, 300),
        lambda: partial(np.random.Generator(ms.BitGenerator(1)).random, 600),
    ],
)
def test_threads_share_out_the_values_of_one(make: Callable[[], Callable[[], Any]]) -> None:
    alone, shared = make(), make()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: shared().tobytes(), range(100)))
    assert sorted(found) == sorted(alone().tobytes() for _ in range(100))


@pytest.fixture
def one_thread() -> Iterator[None]:
    earlier = ms.set_threads(1)
    yield
    ms.set_threads(earlier)


def test_the_number_of_threads_changes_no_value(one_thread: None) -> None:
    expected = ms.default_rng(2).random(200_000, "f")
    assert ms.set_threads(3) == 1
    assert same(ms.default_rng(2).random(200_000, "f"), expected)
    with pytest.raises(ValueError, match="threads"):
        ms.set_threads(0)


def interrupt(work: Callable[[], object], has_begun: Callable[[], object]) -> None:
    """Sends Ctrl-C from another thread once the work has begun, so it must have released the GIL."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.001):
            if has_begun():
                signal.raise_signal(signal.SIGINT)
                return

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        finished.set()
        watcher.join()
        signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_stops_a_fill_and_leaves_the_generator(one_thread: None) -> None:
    rng, out = ms.Generator(3, generator="lxm32"), np.zeros(2**27)
    interrupt(lambda: rng.random(out=out), lambda: out[0])
    assert out[-1] == 0
    assert rng.random() == out[0]


def test_ctrl_c_stops_a_read_and_leaves_the_streams(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_cursor, "PIECE", 2**14)
    streams, out = ms.Streams("lxm32", 3, 2, device="cpu"), np.zeros((2, 2**26))
    interrupt(lambda: streams.read(2**26, out=out), lambda: out[1, 0])
    assert out[0, -1] == 0
    assert same(streams.read(5), out[:, :5])


def test_ctrl_c_stops_the_battery() -> None:
    streams, main = ms.Streams("lxm32", 3), threading.get_ident()
    interrupt(
        lambda: ms.battery(streams, size=2**40, only="equidistribution"),
        lambda: sys._current_frames()[main].f_code.co_name == "battery",
    )


def test_new_processes_take_pickles() -> None:
    children = ms.default_rng(4).spawn(2)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.map(operator.methodcaller("normal"), children)
    assert found == [child.normal() for child in children]


FORKING = """
    import copy, os, signal, sys, threading, warnings
    import manystreams as ms

    def draws(rng, streams):
        return rng.random(150_000, "f").tobytes(), streams.read(2000, "u32").tobytes()

    def fork_and_compare(rng, streams, warns):
        if (child := os.fork()) == 0:
            signal.alarm(300)
            start, on_cpu = rng.next_key, ms.Streams.from_bytes(streams.to_bytes(), device="cpu")
            with warnings.catch_warnings(record=True) as heard:
                found = draws(rng, streams)
            array = ms.Array(5, 150_000, "f32", key=start, generator="lxm32", device="cpu")
            assert found == (array[:].tobytes(), on_cpu.read(2000, "u32").tobytes())
            assert bool(heard) == warns
            sys.exit()
        assert os.waitpid(child, 0)[1] == 0

    ms.set_threads(2)
    rng = ms.Generator(5, generator="lxm32", device=DEVICE)
    streams = ms.Streams("lxm32", 5, 64, device=DEVICE)
    draws(rng, streams)
"""


@pytest.mark.parametrize("device", ["cpu", "gpu"])
def test_a_fork_carries_on_after_a_fill(device: str) -> None:
    run_python(
        FORKING.replace("DEVICE", repr(device))
        + f"""
    fork_and_compare(rng, streams, {device == "gpu"})
    assert streams.position == 2000
    assert (streams.read(9, "u32") == ms.Streams("lxm32", 5, 64).skip(2000).read(9, "u32")).all()
    """
    )


def test_a_fork_carries_on_while_another_thread_fills() -> None:
    run_python(
        FORKING.replace("DEVICE", "'cpu'")
        + """
    def keep_drawing():
        while not finished.is_set():
            draws(rng, streams)

    finished = threading.Event()
    threading.Thread(target=keep_drawing).start()
    try:
        for _ in range(3):
            fork_and_compare(rng, streams, False)
    finally:
        finished.set()
    """
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_importing_and_small_calls_load_nothing_and_start_no_thread() -> None:
    run_python("""
        import os, sys, numpy
        threads, modules = len(os.listdir("/proc/self/task")), set(sys.modules)
        import manystreams as ms
        ms.default_rng(1).normal(size=1000)
        assert not {"scipy", "numpy.random", "numpy.typing"} & (set(sys.modules) - modules)
        assert len(os.listdir("/proc/self/task")) == threads
        libraries = open("/proc/self/maps").read()
        assert "vulkan" not in libraries and "EGL" not in libraries
    """)


def test_with_no_adapter_only_the_gpu_is_refused() -> None:
    code = """
        import pytest, manystreams as ms
        rng = ms.default_rng(1, device="gpu")
        with pytest.raises(RuntimeError, match="no GPU adapter"):
            rng.random()
        assert rng.next_key == (0,)
        assert 0 < ms.default_rng(1).random() < 1
    """
    run_python(code, env={**os.environ, "WGPU_ADAPTER_NAME": "there is none of this name"})
