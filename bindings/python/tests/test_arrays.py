"""Arrays and permutations by key and slice."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import command, same

import manystreams as ms

s = np.s_
INDEXES: list[Any] = [
    s[...], s[()], s[2], s[-1, 3], s[1, 2, 3], s[1, 2, 3, ...], s[1:4], s[:, 2:5, 1:], s[..., -2], s[3:3],
    s[::2], s[::-1], s[4:0:-3, ::3, ::-2], s[None, 1, ..., None], s[2:100], s[np.int8(1)], s[:, ::50],
]  # fmt: skip
MEANS = {"mean": np.arange(6.0)[:, None] * 10}
ARRAYS = {
    "fixed": lambda: ms.Array(1, (5, 6, 7), "gamma:shape=0.5", key=(3, 4)),
    "per element": lambda: ms.Array(1, (5, 6, 7), "poisson", parameters=MEANS),
    "vectors": lambda: ms.Array(1, (5, 6), "sphere:dim=7"),
    "16 bits": lambda: ms.Array(1, (5, 6, 7), "f16"),
}


@pytest.mark.parametrize("kind", ARRAYS)
def test_a_slice_is_that_part_of_the_whole(kind: str) -> None:
    array = ARRAYS[kind]()
    whole = np.asarray(array)
    assert (whole.shape, whole.dtype) == ((5, 6, 7), array.dtype) == (array.shape, array.dtype)
    for index in INDEXES:
        assert type(array[index]) is type(whole[index]), index
        assert same(array[index], whole[index]), index
    assert same(pickle.loads(pickle.dumps(array)), whole)


def test_parameters_may_be_unpickled_at_any_address() -> None:
    array, buffers = ARRAYS["per element"](), list[pickle.PickleBuffer]()
    pickled = pickle.dumps(array, protocol=5, buffer_callback=buffers.append)
    (means,) = buffers
    assert same(pickle.loads(pickled, buffers=[memoryview(b"." + means.raw())[1:]]), array)


def test_the_command_makes_the_same_array(tmp_path: Path) -> None:
    line = "array --seed 7 --key 1/2 --shape 1e9,1e6 --slice 5:8,999990: --generator lxm32 --dist normal"
    array = ms.Array(7, (10**9, 10**6), "normal", key=(1, 2), generator="lxm32")
    assert same(array[5:8, -10:], command(tmp_path, line))
    np.save(tmp_path / "means.npy", MEANS["mean"])
    line = "array --seed 1 --shape 5,6,7 --dist poisson:mean=@means.npy"
    assert same(ARRAYS["per element"](), command(tmp_path, line))
    line = "permutation --seed 7 --key 3 --count 1e12 --take 9"
    assert ms.Permutation(7, 10**12, key=3)[:9].tolist() == command(tmp_path, line).tolist()


def test_long_steps_cost_only_what_they_take() -> None:
    array = ms.Array(2, (10**9, 10**6))
    found = array[:: 10**8, -1 :: -(4 * 10**5)]
    expected = [[array[i * 10**8, j] for j in (999_999, 599_999, 199_999)] for i in range(10)]
    assert same(found, expected)


def test_a_permutation_has_each_number_once() -> None:
    order = ms.Permutation(3, 1000)
    whole = order[:]
    assert sorted(whole) == list(range(1000)) != whole.tolist()
    assert same(order[900:100:-7], whole[900:100:-7])
    assert not same(ms.Permutation(3, 1000, key=1), whole)
    assert len(set(ms.Permutation(3, 2**63 - 1)[-100:])) == 100


@pytest.mark.parametrize("index", [5, -6, (0, 0, 0), (..., ...), [1], np.ones(5, bool), 1.0, True])
def test_a_bad_index_is_an_index_error(index: Any) -> None:
    with pytest.raises(IndexError):
        ms.Array(1, (5, 6))[index]


@pytest.mark.parametrize(
    ("error", "message", "make"),
    [
        (TypeError, "needs a seed", lambda: ms.Array(None, 3)),  # type: ignore[arg-type]
        (ValueError, "key", lambda: ms.Array(1, 3, key=-1)),
        (ValueError, "2\\^63", lambda: ms.Array(1, (2**40, 2**40))),
        (ValueError, "normal", lambda: ms.Array(1, 3, "nromal")),
        (ValueError, "broadcast", lambda: ms.Array(1, 3, "poisson", parameters={"mean": [1, 2]})),
        (ValueError, "mean", lambda: ms.Array(1, 3, "poisson", parameters={"mena": 1})),
        (TypeError, "real", lambda: ms.Array(1, 3, "poisson", parameters={"mean": "a"})),
        (ValueError, "2", lambda: ms.Array(1, 3, "poisson", parameters={"mean": [1, 1, -1]})[1:]),
        (MemoryError, "allocate", lambda: ms.Array(1, 10**15)[:]),
    ],
)
def test_bad_input_is_refused(error: type[Exception], message: str, make: Any) -> None:
    with pytest.raises(error, match=message):
        make()
