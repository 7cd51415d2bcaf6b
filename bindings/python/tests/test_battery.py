"""The battery, on each kind of source. It must pass sound ones and fail flawed ones."""

from typing import Any

import numpy as np
import pytest

import manystreams as ms

SIZE = 2**16


def quick(source: Any, **options: Any) -> ms.Report:
    return ms.battery(source, only=["equidistribution", "serial"], **options)


def test_any_generator_passes() -> None:
    sources = [
        np.random.default_rng(1),
        np.random.SFC64(1),
        np.random.RandomState(1),
        ms.default_rng(1),
    ]
    for source in [*sources, sources]:
        report = quick(source, size=SIZE)
        assert report.passed
        assert (report.words, report.bits) == (SIZE, 32)


def test_an_array_is_judged_on_the_bits_that_it_has() -> None:
    rng = np.random.default_rng(2)
    assert quick(rng.random(SIZE, "f")).bits == 24
    assert quick(rng.random(SIZE + 5))
    assert not quick(rng.random(SIZE) ** 1.1)
    assert quick(rng.integers(2**64, size=SIZE, dtype="u8"))
    assert quick(rng.integers(2**20, size=SIZE), bits=20)
    assert quick(rng.integers(2**16, size=SIZE, dtype="u2"))
    assert not quick(rng.integers(2**31, size=SIZE, dtype="u4"))


def test_rows_and_generators_are_streams() -> None:
    rows = np.random.default_rng(3).random((4, SIZE // 4))
    assert ms.battery(rows, only="pair-correlation")
    rows[2] = rows[1]
    assert not ms.battery(rows, only="pair-correlation")
    assert not ms.battery(
        [np.random.PCG64(1), np.random.PCG64(1)], size=SIZE, only="pair-correlation"
    )


def test_a_report_prints_its_verdicts() -> None:
    with pytest.warns(ms.StreamWarning):
        randu = ms.Streams("randu", 1)
    report = ms.battery(randu, size=SIZE, only=["spectral", "equidistribution"])
    lines = str(report).splitlines()
    assert (report.grade, randu.position) == ("fail", 0)
    assert lines[0].startswith("randu, seed 1")
    assert lines[-1] == f"FAIL, over {len(report.statistics)} statistics"
    spectral = next(line for line in lines if line.startswith("spectral"))
    assert spectral.index("FAIL") == lines[2].index("verdict")
    assert len(report.table(every=True).splitlines()) == len(lines) - 2 + len(report.statistics)


def test_a_sources_exception_is_raised() -> None:
    class Broken(np.random.Generator):
        def bytes(self, length: int) -> Any:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        quick(Broken(np.random.PCG64(1)))


@pytest.mark.parametrize(
    ("error", "message", "source", "options"),
    [
        (ValueError, "65536", np.zeros(100), {}),
        (ValueError, "uniform", np.ones(SIZE), {}),
        (ValueError, "uniform", np.full(SIZE, np.nan), {}),
        (ValueError, "bits=", np.ones(SIZE, int), {}),
        (ValueError, "uniform", np.full(SIZE, 4), {"bits": 2}),
        (ValueError, "too little", np.zeros(SIZE), {"size": 2 * SIZE}),
        (ValueError, "serial", np.zeros(SIZE), {"only": "sreial"}),
        (ValueError, "size", np.random.PCG64(1), {"size": 5}),
        (TypeError, "str", "lxm32", {}),
        (TypeError, "only generators", [np.random.PCG64(1), 5], {}),
    ],
)
def test_bad_input_is_refused(
    error: type[Exception], message: str, source: Any, options: Any
) -> None:
    with pytest.raises(error, match=message):
        ms.battery(source, **options)
