"""Times NumPy and oneMKL on one core, and prints the seconds for one number as JSON.

Each gets its best: the fastest of its generators and exact methods, and an output array to reuse
where it takes one. `MKLROOT` is where `pip install mkl` put `lib`.
"""

import csv
import ctypes
import inspect
import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

# As many as one fill of the suite makes.
NUMBERS = 1 << 16

# oneMKL numbers its generators in steps of 2^20.
MKL_GENERATORS = {"mrg32k3a": 3 << 20, "mt19937": 8 << 20, "sfmt": 13 << 20, "philox4x32": 16 << 20}

# The functions that have a choice of exact methods. The Poisson's second is an approximation.
MKL_METHODS = {"Gaussian": 3, "Lognormal": 2}


def rows_of(name: str) -> list[list[str]]:
    with Path(__file__).with_name(name).open() as table:
        return list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def seconds(fill: Callable[[], object]) -> float:
    """The time of one number in the fastest call, of at least five calls and 20 ms."""
    times: list[float] = []
    while len(times) < 5 or sum(times) < 0.02:
        start = time.perf_counter()
        fill()
        times.append(time.perf_counter() - start)
    return min(times) / NUMBERS


def numpy_seconds(method: str, *arguments: Any, **named: Any) -> float:
    times = []
    for bits in (np.random.PCG64(1), np.random.SFC64(1)):
        call = getattr(np.random.Generator(bits), method)
        size: dict[str, Any] = {"size": NUMBERS // len(named.get("alpha", [0]))}
        if "out" in inspect.signature(call).parameters:
            size = {"out": np.empty(NUMBERS, named.get("dtype", "float64"))}
        times.append(seconds(partial(call, *arguments, **named, **size)))
    return min(times)


def mkl_seconds(mkl: ctypes.CDLL, generator: str, function: str, arguments: list[float]) -> float:
    stream = ctypes.c_void_p()
    if mkl.vslNewStream(ctypes.byref(stream), MKL_GENERATORS[generator], 1):
        raise RuntimeError(f"oneMKL cannot open {generator}")
    real = ctypes.c_float if function.startswith("vs") else ctypes.c_double
    typed = [real(each) if isinstance(each, float) else each for each in arguments]
    space = np.empty(NUMBERS + 8, np.float64)
    out = ctypes.c_void_p(space.ctypes.data + -space.ctypes.data % 64)

    def fill(method: int) -> None:
        if status := getattr(mkl, function)(method, stream, NUMBERS, out, *typed):
            raise RuntimeError(f"{function} gave status {status}")

    return min(seconds(partial(fill, method)) for method in range(MKL_METHODS.get(function[5:], 1)))


def main() -> None:
    os.environ["MKL_THREADING_LAYER"] = "SEQUENTIAL"
    mkl = ctypes.CDLL(str(min(Path(os.environ.get("MKLROOT", sys.prefix), "lib").glob("libmkl_rt.so*"))))
    found: dict[str, float] = {}
    for name, method, named, function, arguments in rows_of("distributions.tsv"):
        if method:
            found[f"NumPy/{name}"] = numpy_seconds(method, **json.loads(named))
        if function:
            each = (mkl_seconds(mkl, generator, function, json.loads(arguments)) for generator in ("sfmt", "mt19937"))
            found[f"oneMKL/{name}"] = min(each)
    for generator in MKL_GENERATORS:
        found[f"oneMKL/{generator}"] = mkl_seconds(mkl, generator, "vsRngUniform", [0.0, 1.0])
    rng = np.random.default_rng(1)
    for name, _, method, *ranges in rows_of("varying.tsv"):
        if not method:
            continue
        ends = [[float(end) for end in each.split()[1:]] for each in ranges]
        parameters: list[Any] = [rng.uniform(low, high, NUMBERS) for low, high in ends]
        whole = {"integers": 2, "binomial": 1}.get(method, 0)
        parameters[:whole] = [each.astype(np.int64) for each in parameters[:whole]]
        found[f"NumPy/varying {name}"] = numpy_seconds(method, *parameters)
    print(json.dumps(found))


if __name__ == "__main__":
    main()
