"""Measures episweep's speed and memory, and prints Markdown. docs/performance.md has the method."""

import argparse
import importlib.metadata
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import Bench, table
from profiling import peak
from program import cpu_fact
from race import horizon, kernels, stiff, wide
from sweeps import profile, scaling, size, startup, verdict

PARTS = {
    part.__name__: part
    for part in (horizon, stiff, wide, kernels, peak, verdict, profile, scaling, startup, size)
}
PYPI_PEERS = ("heyoka", "numbalsoda", "diffrax", "scipy")


def version(package):
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return None


def install_peers():
    """One at a time, so that a failure leaves the others usable."""
    for package in PYPI_PEERS:
        if not version(package):
            print(f"Installing {package} into {sys.prefix}", file=sys.stderr)
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--prefer-binary", package]
            if subprocess.run(pip, stdout=sys.stderr).returncode:
                print(f"{package} could not be installed, and is left out.", file=sys.stderr)


def describe(bench):
    compiler = subprocess.run(["cc", "--version"], capture_output=True, text=True, check=True)
    peers = [f"{name} {version(name) or '(not installed)'}" for name in PYPI_PEERS]
    rows = [
        ["Processor", f"{cpu_fact('model name')}, {len(os.sched_getaffinity(0))} cores"],
        ["Load before the run", f"{os.getloadavg()[0]:.1f}"],
        ["Compiler", compiler.stdout.splitlines()[0]],
        [
            "Program",
            "; ".join(map(" ".join, map(str.split, bench("--version").stdout.splitlines()))),
        ],
        ["Peers from PyPI", ", ".join(peers)],
        ["Runs in each median", bench.repeats],
    ]
    table("Machine", ["", ""], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--repeats", type=int, default=3, help="runs in each median")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the numbers of sets")
    parser.add_argument("--peers", default="", help="only those with this text in their name")
    parser.add_argument("--install-peers", action="store_true", help="with pip, if missing")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; the parts are {', '.join(PARTS)}")
    if arguments.install_peers:
        install_peers()
    # Beside the program, since the system's temporary folder may be memory and not a disk.
    with tempfile.TemporaryDirectory(prefix="bench-", dir=Bench.path.parent) as folder:
        bench = Bench(Path(folder), arguments.repeats, arguments.scale, arguments.peers)
        describe(bench)
        for name in arguments.parts or PARTS:
            began = time.perf_counter()
            PARTS[name](bench)
            print(f"{name} took {time.perf_counter() - began:.0f} s", file=sys.stderr)
        if bench.targets:
            table("Targets", ["Figure", "Measured", "Target", ""], bench.targets)


if __name__ == "__main__":
    main()
