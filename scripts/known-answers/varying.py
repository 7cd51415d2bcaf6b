"""Writes tests/data/varying.tsv: outside values for the samplers with parameters at run time.

Each row has a kind, a family, its parameters and some pairs, which are written `x:y`.

- `cdf`: points and the distribution function there, from SciPy or mpmath.
- `pmf`: counts and the logarithms of their probabilities, from mpmath.

Run it as `python3 scripts/known-answers/varying.py > tests/data/varying.tsv`.
"""

from collections.abc import Callable, Iterable
from functools import partial

import mpmath as mp
import numpy as np
from scipy import special, stats

mp.mp.dps = 80
INF = float("inf")
LEVELS = [1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999, 0.9999]


def row(kind: str, family: str, parameters: Iterable[float], pairs: dict[float, float]) -> None:
    listed = " ".join(f"{x!r}:{float(y):.12g}" for x, y in sorted(pairs.items()))
    print(kind, family, " ".join(map(repr, parameters)), listed, sep="\t")


def narrow(x: float) -> float:
    """The nearest f32, so that one row serves both widths."""
    return float(np.float32(x))


def between(x: float) -> float:
    """A point halfway between two f32 values, where rounding moves no value across it."""
    low = np.float32(x)
    return (float(low) + float(np.nextafter(low, np.float32(INF)))) / 2


def continuous(
    family: str, parameters: list[float], points: Iterable[float], cdf: Callable[[float], float]
) -> None:
    pairs = {x: cdf(x) for x in map(between, points)}
    row("cdf", family, parameters, {x: p for x, p in pairs.items() if 0 < p < 1})


def truncated_cdf(mean: float, sd: float, low: float, high: float, x: float) -> float:
    a, b, z = ((mp.mpf(each) - mean) / sd for each in (low, high, min(max(x, low), high)))
    # In the upper tail the complement keeps the digits.
    side = mp.ncdf if a + b < 0 else lambda t: -mp.ncdf(-t)
    return float((side(z) - side(a)) / (side(b) - side(a)))


def log_pmf(parameters: list[float], k: int) -> float:
    if len(parameters) == 1:
        return float(k * mp.log(parameters[0]) - parameters[0] - mp.loggamma(k + 1))
    n, p = int(parameters[0]), mp.mpf(parameters[1])
    choices = mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1)
    return float(choices + k * mp.log(p) + (n - k) * mp.log1p(-p))


def counts(family: str, parameters: list[float]) -> None:
    n = parameters[0] if family == "binomial" else 2**64
    mean = mp.fprod(parameters)
    sd = mp.sqrt(mean * (1 - mp.mpf(parameters[1])) if family == "binomial" else mean)
    spread = {int(mp.nint(mean + sd * z / 2)) for z in range(-9, 10)} | {int(mean) + 1}
    points = [k for k in spread if 0 <= k <= n]
    row("pmf", family, parameters, {k: log_pmf(parameters, k) for k in points})
    if mean < 1e10 and n < 1e10 or family == "poisson" and mean < 1e10:
        law = stats.poisson(*parameters) if family == "poisson" else stats.binom(*parameters)
        row("cdf", family, parameters, {k: law.cdf(k) for k in points if k < n})


for shape, scale in [(1e-3, 1e30), (0.05, 1), (0.5, 2), (0.999, 1), (1, 1), (1.25, 3), (2.5, 1e-3),
                     (40, 1), (5e4, 1), (1e10, 1e-20)]:  # fmt: skip
    shape, scale = narrow(shape), narrow(scale)
    points = [*stats.gamma.ppf(LEVELS, shape) * scale, 1e-30, 1e-10]
    continuous("gamma", [shape, scale], points, stats.gamma(shape, scale=scale).cdf)

for a, b in [(1e-30, 3e-30), (0.01, 0.02), (0.5, 0.5), (0.3, 7), (7, 0.3), (1, 1), (2, 3),
             (1e8, 3e8), (2, 1e20)]:  # fmt: skip
    a, b = narrow(a), narrow(b)
    points = [*np.nan_to_num(stats.beta.ppf(LEVELS, a, b)), 1e-20, 0.5, 1 - 6e-8]
    continuous("beta", [a, b], [x for x in points if x < 1], partial(special.betainc, a, b))

for case in [(0, 1, -INF, INF), (0, 1, 0, INF), (1, 2, -INF, -3), (0, 1, 40, 41), (0, 1, -41, -40),
             (0, 1, -0.5, 1.17), (0, 1, -0.4, 1.6), (0, 1, -0.51, 2), (0, 1, -1.2, 1.2),
             (0, 1, 2, 2.6), (0, 1, 1.9, 2.6), (0, 1, 40, 40.0001), (0, 1, 1e-20, 2e-20),
             (-1e6, 1, 0, 1), (5, 1e30, -1, 1), (3, 1e-3, -3e38, 3e38)]:  # fmt: skip
    mean, sd, low, high = map(narrow, case)
    cdf = partial(truncated_cdf, mean, sd, max(low, mean - 1e9 * sd), min(high, mean + 1e9 * sd))
    points = []
    for level in LEVELS:
        left, right = max(low, min(mean, high) - 9 * sd), min(high, max(mean, low) + 9 * sd)
        for _ in range(60):
            middle = (left + right) / 2
            left, right = (middle, right) if cdf(middle) < level else (left, middle)
        points.append(left)
    continuous("truncated-normal", [mean, sd, low, high], points, cdf)

for mean in [1e-9, 0.01, 1, 7.3, 15.99, 16, 23.7, 100, 4000, 16383, 16384, 1e6, 4e9, 1e15, 9e18]:
    counts("poisson", [narrow(mean)])
counts("poisson", [1e13 + 0.3])

for n, p in [(1, 0.3), (20, 0.3), (30, 0.5), (31, 0.5), (50, 0.9), (100, 0.84), (1000, 0.02),
             (10**6, 0.3), (2**32 - 1, 1e-9), (2**32 - 1, 0.75), (10**18, 1e-17), (10**18, 1e-16),
             (2**64 - 1, 0.5)]:  # fmt: skip
    counts("binomial", [n, narrow(p)])
counts("binomial", [2**62 + 12345, 1 - 1e-13])
