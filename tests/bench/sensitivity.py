"""Speed and memory of `sensitivity` and `report` on a large sweep with 8 parameters.

    python tests/bench/sensitivity.py [--samples 10000000] [--keep FOLDER] [prcc] [sobol] [report]

Needs the episweep package and SciPy. Exits 1 if a target is missed.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np
from scipy.stats import rankdata

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("EPISWEEP_PROGRAM", str(ROOT / "build" / "episweep"))
NAMES = ["beta", "gamma", "mu", "nu", "p", "q", "c", "sigma"]

# One state keeps the sweep itself short. The report gets common and rare failures to draw.
MODEL = f"""
name: SIS with eight parameters
parameters: {{{", ".join(f"{name}: 1" for name in NAMES)}}}
define: {{incidence: beta*c*I*(1 - I)/(1 + q)}}
equations: {{I: incidence - (gamma + mu + nu*p/(1 + sigma))*I}}
region: [0 <= I <= 1]
infections: {{I: incidence}}
equilibria: {{E0: I == 0, Estar: I > 0}}
claims:
  safe: {{if: R0 < 0.5, then: dies_out}}
  bold: {{if: beta < gamma, then: dies_out}}
  rare: {{if: beta < 0.15 and c < 3, then: dies_out}}
  vacuous: {{if: R0 < 0, then: persists}}
"""
BOX = "vary: {" + ", ".join(f"{name}: {{loguniform: [0.1, 10]}}" for name in NAMES) + "}\n"


def resident(pid):
    """Bytes held by a process and all its descendants."""
    with suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return own + sum(resident(child) for child in children)
    return 0


def measure(*arguments, watch=True, **environment):
    """Runs episweep; returns its seconds, its peak MB with all children, and what it printed.

    Watching the memory takes time, so a run that is to be timed turns it off.
    """
    variables = os.environ | {"EPISWEEP_PYTHON": sys.executable} | environment
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=output, env=variables)
        while watch and process.poll() is None:
            peak = max(peak, resident(process.pid))
            time.sleep(0.01)
        process.wait()
        seconds = time.perf_counter() - start
        if process.returncode:
            raise SystemExit(f"episweep {arguments[0]} ended with {process.returncode}")
        output.seek(0)
        return seconds, peak / 1e6, output.read()


def sweep(folder, method, samples, settings):
    path = folder / f"{method}-{samples}.h5"
    if not path.exists():
        (folder / "model.yaml").write_text(MODEL)
        job = f"model: model.yaml\nmethod: {method}\nsamples: {samples}\nseed: 1\n{BOX}{settings}"
        (folder / "job.yaml").write_text(job)
        measure("run", folder / "job.yaml", "-o", path, "--quiet", watch=False)
    return path


def hypercube(folder, samples):
    return sweep(folder, "lhs", samples, "starts: 2\noutputs: {prevalence: Estar.I}")


def numpy_prcc(path):
    """The quickest usual way: rank each column once, and invert the correlation matrix."""
    start = time.perf_counter()
    with h5py.File(path) as file:
        datasets = [*(f"parameters/{name}" for name in NAMES), "outputs/R0"]
        inverse = np.linalg.inv(np.corrcoef([rankdata(file[name][:]) for name in datasets]))
    values = -inverse[:-1, -1] / np.sqrt(np.diag(inverse)[:-1] * inverse[-1, -1])
    return time.perf_counter() - start, values


def verdict(text, met):
    print(f"{text}: {'met' if met else 'MISSED'}", flush=True)
    return met


def prcc(folder, samples):
    path = hypercube(folder, samples)
    command = "sensitivity", path, "--output", "R0", "--json"
    rounds = [
        (
            numpy_prcc(path),
            measure(*command, watch=False),
            measure(*command, watch=False, OMP_NUM_THREADS="1"),
        )
        for _ in range(3)
    ]
    peer, ours, serial = (
        statistics.median(run[0] for run in runs) for runs in zip(*rounds, strict=True)
    )
    expected = rounds[0][0][1]
    _, peak, printed = measure(*command)
    error = np.abs(
        [record["prcc"] for record in json.loads(printed)["R0"].values()] - expected
    ).max()
    print(f"PRCC: NumPy/SciPy {peer:.2f} s, episweep {ours:.2f} s ({serial:.2f} s on one thread)")
    return [
        verdict(
            f"  {peer / ours:.1f} times as fast ({peer / serial:.1f}); target 3", peer > 3 * ours
        ),
        verdict(f"  peak {peak:.0f} MB; target 1000", peak < 1000),
        verdict(f"  largest difference {error:.1e}; target 1e-9", error < 1e-9),
    ]


def sobol(folder, samples):
    largest = 1 << round(np.log2(samples / (len(NAMES) + 2)))
    peaks = []
    for blocks in (largest // 8, largest):
        settings = "stability: false\noutputs: {y: beta*c/(gamma + mu)}"
        seconds, peak, _ = measure("sensitivity", sweep(folder, "saltelli", blocks, settings))
        print(f"Sobol: {blocks * (len(NAMES) + 2):,} sets in {seconds:.2f} s and {peak:.0f} MB")
        peaks.append(peak)
    growth = peaks[1] / peaks[0]
    return [
        verdict(f"  {growth:.2f} times the memory for 8 times the sets; target 1.1", growth < 1.1)
    ]


def report(folder, samples):
    path = hypercube(folder, samples)
    seconds, peak, _ = measure("report", path)
    size = path.with_suffix(".html").stat().st_size / 1e6
    print(f"Report: {seconds:.0f} s")
    return [
        verdict(f"  peak {peak:.0f} MB over all its processes; target 1000", peak < 1000),
        verdict(f"  page {size:.2f} MB; target 10", size < 10),
    ]


def main():
    parts = {"prcc": prcc, "sobol": sobol, "report": report}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--samples", type=int, default=10_000_000)
    parser.add_argument("--keep", type=Path, help="keep the sweeps here, and use them again")
    given = parser.parse_args()
    if not set(given.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    print(f"{given.samples:,} sets, {len(NAMES)} parameters, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        met = [all(parts[name](folder, given.samples)) for name in given.parts or parts]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
