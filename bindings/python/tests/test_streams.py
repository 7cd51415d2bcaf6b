"""`Streams`, beside the command and beside NumPy's own generators."""

import pickle
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import command, same

import manystreams as ms
from manystreams import _cursor


def lxm(count: int = 1, **options: Any) -> ms.Streams:
    return ms.Streams("lxm32", 42, count, **options)


def test_known_answers_come_from_numpy() -> None:
    assert same(ms.Streams("pcg64", 2**100).read(9)[0], np.random.default_rng(2**100).random(9))
    legacy = np.random.RandomState(42).random_sample(9)
    assert same(ms.Streams("mt19937", 42).read(9, "f64:like=numpy")[0], legacy)


@pytest.mark.filterwarnings("ignore:minstd is flawed")
def test_a_state_and_a_skip_reach_park_and_millers_answer() -> None:
    assert ms.Streams("minstd", state=[1]).skip(9999).read(1, "raw").item() == 1043618065


def test_every_generator_opens_by_its_name() -> None:
    assert len(ms.generators()) > 35
    for info in ms.generators():
        with warnings.catch_warnings(record=True, action="always") as heard:
            streams = ms.Streams(info.name, 1)
        kinds = [each.message.kind for each in heard]  # type: ignore[union-attr]
        assert "generator" in kinds or info.verdict != "flawed"
        assert (streams.generator, streams.read(3, "word").shape[:2]) == (info.name, (1, 3))


@pytest.mark.parametrize(
    "distribution", ["u64", "int:low=-5,high=5", "normal", "f16", "poisson:mean=3", "sphere:dim=3"]
)
def test_the_command_gives_the_same_values(tmp_path: Path, distribution: str) -> None:
    line = f"gen lxm32 --seed 42 --streams 3 --first-stream 5 --count 7 --dist {distribution}"
    expected = command(tmp_path, line)
    assert same(lxm(3, first=5).read(7, distribution), expected)
    assert same(lxm(3, first=5).read(7, distribution, order="interleaved"), expected.swapaxes(0, 1))


def test_every_distribution_is_listed() -> None:
    assert {"normal", "gamma", "f32"} < {each.split(":")[0] for each in ms.distributions()}


def test_reads_skips_and_partitions_cut_one_sequence() -> None:
    serial, streams = lxm().read(12, "u32")[0], lxm()
    assert same(streams.read(5, "u32")[0], serial[:5])
    assert same(streams.skip(2).read(5, "u32")[0], serial[7:])
    assert streams.position == 12
    blocks = lxm().blocks(3, 4)
    assert same(blocks.read(4, "u32").ravel(), serial)
    assert same(lxm().leapfrog(3).read(4, "u32", order="interleaved").ravel(), serial)
    assert blocks.remaining == 0
    with pytest.raises(ValueError, match="overlap"):
        blocks.read(1, "u32")


def test_spawns_and_partitions_are_the_commands(tmp_path: Path) -> None:
    line = "gen lxm32 --seed 42 --spawn 3:1,2:0 --leapfrog 4 --shuffle --streams 4 --count 5 --dist f64"
    grandchild = lxm().spawn(3)[1].spawn(2)[0]
    assert same(grandchild.leapfrog(4, shuffle=True).read(5), command(tmp_path, line))
    parent = lxm()
    first = parent.spawn(1)[0].read(1)
    parent.read(1)
    assert not same(parent.spawn(1)[0].read(1), first)


def test_checkpoints_pass_to_the_command_and_back(tmp_path: Path) -> None:
    gamma = "gamma:shape=2"
    whole, streams = lxm(4).read(15, gamma), lxm(4)
    streams.read(5, gamma)
    assert streams.position is None
    streams.save(tmp_path / "first")
    assert same(
        command(tmp_path, f"gen --resume first --count 5 --dist {gamma} --save second"),
        whole[:, 5:10],
    )
    assert same(ms.Streams.load(tmp_path / "second").read(5, gamma), whole[:, 10:])
    for copy in pickle.loads(pickle.dumps(streams)), ms.Streams.from_bytes(streams.to_bytes()):
        assert same(copy.read(10, gamma), whole[:, 5:])


def test_shards_resume_on_other_ranks(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    whole, shards = lxm(7).read(6), [lxm(7).shard(rank, 2) for rank in range(2)]
    assert same(np.concatenate([shard.read(3) for shard in shards]), whole[:, :3])
    for rank, shard in enumerate(shards):
        shard.save(tmp_path / f"part{rank}")
    resumed = [ms.Streams.load_shard(tmp_path / "part{rank}", rank, 3) for rank in range(3)]
    assert same(ms.Streams.join(resumed).read(3), whole[:, 3:])
    monkeypatch.setenv("OMPI_COMM_WORLD_RANK", "1")
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    assert same(lxm(7).shard().read(6), whole[3:])


@pytest.mark.parametrize("order", ["stream", "interleaved"])
@pytest.mark.parametrize("distribution", ["gamma:shape=2", "sphere:dim=3", "bf16"])
def test_a_read_in_pieces_is_one_read(
    order: Any, distribution: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    whole, pieces = lxm(3), lxm(3)
    expected = whole.read(150, distribution, order=order)
    monkeypatch.setattr(_cursor, "PIECE", 200)
    out = np.zeros_like(expected)
    assert pieces.read(150, distribution, order=order, out=out) is out
    assert same(out, expected)
    assert pieces.to_bytes() == whole.to_bytes()


def test_the_gpu_carries_on_from_the_cpu() -> None:
    whole, on_cpu = lxm(70).read(30, "normal"), lxm(70)
    on_cpu.read(10, "normal")
    on_gpu = ms.Streams.from_bytes(on_cpu.to_bytes(), device="gpu")
    assert same(on_gpu.read(10, "normal"), whole[:, 10:20])
    assert same(ms.Streams.from_bytes(on_gpu.to_bytes()).read(10, "normal"), whole[:, 20:])


def test_warnings_are_pythons_and_point_at_the_caller() -> None:
    with pytest.warns(ms.StreamWarning, match="flawed") as heard:
        minstd = ms.Streams("minstd", 1)
    assert (heard[0].filename, heard[0].message.kind) == (__file__, "generator")  # type: ignore[union-attr]
    minstd.read(5, "raw")
    with pytest.warns(ms.StreamWarning, match="a skip counts draws"):
        lxm().skip(10).read(1, "f64")


def test_a_later_read_warns_before_it_passes_the_period() -> None:
    with warnings.catch_warnings(action="ignore"):
        short = ms.Streams("lcg:a=5,c=1,m=256", 1)
    short.read(200, "raw")
    with pytest.raises(ms.StreamWarning, match="period"):
        short.read(100, "raw")
    assert short.position == 200


def test_wgsl_has_what_the_kernel_uses() -> None:
    everything = lxm(64).wgsl(group=2)
    assert "fn ms_normal" in everything.source
    assert "@group(2)" in everything.source
    assert len(everything.states) >= 64 * 16
    plain = lxm(64).wgsl("ms_load ms_u32")
    assert "fn ms_normal" not in plain.source
    assert plain.tables == b""
    assert "fn ms_claims" in lxm().wgsl(functions={"claims": "poisson:mean=3"}).source


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (ValueError, "ms.Streams('lmx32', 1)"),
        (TypeError, "ms.Streams(42)"),
        (ValueError, "ms.Streams('lxm32', -1)"),
        (ValueError, "ms.Streams('lxm32', 2**128)"),
        (TypeError, "ms.Streams('lxm32', 1.5)"),
        (ValueError, "ms.Streams('lxm32', 1, 0)"),
        (ValueError, "ms.Streams('lxm32', 1, state=[1])"),
        (ValueError, "ms.Streams('lxm32', state=[1])"),
        (ValueError, "ms.Streams.from_bytes(streams.to_bytes()[:-1])"),
        (FileNotFoundError, "ms.Streams.load(folder / 'none')"),
        (FileNotFoundError, "streams.save(folder / 'none' / 'file')"),
        (ValueError, "streams.read(-1)"),
        (ValueError, "streams.read(2**62)"),
        (MemoryError, "streams.read(10**14)"),
        (ValueError, "streams.read(1, 'normal:sd=-1')"),
        (ValueError, "streams.read(1, order='C')"),
        (TypeError, "streams.read(1, out=np.zeros((2, 1), 'f'))"),
        (ValueError, "streams.read(1, out=np.zeros(2))"),
        (ValueError, "streams.skip(-1)"),
        (ValueError, "streams.blocks(2, 5)"),
        (ValueError, "streams.subset(1, 2)"),
        (ValueError, "streams.shard(2, 2)"),
        (ValueError, "streams.wgsl(functions={'a b': 'f32'})"),
    ],
)
def test_bad_input_moves_no_stream(error: type[Exception], call: str, tmp_path: Path) -> None:
    streams = lxm(2)
    streams.read(1)
    with pytest.raises(error):
        eval(call, {"ms": ms, "np": np, "streams": streams, "folder": tmp_path})
    assert same(streams.read(1), lxm(2).read(2)[:, 1:])
