"""The library's warnings as Python's."""

import sys
import warnings
from types import FrameType


class StreamWarning(UserWarning):
    """A doubt about a request that is valid, but may not give what you expect.

    It changes no value. Its `kind` is 'generator', 'weak-start', 'correlated', 'past-period',
    'overlap' or 'skip-counts-draws', or 'device' if work has moved from a GPU to the CPU.
    """

    __module__ = "manystreams"

    def __init__(self, message: str, kind: str = "other") -> None:
        super().__init__(message)
        self.kind = kind


def warn(kind: str, message: str) -> None:
    """Warns at the nearest line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(StreamWarning(message, kind), stacklevel=level)
