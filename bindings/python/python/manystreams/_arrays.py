"""Arrays and permutations by key and slice."""

from __future__ import annotations

import math
import operator
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arguments import MAX_I64, broadcast_shape, device_of, path_of, seed_of, shape_of, whole
from ._catalogue import DTYPES, parse

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from ._arguments import Device, Seed, Size

# A slice with steps is picked from the block that covers it, if that wastes at most so many elements
# for each index that is taken, and the block is small. Otherwise it is halved.
_WASTE, _BLOCK = 2**11, 2**22


def _required(seed: Seed) -> int:
    if seed is None:
        raise TypeError("an array needs a seed, since all who make its slices must have the same")
    return seed_of(seed)


def _parameter(name: str, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the parameter {name!r} must be real numbers, not {array.dtype}")
    kind, size = array.dtype.kind.replace("b", "u"), min(max(array.dtype.itemsize, 4), 8)
    return np.require(array, f"={kind}{size}", ("C", "A"))


class _Lazy:
    """NumPy's basic indexing, for something that makes any block of its elements."""

    shape: tuple[int, ...]
    """The shape of the whole."""
    dtype: np.dtype[Any]

    def _block(self, starts: list[int], lengths: tuple[int, ...]) -> NDArray[Any]:
        raise NotImplementedError

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of elements."""
        return math.prod(self.shape)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("len() of unsized object")
        return self.shape[0]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("the values are made on request, so there is nothing to share")
        return np.asarray(self[...], dtype)

    def __getitem__(self, index: Any) -> Any:
        """Make the elements that integers, slices, `...` and None select, as a NumPy array."""
        parts = index if isinstance(index, tuple) else (index,)
        ellipses = sum(part is Ellipsis for part in parts)
        spare = self.ndim - sum(part is not None for part in parts) + ellipses
        if ellipses > 1:
            raise IndexError("an index can only have a single ellipsis ('...')")
        if spare < 0:
            raise IndexError(f"too many indices for an array of shape {self.shape}")
        # `ranges` has the indexes along each axis. `rest` then drops, adds and reverses axes.
        ranges: list[range] = []
        rest: list[Any] = []
        for part in parts:
            if part is None or part is Ellipsis:
                rest.append(part)
                if part is Ellipsis:
                    ranges += map(range, self.shape[len(ranges) :][:spare])
            elif isinstance(part, slice):
                taken = range(self.shape[len(ranges)])[part]
                ranges.append(taken if taken.step > 0 else taken[::-1])
                rest.append(slice(None, None, 1 if taken.step > 0 else -1))
            else:
                place = self._place(part, len(ranges))
                ranges.append(range(place, place + 1))
                rest.append(0)
        ranges += map(range, self.shape[len(ranges) :])
        return self._take(ranges)[tuple(rest)]

    def _place(self, index: Any, axis: int) -> int:
        if isinstance(index, bool | np.bool_) or np.ndim(index) or not hasattr(index, "__index__"):
            raise IndexError("only integers, slices, '...' and None are valid indices")
        place, length = operator.index(index), self.shape[axis]
        if not -length <= place < length:
            raise IndexError(f"index {place} is out of bounds for axis {axis} with size {length}")
        return place % length

    def _take(self, ranges: list[range]) -> NDArray[Any]:
        lengths = tuple(map(len, ranges))
        if 0 in lengths:
            return _native.empty(lengths, self.dtype)
        if all(taken.step == 1 or len(taken) == 1 for taken in ranges):
            return self._block([taken.start for taken in ranges], lengths)
        out = _native.empty(lengths, self.dtype)
        self._gather(ranges, out)
        return out

    def _gather(self, ranges: list[range], out: NDArray[Any]) -> None:
        spans = tuple(taken[-1] - taken.start + 1 for taken in ranges)
        steps = [taken.step if len(taken) > 1 else 1 for taken in ranges]
        axis, cover = steps.index(max(steps)), math.prod(spans)
        if cover == out.size or cover <= min(out.size + _WASTE * len(ranges[axis]), _BLOCK):
            block = self._block([taken.start for taken in ranges], spans)
            out[...] = block[tuple(slice(None, None, step) for step in steps)]
            return
        middle = len(ranges[axis]) // 2
        for half in slice(middle), slice(middle, None):
            part = [*ranges[:axis], ranges[axis][half], *ranges[axis + 1 :]]
            self._gather(part, out[(slice(None),) * axis + (half,)])


class Array(_Lazy):
    """A random array of any size. It holds no values: indexing it makes them.

    **An element depends on the generator, the seed, the key, its row-major index, the distribution
    and its own parameters, and on nothing else.** So any slice equals that part of the whole, and
    costs only its own size. `dask.array.from_array` takes it as it is.

    Parameters
    ----------
    seed : int
        Or anything else that `default_rng` takes, except None.
    shape : int or tuple of ints
        Up to 2**63 elements. A distribution of vectors adds a last axis.
    distribution : str, optional
        A name from `distributions`, with any fixed parameters: 'normal:sd=2,bits=64'.
    parameters : mapping of str to array_like, optional
        Parameters that differ between elements, broadcast to `shape`. They are not copied.
    key : int or sequence of ints, optional
        Arrays with different keys are independent, so give each array of a program its own.
    generator : {'philox4x32', 'threefry4x32', 'lxm32'}, optional
        The algorithm.
    device : {'auto', 'cpu', 'gpu'}, optional
        As for `default_rng`.

    Examples
    --------
    >>> noise = Array(42, (10**9, 10**6), "normal", key=7)
    >>> noise[-2:, :3].shape
    (2, 3)
    >>> Array(42, (4, 2), "poisson", parameters={"mean": [0, 1e6]})[:, 0]
    array([0, 0, 0, 0], dtype=uint32)
    """

    __module__ = "manystreams"

    def __init__(
        self,
        seed: Seed,
        shape: Size,
        distribution: str = "f64",
        *,
        parameters: Mapping[str, ArrayLike] | None = None,
        key: Size = (),
        generator: str = "philox4x32",
        device: Device = "auto",
    ) -> None:
        origin = (_required(seed), path_of(key), generator, device_of(device))
        self.__setstate__((origin, shape_of(shape), distribution, dict(parameters or {})))
        if self._parameters:
            broadcast_shape(self._axes, *self._parameters.values())
        # One element shows whatever is wrong with the shape or with the names of the parameters.
        seed, path, generator, _ = origin
        on_cpu = _native.Key(seed, path, generator, "cpu")
        self._make(on_cpu, [0] * len(self._axes), tuple(min(length, 1) for length in self._axes))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._origin, self._axes, self._distribution, self._parameters

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._origin, self._axes, self._distribution, given = state
        # Even a pickled array needs converting: Dask unpickles it wherever it lies in a message.
        self._parameters = {name: _parameter(name, values) for name, values in given.items()}
        self._key = _native.Key(*self._origin)
        if self._parameters:
            kind, width = _native.Key.type_of_each(self._distribution), 1
        else:
            kind, width = self._key.layout(parse(self._distribution))
        self._vector = (width,) if width > 1 else ()
        self.shape, self.dtype = self._axes + self._vector, DTYPES[kind]

    def __repr__(self) -> str:
        seed, key, generator, _ = self._origin
        return f"<Array {self.shape} of {self._distribution}, {generator}, seed {seed}, key {key}>"

    def _make(self, key: _native.Key, starts: list[int], lengths: tuple[int, ...]) -> NDArray[Any]:
        # The library gives a 16-bit value as the low half of a word.
        narrow = self.dtype.itemsize == 2
        out = _native.empty(lengths + self._vector, np.dtype(np.uint32) if narrow else self.dtype)
        if self._parameters:
            key.fill_each(out, self._distribution, self._parameters, self._axes, starts)
        else:
            key.fill(out, parse(self._distribution), self._axes, starts)
        if narrow:
            words, out = out, _native.empty(out.shape, self.dtype)
            out.view(np.uint16)[...] = words
        return out

    def _block(self, starts: list[int], lengths: tuple[int, ...]) -> NDArray[Any]:
        if not self._vector:
            return self._make(self._key, starts, lengths)
        vectors = self._make(self._key, starts[:-1], lengths[:-1])
        return vectors[..., starts[-1] : starts[-1] + lengths[-1]]


class Permutation(_Lazy):
    """The numbers from 0 to before `count`, in random order. Indexing it makes them, as `int64`.

    Any slice costs only its own size, so ``Permutation(seed, n)[:k]`` is a sample without
    replacement, and workers can each take their share of one shuffle.

    Parameters
    ----------
    seed, key, device
        As for `Array`.
    count : int
        Below 2**63.

    Examples
    --------
    >>> sorted(Permutation(42, 5)[:].tolist())
    [0, 1, 2, 3, 4]
    """

    __module__ = "manystreams"

    def __init__(self, seed: Seed, count: int, *, key: Size = (), device: Device = "auto") -> None:
        self._origin = (_required(seed), path_of(key), "philox4x32", device_of(device))
        self.shape, self.dtype = (whole("count", count, most=MAX_I64),), np.dtype(np.int64)

    def __repr__(self) -> str:
        return f"<Permutation of {len(self)}, seed {self._origin[0]}, key {self._origin[1]}>"

    def _block(self, starts: list[int], lengths: tuple[int, ...]) -> NDArray[Any]:
        out = _native.empty(lengths, self.dtype)
        _native.Key(*self._origin).permute(out, len(self), starts[0])
        return out
