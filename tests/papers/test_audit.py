"""Every shipped job against what is known of it: small in CI, full size in `make test-papers`."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import chaos
import closed_forms
import cycles
from expected import BOXES, GRIDS, JOBS, SLICES, stable_inside_cycle
from program import settings
from shipped import AGREES, HOLDS_ANYWAY, NOT_APPLICABLE, REGIMES, UNDECIDED, Sweep, run_job

SMALL, FULL = 2000, 1_000_000
PLANES = [f"figures/ghosh_fig{number}" for number in ("2", "3", "4", "5a", "5b", "5c")]
COURSES = [name for name in GRIDS if "figures" in name and name not in PLANES]
COURSES.remove("figures/ghosh_table5")
# Sets that lie exactly on a threshold have no sign to compare.
OFF_THRESHOLD = [*BOXES, "slices/ghosh_alpha0", "slices/ghosh_bistable", "slices/mohamed_sir"]
# Orbits converge slowly on these, so CI takes a tenth as many sets.
SLOW = [name for name in SLICES if name.endswith(("threshold", "no_growth", "bistable"))]


def sized(names, small=SMALL, full=FULL):
    """Grids have one size, which for Ghosh's planes is too large for CI."""
    runs = [(name, small // 10 if name in SLOW else small) for name in names if name not in PLANES]
    long_runs = [(name, full) for name in names if name not in GRIDS or name in PLANES]
    params = [*runs, *(pytest.param(*run, marks=pytest.mark.long) for run in long_runs)]
    return pytest.mark.parametrize(("name", "samples"), params)


@pytest.fixture(scope="module")
def swept(module_episweep):
    """Runs each job once, and hands out a fresh reader so that no big array outlives its test."""
    done = set()

    def sweep(name, samples):
        if (name, samples) not in done:
            run_job(module_episweep, name, samples)
            done.add((name, samples))
        return Sweep(module_episweep.folder, name, samples)

    return sweep


@pytest.fixture
def show(request, capsys):
    """Prints a measured figure in the long runs."""

    def line(text):
        if request.node.get_closest_marker("long"):
            with capsys.disabled():
                print(f"\n{request.node.callspec.params['name']}: {text}", end=" ")

    return line


def test_every_shipped_job_is_listed(jobs):
    paths = [path for path in jobs.rglob("*.yaml") if path.parent.name != "models"]
    assert {str(path.relative_to(jobs).with_suffix("")) for path in paths} == set(JOBS)


@sized(JOBS)
def test_only_false_claims_are_refuted(swept, show, name, samples):
    sweep, expected = swept(name, samples), JOBS[name]
    refuted = {claim for claim in sweep.verdicts if sweep.fails(claim).any()}
    show(f"refuted: {' '.join(sorted(refuted)) or 'none'}")
    assert refuted - set(expected.rarely_refuted.split()) == set(expected.refuted.split())
    assert [it for it in expected.upheld.split() if AGREES not in sweep.verdicts[it]] == []
    assert [it for it in expected.vacuous.split() if sweep.applies(it).any()] == []


@sized(JOBS)
def test_few_sets_are_undecided(swept, show, name, samples):
    sweep = swept(name, samples)
    regimes = sweep.is_in("undecided").mean()
    claims = {claim: (verdicts == UNDECIDED).mean() for claim, verdicts in sweep.verdicts.items()}
    worst = max(claims, key=claims.get)
    show(f"undecided regimes {regimes:.4%}, verdicts at most {claims[worst]:.4%} ({worst})")
    assert (sweep.read("status") == 1).all()
    sampling_error = 3 * np.sqrt(0.001 / sweep.size) if sweep.size <= SMALL else 0
    if name == "slices/ghosh_bistable" and regimes > 0:
        # Chaos must stay undecided, and it fills more than 0.1% of this slice.
        tried = np.flatnonzero(sweep.is_in("undecided"))[:40]
        sets = [{key: x[row] for key, x in sweep.parameters.items()} for row in tried]
        chaotic = sum(map(chaos.is_chaotic, sets))
        show(f"{chaotic} of the first {len(tried)} undecided sets are chaotic")
        regimes *= 1 - chaotic / len(tried)
    assert regimes < 0.001 + sampling_error
    assert claims[worst] < 0.01, worst


@sized([name for name, expected in JOBS.items() if expected.shares])
def test_shares(swept, show, name, samples):
    sweep, wrong = swept(name, samples), []
    for share in JOBS[name].shares:
        sets = share.of(sweep)
        found, tolerance = 100 * sets.mean(), share.tolerance(len(sets))
        line = f"{share.label}: {found:.3f}%, expected {share.percent} +- {tolerance:.3f}"
        show(line)
        excess = found - float(share.percent)
        if excess < -tolerance or (excess > tolerance and not share.is_lower_bound):
            wrong.append(line)
    assert wrong == []


@sized(["slices/ghosh_bistable"])
def test_cycles_around_a_stable_equilibrium_are_real(swept, episweep, show, name, samples):
    sweep = swept(name, samples)
    rows = np.flatnonzero(stable_inside_cycle(sweep)[:4000])
    assert len(rows) > 0
    for row in rows:
        values = {key: float(x[row]) for key, x in sweep.parameters.items()}
        orbits = episweep.json("inspect", sweep.model_path, *settings(values))["orbits"]
        found = [it for it in orbits if it["fate"] == "cycle"]
        # A start near the edge of a basin may end elsewhere under another integrator.
        assert any(
            cycles.is_stable_cycle(values, list(it["start"].values()), it["period"]) for it in found
        ), row
        assert min(min(it["min"].values()) for it in found) >= 0, row
    show(f"SciPy confirms the cycle in all {len(rows)} such sets of the first 4,000")


def differs(found, found_max_re, count, states, eigenvalues):
    """Which sets have an equilibrium too few or too many, or one with the wrong stability?"""
    exists = ~np.isnan(states[..., 0])
    wrong = count != exists.sum(axis=1)
    for slot in range(states.shape[1]):
        state = states[:, None, slot]
        same = (np.abs(found - state) <= 1e-6 * np.abs(state)).all(axis=2)
        sign = np.sign(eigenvalues[:, None, slot].real.max(axis=2))
        wrong |= exists[:, slot] & ~(same & (np.sign(found_max_re) == sign)).any(axis=1)
    return wrong


@sized([*OFF_THRESHOLD, *PLANES])
def test_equilibria_and_stability_match_the_closed_forms(swept, show, name, samples):
    sweep = swept(name, samples)
    model = sweep.model["name"]
    found = (sweep.read("equilibria/state"), sweep.read("equilibria/max_re"), sweep.count)
    states, eigenvalues = closed_forms.equilibria(model, sweep.parameters)
    margins = np.abs(eigenvalues.real.max(axis=2)) / np.abs(eigenvalues).max(axis=2)
    close_calls = np.flatnonzero(
        differs(*found, states, eigenvalues) | (margins < 1e-10).any(axis=1)
    )
    assert len(close_calls) <= 10 + sweep.size / 1000, f"too many to redo: {close_calls}"

    # The first set goes along, so that the arbiter is always exercised.
    redo = np.union1d(close_calls, [0])
    exact = closed_forms.exact_equilibria(model, {k: x[redo] for k, x in sweep.parameters.items()})
    wrong = redo[differs(*(column[redo] for column in found), *exact)]
    total = (~np.isnan(states[..., 0])).sum()
    show(f"{total:,} equilibria, {len(close_calls)} sets redone in mpmath, {len(wrong)} wrong")
    assert wrong.tolist() == []

    one_attractor = sweep.is_in("disease_free") | sweep.is_in("endemic")
    assert (sweep.stable[one_attractor] == 1).all()
    assert (sweep.stable[sweep.is_in("cycle")] == 0).all()


@sized([*BOXES, *SLICES], small=60, full=20_000)
def test_the_solvers_never_contradict_each_other(episweep, show, name, samples):
    for solver in ("auto", "cvode"):
        run_job(episweep, name, samples, solver)
    auto, cvode = (Sweep(episweep.folder, name, samples, it) for it in ("auto", "cvode"))
    undecided = REGIMES.index("undecided")
    pairs = {"regime": (auto.regime, cvode.regime, undecided)}
    for claim in auto.verdicts:
        # not_applicable leaves the conclusion open, so holds_anyway does not contradict it.
        both = np.array([auto.verdicts[claim], cvode.verdicts[claim]])
        pairs[claim] = (*np.where(both == HOLDS_ANYWAY, NOT_APPLICABLE, both), UNDECIDED)
    clashes = {
        what: np.flatnonzero((a != b) & (a != unknown) & (b != unknown)).tolist()
        for what, (a, b, unknown) in pairs.items()
    }
    open_sets = [int(it.is_in("undecided").sum()) for it in (auto, cvode)]
    show(f"{sum(map(len, clashes.values()))} contradictions; undecided (auto, cvode): {open_sets}")
    assert {what: sets for what, sets in clashes.items() if sets} == {}
    assert open_sets[1] <= 2 + samples / 100, "cvode decided too little for a comparison"


@pytest.mark.parametrize("name", COURSES)
def test_time_courses_match_scipy(swept, name):
    sweep = swept(name, SMALL)
    course, states = sweep.job["trajectory"], sweep.model["equations"]
    times = np.linspace(0, float(course["times"]["to"]), int(course["times"]["points"]))
    start = [float(course["initial"][state]) for state in states]
    found = np.stack([sweep.read(f"trajectory/{state}") for state in states], axis=1)
    for i in range(sweep.size):
        values = SimpleNamespace(**{key: column[i] for key, column in sweep.parameters.items()})
        rates, _ = closed_forms.MODELS[sweep.model["name"]](values)
        expected = solve_ivp(
            lambda _t, y, rates=rates: rates(*y),
            (0, times[-1]),
            start,
            "DOP853",
            times,
            rtol=1e-11,
            atol=1e-20,
        ).y
        # Ghosh's orbits make 180 turns, over which errors of 1e-8 a step add up.
        assert_allclose(found[i], expected, rtol=1e-4, atol=1e-7 * expected.max())


def test_inhibition_leaves_more_susceptible_and_fewer_infected(swept):
    sweep = swept("figures/mohamed_fig3", SMALL)
    order = np.argsort(sweep.varied["alpha"])
    assert (np.diff(sweep.read("outputs/susceptible")[order]) > 0).all()
    assert (np.diff(sweep.read("outputs/prevalence")[order]) < 0).all()
