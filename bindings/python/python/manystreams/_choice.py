"""Samples, permutations and shuffles."""

from __future__ import annotations

import math
import operator
import warnings
from collections.abc import MutableSequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from . import _native
from ._arguments import MAX_I64, numbers, shape_of
from ._keys import Call, fixed

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._arguments import Size

# The most outcomes of the library's categorical distribution.
MAX_CATEGORIES = 2**22

# So many places of a permutation stay in the cache.
PIECE = 2**16

INDEX = np.dtype(np.int64)


def _distinct(key: _native.Key, count: int, shape: tuple[int, ...]) -> NDArray[np.int64]:
    """The start of a permutation of `range(count)`."""
    out = _native.empty(shape, INDEX)
    key.permute(out, count, 0)
    return out


def _chances(p: Any, count: int) -> NDArray[np.float64]:
    tolerance = 2.0**-26
    if isinstance(p, np.ndarray) and p.dtype.kind == "f":
        tolerance = max(tolerance, math.sqrt(np.finfo(p.dtype).eps))
    len(p)  # NumPy refuses a single number with this TypeError.
    chances = numbers(p, np.float64)
    if chances.ndim != 1:
        raise ValueError("p must be 1-dimensional")
    if chances.size != count:
        raise ValueError("a and p must have same size")
    least, most = _native.extent(chances)
    if math.isnan(least) or math.isnan(most):
        raise ValueError("Probabilities contain NaN")
    if least < 0:
        raise ValueError("Probabilities are not non-negative")
    if most > 2 or abs(chances.sum() - 1) > tolerance:
        raise ValueError("Probabilities do not sum to 1")
    return chances


def _weighted(
    key: _native.Key, p: NDArray[np.float64], shape: tuple[int, ...]
) -> NDArray[np.int64]:
    out = _native.empty(shape, INDEX)
    if p.size <= MAX_CATEGORIES:
        narrow = _native.empty(shape, np.dtype(np.uint32))
        key.fill(narrow, _native.Distribution.categorical(p), shape, None)
        out[...] = narrow
    else:
        steps = p.cumsum()
        out[...] = (steps / steps[-1]).searchsorted(fixed(key, "f64", shape), side="right")
    return out


def _weighted_distinct(
    key: _native.Key, p: NDArray[np.float64], shape: tuple[int, ...]
) -> NDArray[np.int64]:
    """Efraimidis and Spirakis's race: outcome i arrives after an exponential time of rate p[i]."""
    wanted, runners = math.prod(shape), np.flatnonzero(p)
    if runners.size < wanted:
        raise ValueError("Fewer non-zero entries in p than size")
    out = _native.empty(shape, INDEX)
    if wanted:
        waits = fixed(key, "exponential:bits=64", p.shape)[runners]
        # The power of two keeps the time of the least likely outcome finite.
        times = waits / (p[runners] * 2.0**64)
        early = np.flatnonzero(times <= np.partition(times, wanted - 1)[wanted - 1])
        out.flat[:] = runners[early[times[early].argsort(kind="stable")[:wanted]]]
    return out


def choice(
    keys: _native.Keys, a: Any, size: Size | None, replace: bool, p: ArrayLike | None, axis: int
) -> Any:
    population = np.asarray(a)
    shape = () if size is None else shape_of(size)
    wanted = math.prod(shape)
    if population.ndim == 0:
        try:
            count = operator.index(population.item())
        except TypeError:
            raise ValueError(f"a must be a sequence or an integer, not {type(a)}") from None
        if count <= 0 and wanted:
            raise ValueError("a must be a positive integer unless no samples are taken")
        if count > MAX_I64 + 1:
            raise ValueError("a must be at most 2**63")
    else:
        count = population.shape[axis]
        if count == 0 and wanted:
            raise ValueError("a cannot be empty unless no samples are taken")
    chances = None if p is None else _chances(p, count)
    if not replace and wanted > count:
        raise ValueError("Cannot take a larger sample than population when replace is False")

    if replace and chances is None:
        indexes = keys.draw("int64", shape, 0, max(count - 1, 0))
    else:
        with Call(keys) as key:
            if chances is None:
                indexes = _distinct(key, count, shape)
            else:
                indexes = (_weighted if replace else _weighted_distinct)(key, chances, shape)

    if population.ndim == 0:
        return indexes.item() if size is None else indexes
    if size is not None and shape == () and population.ndim == 1:
        # `take` would give the element itself, and a size of () asks for an array.
        return population.take(indexes.reshape(1)).reshape(())
    return population.take(indexes, axis)


def permutation(keys: _native.Keys, x: Any, axis: int) -> NDArray[Any]:
    if isinstance(x, (int, np.integer)):
        if x > MAX_I64:
            raise ValueError("Maximum allowed size exceeded")
        return keys.permutation(max(0, x))
    array = np.asarray(x)
    axis = normalize_axis_index(axis, array.ndim)
    return array.take(keys.permutation(array.shape[axis]), axis)


def _shuffle_in_pieces(keys: _native.Keys, x: NDArray[Any]) -> None:
    """Takes the rows back from a copy, by a part of the permutation at a time."""
    copy, places = x.copy(), _native.empty((PIECE,), INDEX)
    with Call(keys) as key:
        try:
            for start in range(0, len(x), PIECE):
                rows = x[start : start + PIECE]
                key.permute(places[: len(rows)], len(x), start)
                # With any other mode than the default, NumPy writes straight to `out`.
                copy.take(places[: len(rows)], 0, rows, "clip")
        except BaseException:
            x[...] = copy
            raise


def shuffle(keys: _native.Keys, x: Any, axis: int) -> None:
    count = len(x)
    if isinstance(x, np.ndarray):
        if not x.flags.writeable:
            raise ValueError("array is read-only")
        axis = normalize_axis_index(axis, x.ndim)
        if type(x) is np.ndarray and axis == 0 and count > PIECE:
            _shuffle_in_pieces(keys, x)
        else:
            x[...] = x.take(keys.permutation(x.shape[axis]), axis)
        return
    if axis != 0:
        raise NotImplementedError("Axis argument is only supported on ndarray objects")
    if count > 1 and not hasattr(x, "__setitem__"):
        raise TypeError(f"{type(x).__name__!r} object does not support item assignment")
    if count > 1 and not isinstance(x, MutableSequence):
        message = (
            f"you are shuffling a {type(x).__name__!r} object, which is not a Sequence; if its items "
            "are views, as those of many tensors are, it may contain duplicates afterwards"
        )
        warnings.warn(message, stacklevel=3)
    items = [x[index] for index in keys.permutation(count).tolist()]
    if type(x) is list:
        x[:] = items
    elif count > 1:
        for index, item in enumerate(items):
            x[index] = item
