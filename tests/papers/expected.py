"""What each shipped job must find.

The shares come from separate calculations on the same boxes: closed forms and eigenvalues, and for
cycles an independent integrator. Each is a percentage, to the digits known, of so many sets.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np


@dataclass
class Share:
    label: str
    percent: str
    sets: int
    of: Callable  # a Sweep's booleans, one for each set that the share is taken of
    is_lower_bound: bool = False

    def tolerance(self, size):
        """Rounding, four standard errors of the difference, and a few sets for rare events."""
        p = float(self.percent) / 100
        rounding = 0.5 * 10.0 ** -len(self.percent.partition(".")[2])
        return rounding + 100 * (4 * np.sqrt(p * (1 - p) * (1 / size + 1 / self.sets)) + 2 / size)


@dataclass
class Expected:
    """A claim that is neither `refuted` nor `rarely_refuted` must have no counterexample."""

    refuted: str = ""
    shares: list = field(default_factory=list)
    rarely_refuted: str = ""
    upheld: str = ""  # claims that only this job reaches
    vacuous: str = ""


def shares(sets, regime=None, applies=None, fails=None, **others):
    kinds = (("is_in", regime), ("applies", applies), ("fails", fails))
    return [
        Share(f"{kind} {name}", percent, sets, lambda s, k=kind, n=name: getattr(s, k)(n))
        for kind, percents in kinds
        for name, percent in (percents or {}).items()
    ] + [Share(label, percent, sets, of) for label, (percent, of) in others.items()]


def cay_regimes(percents, sets, among, prefix=""):
    kinds = {
        "R0 < 1, no endemic state": lambda s: (s.R0 < 1) & (s.count == 1),
        "R0 < 1, stable endemic state": lambda s: (s.R0 < 1) & (s.stable == 2),
        "R0 < 1, two unstable endemic states": lambda s: (s.count == 3) & (s.stable == 1),
        "R0 > 1, E* stable": lambda s: (s.R0 > 1) & (s.stable == 1),
        "R0 > 1, cycle": lambda s: (s.R0 > 1) & s.is_in("cycle"),
    }
    return [
        Share(prefix + label, percent, sets, lambda s, of=of: of(s)[among(s)])
        for (label, of), percent in zip(kinds.items(), percents.split(), strict=True)
    ]


def realisable(r):
    percents = "32.5 3.53 0.085 61.1 2.84"
    return cay_regimes(percents, 740_000, lambda s: s.varied["n"] + s.varied[r] >= 1, "real: ")


def stable_inside_cycle(s):
    return (s.R0 > 1) & (s.stable == 1) & s.is_in("multistable")


CAY = Expected(
    "unique thm2.2ii z11 concl-a concl-b",
    [
        *cay_regimes("34.2 1.85 0.088 56.6 7.28", 2_000_000, lambda s: slice(None)),
        *realisable("r"),
        *shares(
            2_000_000,
            applies={"thm3.1": "9.7"},
            fails={"concl-a": "1.93", "concl-b": "7.3", "thm2.2ii": "7.28"},
        ),
        *shares(100_000, applies={"thm3.2'": "40.9"}, bistable=("0.038", stable_inside_cycle)),
    ],
    vacuous="thm3.2",
)
GHOSH_REFUTED = "thm10-sufficient taylor thmB"
GHOSH = Expected(
    GHOSH_REFUTED,
    shares(
        2_000_000,
        regime={"disease_free": "38.2", "endemic": "35.7", "cycle": "26.1"},
        applies={"thm4": "0.81", "thm5": "5.5", "thm6": "20.0", "thmB": "54.6"},
        fails={"thmB": "8.5", "thm10-sufficient": "15.0"},
        only_E0=("15.9", lambda s: s.count == 1),
        E1_stable=("22.3", lambda s: (s.count == 2) & (s.stable == 1)),
        thm10_condition=("60.9", lambda s: s.holds("thm10")),
    ),
)
DONOFRIO = Expected(
    "thm2-domain thm2-proof",
    shares(
        1_000_000,
        regime={"disease_free": "44.0", "endemic": "56.0"},
        applies={"thm2": "1.45", "open-case": "19.1"},
        large_rho=("35.5", lambda s: s.applies("thm2-corrected") & ~s.applies("thm2")),
    ),
    vacuous="thm2-large-rho",
)
MOHAMED = Expected(
    "Y thm6.1-domain abstract",
    shares(1_000_000, regime={"disease_free": "43.0", "endemic": "57.0"}),
)
MOHAMED_B = Expected(
    "reduction sec8-extinction sec8-persistence",
    shares(
        1_000_000,
        regime={"disease_free": "24.1", "endemic": "75.9"},
        fails={"sec8-extinction": "23.2", "sec8-persistence": "4.2"},
    ),
)
ADEBIMPE = Expected(
    "first-R0 prop2-proof matrix a1 a2 a3",
    shares(
        200_000,
        regime={"disease_free": "54.8", "multistable": "7.65", "endemic": "37.6", "cycle": "0.000"},
        fails={"a3": "31.5", "prop2-proof": "56.5", "first-R0": "32.6"},
    ),
)
ADEBIMPE_LITERAL = Expected(
    "incidence unique prop1",
    shares(
        200_000,
        fails={"prop1": "3.97", "unique": "24.6"},
        no_endemic_state=("58.9", lambda s: (s.R0 < 1) & (s.count == 1)),
        saddle_only=("11.7", lambda s: (s.R0 < 1) & (s.count == 2)),
        two_endemic_states=("0.81", lambda s: s.count == 3),
        one_endemic_state=("4.07", lambda s: (s.R0 > 1) & (s.count == 2)),
    ),
)

# The ten models' own boxes.
BOXES = {
    "cay": CAY,
    "cay_full": Expected("scaling concl-a concl-b", realisable("gamma")),
    "ghosh": GHOSH,
    "donofrio": DONOFRIO,
    "donofrio_sir": Expected("simplex", shares(1_000_000, fails={"simplex": "24.9"})),
    "donofrio_pop": Expected(
        "N-equation", shares(1_000_000, applies={"rem4": "34.2", "rem4-converse": "21.8"})
    ),
    "mohamed": MOHAMED,
    "mohamed_b": MOHAMED_B,
    "adebimpe": ADEBIMPE,
    "adebimpe_literal": ADEBIMPE_LITERAL,
}
SLICES = {
    "slices/cay_threshold": Expected("unique thm2.2i"),
    "slices/cay_large_r": Expected(f"region {CAY.refuted}", rarely_refuted="thm3.2'"),
    "slices/ghosh_alpha0": Expected("taylor thmB", upheld="thm7 thm7-lyapunov"),
    "slices/ghosh_mu0": Expected(
        GHOSH_REFUTED, shares(2_000_000, applies={"thm8": "0.54"}), upheld="lem2"
    ),
    "slices/ghosh_planar": Expected(upheld="lem2 lem2-dulac"),
    "slices/ghosh_threshold": Expected("thm3 thmB", upheld="thm3-corrected"),
    "slices/ghosh_no_growth": Expected(upheld="thm1"),
    # Many of these cycles have small basins, which the separate count missed. So it is a lower
    # bound, and test_audit.py confirms the cycles one by one.
    "slices/ghosh_bistable": Expected(
        "taylor", [Share("bistable", "1.7", 4000, stable_inside_cycle, is_lower_bound=True)]
    ),
    "slices/donofrio_threshold": Expected(upheld="thm1 thm1-lyapunov"),
    "slices/mohamed_sir": MOHAMED,
    "slices/mohamed_b_sir": MOHAMED_B,
    "slices/mohamed_threshold": Expected("thm3.1", upheld="thm3.1-corrected"),
}
# On the grids, the claims that the boxes refute need not fail again.
GHOSH_GRID = Expected(rarely_refuted=GHOSH_REFUTED, upheld="fig3-5")
GRIDS = {
    "slices/cay_window": Expected("thm3.2' concl-b z11", rarely_refuted="thm2.2ii"),
    "figures/cay_examples": Expected(
        "ex4.1 ex4.2 unique z11", upheld="ex4.1-corrected ex4.2-corrected"
    ),
    "figures/ghosh_fig1": Expected("fig1 taylor", upheld="fig1-corrected"),
    "figures/ghosh_fig2": Expected("fig2", rarely_refuted=GHOSH_REFUTED, upheld="fig2-corrected"),
    # Its grid meets the plane of Figure 2 along beta = 2.9.
    "figures/ghosh_fig3": Expected("fig2", rarely_refuted=GHOSH_REFUTED),
    "figures/ghosh_fig4": GHOSH_GRID,
    "figures/ghosh_fig5a": Expected(rarely_refuted=GHOSH_REFUTED),
    "figures/ghosh_fig5b": GHOSH_GRID,
    "figures/ghosh_fig5c": GHOSH_GRID,
    "figures/ghosh_table5": Expected(rarely_refuted=GHOSH_REFUTED, upheld="table5"),
    "figures/donofrio_course": Expected("N-equation", upheld="rem4 rem4-converse"),
    "figures/mohamed_fig1_2": Expected(
        "reduction sec8-extinction fig1 fig2", upheld="fig1-corrected fig2-limit fig2-corrected"
    ),
    "figures/mohamed_fig3": Expected("reduction fig2"),
    "figures/adebimpe_fig1_3": Expected("prop2-proof", upheld="simulations conclusion"),
}
JOBS = BOXES | SLICES | GRIDS
