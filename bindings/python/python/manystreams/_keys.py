"""The one key that a call of a `Generator` takes, and the arrays that are made from it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._catalogue import parse

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


class Call:
    """Takes a generator's next key, and gives it back if the `with` block raises."""

    __slots__ = ("keys", "number")

    def __init__(self, keys: _native.Keys) -> None:
        self.keys = keys

    def __enter__(self) -> _native.Key:
        self.number, key = self.keys.take()
        return key

    def __exit__(self, raised: type[BaseException] | None, *_: object) -> None:
        if raised is not None:
            self.keys.give_back(self.number)


def fixed(
    key: _native.Key, text: str, shape: tuple[int, ...], dtype: DTypeLike = np.float64
) -> NDArray[Any]:
    """An array of a distribution with fixed parameters."""
    out = _native.empty(shape, np.dtype(dtype))
    key.fill(out, parse(text), shape, None)
    return out


def per_element(
    key: _native.Key,
    family: str,
    shape: tuple[int, ...],
    parameters: dict[str, NDArray[Any]],
    dtype: DTypeLike = np.float64,
) -> NDArray[Any]:
    """An array with a parameter for each element."""
    out = _native.empty(shape, np.dtype(dtype))
    key.fill_each(out, family, parameters, shape, None)
    return out


def portable(function: str, values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Applies 'exp', 'log' or 'log1p' in place. NumPy's own differ between processors."""
    _native.apply(function, values)
    return values
