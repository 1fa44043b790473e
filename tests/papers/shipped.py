"""Runs a shipped job and reads its result file."""

from functools import cached_property

import h5py
import numpy as np

from program import ROOT, read_yaml

NOT_APPLICABLE, AGREES, COUNTEREXAMPLE, UNDECIDED, HOLDS_ANYWAY = range(5)
REGIMES = ["disease_free", "endemic", "cycle", "multistable", "escapes", "undecided"]


def job_path(name):
    return ROOT / "jobs" / f"{name}.yaml"


def result_path(folder, name, samples, solver):
    return folder / f"{job_path(name).stem}-{samples}-{solver}.h5"


def run_job(episweep, name, samples, solver="auto"):
    """`name` is the job's path under jobs/. `samples` applies to all but grids."""
    size = [] if read_yaml(job_path(name))["method"] == "grid" else ["--samples", samples]
    result = result_path(episweep.folder, name, samples, solver)
    limit = 300 if samples < 10_000 else None
    episweep("run", job_path(name), *size, "--solver", solver, "-o", result, timeout=limit)


class Sweep:
    """The result that run_job left in `folder`."""

    def __init__(self, folder, name, samples, solver="auto"):
        self.name = name
        self.job = read_yaml(job_path(name))
        self.model_path = (job_path(name).parent / self.job["model"]).resolve()
        self.model = read_yaml(self.model_path)
        self.path = result_path(folder, name, samples, solver)
        self.regime = self.read("regime")
        self.size = len(self.regime)
        self.verdicts = {claim: self.read(f"claims/{claim}") for claim in self.model["claims"]}

    def read(self, name):
        with h5py.File(self.path) as file:
            return file[name][...]

    @cached_property
    def varied(self):
        return {name: self.read(f"parameters/{name}") for name in self.job["vary"]}

    def parameters_from(self, varied):
        """Every parameter of the model. The shipped jobs list `set` in the order it is needed."""
        values = {name: float(text) for name, text in self.model["parameters"].items()} | varied
        for name, formula in self.job.get("set", {}).items():
            values[name] = eval(formula, {"max": np.maximum}, values)
        return {name: values[name] for name in self.model["parameters"]}

    @cached_property
    def parameters(self):
        columns = self.parameters_from(self.varied)
        return {name: x + np.zeros(self.size) for name, x in columns.items()}

    # Each of the following is an array with an entry for each set.

    @cached_property
    def R0(self):
        return self.read("outputs/R0")

    @cached_property
    def count(self):
        return self.read("equilibria/count")

    @cached_property
    def stable(self):
        """How many equilibria are stable."""
        return (self.read("equilibria/max_re") < 0).sum(axis=1)

    def is_in(self, regime):
        return self.regime == REGIMES.index(regime)

    def applies(self, claim):
        return np.isin(self.verdicts[claim], (AGREES, COUNTEREXAMPLE, UNDECIDED))

    def fails(self, claim):
        return self.verdicts[claim] == COUNTEREXAMPLE

    def holds(self, claim):
        return np.isin(self.verdicts[claim], (AGREES, HOLDS_ANYWAY))
