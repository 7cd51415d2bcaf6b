"""`BitGenerator` inside NumPy, and `QMCEngine` inside SciPy."""

import copy
import gc
import pickle
from typing import Any

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.stats import qmc
from support import run_python, same

import manystreams as ms


def test_numpy_draws_its_own_numbers_through_our_pcg64() -> None:
    ours, theirs = np.random.Generator(ms.BitGenerator(42, "pcg64")), np.random.default_rng(42)
    gc.collect()
    assert same(ours.random(50), theirs.random(50))
    assert same(ours.gamma(0.5, size=50), theirs.gamma(0.5, size=50))
    assert same(ours.bit_generator.random_raw(5), theirs.bit_generator.random_raw(5))
    for _ in range(2):
        assert [c.random() for c in ours.spawn(2)] == [c.random() for c in theirs.spawn(2)]


@pytest.mark.parametrize("generator", ["lxm32", "mrg32k3a", "mt19937", "xoshiro256pp"])
def test_the_bits_are_those_of_the_stream(generator: str) -> None:
    bits, stream = ms.BitGenerator(7, generator, stream=3), ms.Streams(generator, 7, first=3)
    rng = np.random.Generator(bits)
    assert same(rng.random(9), stream.read(9)[0])
    assert same(rng.integers(2**32, size=9, dtype="u4"), stream.read(9, "u32")[0])
    assert same(rng.integers(2**64, size=9, dtype="u8"), stream.read(9, "u64")[0])
    assert bits.random_raw(9).tolist() == stream.read(9, "raw")[0].tolist()
    assert same(ms.Streams.from_bytes(bits.state["state"]).read(3), stream.read(3))


def test_a_stream_of_a_set_is_copied_where_it_stands() -> None:
    streams = ms.Streams("philox4x32", 1, 4, first=10)
    streams.read(3)
    rng = np.random.Generator(ms.BitGenerator(streams, stream=12))
    assert same(rng.random(5), streams.read(5)[2])


def test_the_state_is_restored_under_a_live_generator() -> None:
    rng = np.random.Generator(ms.BitGenerator(1, "mlfg"))
    rng.normal(size=3)
    rng.spawn(1)
    state, copies = rng.bit_generator.state, [pickle.loads(pickle.dumps(rng)), copy.deepcopy(rng)]
    expected = rng.normal(), rng.spawn(1)[0].random()
    rng.bit_generator.state = state
    for each in [rng, *copies]:
        assert (each.normal(), each.spawn(1)[0].random()) == expected
    legacy = np.random.RandomState(ms.BitGenerator(1))
    assert pickle.loads(pickle.dumps(legacy)).rand() == legacy.rand()


def test_scipy_takes_it_and_tells_streams_apart() -> None:
    def point(*arguments: Any) -> tuple[float, ...]:
        return tuple(
            qmc.Sobol(2, rng=np.random.Generator(ms.BitGenerator(*arguments))).random(1)[0]
        )

    assert point(1) == point(1)
    children = [(child,) for child in ms.Streams("lxm32", 1).spawn(2)]
    choices: list[Any] = [(1,), (2,), (1, "mt19937"), (1, None, 1), (), *children]
    assert len({point(*each) for each in choices}) == len(choices)
    values = stats.vonmises(2).rvs(2000, random_state=np.random.default_rng(ms.BitGenerator(1)))
    assert stats.kstest(values, stats.vonmises(2).cdf).pvalue > 1e-4


def test_a_bit_generator_refuses_bad_input() -> None:
    bits, several = ms.BitGenerator(1), ms.Streams("lxm32", 1, 2)
    for arguments in (
        (-1,),
        (1, "sobol:dim=2,scramble=1"),
        (several,),
        (several, None, 2),
        (several, "mlfg"),
    ):
        with pytest.raises(ValueError, match=r"seed|quasi|stream|generator"):
            ms.BitGenerator(*arguments)
    for state in np.random.PCG64(1).state, {**bits.state, "state": b"junk"}:
        with pytest.raises(ValueError, match=r"state|checkpoint"):
            bits.state = state
    with pytest.raises(TypeError, match="once"):
        bits.__init__(2)  # type: ignore[misc]
    assert bits.random_raw() == ms.BitGenerator(1).random_raw()


def test_unscrambled_points_are_scipys() -> None:
    assert same(
        ms.QMCEngine(20, scramble=False).random(64), qmc.Sobol(20, scramble=False).random(64)
    )
    halton = qmc.Halton(5, scramble=False).random(50)
    assert ms.QMCEngine(5, "halton", scramble=False).random(50) == pytest.approx(halton, abs=2**-32)


@pytest.mark.parametrize("sequence", ["sobol", "halton", "faure", "niederreiter"])
def test_an_engine_resets_skips_and_pickles(sequence: Any) -> None:
    engine = ms.QMCEngine(3, sequence, rng=5)
    points = engine.random(128)
    assert same(points, ms.Streams(f"{sequence}:dim=3,scramble=1", 5).read(128)[0])
    assert qmc.discrepancy(points) < qmc.discrepancy(np.random.default_rng(1).random((128, 3))) / 4
    assert same(engine.reset().fast_forward(100).random(8), points[100:108])
    assert engine.num_generated == 108
    assert same(pickle.loads(pickle.dumps(engine)).random(20), points[108:])
    assert ms.QMCEngine(1, sequence).random().shape == (1, 1)


def test_scipy_integrates_with_an_engine() -> None:
    engine = ms.QMCEngine(2, "niederreiter", rng=np.random.default_rng(1))
    result = integrate.qmc_quad(lambda x: x[0] * x[1], [0, 0], [1, 2], qrng=engine, n_points=256)
    assert 0 < result.standard_error < 1e-3
    assert result.integral == pytest.approx(1, abs=6 * result.standard_error)
    normal = qmc.MultivariateNormalQMC([1, 2], engine=ms.QMCEngine(2, rng=1)).random(256)
    assert normal.mean(axis=0) == pytest.approx([1, 2], abs=0.02)


def test_the_package_works_without_scipy() -> None:
    run_python("""
        import sys, pytest
        sys.modules["scipy"] = None
        from manystreams import *
        import manystreams, pydoc
        assert "default_rng" in pydoc.render_doc(manystreams)
        with pytest.raises(ModuleNotFoundError, match="needs SciPy"):
            manystreams.QMCEngine
    """)
