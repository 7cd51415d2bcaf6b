"""Every call here is made on NumPy's own `Generator` too, and must end in the same way."""

import inspect
import itertools
import warnings
from typing import Any

import numpy as np
import pytest

import manystreams as ms

METHODS = [
    name
    for name in dir(ms.Generator)
    if not name.startswith("_") and name not in ("seed", "next_key")
]
ONE = [
    "exponential",
    "standard_gamma",
    "chisquare",
    "poisson",
    "geometric",
    "standard_t",
    "weibull",
]
TWO = ["uniform", "normal", "lognormal", "gumbel", "gamma", "beta", "binomial"]
NAMES = {"np": np, "inf": np.inf, "nan": np.nan}


def outcome(rng: Any, call: str) -> tuple[Any, Any]:
    """The exception's type, or else the result's type, dtype and shape; and the result."""
    try:
        result = eval(f"rng.{call}", {"rng": rng, **NAMES})
    except (
        ValueError,
        TypeError,
        OverflowError,
        MemoryError,
        IndexError,
        NotImplementedError,
    ) as error:
        return MemoryError if isinstance(error, MemoryError) else type(error), None
    return (type(result), getattr(result, "dtype", None), np.shape(result)), result


def compare(call: str) -> tuple[Any, Any]:
    ours = ms.default_rng(1)
    with warnings.catch_warnings(action="ignore"):
        expected, theirs = outcome(np.random.default_rng(1), call)
    found, result = outcome(ours, call)
    assert found == expected, call
    assert ours.next_key == ((0,) if isinstance(found, type) else (1,)), call
    return result, theirs


@pytest.mark.parametrize("method", METHODS)
def test_the_signature_is_numpys(method: str) -> None:
    def described(rng: Any) -> list[Any]:
        parameters = inspect.signature(getattr(rng, method)).parameters.values()
        return [(each.name, each.kind, each.default) for each in parameters]

    assert described(ms.default_rng(1)) == described(np.random.default_rng(1))
    assert getattr(ms.Generator, method).__doc__


SIZES = """None; 0; 3; (); (2, 3); [2, 3]; (2, 0); np.int8(3); np.array(3); np.array([2, 3]); (1,) * 20
    -1; (2, -1); 1.5; True; (2, 1.0); '3'; 10**15; (10**8, 10**7); 2**62; 2**70"""


def cases(text: str) -> list[str]:
    return [case.strip() for case in text.replace("\n", ";").split(";") if case.strip()]


@pytest.mark.parametrize(
    "start",
    [
        *(
            f"{method}("
            for method in ("random", "standard_normal", "standard_exponential", "standard_cauchy")
        ),
        *(f"{method}(0.5, " for method in ONE),
        *(f"{method}(1, 1, " for method in TWO),
        "normal([1.0], 1, ",
    ],
)
def test_sizes(start: str) -> None:
    for size in cases(SIZES):
        compare(f"{start}size={size})")


EDGES = cases("0; -0.0; -1; 0.5; 1; 2; nan; inf; -inf; 1e-320; 1e-200; 1e200; 1e308")


def agree_at_the_edges(method: str, *arguments: str) -> None:
    """With numbers and with arrays; and if NumPy's values are all alike, ours are like them."""
    for form in "{}", "[{}]":
        call = f"{method}({', '.join(map(form.format, arguments))}, size=50)"
        ours, theirs = compare(call)
        if ours is None:
            continue
        assert np.isnan(ours).all() == np.isnan(theirs).all(), call
        if (theirs == theirs[0]).all():
            assert ours == pytest.approx(theirs, rel=1e-12, abs=1e-100), call


@pytest.mark.parametrize("method", ONE)
def test_the_edges_of_one_parameter(method: str) -> None:
    for value in EDGES:
        agree_at_the_edges(method, value)


@pytest.mark.parametrize("method", TWO)
def test_the_edges_of_two_parameters(method: str) -> None:
    for pair in itertools.product(EDGES, repeat=2):
        if (method, pair) != ("beta", ("1e308", "1e308")):
            agree_at_the_edges(method, *pair)


def test_beta_is_right_where_numpys_sum_overflows() -> None:
    assert ms.default_rng(1).beta(1e308, 1e308) == 0.5


PARAMETERS = """True; np.float32(1); np.int8(1); np.array(1); [1]; [[1], [1]]; (1, 1); []; np.ones((2, 0))
    np.ones(6, int)[::2]; np.ones((2, 3), int).T; np.ones(2, '>i8'); np.ones(2, 'f'); np.ones(2, bool)
    np.frombuffer(bytes(17), int, offset=1) + 1; [1, 1], size=3; [1, 1], size=(3, 2); [1, 1], size=(2, 1)
    [1], size=(); 'a'; None; 1j; np.ones(2, complex); [1, [1]]; -1, size=0"""


@pytest.mark.parametrize("start", [*(f"{m}(" for m in ONE), *(f"{m}(1, " for m in TWO)])
def test_the_forms_of_a_parameter(start: str) -> None:
    for parameter in cases(PARAMETERS):
        compare(f"{start}{parameter})")


OUTS = """dtype='f'; 3, np.float32; 3, float; dtype=int; dtype='f2'; dtype='>f8'; out=np.zeros(3)
    out=np.zeros(()); 3, out=np.zeros(3); 2, out=np.zeros(3); out=np.zeros(3, 'f'); out=np.zeros(0)
    dtype='f', out=np.zeros(3, 'f'); out=np.zeros(6)[::2]; out=np.zeros((2, 3), order='F')
    out=np.zeros(3, '>f8'); out=np.frombuffer(bytes(8)); out=np.frombuffer(bytearray(9), offset=1)"""


@pytest.mark.parametrize(
    "start",
    [
        "random(",
        "standard_normal(",
        "standard_exponential(",
        "standard_gamma(2, ",
        "standard_gamma(0, ",
        "standard_gamma([2], ",
    ],
)
def test_dtypes_and_outs(start: str) -> None:
    for arguments in cases(OUTS):
        compare(f"{start}{arguments})")


OTHERS = """
    normal([1, 2], [1, 2, 3]); normal([[1], [2]], [1, 2, 3]); normal('1'); uniform(-1e308, 1e308)
    uniform([0, 2], [1, 3]); uniform([0, 2], [3, 1]); binomial(1.5, 0.5); binomial([1.5], 0.5)
    binomial(np.ones(2), 0.5); binomial(2**63, 0.5); binomial(2**63 - 1, 0.5); binomial([2**63 - 1], 0.5)
    poisson(9.2e18); poisson([9.2e18]); poisson(9.3e18); standard_gamma([1, 2], out=np.zeros(3))
    standard_gamma([1e-40, 1e35, 1], dtype='f'); standard_exponential(3, method='inv')
    integers(5); integers(0); integers(0, size=0); integers(3, 3); integers(3, 3, endpoint=True)
    integers(1.5, 4.5); integers([1.5], 4.5); integers(5, dtype=int); integers(2, dtype=bool)
    integers(2, dtype=np.bool_); integers(2, size=3, dtype=bool); integers(3, dtype=bool)
    integers(-1, 3, dtype='u1'); integers(256, dtype='u1'); integers(257, dtype='u1'); integers([257], dtype='u1')
    integers(-128, 127, 3, 'i1', True); integers(3, dtype='f'); integers(3, dtype='>i4'); integers(3, dtype='q')
    integers([0], 2**64, dtype='u8'); integers([1, 2**64], dtype='u8'); integers(2**64, dtype='u8')
    integers(2**63); integers(2**63 + 1); integers(-2**63, [2**63]); integers(-2**63 - 1, 0)
    integers(nan); integers(inf); integers(None); integers([1, 2], 5, size=3); integers([1, 2], [3, 2])
    integers([[1], [2]], [3, 4, 5], dtype='i2'); integers([], 5); integers(3, size=()); integers(5, size=-1)
    integers(np.uint8(3), np.array([5, 255], 'u1'), endpoint=True); integers([nan], 3); integers(5, size=10**15)
    bytes(0); bytes(5); bytes(-9); bytes(10**15)
    dirichlet([]); dirichlet([0, 0]); dirichlet([0, 1]); dirichlet([1]); dirichlet([-1, 1]); dirichlet([nan, 1])
    dirichlet([inf, 1]); dirichlet([[1, 1]]); dirichlet(1); dirichlet([1, 1], ()); dirichlet([1, 2, 3], (4, 5))
    dirichlet([1, 2], 0); dirichlet([1, 2], -1); dirichlet(np.ones(5000), 2); dirichlet([-0.0, 1])
    choice(0); choice(0, 0); choice([], 0); choice([]); choice(-1, 0); choice(1.5); choice(3); choice([1, 2])
    choice(['a', 'b'], 3); choice(3, ()); choice([1, 2], ()); choice([None, 1], ()); choice(3, 4, False)
    choice(3, (1, 2), False); choice(0, 0, False); choice(3, p=[1, 0]); choice(2, p=[0.5, 0.6])
    choice(2, p=[nan, 1]); choice(2, p=[-1, 2]); choice(2, p=[[0.5, 0.5]]); choice(2, p=1); choice(2, p=[0.5, 0.5])
    choice(2, 2, False, [1, 0]); choice(2, None, False, [1, 0]); choice(2, 0, False, [1, 0]); choice(2, 0, p=[1, 0])
    choice(3, 2, p=np.full(3, 1 / 3, 'f')); choice(2, replace=False); choice(2, -1); choice(2, -1, False)
    choice([1, 2], axis=1); choice(np.ones((2, 3))); choice(np.ones((2, 3)), (4, 5), axis=-1); choice(2**63)
    choice(2**62, 3, False); choice(2**64); choice(np.ones((2, 3)), 2, False, axis=1, shuffle=False)
    permutation(0); permutation(-1); permutation(5); permutation(np.int8(5)); permutation(True); permutation(1.5)
    permutation('abc'); permutation(np.array(3)); permutation([1, 2], axis=1); permutation([]); permutation(range(3))
    permutation(np.ones((2, 3), 'f'), -1); permutation(10**15); permutation(2**70)
    shuffle(3); shuffle([]); shuffle([1, 2]); shuffle((1, 2)); shuffle([1, 2], axis=1); shuffle(np.array(3))
    shuffle(np.broadcast_to(1, 3)); shuffle(np.ones((2, 3)), 1); shuffle(np.ones((2, 3)), 2); shuffle(np.ones((0, 3)))
"""


@pytest.mark.parametrize("call", cases(OTHERS))
def test_other_calls(call: str) -> None:
    compare(call)


@pytest.mark.parametrize(
    "seed",
    cases("""None; 0; True; 2**127; 2**200; np.uint8(3); [1, 2]; np.arange(3); np.random.SeedSequence(3)
        np.random.PCG64(1); np.random.default_rng(1); -1; [1, -1]; 1.5; 'a'; [1.5]"""),
)
def test_seeds(seed: str) -> None:
    found, expected = (
        outcome(module, f"default_rng({seed}).random()")[0] for module in (ms, np.random)
    )
    assert found == expected
