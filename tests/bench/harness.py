"""What the parts of the benchmark share: timed runs of the program, and Markdown output."""

import os
import statistics
import time
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import yaml

from program import ROOT, Program, read_yaml

JOBS = ROOT / "jobs"
WORKLOADS = ROOT / "tests" / "bench" / "workloads"


def wall_time(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


class Bench(Program):
    """The program in a scratch folder. `scale` multiplies every number of sets."""

    def __init__(self, folder, repeats, scale, peers=""):
        super().__init__(
            folder, Path(os.environ.get("EPISWEEP_CACHE", folder / "kernels")).resolve()
        )
        self.repeats = repeats
        self.scale = scale
        self.peers = peers
        self.result = folder / "result.h5"
        self.targets = []

    def sets(self, count):
        return max(200, 200 * round(count * self.scale / 200))

    def seconds(self, action):
        """The median wall time of `action`."""
        return statistics.median(wall_time(action) for _ in range(self.repeats))

    def side_by_side(self, *runs):
        """Times each (count, action) in turn, round after round, so that a machine whose speed
        drifts treats all alike. Returns the median rates, and the median ratios to the first."""
        rounds = np.array(
            [[count / wall_time(action) for count, action in runs] for _ in range(self.repeats)]
        )
        return np.median(rounds, axis=0), np.median(rounds / rounds[:, :1], axis=0)

    def sweep_arguments(self, job, count=None, threads=1):
        samples = ["--samples", count] if count else []
        self.result.unlink(missing_ok=True)
        return ["run", job, *samples, "--threads", threads, "-o", self.result]

    def sweep(self, job, count=None, threads=1, **options):
        return self(*self.sweep_arguments(job, count, threads), timeout=None, **options)

    def timed_sweep(self, job, count, **options):
        """Warms the kernel cache, and returns a run for side_by_side."""
        if read_yaml(job)["method"] == "table":  # from cvode_job, whose kernel is there already
            return count, lambda: self.sweep(job, **options)
        self.sweep(job, 8, **options)
        return count, lambda: self.sweep(job, count, **options)

    def rate(self, job, count, **options):
        """Sets a second of the whole process, with a warm kernel cache."""
        return count / self.seconds(self.timed_sweep(job, count, **options)[1])

    def columns(self, group):
        with h5py.File(self.result) as file:
            return {name: data[...] for name, data in file[group].items()}

    def cvode_job(self, job, columns, count):
        """The first `count` rows of `columns` as a job for the solver cvode."""
        rows = np.column_stack(list(columns.values()))[:count]
        header = ",".join(columns)
        np.savetxt(self.folder / "prefix.csv", rows, "%.17g", ",", header=header, comments="")
        keys = {key: x for key, x in read_yaml(job).items() if key not in ("vary", "samples")}
        keys["model"] = str(job.parent / keys["model"])
        keys |= {"method": "table", "table": "prefix.csv", "solver": "cvode"}
        return self.write("prefix.yaml", yaml.safe_dump(keys))

    def target(self, what, value, at_least=None, under=None):
        met = value >= at_least if under is None else value < under
        goal = f"at least {at_least:g}" if under is None else f"under {under:g}"
        self.targets.append([what, digits(value), goal, "met" if met else "**missed**"])


@contextmanager
def one_core():
    """Confines this process, and all that it starts, to one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def digits(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(title, header, rows, note=""):
    lines = [header, ["---"] * len(header), *rows]
    print(f"### {title}\n")
    print("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines), end="\n\n")
    print(note, end="\n\n" if note else "", flush=True)
