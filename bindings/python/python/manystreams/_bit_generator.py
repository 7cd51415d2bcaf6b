"""One of our streams as a bit generator of NumPy's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arguments import MAX_U32, seed_of, whole
from ._streams import Streams

if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Self

    from ._arguments import Seed

_DEFAULT = "lxm32"
_NAME = "manystreams.BitGenerator"


def _one_stream(streams: _native.Streams) -> _native.Streams:
    if streams.count != 1:
        raise ValueError(f"a bit generator is one stream, not {streams.count}: choose with stream=")
    if streams.dimensions is not None:
        raise ValueError(
            f"{streams.generator} is quasi-random, which NumPy's methods would spoil: "
            "use QMCEngine or Streams"
        )
    return streams


class BitGenerator(np.random.BitGenerator):
    """One stream of any of our generators, for `numpy.random.Generator`.

    It gives every method of NumPy's, and suits whatever takes ``rng=``. NumPy makes the values from
    our bits, on the CPU, and may change how between its releases. Nothing stops it from drawing
    past the end of a stream.

    Parameters
    ----------
    seed : optional
        Whatever `default_rng` takes, or `Streams`, of which one is copied where it stands.
    generator : str, optional
        A name from `generators`. The default is 'lxm32'.
    stream : int, optional
        The number of the stream. The default is 0, or the only one of the `Streams`.

    Examples
    --------
    >>> rng = np.random.Generator(BitGenerator(42, "mrg32k3a", stream=7))
    >>> rng.multinomial(10, [0.5, 0.5]).shape
    (2,)
    """

    __module__ = "manystreams"
    _bits: _native.Bits

    def __init__(
        self,
        seed: Seed | Streams | None = None,
        generator: str | None = None,
        stream: int | None = None,
    ) -> None:
        if not isinstance(seed, Streams):
            number = None if seed is None else seed_of(seed)
            streams = Streams(
                generator or _DEFAULT, number, first=0 if stream is None else stream
            )._now()
        elif generator is not None:
            raise ValueError("these Streams already have their generator")
        elif stream is None:
            streams = seed._now()
        else:
            place = whole("stream", stream, least=seed.first, most=seed.first + len(seed) - 1)
            streams = seed._now().subset(place - seed.first, 1)
        plain = not isinstance(seed, Streams) and streams.generator == _DEFAULT and not stream
        own = seed if isinstance(seed, np.random.SeedSequence) else None
        self._start(streams, (own or np.random.SeedSequence(streams.seed)) if plain else None)

    def _start(self, streams: _native.Streams, sequence: np.random.SeedSequence | None) -> Self:
        if hasattr(self, "_bits"):
            raise TypeError("a bit generator is initialised only once; set its state instead")
        bits = _native.Bits(_one_stream(streams))
        if sequence is None:
            # SciPy spawns from the seed sequence, so each stream needs its own. The first draws
            # tell the streams of one seed apart.
            sequence = np.random.SeedSequence(streams.seed or 0, spawn_key=bits.peek())
        super().__init__(sequence)
        self._bits = bits
        bits.attach(self.capsule)
        return self

    def __repr__(self) -> str:
        with self.lock:
            return f"<BitGenerator {self._bits.snapshot()}>"

    @property
    def state(self) -> Mapping[str, Any]:
        """Where it stands. The item 'state' is a checkpoint, as `Streams.from_bytes` takes."""
        with self.lock:
            streams = self._bits.snapshot()
        return {"bit_generator": _NAME, "state": streams.to_bytes()}

    @state.setter
    def state(self, value: Mapping[str, Any]) -> None:
        if not isinstance(value, dict):
            raise TypeError("state must be a dict")
        if value.get("bit_generator") != _NAME or "state" not in value:
            raise ValueError(f"state must be that of a {_NAME}")
        streams = _one_stream(_native.Streams.from_bytes(value["state"]))
        with self.lock:
            self._bits.restore(streams)

    def spawn(self, n_children: int) -> list[Self]:
        """Make independent bit generators of the same generator, as `Streams.spawn` does."""
        size = whole("n_children", n_children, most=MAX_U32)
        with self.lock:
            parent = object.__new__(Streams)._start(self._bits.snapshot(), "cpu", _HEARD)
            children = [
                type(self).__new__(type(self))._start(c._now(), None) for c in parent.spawn(size)
            ]
            self._bits.restore(parent._now())
        return children


# The warnings about a parent were issued when it was made.
_HEARD = frozenset({"generator", "weak-start", "correlated", "past-period", "overlap"})
