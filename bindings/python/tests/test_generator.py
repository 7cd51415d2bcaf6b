"""The values of `Generator`: their distributions, their keys, and their devices."""

import copy
import itertools
import pickle
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import stats
from support import command, same

import manystreams as ms

COUNT = 4000

# The tests are seeded. A right method would fail one of them for about one seed in 1000.
LEAST_P = 1e-5

LAWS: list[tuple[str, tuple[float, ...], Any]] = [
    ("random", (), stats.uniform()),
    ("standard_normal", (), stats.norm()),
    ("standard_exponential", (), stats.expon()),
    ("standard_cauchy", (), stats.cauchy()),
    ("uniform", (-1, 3), stats.uniform(-1, 4)),
    ("normal", (1, 2), stats.norm(1, 2)),
    ("lognormal", (1, 0.5), stats.lognorm(0.5, scale=np.e)),
    ("exponential", (3,), stats.expon(scale=3)),
    ("standard_gamma", (0.3,), stats.gamma(0.3)),
    ("gamma", (2.5, 3), stats.gamma(2.5, scale=3)),
    ("beta", (0.5, 3), stats.beta(0.5, 3)),
    ("chisquare", (5,), stats.chi2(5)),
    ("standard_t", (1.5,), stats.t(1.5)),
    ("weibull", (1.5,), stats.weibull_min(1.5)),
    ("gumbel", (1, 2), stats.gumbel_r(1, 2)),
    ("poisson", (3.5,), stats.poisson(3.5)),
    ("poisson", (1e12,), stats.poisson(1e12)),
    ("binomial", (20, 0.3), stats.binom(20, 0.3)),
    ("geometric", (0.2,), stats.geom(0.2)),
    ("integers", (-3, 8), stats.randint(-3, 8)),
]


def fits(values: Any, law: Any) -> bool:
    chances = law.cdf(values)
    if values.dtype.kind == "i":
        # A uniform point within each step makes a discrete distribution function uniform.
        chances -= np.random.default_rng(1).random(len(values)) * (chances - law.cdf(values - 1))
    return bool(stats.kstest(chances, "uniform").pvalue > LEAST_P)


@pytest.mark.parametrize(("method", "parameters", "law"), LAWS)
def test_values_fit_scipys_distribution(
    method: str, parameters: tuple[float, ...], law: Any
) -> None:
    draw = getattr(ms.default_rng(1), method)
    values = draw(*parameters, size=COUNT)
    assert fits(values, law)
    assert not fits(values + np.ptp(np.quantile(values, [0.45, 0.7], method="lower")), law)
    if parameters:
        assert fits(draw(*(np.full(COUNT, each) for each in parameters)), law)


def test_float32_values_fit() -> None:
    rng = ms.default_rng(2)
    assert fits(rng.random(COUNT, "f"), stats.uniform())
    assert fits(rng.standard_normal(COUNT, "f"), stats.norm())
    assert fits(rng.standard_exponential(COUNT, "f"), stats.expon())
    assert fits(rng.standard_gamma(2, COUNT, "f"), stats.gamma(2))
    assert fits(rng.standard_gamma([2], COUNT, "f"), stats.gamma(2))


def test_each_element_takes_its_own_parameters() -> None:
    values = ms.default_rng(3).gamma([[0.5], [4.0]], np.tile([1, 100], COUNT // 2))
    for (row, shape), (column, scale) in itertools.product(
        enumerate([0.5, 4]), enumerate([1, 100])
    ):
        assert fits(values[row, column::2], stats.gamma(shape, scale=scale))


@pytest.mark.parametrize("method", ["normal", "gamma", "beta", "lognormal"])
def test_an_odd_parameter_changes_no_other_element(method: str) -> None:
    plain, odd = (getattr(ms.default_rng(4), method)([2, x, 3], 0.7) for x in (1, np.nan))
    assert np.isnan(odd[1])
    assert same(odd[::2], plain[::2])


def test_an_error_names_the_element() -> None:
    with pytest.raises(ValueError, match=r"lam\[1, 0\] is -2"):
        ms.default_rng(1).poisson([[1, 2], [-2, 3]])


@pytest.mark.parametrize("alpha", [[0.5, 1, 4], [0.5, 1, 4, 0], [0.5, 1, *[0.01] * 400]])
def test_dirichlet_shares_are_betas(alpha: list[float]) -> None:
    shares = ms.default_rng(5).dirichlet(alpha, 400)
    assert shares.sum(axis=1) == pytest.approx(1)
    assert fits(shares[:, 0], stats.beta(0.5, 5))
    assert fits(shares[:, 1], stats.beta(1, 4.5))
    assert (shares[:, -1] == 0).all() == (alpha[-1] == 0)


def test_tiny_dirichlet_weights_choose_one_share() -> None:
    shares = ms.default_rng(5).dirichlet([1e-200, 3e-200], COUNT)
    assert set(shares.flat) == {0, 1}
    assert stats.binomtest(int(shares[:, 0].sum()), COUNT, 0.25).pvalue > LEAST_P


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_integers_reach_both_ends_of_their_type(dtype: str) -> None:
    rng, least, most = ms.default_rng(6), np.iinfo(dtype).min, np.iinfo(dtype).max
    for low, high in (least, least + 2), (most - 2, most):
        for last in high, [high]:
            assert set(rng.integers(low, last, 60, dtype, True).tolist()) == {low, low + 1, high}
    for last in most, [most]:
        whole = rng.integers(least, last, COUNT, dtype, True).astype(float)
        assert fits((whole - least + 0.5) / (most - least + 1.0), stats.uniform())


def follows(samples: list[Any], chances: dict[Any, float]) -> bool:
    seen = Counter(samples)
    assert set(seen) == set(chances)
    expected = [len(samples) * chance for chance in chances.values()]
    return bool(stats.chisquare([seen[each] for each in chances], expected).pvalue > LEAST_P)


def test_choice_follows_its_chances() -> None:
    rng, p = ms.default_rng(7), [0.1, 0.0, 0.3, 0.6]
    assert follows(rng.choice(list("abcd"), COUNT, p=p).tolist(), {"a": 0.1, "c": 0.3, "d": 0.6})
    assert follows(rng.choice(3, COUNT).tolist(), dict.fromkeys(range(3), 1 / 3))
    pairs = {(i, j): p[i] * p[j] / (1 - p[i]) for i, j in itertools.permutations([0, 2, 3], 2)}
    assert follows([tuple(rng.choice(4, 2, False, p)) for _ in range(1000)], pairs)
    even = dict.fromkeys(itertools.permutations(range(3), 2), 1 / 6)
    assert follows([tuple(rng.choice(3, 2, False)) for _ in range(600)], even)


def test_choice_takes_more_outcomes_than_the_library() -> None:
    p = np.zeros(2**22 + 1)
    p[[5, -1]] = 0.25, 0.75
    assert follows(ms.default_rng(7).choice(len(p), COUNT, p=p).tolist(), {5: 0.25, 2**22: 0.75})


def test_shuffles_are_the_permutation() -> None:
    order = ms.default_rng(8).permutation(20)
    assert sorted(order) == list(range(20)) != order.tolist()
    assert same(order, ms.Permutation(8, 20, key=0)[:])
    items, table = list(range(20)), np.arange(60).reshape(3, 20)
    masked = np.ma.masked_less(np.arange(20), 5)
    expected = table[:, order]
    assert same(ms.default_rng(8).permutation(table, 1), expected)
    for what, axis in (items, 0), (table, 1), (masked, 0):
        ms.default_rng(8).shuffle(what, axis)  # type: ignore[arg-type]
    assert items == order.tolist()
    assert same(table, expected)
    assert same(masked.mask, order < 5)


def test_a_long_shuffle_is_the_permutation_too() -> None:
    for x in np.arange(150_001), np.arange(900_006).reshape(-1, 3)[::2, 1:]:
        expected = ms.default_rng(5).permutation(x)
        ms.default_rng(5).shuffle(x)
        assert (x == expected).all()


def test_each_call_takes_the_next_key(tmp_path: Path) -> None:
    rng = ms.default_rng(42)
    first, second = rng.normal(size=(4, 5)), rng.poisson([1.0, 50.0], (3, 2))
    assert same(
        first,
        command(
            tmp_path, "array --seed 42 --key 0 --shape 4,5 --dist normal:bits=64,method=ziggurat"
        ),
    )
    means = {"mean": [1.0, 50.0]}
    assert (second == ms.Array(42, (3, 2), "poisson:bits=64", parameters=means, key=1)[:]).all()
    assert rng.next_key == (2,)
    assert rng.bytes(7) == ms.Array(42, 2, "u32", key=2)[:].tobytes()[:7]


@pytest.mark.parametrize(("method", "parameters", "law"), LAWS)
def test_the_form_of_a_call_changes_no_value(
    method: str, parameters: tuple[float, ...], law: Any
) -> None:
    def draw(*parameters: Any, size: Any) -> Any:
        return getattr(ms.default_rng(9), method)(*parameters, size=size)

    values = draw(*parameters, size=600)
    assert draw(*parameters, size=None) == values[0]
    assert same(draw(*map(np.array, parameters), size=[2, 5]), values[:10].reshape(2, 5))


def test_arrays_are_aligned_and_filled_in_place() -> None:
    rng = ms.default_rng(10)
    for size in 1, 3, 1000:
        for values in (
            rng.random(size),
            rng.integers(5, size=size, dtype="i1"),
            rng.weibull([1] * size),
        ):
            assert values.ctypes.data % 64 == 0
            assert values.flags.writeable
    out = np.zeros(12)
    part = out[1:-1]
    assert ms.default_rng(10).standard_normal(out=part) is part
    assert same(out, np.pad(ms.default_rng(10).standard_normal(10), 1))
    shapes = np.arange(1.0, 3000.0)
    expected = ms.default_rng(10).standard_gamma(shapes)
    assert same(ms.default_rng(10).standard_gamma(shapes, out=shapes), expected)


def test_a_fill_of_several_pieces_is_one_array() -> None:
    earlier = ms.set_threads(1)
    try:
        values = ms.Generator(11, generator="lxm32").random(2**21 + 100)
    finally:
        ms.set_threads(earlier)
    assert same(values[-200:], ms.Array(11, values.shape, key=0, generator="lxm32")[-200:])


def test_children_depend_only_on_earlier_spawns() -> None:
    idle, busy = ms.default_rng(12), ms.default_rng(12)
    busy.random(5)
    children = idle.spawn(3)
    firsts = [child.random() for child in children]
    assert firsts == [child.random() for child in busy.spawn(1) + busy.spawn(2)]
    assert len({*firsts, idle.random(), children[0].spawn(1)[0].random()}) == 5


def test_a_copy_carries_on() -> None:
    rng = ms.Generator(None, key=(1, 2), generator="threefry4x32")
    rng.random()
    rng.spawn(2)
    copies = [pickle.loads(pickle.dumps(rng)), copy.deepcopy(rng), copy.copy(rng), rng]
    assert len({(each.random(), each.spawn(1)[0].random()) for each in copies}) == 1


def test_seeds() -> None:
    fresh = ms.default_rng()
    assert ms.default_rng(fresh) is fresh
    assert ms.default_rng(fresh.seed).random() == fresh.random()
    sequence = np.random.SeedSequence(5)
    assert ms.default_rng(sequence).seed == 5
    seeds: list[Any] = [5, 5 + 2**64, 5 + 2**200, [5, 1], None, *sequence.spawn(2)]
    assert len({ms.default_rng(seed).random() for seed in seeds}) == len(seeds)
    with pytest.raises(ValueError, match="device"):
        ms.default_rng(1, device="cuda")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="mt19937"):
        ms.Generator(1, generator="mt19937")


def test_every_device_gives_the_same_bits() -> None:
    def draws(device: Any) -> list[Any]:
        rng = ms.default_rng(13, device=device)
        rates = np.linspace(0, 100, 300)
        return [rng.normal(size=(30, 7)), rng.normal(), rng.poisson(rates), rng.permutation(500)]

    expected = draws("cpu")
    for device in "gpu", "auto":
        assert all(map(same, draws(device), expected))
