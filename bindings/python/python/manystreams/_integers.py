"""`Generator.integers`, for every call that the native fast path declines."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arguments import broadcast_shape, shape_of
from ._keys import Call, fixed, per_element

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from ._arguments import Size


def _limits(dtype: np.dtype[Any]) -> tuple[int, int]:
    bits = 1 if dtype.kind == "b" else 8 * dtype.itemsize
    least = -(1 << bits - 1) if dtype.kind == "i" else 0
    return least, least + (1 << bits) - 1


def _bound(value: ArrayLike) -> NDArray[Any]:
    """An array of integers. Fractions are cut off, and large numbers stay Python's."""
    array = np.asarray(value)
    if array.dtype.kind in "iu":
        return array
    exact = np.asarray(value, object)
    return np.array([int(number) for number in exact.flat], object).reshape(exact.shape)


def _narrowed(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    if values.dtype == dtype:
        return values
    out = _native.empty(values.shape, dtype)
    np.copyto(out, values, "unsafe")
    return out


def _to_the_end(
    key: _native.Key, shape: tuple[int, ...], low: NDArray[Any], last: NDArray[Any]
) -> NDArray[np.uint64]:
    """Ranges that may include the greatest 64-bit number, as offsets from `low` that wrap."""
    with np.errstate(over="ignore"):
        length = last.view(np.uint64) - low.view(np.uint64) + np.uint64(1)
    high = np.asarray(np.maximum(length, 1))
    values = per_element(key, "int:type=u64", shape, {"high": high}, np.uint64)
    if (length == 0).any():
        np.copyto(values, fixed(key, "u64", shape, np.uint64), where=length == 0)
    values += low.view(np.uint64)
    return values


def integers(
    keys: _native.Keys,
    low: ArrayLike,
    high: ArrayLike,
    size: Size | None,
    dtype: DTypeLike,
    endpoint: bool,
) -> Any:
    kind = np.dtype(dtype)
    if kind.kind not in "iub":
        raise TypeError(f"Unsupported dtype {kind!r} for integers")
    if not kind.isnative:
        raise ValueError(f"dtype must be in the machine's {sys.byteorder}-endian byte order")
    shape = None if size is None else shape_of(size)
    if shape is not None and 0 in shape:
        with Call(keys):
            return _native.empty(shape, kind)
    lows, highs = _bound(low), _bound(high)
    scalars, excluded = lows.ndim == highs.ndim == 0, 0 if endpoint else 1
    full = broadcast_shape(shape, lows, highs)
    if 0 in full:
        return integers(keys, 0, 1, full, dtype, endpoint)

    least, most = _limits(kind)
    low_least, low_most = _extent(lows)
    last_least, last_most = (bound - excluded for bound in _extent(highs))
    if low_least < least:
        raise ValueError(f"low is out of bounds for {kind}")
    if last_most > most:
        raise ValueError(f"high is out of bounds for {kind}")
    if last_least < low_most and (lows > highs if endpoint else lows >= highs).any():
        sign = ">" if endpoint else ">="
        raise ValueError(
            f"low {sign} high" if lows.any() else f"high {'<' if endpoint else '<='} 0"
        )

    if scalars:
        # The library's narrowest integers have 32 bits.
        drawn = f"{'int' if kind.kind == 'i' else 'uint'}{max(8 * kind.itemsize, 32)}"
        values = keys.draw(drawn, shape, low_least, last_most)
        if shape is not None:
            return _narrowed(values, kind)
        return dtype(values) if dtype is int or dtype is bool else np.dtype(kind.str).type(values)

    wide = np.dtype(np.uint64 if kind == np.uint64 else np.int64)
    lows = np.require(lows, wide, ("C", "A"))
    with Call(keys) as key:
        if last_most == _limits(wide)[1]:
            values = _to_the_end(key, full, lows, np.asarray(highs - excluded).astype(wide))
        else:
            highs = np.require(highs, wide, ("C", "A"))
            bounds = {"low": lows, "high": np.asarray(highs + 1, order="C") if endpoint else highs}
            values = per_element(key, f"int:type={wide.kind}64", full, bounds, wide)
        return _narrowed(values, kind)


def _extent(values: NDArray[Any]) -> tuple[int, int]:
    if values.ndim == 0:
        return values.item(), values.item()
    return int(values.min()), int(values.max())
