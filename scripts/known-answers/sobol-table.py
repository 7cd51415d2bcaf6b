"""Writes data/sobol.bin from the copy of Joe and Kuo's direction numbers that SciPy ships.

src/quasi/sobol.rs describes the format. Needs scipy from PyPI.
"""

import zlib
from pathlib import Path

import numpy as np
import scipy.stats

POLYNOMIAL_BITS = 19

table = np.load(Path(scipy.stats.__file__).with_name("_sobol_direction_numbers.npz"))
bits: list[int] = []


def append(number: int, width: int) -> None:
    assert number >> width == 0
    bits.extend(number >> place & 1 for place in range(width))


# The first dimension is van der Corput's sequence, which needs no numbers.
for polynomial, numbers in zip(table["poly"][1:].tolist(), table["vinit"][1:].tolist(), strict=True):
    append(polynomial, POLYNOMIAL_BITS)
    for k in range(polynomial.bit_length() - 1):
        assert numbers[k] % 2 == 1
        append(numbers[k] // 2, k)

packed = np.packbits(np.array(bits, dtype=np.uint8), bitorder="little")
(Path(__file__).resolve().parents[2] / "data" / "sobol.bin").write_bytes(packed.tobytes())

# The hash that tests/all/quasi.rs expects, from the matrices that SciPy itself works out.
columns = scipy.stats.qmc.Sobol(21201, scramble=False, bits=32)._sv.T
print(f"{zlib.crc32(columns.astype('<u4').tobytes()):#x}")
