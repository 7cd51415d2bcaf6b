"""Known answers from NumPy's generators. See libraries.sh."""

import sys
from collections.abc import Iterable

import numpy as np

SOURCE = "NumPy " + ".".join(np.__version__.split(".")[:2])
WIDE = 0x3034C61A9AE04FF8CB62AB8EC2C4B501


def row(*cells: str, values: Iterable[object]) -> None:
    print(*cells, " ".join(map(str, values)), SOURCE, sep="\t")


def pcg64(seed: int, stream: int, spawns: str, skip: int) -> np.random.Generator:
    """What our options of these names stand for in NumPy."""
    bits = np.random.PCG64(seed)
    for spawn in filter(None, spawns.split(",")):
        size, child = map(int, spawn.split(":"))
        bits = bits.spawn(size)[child]
    return np.random.Generator(bits.jumped(stream).advance(skip))


def options(seed: int, stream: int, spawns: str, skip: int) -> str:
    spawn = f" --spawn {spawns}" if spawns else ""
    return f"--seed {seed} --first-stream {stream}{spawn} --skip {skip}"


def halves(rng: np.random.Generator, count: int) -> list[int]:
    return rng.integers(2**32, size=count, dtype=np.uint32).tolist()


def raw_values() -> None:
    for case in [
        (0, 0, "", 0),
        (42, 0, "", 2**127 + 5),
        (2**32, 1, "", 0),
        (2**64, 4095, "", 1000),
        (2**128 - 1, 2**64 - 1, "", 0),
        (42, 0, "3:1", 0),
        (WIDE, 0, "3:2,1:0,1000:999,2:1,5:0,2:1", 7),
        (WIDE, 9, "2:1", 0),
    ]:
        row("pcg64", options(*case), values=pcg64(*case).bit_generator.random_raw(4))
    bits = np.random.PCG64(WIDE)
    state = bits.state["state"]
    words = [state["state"] % 2**64, state["state"] >> 64, state["inc"] % 2**64, state["inc"] >> 64]
    start = f"--state {','.join(map(str, words))} --first-stream 3"
    row("pcg64", start, values=bits.jumped(3).random_raw(4))
    for seed, stream, spawns, skip in [(42, 0, "", 0), (WIDE, 2**40, "4:3", 2**50 + 1)]:
        values = halves(pcg64(seed, stream, spawns, skip // 2), 5)[skip % 2 :][:4]
        row("pcg64:bits=32", options(seed, stream, spawns, skip), values=values)


def other_values() -> None:
    for case in [(42, 0, "", 0), (WIDE, 5, "3:1,2:0", 0)]:
        start = options(*case)
        row("pcg64", start, "f64", values=pcg64(*case).random(8))
        row("pcg64", start, "f64:like=numpy", values=pcg64(*case).random(4))
        row("pcg64:bits=32", start, "f32", values=pcg64(*case).random(9, dtype=np.float32))
        row("pcg64:bits=32", start, "f64:like=numpy", values=pcg64(*case).random(4))
    for seed, earlier in [(42, 0), (2**32 - 1, 308)]:
        values = np.random.RandomState(seed).rand(earlier + 8)[earlier:]
        row("mt19937", f"--seed {seed} --skip {2 * earlier}", "f64:like=numpy", values=values)
    bits = np.random.MT19937()
    np.random.RandomState(bits).seed(42)
    row("mt19937", "--seed 42", "f32", values=np.random.Generator(bits).random(4, dtype=np.float32))


other_values() if sys.argv[1:] == ["values"] else raw_values()
