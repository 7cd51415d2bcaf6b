"""Times `manystreams gen` on one core in every shape, and prints the seconds for one number as JSON.

Usage: command.py PATH-OF-MANYSTREAMS. Each run writes 2 GiB to the null device, start-up included.
"""

import json
import os
import subprocess
import sys
import time

NUMBERS = 1 << 29
SHAPES = [(streams, order) for streams in (1, 16, 4096, 1 << 16, 1 << 20) for order in ("stream", "interleaved")]


def seconds(generator: str, streams: int, order: str) -> float:
    command = [sys.argv[1], "gen", generator, "--seed", "1", "--streams", str(streams), "--order", order]
    command += ["--count", str(NUMBERS // streams), "--format", "bin", "--device", "cpu", "--quiet"]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return (time.perf_counter() - start) / NUMBERS


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    found = {
        f"command/{generator} {streams} {order}": seconds(generator, streams, order)
        for generator in ("lxm32", "philox4x32", "threefry4x32")
        for streams, order in [*SHAPES, (1 << 26, "stream")]
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
