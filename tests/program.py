"""Runs the built program as a user would, alone or under mpirun."""

import json
import os
import signal
import subprocess
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("EPISWEEP_PROGRAM", ROOT / "build" / "episweep")).resolve()
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]

# Ranks talk through shared memory and mpirun through loopback. Idle ranks yield, since tests start
# more of them than there are cores.
LOCAL_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "^tcp,openib,ofi,uct",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


def read_yaml(path):
    """Reads a model or job as the program does, with every scalar as text."""
    return yaml.load(path.read_text(encoding="utf-8"), Loader=yaml.BaseLoader)


def settings(values):
    """The --set arguments for a mapping of parameters."""
    return [word for name, value in values.items() for word in ("--set", f"{name}={value}")]


def cpu_fact(key):
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), "")


def instruction_sets():
    """The kernels that this CPU runs, the best last."""
    flags = cpu_fact("flags").split()
    needs = {"avx2": "avx2", "avx512": "avx512dq"}
    return ["baseline", *(name for name, flag in needs.items() if flag in flags)]


def stop(process):
    """Ends a process from Program.start, giving mpirun time to end its ranks."""
    for how in (signal.SIGTERM, signal.SIGKILL):
        if process.poll() is not None:
            return
        os.killpg(process.pid, how)
        try:
            process.communicate(timeout=10)
        except subprocess.TimeoutExpired:
            continue


class Program:
    """Calling it runs `episweep ARGS` in `folder`, and returns the CompletedProcess."""

    path = PROGRAM

    def __init__(self, folder, cache):
        self.folder = Path(folder)
        self.cache = Path(cache)
        self.started = []

    def command(self, *args, ranks=None):
        launcher = [*MPIRUN, "-np", str(ranks)] if ranks else []
        return [*launcher, str(self.path), *map(str, args)]

    def environment(self, changes=None, ranks=None):
        """A value of None in `changes` removes the variable."""
        merged = {
            **os.environ,
            **(LOCAL_MPI if ranks else {}),
            "EPISWEEP_CACHE": self.cache,
            **(changes or {}),
        }
        return {name: str(value) for name, value in merged.items() if value is not None}

    def start(self, *args, ranks=None, env=None, **options):
        """Returns a Popen that leads its own process group. `options` go to Popen."""
        defaults = {
            "cwd": self.folder,
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "encoding": "utf-8",
            "errors": "replace",
            "start_new_session": True,
        }
        process = subprocess.Popen(
            self.command(*args, ranks=ranks), env=self.environment(env, ranks), **defaults | options
        )
        self.started.append(process)
        return process

    def __call__(self, *args, status=0, timeout=300, **options):
        """Asserts the exit status, unless `status` is None. Takes the options of `start`."""
        process = self.start(*args, **options)
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        finally:
            stop(process)
            self.started.remove(process)
        assert status in (None, process.returncode), (
            f"{' '.join(process.args)} exited {process.returncode}, not {status}\n{stdout}{stderr}"
        )
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def json(self, *args, **options):
        """Adds --json and parses the output."""
        return json.loads(self(*args, "--json", **options).stdout)

    def write(self, name, text):
        """Writes a file in the working folder and returns its path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def close(self):
        for process in self.started:
            stop(process)
