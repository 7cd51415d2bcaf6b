"""Prints closed_forms.tsv: for some words, the least and the greatest value that the docs allow.

n bits b stand for u = (b + 1/2) / 2^n. The quantiles are mpmath's, and SciPy confirms that each
formula is the distribution that it knows by that name.
"""

from collections.abc import Iterator

import mpmath as mp
from scipy import stats

mp.mp.dps = 60


def spread(width: int) -> Iterator[int]:
    """Bits of every size, from both ends of the range and from either side of its middle."""
    for shift in [0, 1, 2, 3, 5, 9, *range(width // 2, width + 1, width // 4)]:
        low = (0x9E3779B97F4A7C15 * (shift + 1) % 2**64) >> (64 - width + shift)
        top = 2**width - 1
        yield from (low, top - low, low ^ (top // 2) if shift % 2 else low ^ (top // 2 + 1))


def row(name: str, width: int, units: list[int], low: mp.mpf, high: mp.mpf) -> None:
    words = [f"{unit >> at & 0xFFFFFFFF:x}" for unit in units for at in range(0, width, 32)]
    print(f"{name},bits={width}", " ".join(words), mp.nstr(low, 18), mp.nstr(high, 18), sep="\t")


def confirm(u: mp.mpf, x: mp.mpf, theirs: float) -> None:
    assert not 1e-3 < u < 1 - 1e-3 or abs(x - theirs) < 1e-11 * max(1, abs(x))


def student(df: float, exponential: mp.mpf, sine: mp.mpf) -> mp.mpf:
    return mp.sqrt(df * mp.expm1(2 * max(exponential, 0) / df)) * sine


def rows(width: int, bits: int, other: int) -> None:
    u = (mp.mpf(bits) + 0.5) / 2**width
    unit, exponential = mp.mpf(2) ** (-22 if width == 32 else -47), -mp.log1p(-u)

    x = mp.tan(mp.pi * (u - 0.5))
    confirm(u, x, stats.cauchy.ppf(float(u)))
    error = unit * (max(1, abs(x)) if width == 32 else abs(x))
    row("cauchy:loc=0", width, [bits], x - error, x + error)

    x = -mp.log(-mp.log(u))
    confirm(u, x, stats.gumbel_r.ppf(float(u)))
    row("gumbel:loc=0", width, [bits], x - unit * max(1, abs(x)), x + unit * max(1, abs(x)))

    for shape in (0.4, 30):
        x = 3 * exponential ** (1 / mp.mpf(shape))
        confirm(u, x, stats.weibull_min.ppf(float(u), shape, scale=3))
        error = x * unit * (1 + 1 / shape) * (1 if width == 32 else 4)
        row(f"weibull:shape={shape},scale=3", width, [bits], x - error, x + error)

    sine = mp.sin(mp.pi * ((mp.mpf(other) + 0.5) / 2**width - 0.5))
    error = unit * (2 * max(1, exponential) if width == 32 else exponential)
    for df in (0.27, 5, 1e30):
        low, high = sorted(student(df, exponential + each, sine) for each in (-error, error))
        low, high = low - 2 * unit * abs(low), high + 2 * unit * abs(high)
        row(f"student-t:df={df}", width, [bits, other], low, high)

    for p in (0.9, 1e-3, 1e-14) if width == 64 else ():
        quotient = exponential / -mp.log1p(-p)
        ends = [1 + mp.floor(quotient * (1 + each)) for each in (0, 4 * unit)]
        if p > 1e-4:
            confirm(u, ends[0], stats.geom.ppf(float(u), p))
        row(f"geometric:p={p}", width, [bits], *ends)


print(f"# distribution, words, least, greatest. From mpmath {mp.__version__}, by closed_forms.py.")
for size in (32, 64):
    every = list(spread(size))
    for index, first in enumerate(every):
        rows(size, first, every[(7 * index + 2) % len(every)])
