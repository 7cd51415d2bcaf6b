"""Times `manystreams.default_rng` beside NumPy's on one thread, and prints a table in Markdown.

Allocation is included. The figures are the best of several rounds, in the thread's CPU time. Install
a release build first, with `pip install .`. Arguments choose the calls that contain them.
"""

import subprocess
import sys
import time
import timeit
from typing import Any

import numpy as np

import manystreams as ms

MANY, FEW, ROUNDS = 10**6, 10, 9

# `n` is the number of values. `x` holds that many numbers from 0.5 to 10, and `p` 100 chances.
CALLS = [
    "random(n)",
    "random(n, np.float32)",
    "integers(0, 1000, n)",
    "bytes(n)",
    "uniform(-1.0, 3.0, n)",
    "standard_normal(n)",
    "standard_normal(n, np.float32)",
    "normal(1.0, 2.0, n)",
    "lognormal(0.0, 1.0, n)",
    "standard_exponential(n)",
    "exponential(2.0, n)",
    "standard_gamma(0.5, n)",
    "gamma(2.5, 2.0, n)",
    "beta(2.0, 3.0, n)",
    "chisquare(5.0, n)",
    "standard_t(5.0, n)",
    "standard_cauchy(n)",
    "weibull(1.5, n)",
    "gumbel(0.0, 1.0, n)",
    "poisson(10.0, n)",
    "poisson(1e4, n)",
    "binomial(20, 0.3, n)",
    "binomial(1000, 0.3, n)",
    "geometric(0.1, n)",
    "dirichlet([1.0, 2.0, 3.0, 4.0, 5.0], n // 5)",
    "choice(1000, n)",
    "choice(100, n, p=p)",
    "choice(10**9, n, replace=False)",
    "permutation(n)",
    "shuffle(x)",
    "normal(x, x)",
    "gamma(x)",
    "beta(x, x)",
    "poisson(x)",
    "binomial(100, x / 11)",
]


def seconds(call: str, count: int, repeats: int) -> tuple[float, float]:
    """The time of one call of ours, and of NumPy's. They take turns, to share any disturbance."""
    names: dict[str, Any] = {"np": np, "n": count, "p": np.arange(1, 101) / 5050}
    names["x"] = np.random.default_rng(1).uniform(0.5, 10, count)
    timers = [
        timeit.Timer(f"rng.{call}", timer=time.thread_time, globals={"rng": rng, **names})
        for rng in (ms.default_rng(1), np.random.default_rng(1))
    ]
    rounds = [[timer.timeit(repeats) for timer in timers] for _ in range(ROUNDS)]
    ours, numpys = np.min(rounds, axis=0) / repeats
    return ours, numpys


def import_seconds() -> float:
    code = "import time, numpy; t = time.thread_time(); import manystreams; print(time.thread_time() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5))


def main() -> None:
    ms.set_threads(1)
    print(
        "| Call | 10^6 values, ms | NumPy's | Times as fast | 10 values, µs | NumPy's | Times as long |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for call in CALLS:
        if sys.argv[1:] and not any(word in call for word in sys.argv[1:]):
            continue
        ours, numpys = seconds(call, MANY, 1)
        many = f"{ours * 1e3:.2f} | {numpys * 1e3:.2f} | {numpys / ours:.1f}"
        ours, numpys = seconds(call, FEW, 300)
        print(
            f"| `{call}` | {many} | {ours * 1e6:.2f} | {numpys * 1e6:.2f} | {ours / numpys:.1f} |"
        )
    print(
        f"\n`import manystreams` adds {import_seconds() * 1e3:.1f} ms to NumPy {np.__version__}'s."
    )


if __name__ == "__main__":
    main()
