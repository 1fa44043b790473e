"""Each plot returns its Figure, and draws on `ax` if one is given. `save` writes it to a file."""

from episweep.plots.dynamics import bifurcation_diagram, phase_portrait, time_course
from episweep.plots.indices import prcc_bars, prcc_over_time, sobol_bars
from episweep.plots.maps import claim_map, regime_map, regimes_against, verdicts_against
from episweep.plots.style import save
from episweep.plots.trajectories import trajectories, trajectory_bands, trajectory_portrait

__all__ = [
    "bifurcation_diagram",
    "claim_map",
    "phase_portrait",
    "prcc_bars",
    "prcc_over_time",
    "regime_map",
    "regimes_against",
    "save",
    "sobol_bars",
    "time_course",
    "trajectories",
    "trajectory_bands",
    "trajectory_portrait",
    "verdicts_against",
]
