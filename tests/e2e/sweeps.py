"""A small model whose answers are known in closed form, and tools for its result files."""

import time
from pathlib import Path

import h5py
import numpy as np

# R0 = beta/(gamma + mu); the endemic state exists and attracts every orbit exactly when R0 > 1.
MODEL = """\
name: sir
parameters: {beta: 2, gamma: 0.5, mu: 0.25}
equations:
  S: mu - beta*S*I - mu*S
  I: beta*S*I - (gamma + mu)*I
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: beta*S*I}
equilibria: {E0: I == 0, E1: I > 0}
claims:
  threshold: {if: R0 < 1, then: dies_out}
  bold: {says: The disease dies out while R0 < 2., if: R0 < 2, then: dies_out}
  empty: {if: beta < 0, then: persists}
  ring: {then: (beta - 2)^2/9 + (gamma - 0.5)^2 > 0.04}
"""

JOB = """\
model: sir.yaml
method: lhs
samples: 3000
seed: 5
vary:
  beta: {uniform: [0.2, 3.2]}
  gamma: {uniform: [0.1, 1.1]}
outputs: {prevalence: E1.I}
trajectory: {initial: {S: 0.9, I: 0.1}, times: [1, 5]}
"""


def write_job(episweep, job=JOB, model=MODEL):
    episweep.write("sir.yaml", model)
    return episweep.write("job.yaml", job)


def contents(path):
    """Every dataset of a file, as bytes where it is numeric, so that NaN equals NaN."""
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            values = np.asarray(item[()])
            found[name] = values.tolist() if values.dtype == object else values.tobytes()

    with h5py.File(path, "r") as file:
        file.visititems(visit)
    return found


def assert_same_data(path, expected):
    """`expected` comes from `contents`."""
    found = contents(path)
    assert found.keys() == expected.keys()
    assert [name for name in found if found[name] != expected[name]] == []


def rows_done(path):
    if not Path(path).exists():
        return 0
    with h5py.File(path, "r", locking=False) as file:
        return int(np.count_nonzero(file["status"][:]))


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)


def start_and_await_rows(episweep, *args, output="out.h5", ranks=None):
    """Starts a run and returns once it has written some rows."""
    process = episweep.start("run", *args, "-o", output, "--threads", 1, ranks=ranks)
    wait_until(
        lambda: process.poll() is not None or rows_done(episweep.folder / output),
        "the first rows were written",
    )
    assert process.poll() is None, process.communicate()
    return process


def children_of(pid):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = stat.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        if int(fields[1]) == pid:
            found.append(int(stat.parent.name))
    return sorted(found)


def rank_process(launcher, rank):
    """The process id of one rank of a running mpirun."""
    wanted = f"OMPI_COMM_WORLD_RANK={rank}".encode()
    (pid,) = (
        pid
        for pid in children_of(launcher.pid)
        if wanted in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
    )
    return pid


def sets_in(episweep, job, seconds):
    """About how many sets of the job one core sweeps in that time, to size a run to interrupt."""
    pilot = episweep("check", job, "--samples", "1e7").stdout
    cost = float(pilot.partition(" sets at ")[2].split()[0]) * 1e-6
    return int(seconds / cost)
