"""Prints quantiles.tsv: what 64 bits b should give, for u = (b + 1/2) / 2^64, by mpmath."""

import mpmath as mp

mp.mp.dps = 80
print(f"# bits, normal, exponential. From mpmath {mp.__version__}, by quantiles.py.")
for shift in range(0, 65, 2):
    low = 0x9E3779B97F4A7C15 * (shift + 1) % 2**64 >> shift
    for bits in (low, 2**64 - 1 - low):
        u = (mp.mpf(bits) + 0.5) / 2**64
        normal, exponential = mp.sqrt(2) * mp.erfinv(2 * u - 1), -mp.log(1 - u)
        print(bits, mp.nstr(normal, 20), mp.nstr(exponential, 20), sep="\t")
