"""One small sweep with known regions, for the package's tests."""

import pytest

from program import PROGRAM

# R0 = beta / gamma, and the infection dies out exactly where R0 < 1. The claim `corner` fails in
# 1 set of 2,000, and `parity` where u and v lie on opposite sides of 1/2.
MODEL = """
name: <i>SIS</i> & co
parameters: {beta: 2, gamma: 1, u: 0.5, v: 0.5}
equations: {S: gamma*I - beta*S*I, I: beta*S*I - gamma*I}
region: [S >= 0, I >= 0, S + I == 1]
infections: {I: beta*S*I}
equilibria: {E0: I == 0, Estar: I > 0}
claims:
  cautious%: {if: R0 < 0.5, then: dies_out}
  bold$x^$:
    says: <script>document.title = "taken"</script> dies out if R0 < 2 & "always"
    if: R0 < 2
    then: dies_out
  corner: {then: u > 0.025 or v > 0.02}
  parity: {then: (u - 0.5)*(v - 0.5) > 0}
  never: {if: R0 < 0, then: persists}
"""
JOB = """
model: model.yaml
method: lhs
samples: 8000
seed: 1
vary:
  u: {uniform: [0, 1]}
  beta: {loguniform: [0.1, 10]}
  v: {uniform: [0, 1]}
  gamma: {loguniform: [0.1, 10]}
outputs: {prevalence: Estar.I}
trajectory: {initial: {S: 0.99, I: 0.01}, times: {from: 0, to: 10, points: 11}}
"""


@pytest.fixture(scope="module", autouse=True)
def built_program():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EPISWEEP_PROGRAM", str(PROGRAM))
        yield


@pytest.fixture(scope="module")
def sweep(module_episweep):
    """The result file's path; model.yaml and job.yaml lie beside it."""
    module_episweep.write("model.yaml", MODEL)
    module_episweep.write("job.yaml", JOB)
    module_episweep("run", "job.yaml", "-o", "my sweep.h5", "--quiet")
    return module_episweep.folder / "my sweep.h5"
