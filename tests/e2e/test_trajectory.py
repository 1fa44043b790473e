"""Time courses against closed forms, in both solvers and every kernel that this CPU runs."""

import h5py
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from program import instruction_sets

WAYS = pytest.mark.parametrize(
    ("solver", "isa"), [("cvode", None), *(("auto", isa) for isa in instruction_sets())]
)

# Each state has its own closed form. `deep` falls to exp(-1000 k) at t = 10, and is back at 20;
# `slaved` follows cos(t) at a rate of a million; `burst` blows up at t = 1/g.
MODEL = """
name: solvable
parameters: {k: 1, g: 0}
equations:
  logistic: k*logistic*(1 - logistic)
  parent: -k*parent
  child: k*parent - child/2
  deep: 20*k*(t - 10)*deep
  slaved: -1e6*(slaved - cos(t)) - sin(t)
  root: k*root^0.25
  burst: g*burst^2
"""
JOB = """
model: model.yaml
method: grid
vary:
  k: {uniform: [0.7, 2], points: 20}
  g: {values: [0, 0.125]}
stability: false
rtol: 1e-10
trajectory:
  initial: {logistic: 0.01, parent: 1, child: 0, deep: 1, slaved: 1, root: 1, burst: 1}
  times: [0, 1, 5, 20]
outputs:
  top: peak(child)
  when: peak_time(child)
  between: "at(logistic, 2.5)"
"""


@WAYS
def test_time_courses_match_closed_forms(episweep, solver, isa):
    episweep.write("model.yaml", MODEL)
    job = episweep.write("job.yaml", JOB)
    episweep(
        "run", job, "-o", "out.h5", "--solver", solver, "--threads", 1, env={"EPISWEEP_ISA": isa}
    )
    with h5py.File(episweep.folder / "out.h5") as file:
        finite = file["parameters/g"][:] == 0
        k = file["parameters/k"][:][finite, None]
        found = {name: data[:] for name, data in file["trajectory"].items() if data.ndim == 2}
        outputs = {name: file["outputs"][name][:][finite] for name in ("top", "when", "between")}
        assert np.array_equal(file["status"][:] == 1, finite)
    t = np.array([0, 1, 5, 20])
    expected = {
        "logistic": 1 / (1 + 99 * np.exp(-k * t)),
        "child": k * (np.exp(-t / 2) - np.exp(-k * t)) / (k - 0.5),
        "slaved": np.cos(t) + 0 * k,
        "root": (1 + 0.75 * k * t) ** (4 / 3),
    }
    for name, values in expected.items():
        assert found[name][finite] == pytest.approx(values, rel=1e-6), name
    assert found["deep"][finite, -1] == pytest.approx(1, rel=1e-4)
    assert found["burst"][~finite, 2] == pytest.approx(1 / (1 - 5 / 8), rel=1e-6)
    assert np.isnan(found["burst"][~finite, 3]).all()

    k = k[:, 0]
    when = np.log(2 * k) / (k - 0.5)
    assert outputs["when"] == pytest.approx(when, rel=1e-6)
    assert outputs["top"] == pytest.approx(2 * k * np.exp(-k * when), rel=1e-7)
    assert outputs["between"] == pytest.approx(1 / (1 + 99 * np.exp(-2.5 * k)), rel=1e-7)


@pytest.mark.parametrize("isa", instruction_sets())
def test_rational_rates_match_closed_forms(episweep, isa):
    """These go by their Taylor series: products, quotients, constants, and a change of sign."""
    episweep.write(
        "model.yaml",
        "name: rational\nparameters: {k: 1}\n"
        "equations: {logistic: k*logistic*(1 - logistic), root: k/(1 + root), clock: 2,"
        " x: -k*y, y: k*x, eaten: -3*k*eaten*(y*y)/(2 + eaten/k)}\n",
    )
    job = episweep.write(
        "job.yaml",
        "model: model.yaml\nmethod: lhs\nsamples: 50\nvary: {k: {uniform: [0.5, 2]}}\n"
        "stability: false\nrtol: 1e-10\ntrajectory:\n  times: [1, 5, 20]\n"
        "  initial: {logistic: 0.5, root: 0, clock: 0, x: 1, y: 0, eaten: 1}\n"
        "outputs: {top: peak(y)}\n",
    )
    episweep("run", job, "-o", "out.h5", "--threads", 1, env={"EPISWEEP_ISA": isa})
    with h5py.File(episweep.folder / "out.h5") as file:
        t = np.array([1, 5, 20])
        k = file["parameters/k"][:][:, None]
        kt = k * t
        # 2 log(eaten) + eaten/k falls by the integral of 3 k sin(kt)^2.
        level = 1 / k - 1.5 * (kt - np.sin(2 * kt) / 2)
        expected = {
            "logistic": 1 / (1 + np.exp(-kt)),
            "root": np.sqrt(1 + 2 * kt) - 1,
            "clock": 2 * t + 0 * kt,
            "y": np.sin(kt),
            "eaten": 2 * k * lambertw(np.exp(level / 2) / (2 * k)).real,
        }
        for name, values in expected.items():
            assert file["trajectory"][name][:] == pytest.approx(values, abs=1e-8), name
        assert file["outputs/top"][:] == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("isa", instruction_sets())
def test_a_fast_mode_follows_a_slow_one_at_every_stiffness(episweep, isa):
    """Whatever its rate, `fast` is 2 + sin(t). Its peak is located within a long implicit step."""
    episweep.write(
        "model.yaml",
        "name: slaved\nparameters: {k: 1}\n"
        "equations: {x: -y, y: x, fast: x + k*(2 + x)*((2 + y)^2 - fast^2)}\n",
    )
    job = episweep.write(
        "job.yaml",
        "model: model.yaml\nmethod: lhs\nsamples: 200\nvary: {k: {loguniform: [1, 1e8]}}\n"
        "stability: false\ntrajectory: {times: [1, 6], initial: {x: 1, y: 0, fast: 2}}\n"
        "outputs: {top: peak(fast), when: peak_time(fast), slow: peak_time(y)}\n",
    )
    episweep("run", job, "-o", "out.h5", "--threads", 1, env={"EPISWEEP_ISA": isa})
    with h5py.File(episweep.folder / "out.h5") as file:
        assert np.abs(file["trajectory/fast"][:] - 2 - np.sin([1, 6])).max() < 1e-7
        assert file["outputs/top"][:] == pytest.approx(3, abs=1e-7)
        assert file["outputs/when"][:] == pytest.approx(np.pi / 2, abs=2e-5)
        assert file["outputs/slow"][:] == pytest.approx(np.pi / 2, abs=1e-7)


SHAPES = {
    "a": "1 - a*b/(1 + k*a) - a/k",
    "b": "(-k*(a*b))/(-3 - b) - b",
    "c": "(a + 1)*b/(2 - a/9) - c*(k - c)/50 - c",
    "d": "(a*b + 1)/(1 + a) - d",
    "e": "a*b/(a + b + c) - e",
    "f": "k/(1 + 1/(k + f)) - (2 - f)*(1 - 3*f)/9",
    "g": "a*a/(k + a) - g**3",
    "h": "(a*b)*c/(1 + a*b) - h",
    "i": "(1 - a)/(1 + a) + k",
    # The series is used only with no more products than states.
    **{f"idle{n}": f"-idle{n}" for n in range(12)},
}
# With up to four states the recurrence is multiplied out.
FEW_SHAPES = {"a": SHAPES["a"], "b": "a*(k - a)/2 - b", "c": "b*c/(a + c) - c", "d": "k"}


@pytest.mark.parametrize("rates", [SHAPES, FEW_SHAPES], ids=["many", "few"])
def test_every_shape_of_rational_term_has_the_right_series(episweep, rates):
    """Terms whose sums the series shares or regroups, and look-alikes where it must not."""
    equations = "".join(f"  {name}: {rate.replace('**', '^')}\n" for name, rate in rates.items())
    episweep.write("model.yaml", f"name: shapes\nparameters: {{k: 1.7}}\nequations:\n{equations}")
    start = dict(zip(rates, np.linspace(0.3, 1.4, len(rates)).tolist(), strict=True))
    job = episweep.write(
        "job.yaml",
        "model: model.yaml\nmethod: grid\nvary: {k: {values: [1.7]}}\nstability: false\n"
        f"rtol: 1e-11\ntrajectory: {{times: [3], initial: {start}}}\n",
    )
    episweep("run", job, "-o", "out.h5", "--threads", 1)

    def field(_t, y):
        values = dict(zip(rates, y, strict=True))
        return [eval(rate, {"k": 1.7}, values) for rate in rates.values()]

    exact = solve_ivp(field, (0, 3), list(start.values()), "DOP853", rtol=1e-13, atol=1e-13)
    with h5py.File(episweep.folder / "out.h5") as file:
        found = [file["trajectory"][name][0, 0] for name in rates]
    assert found == pytest.approx(exact.y[:, -1], rel=1e-9)


@pytest.mark.parametrize("solver", ["auto", "cvode"])
def test_an_absent_strain_stays_absent_while_another_dies_away(episweep, solver):
    """The change to logarithms takes every infected state along, those at zero too."""
    episweep.write(
        "model.yaml",
        "name: strains\nparameters: {k: 1}\n"
        "equations: {present: -k*present, absent: 30*absent*(1 - absent)}\n",
    )
    job = episweep.write(
        "job.yaml",
        "model: model.yaml\nmethod: grid\nvary: {k: {values: [1]}}\nstability: false\n"
        "trajectory: {times: [10, 200], initial: {present: 1, absent: 0}}\n",
    )
    episweep("run", job, "-o", "out.h5", "--solver", solver, "--threads", 1)
    with h5py.File(episweep.folder / "out.h5") as file:
        assert np.log(file["trajectory/present"][0]) == pytest.approx([-10, -200], abs=1e-6)
        assert file["trajectory/absent"][0].tolist() == [0, 0]


@pytest.mark.parametrize("solver", ["auto", "cvode"])
def test_states_that_reach_zero_as_logarithms(episweep, solver):
    """`fading` takes all into logarithms. Then `spent` stops at zero, or x and y go through it."""
    episweep.write(
        "model.yaml",
        "name: zeros\nparameters: {turn: 1, use: 1}\n"
        "equations: {fading: -100*fading, x: turn*y, y: -turn*x, spent: -use*sqrt(spent)}\n",
    )
    job = episweep.write(
        "job.yaml",
        "model: model.yaml\nmethod: grid\nstability: false\n"
        "vary: {turn: {values: [0, 0.3]}, use: {values: [0, 1]}}\n"
        "trajectory: {times: [1, 10, 20], initial: {fading: 1, x: 1, y: 1, spent: 1}}\n",
    )
    episweep("run", job, "-o", "out.h5", "--solver", solver, "--threads", 1)
    with h5py.File(episweep.folder / "out.h5") as file:
        turn, use = (file["parameters"][name][:][:, None] for name in ("turn", "use"))
        rows, t = (turn * use == 0).ravel(), np.array([1, 10, 20])
        x, spent = np.cos(turn * t) + np.sin(turn * t), np.maximum(1 - use * t / 2, 0) ** 2
        assert file["trajectory/x"][:][rows] == pytest.approx(x[rows], abs=1e-6)
        assert file["trajectory/spent"][:][rows] == pytest.approx(spent[rows], abs=1e-6)
