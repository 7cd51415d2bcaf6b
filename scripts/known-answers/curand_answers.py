"""Uniform floats from cuRAND's generators on the host. See libraries.sh."""

import ctypes
from pathlib import Path

import numpy as np
import nvidia.curand

XORWOW, PHILOX = 101, 161
SEED = 1234

curand = ctypes.CDLL(str(Path(nvidia.curand.__path__[0]) / "lib" / "libcurand.so.10"))
version = ctypes.c_int()
assert curand.curandGetVersion(ctypes.byref(version)) == 0
SOURCE = f"cuRAND {version.value // 1000}.{version.value // 100 % 10}"


def uniforms(kind: int, count: int) -> np.ndarray:
    generator, values = ctypes.c_void_p(), np.empty(count, dtype=np.float32)
    out = ctypes.c_void_p(values.ctypes.data)
    assert curand.curandCreateGeneratorHost(ctypes.byref(generator), kind) == 0
    assert curand.curandSetPseudoRandomGeneratorSeed(generator, ctypes.c_uint64(SEED)) == 0
    assert curand.curandGenerateUniform(generator, out, ctypes.c_size_t(count)) == 0
    return values


def row(name: str, stream: int, skip: int, values: np.ndarray) -> None:
    options = f"--seed {SEED} --first-stream {stream} --skip {skip}"
    print(name, options, "f32:like=curand", " ".join(map(str, values)), SOURCE, sep="\t")


row("philox4x32", 0, 0, uniforms(PHILOX, 4))

# The buffer of XORWOW interleaves 4096 streams.
table = uniforms(XORWOW, 4096 * 64).reshape(64, 4096)
row("xorwow", 0, 0, table[:8, 0])
# The sum is exact below 2^-9, a tie from there to 2^-8, and lost above. These rows start there.
for low, high in [(0, 2**-16), (2**-10, 2**-9), (2**-9, 2**-8), (2**-8, 2**-7)]:
    for skip, stream in np.argwhere((low < table) & (table < high))[:2]:
        row("xorwow", stream, skip, table[skip : skip + 2, stream])
