"""Sets of streams, from any generator."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._arguments import MAX_U32, MAX_U128, check_out, device_of, one_of, whole
from ._catalogue import DTYPES, parse
from ._cursor import Cursor

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Literal, Self

    from numpy.typing import NDArray

    from ._arguments import Device


class Wgsl(NamedTuple):
    """What a WebGPU host, such as Python's `wgpu`, needs to draw from streams in its own kernel."""

    source: str
    """The text to put before the kernel."""
    states: bytes
    """The contents of binding 0, a storage buffer. It is empty if the text does not declare it."""
    tables: bytes
    """The same for binding 1."""


def _share(rank: int | None, ranks: int | None) -> tuple[int, int] | None:
    if rank is None and ranks is None:
        return None
    return whole("rank", rank, most=MAX_U32), whole("ranks", ranks, most=MAX_U32)


class Streams:
    """Consecutive streams of one generator and seed. Each read carries on from the last.

    **A value depends on the generator, the seed, the stream, the position and the distribution, and
    on nothing else.** The values are those of the Rust library and of the command.

    A valid request that may not give what you expect issues a `StreamWarning`. Threads can share a
    set, and a copy or a pickle carries on from the same place.

    Parameters
    ----------
    generator : str
        A name from `generators`, with any parameters: 'lxm32', 'mlfg:lags=1279/418', 'sobol:dim=3'.
    seed : int, optional
        Below 2**128. By default it comes from the operating system, and `seed` reports it.
    count : int, optional
        How many streams.
    first : int, optional
        The number of the first. Any stream opens without making those before it.
    state : sequence of ints, optional
        The state of stream 0, in place of a seed.
    total : int, optional
        For the 'sprng-' generators, how many streams all workers have. Give it before spawning.
    device : {'auto', 'cpu', 'gpu'}, optional
        As for `default_rng`.

    Examples
    --------
    >>> Streams("lxm32", 42, count=4096).read(100, "normal").shape
    (4096, 100)
    >>> Streams("pcg64", 42).read(1).item()  # As numpy.random.default_rng(42).random() is.
    0.7739560485559633
    """

    __module__ = "manystreams"

    def __init__(
        self,
        generator: str,
        seed: int | None = None,
        count: int = 1,
        *,
        first: int = 0,
        state: Iterable[int] | None = None,
        total: int | None = None,
        device: Device = "auto",
    ) -> None:
        if seed is not None and state is not None:
            raise ValueError("give a seed or a state, not both")
        start = _native.Streams(
            generator,
            None if seed is None else whole("seed", seed, most=MAX_U128),
            None if state is None else [whole("each number of a state", word) for word in state],
        )
        total = None if total is None else whole("total", total)
        self._start(start.numbered(whole("first", first), whole("count", count), total), device)

    def _start(
        self, streams: _native.Streams, device: str, warned: frozenset[str] = frozenset()
    ) -> Self:
        # What never changes is kept apart, so that asking for it copies no state.
        self._generator, self._seed = streams.generator, streams.seed
        self._first, self._count = streams.first, streams.count
        self._is_quasi = streams.dimensions is not None
        self._layout = _native.Streams(self._generator, 0, None).layout
        self._cursor = Cursor(streams, device_of(device), warned)
        self._cursor.warn(streams.warnings())
        return self

    def _now(self) -> _native.Streams:
        with self._cursor.lock:
            return self._cursor.now()

    def _derived(self, streams: _native.Streams) -> Self:
        # A doubt about the generator itself has been issued already.
        warned = self._cursor.warned & {"generator"}
        return object.__new__(type(self))._start(streams, self._cursor.device, warned)

    def __getstate__(self) -> tuple[Any, ...]:
        return self.to_bytes(), self._cursor.device, self._cursor.warned

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        checkpoint, device, warned = state
        self._start(_native.Streams.from_bytes(checkpoint), device, warned)

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<Streams {self._now()}>"

    @property
    def generator(self) -> str:
        """The generator's name, with its parameters."""
        return self._generator

    @property
    def seed(self) -> int | None:
        """The seed, or None if the streams started from a state."""
        return self._seed

    @property
    def first(self) -> int:
        """The number of the first stream."""
        return self._first

    @property
    def position(self) -> int | None:
        """The draws, or points, that each stream has passed. None once a rejection method drew."""
        return self._now().position

    @property
    def remaining(self) -> int | None:
        """The draws, or points, before a stream would run into another. None if it never would."""
        return self._now().remaining

    def read(
        self,
        count: int,
        distribution: str = "f64",
        *,
        order: Literal["stream", "interleaved"] = "stream",
        out: NDArray[Any] | None = None,
    ) -> NDArray[Any]:
        """Draw the next values of every stream. After an error or Ctrl-C, no stream has moved.

        Parameters
        ----------
        count : int
            The values, or quasi-random points, from each stream.
        distribution : str, optional
            A name from `distributions`, with any parameters: 'normal:mean=1,sd=2'.
        order : {'stream', 'interleaved'}, optional
            Whether the shape is (streams, count) or (count, streams). Vectors and points add a
            last axis.
        out : ndarray, optional
            A C-contiguous array of that shape and dtype to fill, in place of a new one.
        """
        count, parsed = whole("count", count), parse(distribution)
        kind, width = self._layout(parsed)
        by_stream = one_of("order", order, "stream", "interleaved") == "stream"
        shape: tuple[int, ...] = (len(self), count) if by_stream else (count, len(self))
        if width > 1 or self._is_quasi:
            shape += (width,)
        if out is not None:
            check_out(out, DTYPES[kind], shape, c_order=True)
        with self._cursor.lock:
            self._cursor.check(count, parsed, numbers=math.prod(shape))
            if out is None:
                out = _native.empty(shape, DTYPES[kind])
            self._cursor.fill(out, parsed, order)
        return out

    def skip(self, draws: int) -> Self:
        """Pass over draws, or points, in every stream, and return these streams.

        A draw is one step of the generator, and a value may take several. Most generators skip any
        number below 2**128 at once.
        """
        with self._cursor.lock:
            later = self._cursor.now().skip(whole("draws", draws, most=MAX_U128))
            self._cursor.warn(later.warnings())
            self._cursor.move_to(later)
        return self

    def _serial(self) -> _native.Streams:
        streams = self._now()
        if (self.first, len(self), streams.position) != (0, 1, 0):
            raise ValueError("only stream 0, alone and at its start, can be cut into streams")
        return streams

    def blocks(self, count: int, length: int) -> Self:
        """Cut stream 0 into `count` streams, each of `length` consecutive draws."""
        cut = self._serial().blocks(whole("length", length, most=MAX_U128))
        return self._derived(cut.numbered(0, whole("count", count), None))

    def leapfrog(self, count: int, *, shuffle: bool = False) -> Self:
        """Deal the draws of stream 0 to `count` streams in turn.

        With `shuffle`, each stream then passes through a Bays-Durham shuffle of 32 draws.
        """
        count = whole("count", count)
        return self._derived(self._serial().leapfrog(count, bool(shuffle)).numbered(0, count, None))

    def spawn(self, n_children: int) -> list[Self]:
        """Give every stream more children. Set i of the result has child i of each stream.

        Children depend on their parent and its earlier spawns, but not on what it has drawn.
        """
        size = whole("n_children", n_children, most=MAX_U32)
        if size == 0:
            return []
        with self._cursor.lock:
            parents, children = self._cursor.now().spawn(size)
            sets = [self._derived(children.get(index)) for index in range(size)]
            self._cursor.move_to(parents)
        return sets

    def subset(self, offset: int, count: int = 1) -> Self:
        """Copy `count` streams of the set, from the one at `offset`, where they stand."""
        return self._derived(self._now().subset(whole("offset", offset), whole("count", count)))

    def shard(self, rank: int | None = None, ranks: int | None = None) -> Self:
        """Copy one rank's contiguous share of the streams.

        With no arguments, the rank is this process's under Open MPI, MPICH or Slurm.
        """
        return self._derived(self._now().shard(_share(rank, ranks)))

    @classmethod
    def join(cls, parts: Iterable[Streams], *, device: Device = "auto") -> Self:
        """Make one set of neighbouring parts of a set, which stand at the same position."""
        sets = list(parts)
        if not all(isinstance(part, Streams) for part in sets):
            raise TypeError("only Streams can be joined")
        return object.__new__(cls)._start(_native.Streams.join([s._now() for s in sets]), device)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, which `load` and the command's ``--resume`` read.

        An earlier file is replaced only once the new one is whole.
        """
        self._now().save(path)

    def to_bytes(self) -> bytes:
        """Return the bytes that `save` writes."""
        return self._now().to_bytes()

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, device: Device = "auto") -> Self:
        """Read a checkpoint from `save`, from the command's ``--save``, or from Rust."""
        return object.__new__(cls)._start(_native.Streams.load(path), device)

    @classmethod
    def load_shard(
        cls,
        pattern: str | os.PathLike[str],
        rank: int | None = None,
        ranks: int | None = None,
        *,
        device: Device = "auto",
    ) -> Self:
        """Read one rank's `shard` from the checkpoints that any number of ranks saved.

        In `pattern`, '{rank}' stands for the number of the rank that saved each file.
        """
        if "{rank}" not in (text := os.fspath(pattern)):
            raise ValueError(f"the pattern {text!r} has no '{{rank}}'")
        return object.__new__(cls)._start(
            _native.Streams.load_shard(text, _share(rank, ranks)), device
        )

    @classmethod
    def from_bytes(cls, checkpoint: bytes, *, device: Device = "auto") -> Self:
        """Open the bytes of a checkpoint."""
        return object.__new__(cls)._start(_native.Streams.from_bytes(checkpoint), device)

    def wgsl(
        self,
        kernel: str | None = None,
        *,
        group: int = 1,
        functions: Mapping[str, str] | None = None,
    ) -> Wgsl:
        """Export the shader text and the states, for your own kernel. These streams do not move.

        Parameters
        ----------
        kernel : str, optional
            Your WGSL. The text then has only the functions and bindings that it uses.
        group : int, optional
            The bind group of the states and the tables.
        functions : mapping of str to str, optional
            More functions: ``{"claims": "poisson:mean=3"}`` adds ``ms_claims(&rng)``.
        """
        named = [(name, parse(text)) for name, text in (functions or {}).items()]
        return Wgsl(*self._now().wgsl(whole("group", group, most=MAX_U32), kernel, named))
