"""Verdicts depend on neither units nor the order of states, and R0 is a threshold."""

import h5py
import numpy as np
import pytest

from program import ROOT

SAMPLES = 400

# An SIRS model with saturated treatment, in units of 1/T for time and U for people. It has backward
# bifurcations and cycles.
EQUATIONS = {
    "S": "T*(n*(B*U - S) - incidence + (1 - r - n)*I)",
    "I": "T*(incidence - I - cure)",
    "R": "T*(r*I - n*R + cure)",
}
MODEL = """
name: treated
parameters: {{m: 0.1, n: 1, B: 10, p: 19, q: 10, r: 0.5, T: 1, U: 1}}
define:
  incidence: S*I/(U + m*I)
  cure: p*I*U/(U + q*I)
equations: {{{equations}}}
region: [S >= 0, I >= 0, R >= 0, S + I + R <= 2*B*U]
infections: {{I: T*incidence}}
equilibria: {{E0: I == 0, Ee: I > 0}}
claims:
  free: {{if: R0 < 1, then: globally_stable(E0)}}
  endemic: {{if: R0 > 1, then: globally_stable(Ee)}}
  persists: {{then: persists}}
  cycles: {{if: unstable(Ee), then: has_cycle}}
  unique: {{then: count(Ee) == 1}}
  falls: {{then: everywhere(incidence <= I + cure)}}
  invariant: {{then: invariant}}
"""
JOB = """
model: {name}.model.yaml
method: lhs
samples: {samples}
seed: 5
vary:
  m: {{loguniform: [0.001, 0.3]}}
  n: {{loguniform: [0.1, 0.8]}}
  B: {{loguniform: [1, 300]}}
  p: {{loguniform: [0.3, 100]}}
  q: {{loguniform: [0.3, 300]}}
  r: {{uniform: [0.01, 0.2]}}
set: {{T: {time}, U: {people}}}
"""


def sweep(episweep, name, order="SIR", time=1, people=1):
    equations = ", ".join(f"{state}: {EQUATIONS[state]}" for state in order)
    episweep.write(f"{name}.model.yaml", MODEL.format(equations=equations))
    job = JOB.format(name=name, samples=SAMPLES, time=time, people=people)
    episweep("run", episweep.write(f"{name}.yaml", job), "-o", f"{name}.h5", "--threads", 1)
    with h5py.File(episweep.folder / f"{name}.h5") as file:
        return {"regime": file["regime"][:]} | {
            key: data[:] for key, data in file["claims"].items() if key != "sample"
        }


@pytest.fixture(scope="module")
def plain(module_episweep):
    verdicts = sweep(module_episweep, "plain")
    assert set(verdicts["regime"]) == {0, 1, 2, 3}, "the box must hold every kind of attractor"
    return verdicts


@pytest.mark.parametrize(
    "change",
    [
        {"time": 1e6},
        {"time": 1e-6},
        {"people": 1e6},
        {"people": 1e-6},
        {"time": 1e-6, "people": 1e6, "order": "RSI"},
    ],
    ids=str,
)
def test_verdicts_do_not_depend_on_units_or_order(episweep, plain, change):
    for name, values in sweep(episweep, "changed", **change).items():
        assert np.flatnonzero(values != plain[name]).tolist() == [], name


def test_r0_exceeds_one_exactly_when_infection_invades(episweep):
    job = f"""
model: {ROOT / "tests/models/host_vector.yaml"}
method: random
samples: {SAMPLES}
seed: 11
vary:
  M: {{loguniform: [1e5, 1e8]}}
  a: {{loguniform: [0.05, 1]}}
  g: {{loguniform: [0.05, 1]}}
trajectory:
  initial: {{Sh: H, Ih: 1e-200, Rh: 0, Sv: M, Ev: 0, Iv: 0}}
  times: [150, 160]
outputs:
  growth: "log(at(Ih, 160)/at(Ih, 150))"
"""
    episweep("run", episweep.write("job.yaml", job), "-o", "out.h5", "--threads", 1)
    with h5py.File(episweep.folder / "out.h5") as file:
        r0, growth = file["outputs/R0"][:], file["outputs/growth"][:]
    assert 0.2 < np.mean(r0 > 1) < 0.8
    assert np.array_equal(r0 > 1, growth > 0)
