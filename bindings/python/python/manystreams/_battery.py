"""Statistical tests of arrays and generators."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._arguments import whole
from ._generator import Generator
from ._streams import Streams

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from numpy.typing import NDArray

    Read = Callable[[int], bytes]

_DEFAULT_SIZE, _LEAST_SIZE, _LEAST_LENGTH = 2**22, 2**16, 16


class Statistic(NamedTuple):
    """One figure from one test."""

    test: str
    view: str
    """Which words the test read, such as each stream alone or all of them interleaved."""
    name: str
    words: int
    value: float
    p_value: float
    """Only a small one is bad."""
    corrected_p_value: float
    """The p-value times the number of statistics in the report, and at most 1."""
    grade: str
    """'pass', 'suspect' or 'fail'."""


def _number(value: float) -> str:
    return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def _row(statistics: list[Statistic]) -> list[str]:
    """The worst of some statistics, with the views in which they get its grade."""
    worst = min(statistics, key=lambda each: each.p_value)
    verdict = worst.grade.replace("fail", "FAIL")
    if worst.grade != "pass" and len(statistics) > 1:
        views = dict.fromkeys(each.view for each in statistics if each.grade == worst.grade)
        verdict += ": " + ", ".join(views)
    chances = [
        _number(p) if p >= 1e-300 else "<1e-300" for p in (worst.p_value, worst.corrected_p_value)
    ]
    return [worst.test, worst.view, worst.name, _number(worst.value), *chances, verdict]


class Report(NamedTuple):
    """What the battery found. It prints as a table, and is true if it has `passed`."""

    source: str
    bits: int
    """How many top bits of each word were judged."""
    words: int
    grade: str
    """'pass', 'suspect' or 'fail'. A sound source is suspect once in 100 runs, and fails once in 10,000."""
    notes: list[str]
    """What was cut short or left out, and why."""
    statistics: list[Statistic]

    @property
    def passed(self) -> bool:
        """Whether no statistic failed."""
        return self.grade != "fail"

    def __bool__(self) -> bool:
        return self.passed

    def table(self, *, every: bool = False) -> str:
        """Return the report as text, with the worst statistic of each test, or with `every` one."""
        tests = [list(group) for _, group in groupby(self.statistics, lambda each: each.test)]
        which = "statistic" if every else "worst statistic"
        rows = [["test", "view", which, "value", "p", "corrected", "verdict"]]
        rows += map(_row, [[each] for each in self.statistics] if every else tests)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        advice = "; try another seed and a greater size" if self.grade == "suspect" else ""
        lines = [
            f"{self.source}; the top {self.bits} bits of {self.words} words",
            "",
            *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows),
            "",
            *(f"note: {note}" for note in self.notes),
            f"{self.grade.replace('fail', 'FAIL')}, over {len(self.statistics)} statistics{advice}",
        ]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.table()


def _bytes_of(source: object) -> Read | None:
    """A generator's method that draws bytes, or None for anything else."""
    if isinstance(source, np.random.BitGenerator):
        source = np.random.Generator(source)
    kinds = (Generator, np.random.Generator, np.random.RandomState)
    return source.bytes if isinstance(source, kinds) else None


def _interleaved(reads: Sequence[Read]) -> Read:
    def read(count: int) -> bytes:
        rows = [np.frombuffer(each(count // len(reads)), np.uint32) for each in reads]
        return np.stack(rows, axis=1).tobytes()

    return read


def _words_of(array: NDArray[Any], bits: int | None) -> tuple[Read, int]:
    """A reader that makes a word of each number in rows of streams, and the bits to judge."""
    kind, columns = array.dtype.kind, array.T
    if kind == "f":
        held = np.finfo(array.dtype).nmant + 1
        if not (array.min() >= 0 and array.max() < 1):
            raise ValueError("floats must be uniform on [0, 1): apply their distribution function")
    elif kind in "iub":
        if kind == "i" and bits is None:
            raise ValueError("signed integers need bits=n, to say that they are below 2**n")
        held = bits or (1 if kind == "b" else 8 * array.itemsize)
        if int(array.min()) < 0 or int(array.max()) >> held:
            raise ValueError(f"integers must be uniform from 0 to 2**{held} - 1")
    else:
        raise TypeError(f"the battery tests numbers or generators, not {array.dtype}")
    done = 0

    def read(count: int) -> bytes:
        nonlocal done
        part = columns[done : done + count // 4 // len(array)]
        done += len(part)
        if kind == "f":
            words = part.astype(np.promote_types(part.dtype, float)) * 2**32
        else:
            words = part.astype(np.uint64) << (64 - held) >> 32
        return np.asarray(words).astype(np.uint32).tobytes()

    return read, min(bits or held, 32)


def battery(
    source: Any,
    *,
    size: int | None = None,
    only: str | Iterable[str] | None = None,
    bits: int | None = None,
    offsets: Iterable[int] | None = None,
) -> Report:
    """Run statistical tests, within streams and across them.

    A source that fails gives a report that says so, and not an exception.

    Parameters
    ----------
    source : generator, list of generators, Streams or array_like
        Any `Generator`, `BitGenerator` or `RandomState` is one stream, and is drawn from. `Streams`
        do not move. An array is one stream, or has one in each row. Its numbers should be uniform:
        floats on [0, 1), or integers over all their `bits`.
    size : int, optional
        The 32-bit words to test, over all streams, from 2**16. The default is 2**22, or the whole
        of an array, where each number makes one word.
    only : str or sequence of str, optional
        The names of the tests to run, as a report shows them.
    bits : int, optional
        How many top bits are judged, at most 32. For integers it is also how many they have.
    offsets : sequence of ints, optional
        The offsets, in words, at which pairs of streams are compared. The default is 0 to 3.

    Examples
    --------
    >>> battery(np.random.default_rng(1).spawn(4), size=2**16).passed
    True
    """
    size = None if size is None else whole("size", size)
    bits = None if bits is None else whole("bits", bits, least=1, most=64)
    names = [only] if isinstance(only, str) else None if only is None else list(only)
    lags = None if offsets is None else [whole("each offset", offset) for offset in offsets]

    def settings(usual_size: int, judged: int | None) -> tuple[Any, ...]:
        return usual_size if size is None else size, names, lags, judged

    several = source if isinstance(source, list | tuple) and source else [source]
    if isinstance(source, Streams):
        device = source._cursor.device
        name, *found = _native.test_streams(source._now(), device, settings(_DEFAULT_SIZE, bits))
    elif _bytes_of(several[0]) is not None:
        reads = [read for each in several if (read := _bytes_of(each)) is not None]
        if len(reads) < len(several):
            raise TypeError("a list must hold only generators, or only numbers")
        _, *found = _native.test_reader(
            _interleaved(reads), len(reads), settings(_DEFAULT_SIZE, bits)
        )
        name = str(several[0]) + (f", {len(reads)} streams" if len(reads) > 1 else "")
    else:
        array = np.asarray(source)
        if array.ndim == 0:
            raise TypeError(f"the battery tests arrays and generators, not {type(source).__name__}")
        if array.ndim > 2 or array.size < _LEAST_SIZE or array.shape[-1] < _LEAST_LENGTH:
            raise ValueError(
                f"an array needs one axis or two, {_LEAST_SIZE} numbers or more, and "
                f"{_LEAST_LENGTH} or more in each row; this has the shape {array.shape}"
            )
        rows = np.atleast_2d(array)
        read, judged = _words_of(rows, bits)
        _, *found = _native.test_reader(read, len(rows), settings(array.size, judged))
        name = f"an array of {array.dtype} with the shape {array.shape}"
    return _report(name, *found)


def _report(
    source: str, bits: int, words: int, grade: str, notes: list[str], rows: list[tuple[Any, ...]]
) -> Report:
    return Report(source, bits, words, grade, notes, [Statistic(*row) for row in rows])
