"""Where the time goes, from perf, and how much arithmetic the steppers do, from callgrind."""

import re
import subprocess
from collections import Counter
from pathlib import Path

from harness import WORKLOADS, digits, one_core, table
from program import ROOT, instruction_sets, read_yaml

KERNEL = "the model's compiled kernel"
VECTOR_FLAGS = {"avx2": "-mavx2", "avx512": "-mavx512f"}
LIBRARIES = {
    "SUNDIALS": "sundials",
    "HDF5 and MPI": "hdf5|mpi|mca_|open-pal",
    "LAPACK": "lapack|blas",
    "libm": r"^libm[.-]",
    "libc": r"^libc[.-]|^ld-",
    "Linux": r"^\[",
}


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=True, **options)
    return done.stdout


def symbol_folders(build):
    """Maps each function to its folder under src/, from the build's object files."""
    listing = output("nm", "-A", *build.glob("CMakeFiles/episweep*.dir/src/*/*.o"))
    return {name: folder for folder, name in re.findall(r"\.dir/(src/\w+)/\S+ [tT] (\S+)", listing)}


def breakdown(bench, arguments):
    """Percentages of a run's time, by source folder or library."""
    data = bench.folder / "perf.data"
    record = ["perf", "record", "--no-buildid-cache", "-e", "cpu-clock", "-F", "999", "-o", data]
    output(*record, *bench.command(*arguments), env=bench.environment())
    report = output("perf", "report", "-i", data, "--sort", "dso,symbol", "-n", "-t", "\t", "-q")
    folders = symbol_folders(bench.path.parent)
    kernels = {path.name for path in bench.cache.rglob("*")}
    samples = Counter()
    for count, dso, symbol in re.findall(r"%\s+(\d+)\s+(\S+)\s+\[.\] (\S+)", report):
        known = (name for name, pattern in LIBRARIES.items() if re.search(pattern, dso))
        place = KERNEL if dso in kernels else next(known, "other")
        samples[folders.get(symbol, place) if dso == bench.path.name else place] += int(count)
    return Counter({place: 100 * count / samples.total() for place, count in samples.items()})


def vector_operations(library):
    """Maps the address of each packed AVX2 arithmetic instruction to its operations."""
    listing = output("objdump", "-d", "--no-show-raw-insn", library)
    pattern = r"^ *([0-9a-f]+):\s+v(fn?m(?:add|sub)\d+|add|sub|mul|div|sqrt)pd .*%ymm"
    return {
        int(address, 16): 8 if name.startswith("f") else 4
        for address, name in re.findall(pattern, listing, re.MULTILINE)
    }


def counted_operations(bench, job, count):
    """Runs the job under callgrind, which counts how often each instruction runs."""
    counts = bench.folder / "callgrind.out"
    tool = ["valgrind", "--tool=callgrind", "--dump-instr=yes", "--dump-line=no"]
    tool += ["--compress-pos=no", "--compress-strings=no", f"--callgrind-out-file={counts}"]
    command = [bench.path.parent / "bench_one_batch", job, str(count)]
    output(*tool, *command, env=bench.environment({"EPISWEEP_ISA": "avx2"}))
    total, weights, libraries, previous = 0, {}, {}, ""
    for line in counts.read_text().splitlines():
        if line.startswith("ob="):
            path = Path(line[3:])
            if path not in libraries:
                libraries[path] = vector_operations(path) if bench.cache in path.parents else {}
            weights = libraries[path]
        elif line.startswith("0x") and not previous.startswith("calls="):
            address, runs = line.split()
            total += weights.get(int(address, 16), 0) * int(runs)
        previous = line
    return total


def multiply_add_rate(bench, isa):
    program = bench.folder / "fma_peak"
    source = ROOT / "tests/bench/fma_peak.c"
    output("cc", "-O2", VECTOR_FLAGS[isa], "-mfma", source, "-o", program)
    return max(float(output(program)) for _ in range(bench.repeats))


@one_core()
def peak(bench):
    """The share of the core's floating-point peak. Valgrind knows no AVX-512, but a lane does the
    same arithmetic with AVX2."""
    peaks = {isa: multiply_add_rate(bench, isa) for isa in instruction_sets()[:0:-1]}
    if not peaks:
        print("No share of the floating-point peak: it is counted with AVX2.\n")
        return
    output("cmake", "--build", bench.path.parent, "--target", "bench_one_batch")
    rows = []
    for name in ("horizon", "wide"):
        job = WORKLOADS / f"{name}.yaml"
        count = bench.sets(int(read_yaml(job)["samples"]))
        rates = {isa: bench.rate(job, count, env={"EPISWEEP_ISA": isa}) for isa in peaks}
        try:
            each = counted_operations(bench, job, 400) / 400
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"No share of the floating-point peak, since valgrind did not run: {error}\n")
            return
        for isa, rate in rates.items():
            figures = map(digits, (each, each * rate / 1e9, peaks[isa] / 1e9))
            rows.append([name, isa, *figures, f"{each * rate / peaks[isa]:.0%}"])
    header = ["Workload", "Kernel", "Operations a set", "GFLOP/s", "Peak", "Share"]
    table("Floating-point peak", header, rows)
