"""Arguments, read as NumPy reads them, and refused with the exceptions that it raises."""

from __future__ import annotations

import operator
import os
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Literal, SupportsIndex, TypeAlias

    from numpy.typing import ArrayLike, DTypeLike, NDArray

    Device: TypeAlias = Literal["auto", "cpu", "gpu"]
    Size: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
    Seed: TypeAlias = (
        int
        | np.integer[Any]
        | Sequence[int]
        | NDArray[np.integer[Any]]
        | np.random.SeedSequence
        | np.random.Generator
        | np.random.BitGenerator
        | np.random.RandomState
    )

MAX_U32 = 2**32 - 1
MAX_I64 = 2**63 - 1
MAX_U64 = 2**64 - 1
MAX_U128 = 2**128 - 1


def whole(name: str, value: Any, *, least: int = 0, most: int = MAX_U64) -> int:
    """An integer within a range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        limit = f"2**{most.bit_length()} - 1" if most > 2**16 and most & (most + 1) == 0 else most
        raise ValueError(f"{name} must be from {least} to {limit}, not {number}")
    return number


def one_of(name: str, value: str, *choices: str) -> str:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def device_of(device: str) -> str:
    return one_of("device", device, "auto", "cpu", "gpu")


def seed_of(seed: Seed | None) -> int:
    """Whatever `numpy.random.default_rng` takes, as 128 bits. A smaller integer is itself."""
    if seed is None:
        return int.from_bytes(os.urandom(16), "little")
    if isinstance(seed, int | np.integer) and seed <= MAX_U128:
        return whole("seed", seed, most=MAX_U128)
    if isinstance(seed, np.random.BitGenerator):
        seed = np.random.Generator(seed)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(16), "little")
    sequence = seed if isinstance(seed, np.random.SeedSequence) else np.random.SeedSequence(seed)
    entropy = sequence.entropy
    if isinstance(entropy, int) and entropy <= MAX_U128 and not sequence.spawn_key:
        return entropy
    return int.from_bytes(sequence.generate_state(4).tobytes(), "little")


def path_of(key: Size) -> tuple[int, ...]:
    """A key: one integer or several."""
    parts: Any = key if np.iterable(key) else (key,)
    return tuple(whole("each part of a key", part) for part in parts)


def shape_of(size: Size) -> tuple[int, ...]:
    lengths: Any = size if np.iterable(size) else (size,)
    if isinstance(size, str | bytes) or any(isinstance(length, bool) for length in lengths):
        raise TypeError(f"expected a sequence of integers or a single integer, got {size!r}")
    shape = tuple(map(operator.index, lengths))
    for length in shape:
        if length < 0:
            raise ValueError("negative dimensions are not allowed")
        if length > MAX_I64:
            raise ValueError("Maximum allowed dimension exceeded")
    return shape


def broadcast_shape(shape: tuple[int, ...] | None, *parameters: NDArray[Any]) -> tuple[int, ...]:
    """The shape of the values: the one that was asked for, or else that of the parameters."""
    own = parameters[0].shape if len(parameters) == 1 else np.broadcast(*parameters).shape
    if shape is None or shape == own:
        return own
    pairs = zip(reversed(own), reversed(shape), strict=False)
    if len(own) > len(shape) or any(length not in (1, wanted) for length, wanted in pairs):
        raise ValueError(f"parameters of shape {own} cannot be broadcast to the size {shape}")
    return shape


def numbers(value: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A parameter as a contiguous, aligned array. An array is converted only if that is safe."""
    if isinstance(value, np.ndarray):
        array = np.asarray(value).astype(dtype, "C", "safe", copy=False)
    else:
        array = np.asarray(value, dtype, "C")
        if value is None or isinstance(value, str | bytes):
            raise TypeError(f"must be real number, not {type(value).__name__}")
    return array if array.flags.aligned else array.copy()


def is_single(method: str, dtype: DTypeLike) -> bool:
    """Whether a dtype is float32, and not float64."""
    found = np.dtype(dtype)
    if found != np.float32 and found != np.float64:
        raise TypeError(f"Unsupported dtype {found!r} for {method}")
    return bool(found == np.float32)


def check_out(
    out: object, dtype: DTypeLike, shape: tuple[int, ...] | None, *, c_order: bool
) -> None:
    """Checks `out`. Unless it must be in C order, it may be in Fortran's."""
    if not (
        isinstance(out, np.ndarray)
        and (out.flags.c_contiguous or (out.flags.f_contiguous and not c_order))
        and out.flags.behaved
        and out.dtype.isnative
    ):
        raise ValueError(
            f"Supplied output array must be {'C-' if c_order else ''}contiguous, writable, "
            "aligned, and in machine byte-order."
        )
    if out.dtype != dtype:
        raise TypeError(
            f"Supplied output array has the wrong type. Expected {np.dtype(dtype)}, got {out.dtype}"
        )
    if shape is not None and shape != out.shape:
        raise ValueError(f"out has the shape {out.shape}, and the values have {shape}")
