"""Random numbers with NumPy's interface, and the same values on every CPU and GPU.

>>> import manystreams as ms
>>> rng = ms.default_rng(42)
>>> rng.normal(size=(1000, 64)).shape
(1000, 64)

The values are this package's own, not those that NumPy gives for the same seed.

default_rng, Generator
    The methods of `numpy.random.Generator`.
Array, Permutation
    Random arrays of any size, of which any slice can be made alone.
Streams
    Many streams of any generator, with skipping, spawning, checkpoints and WGSL.
BitGenerator
    One of those streams, for NumPy's own `Generator`, and so for SciPy.
QMCEngine
    Quasi-random points for `scipy.stats.qmc`. It needs SciPy.
battery
    Statistical tests of an array or of any generator.
"""

from typing import TYPE_CHECKING

from . import _native
from ._arrays import Array, Permutation
from ._battery import Report, Statistic, battery
from ._catalogue import GeneratorInfo, distributions, generators
from ._generator import Generator, default_rng
from ._streams import Streams, Wgsl
from ._threads import set_threads
from ._warnings import StreamWarning

__version__ = _native.VERSION

# QMCEngine is left out so that `from manystreams import *` works without SciPy.
__all__ = [
    "Array",
    "BitGenerator",
    "Generator",
    "GeneratorInfo",
    "Permutation",
    "Report",
    "Statistic",
    "StreamWarning",
    "Streams",
    "Wgsl",
    "battery",
    "default_rng",
    "distributions",
    "generators",
    "set_threads",
]

if TYPE_CHECKING:
    from ._bit_generator import BitGenerator
    from ._qmc import QMCEngine as QMCEngine
else:

    def __getattr__(name: str) -> type:
        # These two import numpy.random and SciPy, which take far longer than all the rest.
        if name == "BitGenerator":
            from ._bit_generator import BitGenerator

            return BitGenerator
        if name == "QMCEngine":
            from ._qmc import QMCEngine

            return QMCEngine
        raise AttributeError(f"module 'manystreams' has no attribute {name!r}")

    def __dir__() -> list[str]:
        from importlib.util import find_spec

        # `help` gets every name that is listed here.
        return [*globals(), "BitGenerator", *(["QMCEngine"] if find_spec("scipy") else [])]
