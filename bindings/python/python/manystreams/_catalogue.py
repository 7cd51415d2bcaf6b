"""Generators and distributions by name, and the types of their values."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from . import _native

# NumPy has no bfloat16, so those values arrive as their bits.
DTYPES: dict[str, np.dtype[Any]] = {
    "U32": np.dtype(np.uint32),
    "I32": np.dtype(np.int32),
    "F32": np.dtype(np.float32),
    "U64": np.dtype(np.uint64),
    "I64": np.dtype(np.int64),
    "F64": np.dtype(np.float64),
    "F16": np.dtype(np.float16),
    "BF16": np.dtype(np.uint16),
}

# Some distributions build a table, so the latest few are kept.
parse = lru_cache(maxsize=16)(_native.Distribution)


class GeneratorInfo(NamedTuple):
    """A description of a generator, for people to read."""

    name: str
    """What `Streams` takes, with default or typical parameters."""
    syntax: str
    """How its parameters are written."""
    verdict: str
    """'recommended', 'legacy', 'flawed' or 'quasi-random'."""
    period: str
    summary: str
    reference: str
    """The implementation whose raw values it matches, or the paper that defines it."""


def generators() -> list[GeneratorInfo]:
    """List every generator that `Streams` takes, quasi-random sequences included."""
    return [GeneratorInfo(*row) for row in _native.generators()]


def distributions() -> list[str]:
    """List every distribution with its parameters, such as 'normal:mean=,sd='."""
    return _native.distributions()
