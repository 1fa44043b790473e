"""Runs that are stopped, killed, damaged or short of disk."""

import contextlib
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import pytest

from sweeps import (
    JOB,
    MODEL,
    assert_same_data,
    children_of,
    contents,
    rank_process,
    rows_done,
    sets_in,
    start_and_await_rows,
    write_job,
)


@dataclass
class Unbroken:
    args: list
    samples: int
    data: dict


@pytest.fixture(scope="module")
def unbroken(module_episweep):
    """A sweep long enough to interrupt."""
    job = write_job(module_episweep)
    samples = sets_in(module_episweep, job, 2)
    module_episweep("run", job, "--samples", samples)
    return Unbroken([job, "--samples", samples], samples, contents(job.with_suffix(".h5")))


def finish(episweep, unbroken, *options, ranks=None):
    before = rows_done(episweep.folder / "out.h5")
    done = episweep("run", *unbroken.args, "-o", "out.h5", "--resume", *options, ranks=ranks)
    assert_same_data(episweep.folder / "out.h5", unbroken.data)
    assert f"swept {unbroken.samples - before:,} sets" in done.stderr


def kill_all(process):
    """mpirun gives each rank a process group of its own."""
    if process.poll() is None:
        os.kill(process.pid, signal.SIGSTOP)
        for pid in [*children_of(process.pid), process.pid]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    process.communicate()


def kill_and_resume(episweep, unbroken, seeds):
    """Returns how many of the kills left a file that was partly done."""
    output = episweep.folder / "out.h5"
    partial = 0
    for seed in seeds:
        chance = random.Random(seed)
        first, second = chance.sample([None, 2, 3], 2)
        output.unlink(missing_ok=True)
        process = episweep.start("run", *unbroken.args, "-o", output, "--threads", 1, ranks=first)
        # Some kills come while the file is being made; the others once a random share is done.
        share = max(chance.uniform(-0.15, 0.9), 0)
        while process.poll() is None and rows_done(output) < share * unbroken.samples:
            time.sleep(0.02)
        time.sleep(chance.uniform(0, 0.15))
        kill_all(process)
        partial += 0 < rows_done(output) < unbroken.samples
        finish(episweep, unbroken, *chance.choice([[], ["--one-writer"]]), ranks=second)
    return partial


def test_a_few_kills(episweep, unbroken):
    assert kill_and_resume(episweep, unbroken, [3, 4, 7]) >= 1


@pytest.mark.long
def test_fifty_kills(episweep, unbroken):
    partial = kill_and_resume(episweep, unbroken, range(50))
    print(f"{partial} of 50 kills left a partly done file")
    assert partial >= 25


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_cleanly(episweep, unbroken, how):
    process = start_and_await_rows(episweep, *unbroken.args)
    process.send_signal(how)
    assert "--resume" in process.communicate(timeout=60)[1]
    assert process.returncode == 3

    done = rows_done(episweep.folder / "out.h5")
    summary = episweep.json("summary", "out.h5")
    assert (summary["partial"], summary["done"]) == (True, done)
    assert "partial" in episweep("summary", "out.h5").stdout
    exported = episweep("export", "out.h5")
    assert "partial" in exported.stderr
    assert exported.stdout.count("\n") == 1 + done
    last = unbroken.samples - 1
    assert "not done" in episweep("inspect", "out.h5", "--sample", last, status=2).stderr


def test_usr1_to_one_rank_stops_all(episweep, unbroken):
    process = start_and_await_rows(episweep, *unbroken.args, ranks=3)
    os.kill(rank_process(process, 2), signal.SIGUSR1)
    assert process.communicate(timeout=60)[1].count("stopped early") == 1
    assert process.returncode == 3
    finish(episweep, unbroken)


def test_a_second_writer_is_refused(episweep):
    job = write_job(episweep)
    first = start_and_await_rows(episweep, job, "--samples", "3e6")
    (episweep.folder / "link.h5").symlink_to("out.h5")
    for options in (["-o", "out.h5", "--resume"], ["-o", "link.h5", "--force"]):
        refused = episweep("run", job, "--samples", "3e6", *options, status=1)
        assert f"process {first.pid} " in refused.stderr
    assert first.poll() is None


def test_a_crashed_rank_ends_the_job(episweep):
    process = start_and_await_rows(episweep, write_job(episweep), "--samples", "3e6", ranks=2)
    os.kill(rank_process(process, 1), signal.SIGKILL)
    assert "rank 1" in process.communicate(timeout=30)[1]
    assert process.returncode != 0


@pytest.mark.parametrize(("rank", "options"), [(1, []), (0, ["--one-writer"])])
def test_a_write_error_ends_the_job(episweep, rank, options):
    job = write_job(episweep)
    process = start_and_await_rows(episweep, job, "--samples", "3e6", *options, ranks=2)
    resource.prlimit(rank_process(process, rank), resource.RLIMIT_FSIZE, (4096, 4096))
    stderr = process.communicate(timeout=30)[1]
    assert stderr.count("cannot write to out.h5: File too large") == 1
    assert process.returncode == 1
    assert episweep.json("summary", "out.h5")["partial"]


def test_damaged_rows_are_computed_again(episweep):
    job = write_job(episweep)
    episweep("run", job, "--resume")  # with no file yet, it starts one
    path = episweep.folder / "job.h5"
    intact = contents(path)
    with h5py.File(path) as file:
        names = ["parameters/beta", "claims/bold", "equilibria/state", "trajectory/I", "status"]
        places = [
            file[name].id.get_offset() + (7 + 500 * i) * file[name][0].nbytes
            for i, name in enumerate(names)
        ]
    raw = bytearray(path.read_bytes())
    for place in places:
        raw[place] ^= 2
    path.write_bytes(raw)
    assert "damaged" in episweep("export", path).stderr
    assert "damaged" in episweep("inspect", path, "--sample", 7, status=2).stderr
    assert "sample 7 is damaged" in episweep("merge", path, "-o", "copy.h5", status=2).stderr
    assert not list(episweep.folder.glob("copy*"))
    stderr = episweep("run", job, "--resume", ranks=2).stderr
    assert "5 damaged rows" in stderr
    assert "swept 5 sets" in stderr
    assert_same_data(path, intact)


def test_resume_says_what_differs(episweep):
    episweep("run", write_job(episweep))
    before = (episweep.folder / "job.h5").read_bytes()
    for job, model, options, cause in [
        (JOB, MODEL.replace("mu: 0.25", "mu: 0.3"), [], "mu: 0.3"),
        (JOB.replace("3.2", "3.3"), MODEL, [], "line 6"),
        (JOB, MODEL, ["--seed", 6], "seed: stored 5, expected 6"),
        (JOB, MODEL, ["--samples", 10], "samples: stored 3000"),
        (JOB, MODEL, ["--solver", "cvode"], "solver: stored auto"),
        (JOB, MODEL, ["--set", "mu=1"], "mu=1"),
        (JOB, MODEL, ["--shard", "0/2"], "shard: stored 0/1"),
    ]:
        path = write_job(episweep, job, model)
        assert cause in episweep("run", path, "-o", "job.h5", "--resume", *options, status=2).stderr
    assert (episweep.folder / "job.h5").read_bytes() == before
    commented = write_job(episweep, "# a remark\n\n" + JOB)
    assert "swept 0 sets" in episweep("run", commented, "--resume", "--samples", "3e3").stderr


def test_files_that_are_not_whole_or_not_ours(episweep):
    job = write_job(episweep)
    episweep("run", job, "-o", "cut.h5")
    shutil.copy(episweep.folder / "cut.h5", episweep.folder / "later.h5")
    shutil.copy(episweep.folder / "cut.h5", episweep.folder / "holed.h5")
    os.truncate(episweep.folder / "cut.h5", 300_000)
    episweep.write("text.h5", "not HDF5")
    episweep.write("empty.h5", "")
    with h5py.File(episweep.folder / "other.h5", "w") as file:
        file["status"] = [1]
    with h5py.File(episweep.folder / "later.h5", "r+") as file:
        file.attrs["format_version"] = 2
    with h5py.File(episweep.folder / "holed.h5", "r+") as file:
        del file["orbits/period"]
    for name, cause in {
        "cut.h5": "truncated",
        "text.h5": "not an episweep result",
        "empty.h5": "not an episweep result",
        "other.h5": "not an episweep result",
        "later.h5": "format 2",
        "holed.h5": "/orbits/period",
    }.items():
        before = (episweep.folder / name).read_bytes()
        for command in (["summary"], ["export"], ["run", job, "--resume", "-o"]):
            stderr = episweep(*command, name, status=2).stderr
            assert stderr.startswith(f"{name}: ")
            assert cause in stderr
        assert (episweep.folder / name).read_bytes() == before
    assert "truncated" in episweep("run", job, "--resume", "-o", "cut.h5", ranks=2, status=2).stderr


def run_under(episweep, wrapper, *args, ranks=None):
    return subprocess.run(
        [*wrapper, *episweep.command(*args, ranks=ranks)],
        cwd=episweep.folder,
        env=episweep.environment(ranks=ranks),
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


@pytest.mark.parametrize("ranks", [None, 2])
def test_an_unwritable_folder(episweep, ranks):
    (episweep.folder / "closed").mkdir(mode=0o555)
    # Root heeds permissions once it gives up the right to override them.
    wrapper = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    done = run_under(
        episweep, wrapper, "run", write_job(episweep), "-o", "closed/a.h5", ranks=ranks
    )
    assert done.returncode == 1
    assert done.stderr.count("cannot write closed/a.h5 in its folder: Permission denied") == 1


@pytest.mark.skipif(os.geteuid() != 0, reason="NOT RUN: mounting a small disk needs root")
@pytest.mark.parametrize("ranks", [None, 2])
def test_a_full_disk_is_reported_before_computing(episweep, ranks):
    Path(episweep.folder / "small").mkdir()
    script = 'mount -t tmpfs -o size=256k tmpfs small && "$@"; status=$?; ls small; exit $status'
    wrapper = ["unshare", "--mount", "sh", "-c", script, "sh"]
    done = run_under(episweep, wrapper, "run", write_job(episweep), "-o", "small/a.h5", ranks=ranks)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.count("not enough disk space") == 1


def test_a_file_size_limit_is_reported_before_computing(episweep):
    job = write_job(episweep)
    episweep("check", job, "--samples", 1)  # the compiler must not meet the limit
    done = run_under(episweep, ["prlimit", "--fsize=100000"], "run", job)
    assert done.returncode == 1
    assert "ulimit -f" in done.stderr
