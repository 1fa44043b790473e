"""--shard and `merge`."""

import re
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from sweeps import JOB, assert_same_data, contents, start_and_await_rows, write_job


def sweep_shards(episweep, job, count, *options):
    for shard in range(count):
        episweep("run", job, "--shard", f"{shard}/{count}", *options)
    return [episweep.folder / f"job.shard-{shard}-of-{count}.h5" for shard in range(count)]


@pytest.fixture(scope="module")
def shards(module_episweep):
    job = write_job(module_episweep, JOB.replace("3000", "20002"))
    module_episweep("run", job)
    return sweep_shards(module_episweep, job, 3)


@pytest.mark.parametrize("options", [[], ["--compress"]])
def test_merged_shards_equal_the_whole(episweep, shards, options):
    whole = shards[0].with_name("job.h5")
    episweep("merge", *reversed(shards), "-o", "merged.h5", *options)
    assert_same_data(episweep.folder / "merged.h5", contents(whole))
    assert episweep.json("summary", "merged.h5") == episweep.json("summary", whole)
    ratio = (episweep.folder / "merged.h5").stat().st_size / whole.stat().st_size
    assert ratio < 0.6 if options else ratio == pytest.approx(1, abs=0.01)
    assert "--force" in episweep("merge", *shards, "-o", "merged.h5", status=2).stderr


def test_a_shard_takes_its_own_space_and_keeps_the_sweeps_indexes(episweep, shards):
    whole = shards[0].with_name("job.h5")
    assert shards[2].stat().st_size < 0.36 * whole.stat().st_size
    assert "shard 2 of 3" in episweep("summary", shards[2]).stdout
    replayed = episweep.json("inspect", shards[2], "--sample", 20001)
    assert replayed == episweep.json("inspect", whole, "--sample", 20001)
    assert "13335 to 20001" in episweep("inspect", shards[2], "--sample", 0, status=2).stderr


def test_merge_names_what_is_wrong(episweep, shards):
    job = shards[0].with_name("job.yaml")
    episweep("run", job, "--shard", "1/3", "--seed", 6, "-o", "seed.h5")
    episweep("run", job, "--shard", "1/30", "-o", "thirty.h5")
    episweep("run", job, "--shard", "1/3", "-o", "open.h5")
    with h5py.File(episweep.folder / "open.h5", "r+") as file:
        file["summary/finished"][()] = 0
    for middle, causes in [
        ([], ["shard 1 of 3 is missing"]),
        (["gone.h5"], ["gone.h5 is missing"]),
        ([shards[1], shards[0]], ["shard-0-of-3.h5 is a duplicate"]),
        (["seed.h5"], ["seed.h5 is foreign", "seed: stored 6"]),
        (["thirty.h5"], ["thirty.h5 is foreign", "one of 30 shards"]),
        (["open.h5"], ["open.h5 is unfinished", "--shard 1/3 --resume"]),
        ([shards[1], job], ["job.yaml is unusable"]),
    ]:
        stderr = episweep("merge", shards[0], *middle, shards[2], "-o", "all.h5", status=2).stderr
        assert all(cause in stderr for cause in causes), stderr
    assert not list(episweep.folder.glob("all.h5*"))


def test_merge_warns_of_shards_from_another_instruction_set(episweep, shards):
    assert "instruction sets" not in episweep("merge", *shards, "-o", "alike.h5").stderr
    other = shutil.copy(shards[1], episweep.folder / "other.h5")
    with h5py.File(other, "r+") as file:
        file.attrs.modify("instruction_set", "neon")
    done = episweep("merge", shards[0], other, shards[2], "-o", "mixed.h5")
    assert "different versions or instruction sets" in done.stderr


def test_more_shards_than_samples(episweep):
    job = write_job(episweep)
    episweep("run", job, "--samples", 2)
    parts = sweep_shards(episweep, job, 3, "--samples", 2)
    episweep("run", job, "--samples", 2, "--shard", "2/3", "--resume", ranks=2)
    episweep("merge", *parts, "-o", "merged.h5", "--compress")
    assert_same_data(episweep.folder / "merged.h5", contents(episweep.folder / "job.h5"))


def test_shards_keep_saltelli_blocks_whole(episweep):
    job = write_job(episweep, JOB.replace("lhs", "saltelli").replace("3000", "8"))
    sizes = [episweep.json("summary", part)["samples"] for part in sweep_shards(episweep, job, 3)]
    assert sizes == [12, 12, 8]


def test_a_shard_of_five_billion_sets_starts_in_the_usual_memory(episweep):
    job = write_job(episweep)
    process = start_and_await_rows(episweep, job, "--samples", "5e9", "--shard", "4999/5000")
    # The rusage of a child would count the memory of the test runner that it was forked from.
    status = Path(f"/proc/{process.pid}/status").read_text()
    process.send_signal(signal.SIGTERM)
    assert process.wait(timeout=60) == 3
    assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) < 300_000
    with h5py.File(episweep.folder / "out.h5") as file:
        assert file["status"].shape == (1_000_000,)
        assert np.array_equal(file["sample"][:100], 4_999_000_000 + np.arange(100))
