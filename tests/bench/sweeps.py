"""Whole verdict runs: the two solvers, threads and ranks, size, and start-up."""

import re
import subprocess
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from harness import JOBS, WORKLOADS, digits, one_core, table
from profiling import breakdown

CAY = JOBS / "cay.yaml"
# Sets for auto, and how many of the first of them cvode repeats. From 100,000 on, the audit takes
# the same share as in the full jobs.
VERDICT_SETS = {"cay": (100_000, 2000), "ghosh": (100_000, 600), "adebimpe": (100_000, 2000)}


@one_core()
def verdict(bench):
    rows = []
    for name, counts in VERDICT_SETS.items():
        job = JOBS / f"{name}.yaml"
        count, prefix = map(bench.sets, counts)
        bench.sweep(job, count)
        by_cvode = bench.cvode_job(job, bench.columns("parameters"), prefix)
        runs = bench.timed_sweep(by_cvode, prefix), bench.timed_sweep(job, count)
        (cvode, auto), (_, ratio) = bench.side_by_side(*runs)
        rows.append([name, *map(digits, (count, auto, prefix, cvode, ratio))])
        bench.target(f"verdict: auto over cvode on {name}", ratio, at_least=40)
    header = ["Job", "Sets for auto", "Sets a second", "Sets for cvode", "Sets a second", "Ratio"]
    table("verdict", header, rows)


@one_core()
def profile(bench):
    areas = {}
    for name, (count, _) in VERDICT_SETS.items():
        bench.sweep(JOBS / f"{name}.yaml", 8)
        arguments = bench.sweep_arguments(JOBS / f"{name}.yaml", bench.sets(count))
        try:
            areas[name] = breakdown(bench, arguments)
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"No profile, since perf did not run: {error}\n")
            return
    places = sum(areas.values(), Counter())
    rows = [
        [place, *(f"{shares[place]:.1f}%" for shares in areas.values())]
        for place, total in places.most_common()
        if total >= 0.5
    ]
    table("Where a verdict run spends its time", ["Code", *areas], rows)


def sweep_twice_at_once(bench, count):
    """Processes that share nothing show what the machine itself allows."""

    def sweep(name):
        output = bench.folder / f"{name}.h5"
        bench("run", CAY, "--samples", count, "--threads", 1, "-o", output, "--force", timeout=None)
        output.unlink()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(sweep, ("first", "second")))


def scaling(bench):
    count = bench.sets(500_000)
    ways = {"one thread": {}, "two threads": {"threads": 2}, "two ranks": {"ranks": 2}}
    runs = {name: bench.timed_sweep(CAY, count, **options) for name, options in ways.items()}
    runs["two unconnected processes"] = (2 * count, lambda: sweep_twice_at_once(bench, count))
    rates, ratios = bench.side_by_side(*runs.values())
    rows = [[name, digits(a), digits(b)] for name, a, b in zip(runs, rates, ratios, strict=True)]
    for name, ratio in zip(list(ways)[1:], ratios[1:-1], strict=True):
        bench.target(f"{name} over one", ratio, at_least=1.85)
    table("Threads and ranks", ["", "Sets a second", "Ratio"], rows, f"{count:,} sets of cay.")


def watch(bench, count):
    """One run on two ranks: seconds, the larger rank's peak megabytes, and the writing share."""
    command = bench.command(*bench.sweep_arguments(CAY, count), ranks=2)
    # A process's peak includes that of the one it was forked from, so the parent must be small.
    timed = ["/usr/bin/time", "--format", "peak %M", *command]
    began = time.perf_counter()
    done = subprocess.run(
        timed, env=bench.environment(ranks=2), capture_output=True, text=True, check=True
    )
    seconds = time.perf_counter() - began
    peak = int(re.search(r"^peak (\d+)$", done.stderr, re.MULTILINE)[1]) * 1024 / 1e6
    return seconds, peak, float(re.search(r"writing ([0-9.]+)%", done.stderr)[1])


def size(bench):
    bench.sweep(CAY, 8)
    rows, costs, peaks, writing = [], [], [], []
    for count in (bench.sets(1e6), 10 * bench.sets(1e6)):
        seconds, peak, share = watch(bench, count)
        costs.append(seconds / count * 1e6)
        peaks.append(peak)
        writing.append(share)
        megabytes = bench.result.stat().st_size / 1e6
        rows.append([*map(digits, (count, seconds, costs[-1], peak, megabytes)), f"{share}%"])
    header = ["Sets", "Seconds", "Microseconds a set", "Peak MB a rank", "File MB", "Writing"]
    table("Size", header, rows, "One run each of cay, on two ranks of one thread.")
    bench.target("time a set, at ten times the sets", costs[1] / costs[0], under=1.1)
    bench.target("peak memory, at ten times the sets", peaks[1] / peaks[0], under=1.2)
    bench.target("peak MB a rank", max(peaks), under=300)
    bench.target("writing, % of a verdict run", max(writing), under=10)


def startup_times(bench, model):
    def cold():
        bench("inspect", model, env={"EPISWEEP_CACHE": tempfile.mkdtemp(dir=bench.folder)})

    bench("inspect", model)
    return bench.seconds(cold), bench.seconds(lambda: bench("inspect", model))


def startup(bench):
    rows = []
    for states, model, limit in (
        (3, JOBS / "models" / "ghosh.yaml", 5),
        (12, WORKLOADS / "three_groups.yaml", 20),
    ):
        cold, warm = startup_times(bench, model)
        rows.append([model.stem, states, digits(cold), digits(warm)])
        bench.target(f"cold inspect, {states} states, seconds", cold, under=limit)
        bench.target(f"warm inspect, {states} states, seconds", warm, under=0.2)
    table("Start-up", ["Model", "States", "Cold inspect, s", "Warm inspect, s"], rows)
