"""The values of `default_rng` never change. The hashes are our own, not outside answers."""

import zlib
from pathlib import Path

import numpy as np
import pytest

import manystreams as ms

ROWS = Path(__file__).with_name("pinned.tsv").read_text("utf-8").splitlines()[1:]
PINNED = dict(row.split("\t") for row in ROWS)


@pytest.mark.parametrize("call", PINNED)
def test_a_call_keeps_its_values(call: str) -> None:
    rng, x = ms.default_rng(2**100 + 7, device="cpu"), np.arange(1, 301) / 8
    values = eval(f"rng.{call}", {"rng": rng, "np": np, "x": x, "p": np.arange(1, 301) / 45150})
    # `shuffle` returns nothing.
    data = np.asarray(x if values is None else values).tobytes()
    assert f"{zlib.crc32(data):08x}" == PINNED[call]


def test_every_method_is_pinned() -> None:
    methods = {name for name in dir(ms.Generator) if name[0] != "_"} - {"seed", "next_key"}
    assert methods == {call.partition("(")[0] for call in PINNED}
