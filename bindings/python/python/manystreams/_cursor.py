"""Where a set of streams stands, and reading on from there, safely among threads and forks."""

from __future__ import annotations

import os
import threading
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._warnings import warn

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The most numbers that are made between two looks for Ctrl-C, unless the streams are even more.
PIECE = 2**24

# No program reads so many bytes, and they are within what the library lets a fill ask for.
HORIZON_BYTES = 2**62

_cursors: weakref.WeakValueDictionary[int, Cursor] = weakref.WeakValueDictionary()


class Cursor:
    """A description of streams, and the engine that may have moved on from it.

    Hold `lock` around any method.
    """

    def __init__(self, streams: _native.Streams, device: str, warned: frozenset[str]) -> None:
        self.lock = threading.RLock()
        self.device = device
        self.warned = warned
        """The kinds of warning that have been issued. Each is issued once."""
        self.move_to(streams)
        _cursors[id(self)] = self

    def move_to(self, streams: _native.Streams) -> None:
        self._streams = streams
        self._engine: _native.Engine | None = None
        self._stale = False
        # Whether reading on could earn a warning, which is not known before the first read.
        self._watched: bool | None = None

    def now(self) -> _native.Streams:
        """The streams where they stand."""
        if self._stale and self._engine is not None:
            self._streams, self._stale = self._engine.snapshot(), False
        return self._streams

    def leave_gpu(self) -> None:
        if self._engine is not None and self._engine.on_gpu:
            self.move_to(self.now())

    def warn(self, warnings: list[tuple[str, str]]) -> None:
        for kind, message in warnings:
            if kind not in self.warned:
                warn(kind, message)
        self.warned |= {kind for kind, _ in warnings}

    def check(self, count: int, distribution: _native.Distribution, *, numbers: int) -> None:
        """Raises if a read is invalid, and issues its warnings.

        That takes a copy of the states, so it is left to the engine if the read is one piece, and
        the streams could be read for ever without a warning.
        """
        if self._watched is False and numbers <= PIECE:
            return
        streams = self.now()
        self.warn(streams.fill_warnings(count, distribution))
        if self._watched is None:
            far = HORIZON_BYTES // 4 // streams.count // (streams.dimensions or 1)
            try:
                ahead = streams.fill_warnings(far, _native.Distribution("word"))
                self._watched = any(kind not in self.warned for kind, _ in ahead)
            except ValueError:
                self._watched = True

    def fill(self, out: NDArray[Any], distribution: _native.Distribution, order: str) -> None:
        """Fills an array whose first two axes are streams and values, as `order` arranges them."""
        axis = 1 if order == "stream" else 0
        count = out.shape[axis]
        if out.size <= PIECE:
            self._fill_piece(out, count, distribution, order)
            return
        before = self.now()
        if self.device == "auto" and not (self._engine is not None and self._engine.on_gpu):
            # This read may be worth a GPU even if the earlier ones were not.
            self._engine = None
        # Both engines are fastest while positions are multiples of 32.
        step = max(PIECE // (out.size // count), 1)
        step -= step % 32 if step > 32 else 0
        try:
            for start in range(0, count, step):
                piece = out[:, start : start + step] if axis else out[start : start + step]
                self._fill_piece(piece, count, distribution, order)
        except BaseException:
            self.move_to(before)
            raise

    def _fill_piece(
        self, out: NDArray[Any], count: int, distribution: _native.Distribution, order: str
    ) -> None:
        if self._engine is None:
            self._engine = self._streams.open(self.device, count, distribution)
        self._stale = True
        # The library gives a 16-bit value as the low half of a word.
        narrow = out.itemsize == 2
        if out.flags.c_contiguous and not narrow:
            self._engine.fill(out, distribution, order)
            return
        scratch = _native.empty(out.shape, np.dtype(np.uint32) if narrow else out.dtype)
        self._engine.fill(scratch, distribution, order)
        (out.view(np.uint16) if narrow else out)[...] = scratch


# A fork waits for reads in other threads, so that the child finds no state half written. It also
# brings states back from the GPU, which the child cannot use.
_forking = threading.Lock()
_held: dict[int, Cursor] = {}


def _alive() -> list[Cursor]:
    return [cursor for ref in _cursors.valuerefs() if (cursor := ref()) is not None]


def _before_fork() -> None:
    _forking.acquire()
    # Other threads may make more streams while this one waits, so it looks twice.
    for _ in range(2):
        for cursor in _alive():
            if id(cursor) not in _held:
                cursor.lock.acquire()
                _held[id(cursor)] = cursor
                cursor.leave_gpu()


def _after_fork() -> None:
    while _held:
        _held.popitem()[1].lock.release()
    _forking.release()


def _in_child() -> None:
    _after_fork()
    for cursor in _alive():
        cursor.lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_in_child)
