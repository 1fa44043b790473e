"""Hard orbits of the model ghosh: doubled periods, chaos, slow spirals and deep troughs."""

import pytest

import chaos
from program import ROOT, settings

pytestmark = pytest.mark.parametrize("solver", ["auto", "cvode"])


def inspect(episweep, solver, values):
    model = ROOT / "jobs" / "models" / "ghosh.yaml"
    return episweep.json("inspect", model, *settings(values), "--solver", solver)


def parameters(*values):
    return dict(zip(("r", "k", "beta", "alpha", "d", "mu", "gamma"), values, strict=True))


def test_a_cycle_about_to_double_has_its_single_period(episweep, solver):
    values = parameters(1.1395338, 654.66049, 28.034144, 1.2833518, 1, 0.091590565, 18.312177)
    result = inspect(episweep, solver, values)
    assert result["regime"] == "cycle"
    period = chaos.time_between_outbreaks(values)
    assert [orbit["period"] for orbit in result["orbits"]] == pytest.approx(
        [period] * len(result["orbits"]), rel=1e-3
    )


def test_a_trough_below_the_tolerance_is_not_negative(episweep, solver):
    """R' = gamma I - (d + mu) R keeps R positive, though it falls far below its absolute error."""
    values = parameters(1.0638, 412.8325, 126.4628, 1.125, 1, 0.0813, 92.8143)
    orbits = inspect(episweep, solver, values)["orbits"]
    troughs = [orbit["min"]["R"] for orbit in orbits if orbit["fate"] == "cycle"]
    assert 0 <= min(troughs) < 1e-9


@pytest.mark.parametrize(
    "values",
    [
        (
            0.91024003573013756,
            388.8759430762056,
            0.34667281623471247,
            0,
            0.73470208141473259,
            0.010697402342641603,
            23.568226728583234,
        ),
        (
            0.93595902198992187,
            48.107022477985602,
            2.7452049206363704,
            0,
            0.53289405097058939,
            0.0044396620037145899,
            52.24487154664704,
        ),
    ],
)
def test_no_step_passes_over_the_outbreak_after_a_deep_trough(episweep, solver, values):
    """From beside the origin, log I sinks by thousands. The total population stays bounded."""
    result = inspect(episweep, solver, parameters(*values))
    assert {orbit["fate"] for orbit in result["orbits"]} == {"equilibrium"}
    assert result["claims"]["thm7"] == "agrees"


def test_chaos_in_narrow_bands_is_no_cycle(episweep, solver):
    values = parameters(
        1.1959224478, 1009.7157333, 42.626159115, 1.8186959572, 1, 0.011057568661, 17.096717224
    )
    assert chaos.is_chaotic(values)
    assert inspect(episweep, solver, values)["regime"] == "undecided"


def test_a_spiral_too_slow_to_time_reaches_its_focus(episweep, solver):
    values = parameters(
        6.7146025062,
        23.17928385,
        48.8020286782,
        0.0592551515661,
        1.7965754425,
        0.00405816291683,
        0.0022950627015,
    )
    result = inspect(episweep, solver, values)
    assert -1e-6 < result["equilibria"][-1]["eigenvalues"][0][0] < 0
    assert {orbit["fate"] for orbit in result["orbits"]} == {"equilibrium"}
