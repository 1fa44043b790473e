"""Known ways for a numerical tool to lie, on models whose truth is known in closed form."""

import math

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from program import ROOT, instruction_sets, settings

MODELS = ROOT / "tests" / "models"
CAY = ROOT / "jobs" / "models" / "cay.yaml"
ADEBIMPE = ROOT / "jobs" / "models" / "adebimpe.yaml"
SOLVERS = pytest.mark.parametrize("solver", ["auto", "cvode"])


def inspect(episweep, model, *args, **values):
    path = MODELS / f"{model}.yaml" if isinstance(model, str) else model
    return episweep.json("inspect", path, *settings(values), *args)


def infected_levels(result):
    return [e["state"]["I"] for e in result["equilibria"]]


def stabilities(result):
    return [e["stability"] for e in result["equilibria"]]


def cay_roots(m, n, B, p, q, r):
    with mpmath.workdps(50):
        m, n, B, p, q, r = map(mpmath.mpf, (m, n, B, p, q, r))
        coefficients = [(1 + m + r / n) * q, q * (1 - B) + 1 + m + (r + p) / n + p * m, 1 + p - B]
        roots = mpmath.polyroots(coefficients, maxsteps=2000, extraprec=200)
    return sorted(float(x) for x in roots if mpmath.im(x) == 0 and x > 0)


@pytest.mark.parametrize("offset", [1e-6, 1e-12, -1e-12])
def test_a_pair_about_to_merge_in_a_fold(episweep, offset):
    values = {"m": 0.1, "n": 1, "p": 19, "q": 10, "r": 0.5}
    # The discriminant (32.5 - 10 B)^2 - 64 (20 - B) vanishes here.
    fold = (586 + math.sqrt(586**2 + 400 * 223.75)) / 200
    values["B"] = fold * (1 + offset)
    expected = cay_roots(**values)
    assert len(expected) == (2 if offset > 0 else 0)
    result = inspect(episweep, CAY, **values)
    assert infected_levels(result) == pytest.approx([0, *expected], rel=1e-8)
    assert result["claims"]["concl-a"] == ("counterexample" if expected else "agrees")


@pytest.mark.parametrize("offset", [1e-12, -1e-12])
def test_a_fold_with_real_powers(episweep, offset):
    def needed_k(i):
        s = 10 - 1.5 * i
        return 2 * (1 + s**2.5 + 0.1 * i**1.5) / s

    with mpmath.workdps(40):
        turn = mpmath.findroot(lambda i: mpmath.diff(needed_k, i), 5.8)
        k = float(needed_k(turn) * (1 + offset))
    values = {"b": 10, "d": 1, "alpha": 1, "beta": 0.1, "gamma": 1, "mu": 0.5, "r": 0.5}
    result = inspect(episweep, ADEBIMPE, k=k, p=2.5, q=1.5, **values)
    assert stabilities(result) == (["stable", "unstable", "stable"] if offset > 0 else ["stable"])
    assert infected_levels(result)[1:] == pytest.approx([float(turn)] * 2 * (offset > 0), rel=1e-5)


@SOLVERS
@pytest.mark.parametrize("excess", [1e-9, -1e-9])
def test_an_endemic_state_beside_the_disease_free_one(episweep, solver, excess):
    values = {"m": 0.005, "n": 0.1, "B": 1.5 * (1 + excess), "p": 0.5, "q": 0.005, "r": 0.5}
    result = inspect(episweep, CAY, "--solver", solver, **values)
    assert infected_levels(result) == pytest.approx([0, *cay_roots(**values)], rel=1e-5, abs=0)
    assert stabilities(result) == (["unstable", "stable"] if excess > 0 else ["stable"])
    assert result["regime"] == ("endemic" if excess > 0 else "disease_free")
    assert result["claims"]["concl-b" if excess > 0 else "concl-a"] == "agrees"


def test_a_tiny_basin(episweep):
    values = {"m": 0.1, "n": 1, "B": 20 - 1e-7, "p": 19, "q": 10, "r": 0.5}
    saddle = cay_roots(**values)[0]
    assert saddle < 1e-9
    starts = ["--start", f"I={saddle / 2},R=0", "--start", f"I={saddle * 2},R=0"]
    result = inspect(episweep, CAY, *starts, **values)
    assert result["regime"] == "multistable"
    assert [orbit["equilibrium"] for orbit in result["orbits"][:2]] == [0, 2]


@pytest.mark.parametrize(("q", "attracts"), [(0.005, True), (50, False)])
def test_r0_equal_to_one_follows_the_direction_of_the_branch(episweep, q, attracts):
    result = inspect(episweep, CAY, m=0.005, n=0.1, B=1.3, p=0.3, q=q, r=0.5)
    assert result["R0"] == 1
    assert result["equilibria"][0]["stability"] == "nonhyperbolic"
    assert result["equilibria"][0]["attracts"] is attracts


@SOLVERS
def test_a_weakly_damped_spiral_is_no_cycle(episweep, jobs, solver):
    result = inspect(episweep, jobs / "models/ghosh.yaml", "--solver", solver, r=3.13628)
    assert -1e-7 < result["equilibria"][2]["eigenvalues"][0][0] < 0
    assert {orbit["equilibrium"] for orbit in result["orbits"]} == {2}


@SOLVERS
def test_a_cycle_below_the_smallest_number_is_no_extinction(episweep, solver):
    m, n, B, p, q, r = 0.001, 0.02, 120, 100, 0.5, 0.5

    def rates(_, y):
        i = math.exp(min(y[0], 20))
        return [
            (B - i - y[1]) / (1 + m * i) - 1 - p / (1 + q * i),
            (r + p / (1 + q * i)) * i - n * y[1],
        ]

    def rising(_, y):
        return y[0]

    rising.direction = 1
    orbit = solve_ivp(
        rates, (0, 900), [0, 0], "DOP853", rtol=1e-10, atol=1e-10, events=rising, max_step=0.1
    )
    assert orbit.y[0][orbit.t > 400].min() / math.log(10) < -320
    result = inspect(episweep, CAY, "--solver", solver, m=m, n=n, B=B, p=p, q=q, r=r)
    assert result["regime"] == "cycle"
    assert result["orbits"][0]["period"] == pytest.approx(np.diff(orbit.t_events[0])[-1], rel=1e-5)


@SOLVERS
@pytest.mark.parametrize("k", [1, 1e-3])
def test_nested_cycles_are_told_apart(episweep, solver, k):
    result = inspect(episweep, "rings", "--solver", solver, k=k)
    assert result["regime"] == "multistable"
    for orbit in result["orbits"]:
        radius = 0.5 if math.hypot(*orbit["start"].values()) < 1 else 1.5
        assert orbit["period"] == pytest.approx(2 * math.pi / (1 + radius**2), rel=1e-4)
        assert orbit["max"]["x"] == pytest.approx(radius, rel=1e-4)


def test_closed_orbits_of_a_centre_are_no_limit_cycles(episweep):
    result = inspect(episweep, "rings", k=1e-300)
    assert {orbit["fate"] for orbit in result["orbits"]} == {"undecided"}


@SOLVERS
def test_chaos_is_undecided(episweep, solver):
    result = inspect(episweep, "lorenz", "--solver", solver)
    assert len(result["equilibria"]) == 3
    assert {orbit["fate"] for orbit in result["orbits"]} == {"undecided"}
    assert result["claims"] == {"cycles": "undecided", "rest": "counterexample"}


def test_a_periodic_window_in_chaos_has_the_whole_period(episweep):
    # Sparrow's stable symmetric orbit, which winds twice round each wing.
    def rates(_, s):
        return [10 * (s[1] - s[0]), s[0] * (160 - s[2]) - s[1], s[0] * s[1] - 8 / 3 * s[2]]

    def flips(_, s):
        return s[0]

    flips.direction = 1
    times = solve_ivp(
        rates, (0, 80), [1, 1, 1], "DOP853", rtol=1e-11, atol=1e-11, events=flips
    ).t_events[0]
    result = inspect(episweep, "lorenz", rho=160)
    assert result["regime"] == "cycle"
    assert result["orbits"][0]["period"] == pytest.approx(times[-1] - times[-2], rel=1e-5)


@SOLVERS
def test_blow_up_and_leaving_the_cone_escape(episweep, solver):
    starts = ["--start", "x=1.5", "--start", "x=0.5", "--start", "x=1", "--solver", solver]
    result = inspect(episweep, "runaway", *starts)
    ends = [(orbit["fate"], orbit["equilibrium"]) for orbit in result["orbits"][:3]]
    assert ends == [("escapes", None), ("equilibrium", 0), ("equilibrium", 1)]
    assert result["claims"] == {
        "rest": "counterexample",
        "near": "agrees",
        "invariant": "counterexample",
    }
    assert result["offending"]["invariant"]["state"] == {"x": 2}
    harvested = inspect(episweep, "runaway", *starts, harvest=0.1)
    assert harvested["orbits"][1]["fate"] == "escapes"


@SOLVERS
@pytest.mark.parametrize("isa", instruction_sets())
def test_rates_over_six_decades_in_a_population_of_a_billion(episweep, solver, isa):
    N, beta, sigma, gamma, mu = 1e9, 3, 1e3, 1, 1e-3
    arguments = settings({"beta": beta, "sigma": sigma, "gamma": gamma, "mu": mu})
    result = episweep.json(
        "inspect", MODELS / "seir.yaml", *arguments, "--solver", solver, env={"EPISWEEP_ISA": isa}
    )
    r0 = beta * sigma / ((sigma + mu) * (gamma + mu))
    assert infected_levels(result) == pytest.approx([0, mu * N * (r0 - 1) / beta], rel=1e-10)
    assert {orbit["equilibrium"] for orbit in result["orbits"]} == {1}
    assert set(result["claims"].values()) == {"agrees", "not_applicable"}


def test_a_concave_power_has_an_unbounded_jacobian_and_no_r0(episweep):
    result = inspect(episweep, "power", p=0.5)
    level = brentq(lambda i: 3 * (1 - 3 * i) - 1.5 * math.sqrt(i), 0, 1, xtol=1e-15)
    assert result["R0"] is None
    assert infected_levels(result) == pytest.approx([0, level], rel=1e-10)
    assert result["equilibria"][0]["eigenvalues"][0] == [None, None]
    assert result["claims"] == {
        "concave": "agrees",
        "convex": "not_applicable",
        "threshold": "undecided",
    }


def test_a_convex_power_is_bistable(episweep):
    result = inspect(episweep, "power", p=1.5, beta=20)
    assert result["R0"] == 0
    assert stabilities(result) == ["stable", "unstable", "stable"]
    assert result["claims"]["threshold"] == "counterexample"


def test_a_conserved_total_is_reported(episweep):
    process = episweep("inspect", MODELS / "closed_sirs.yaml")
    assert "conserved total" in process.stderr
    assert "continuum" in process.stdout


def test_an_equality_removes_a_state(episweep):
    text = (MODELS / "closed_sirs.yaml").read_text().replace("<= N", "== N")
    result = inspect(episweep, episweep.write("fixed.yaml", text), "--start", "I=1,R=0")
    assert result["R0"] == pytest.approx(2)
    endemic = {"S": 500, "I": 500 / 11, "R": 5000 / 11}
    assert [e["state"] for e in result["equilibria"]] == [
        {"S": 1000, "I": 0, "R": 0},
        pytest.approx(endemic),
    ]
    assert result["equilibria"][0]["eigenvalues"] == [[1, 0], [-0.1, 0]]
    assert result["orbits"][0]["start"]["S"] == 999
    assert result["claims"]["endemic"] == "agrees"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("S + I + R <= N", "S + I + 2*R == N", "do not keep 'S + I + 2*R == N'"),
        ("S + I + R <= N", "S + I <= N", "does not bound the state R"),
        ("S + I + R <= N", "S*I + R <= N", "not linear"),
        ("S + I + R <= N", "S + I + R <= -N", "no interior"),
    ],
)
def test_a_bad_region_is_refused(episweep, old, new, message):
    path = episweep.write("bad.yaml", (MODELS / "closed_sirs.yaml").read_text().replace(old, new))
    error = episweep("inspect", path, status=2).stderr
    assert "bad.yaml:8:" in error
    assert message in error


@SOLVERS
def test_sir_without_births_dies_out_on_a_continuum(episweep, solver):
    arguments = ["--solver", solver, "--start", "S=999,I=1,R=0"]
    without_key = episweep("inspect", MODELS / "closed_sirs.yaml", "--set", "w=0", *arguments)
    assert "R0 is undefined" in without_key.stdout
    assert "disease_free" in without_key.stderr
    text = (MODELS / "closed_sirs.yaml").read_text() + "disease_free: {S: N}\n"
    result = inspect(episweep, episweep.write("sir.yaml", text), *arguments, w=0)
    final_size = brentq(lambda s: s - 999 * math.exp(-2 * (1 - s / 1000)), 1, 500)
    assert (result["R0"], result["regime"], result["continuum"]) == (2, "disease_free", True)
    assert result["orbits"][0]["end"]["S"] == pytest.approx(final_size, rel=1e-5)
    assert result["claims"]["dies"] == "agrees"
    assert result["claims"]["free"] == "counterexample"


def test_an_infected_state_missing_from_infections_is_refused(episweep):
    path = episweep.write("bad.yaml", (MODELS / "seir.yaml").read_text().replace(", I: 0}", "}"))
    assert "add 'I: 0'" in episweep("inspect", path, status=2).stderr


def test_a_name_for_a_continuum_has_no_values(episweep):
    text = (MODELS / "closed_sirs.yaml").read_text() + '  whole: {then: "close(E0.S, N)"}\n'
    result = inspect(episweep, episweep.write("sir.yaml", text), w=0)
    assert result["claims"]["whole"] == "undecided"


def test_an_outbreak_that_spares_nobody_ends_where_the_continuum_does(episweep):
    result = inspect(episweep, "closed_sirs", w=0, beta=50)
    assert (result["regime"], result["claims"]["dies"]) == ("disease_free", "agrees")


@SOLVERS
def test_a_trough_of_a_thousand_decades_is_no_escape(episweep, jobs, solver):
    values = {"r": 9.8858, "k": 764.067, "beta": 47.7393, "alpha": 0.0336983, "d": 0.747171}
    model = jobs / "models/ghosh_planar.yaml"
    # The region is invariant and no equilibrium attracts, so Poincare-Bendixson leaves a cycle.
    assert (
        inspect(episweep, model, "--solver", solver, gamma=0.00137, **values)["regime"] == "cycle"
    )


@SOLVERS
def test_rounding_does_not_cross_a_repelling_plane(episweep, jobs, solver):
    values = {"b": 0.0075863, "beta": 1.59425, "nu": 0.04085, "delta": 1.35928, "p": 0.44625}
    model = jobs / "models/donofrio_sir.yaml"
    result = inspect(episweep, model, "--solver", solver, alpha=7.34657, **values)
    assert result["regime"] == "endemic"
    for orbit in result["orbits"]:
        assert orbit["end"]["I"] == pytest.approx(values["b"] / values["delta"])


@SOLVERS
def test_a_cycle_without_infection(episweep, solver):
    result = inspect(episweep, "sick_predator", "--solver", solver)
    assert result["claims"] == {"dies": "agrees", "cycles": "agrees"}


def test_the_host_can_be_wiped_out(episweep):
    result = inspect(episweep, "extinction")
    assert result["claims"]["wiped"] == result["claims"]["R0"] == "agrees"


@SOLVERS
@pytest.mark.parametrize("size", [2, 32])
def test_a_chain_of_stages(episweep, solver, size):
    stages = [f"I{k}" for k in range(1, size)]
    total = " + ".join(stages)
    lines = [f"  I1: beta*S*({total}) - (g + mu)*I1"]
    lines += [f"  I{k}: g*I{k - 1} - (g + mu)*I{k}" for k in range(2, size)]
    model = episweep.write(
        "chain.yaml",
        "name: chain\nparameters: {beta: 3, g: 2, mu: 1}\nequations:\n"
        f"  S: mu - beta*S*({total}) - mu*S\n" + "\n".join(lines) + "\n"
        f"region: [S >= 0, {', '.join(f'{s} >= 0' for s in stages)}, S + {total} <= 1]\n"
        f"infections: {{I1: beta*S*({total}){''.join(f', {s}: 0' for s in stages[1:])}}}\n",
    )
    result = inspect(episweep, model, "--solver", solver, beta=6)
    r0 = 6 * (1 - (2 / 3) ** (size - 1))
    assert result["R0"] == pytest.approx(r0, rel=1e-12)
    assert [e["state"]["S"] for e in result["equilibria"]] == pytest.approx([1, 1 / r0], rel=1e-10)
    assert result["regime"] == "endemic"


BOXES = {
    "seir": {
        "N": (1, 1e9),
        "beta": (0.01, 100),
        "sigma": (1e-3, 1e3),
        "gamma": (1e-3, 1e3),
        "mu": (1e-5, 0.1),
    },
    "host_vector": {"M": (1e4, 1e8), "a": (0.05, 1), "g": (0.01, 1), "w": (1e-4, 1)},
    "two_strains": {"b1": (0.3, 10), "b2": (0.3, 10), "s1": (0.1, 10), "mu": (1e-3, 0.3)},
    "groups": {"own": (0.2, 10), "other": (1e-3, 1), "mu": (1e-3, 1)},
    "capacity": {"beta": (1e-3, 0.1), "r": (0.1, 10), "cap": (0.1, 30)},
    "reservoir": {"b": (0.1, 2), "beta": (0.3, 20), "mu": (1e-5, 0.01)},
    "saturating": {"beta": (1, 100), "a": (0.1, 100), "mu": (1e-5, 1)},
}


@pytest.mark.parametrize("model", BOXES)
def test_known_theorems_hold_over_a_box(episweep, model):
    vary = "".join(
        f"  {name}: {{loguniform: {list(ends)}}}\n" for name, ends in BOXES[model].items()
    )
    job = episweep.write(
        "job.yaml", f"model: {MODELS / model}.yaml\nmethod: lhs\nsamples: 300\nvary:\n{vary}"
    )
    episweep("run", job, "-o", "out.h5", "--threads", 1)
    summary = episweep.json("summary", "out.h5")
    assert (
        summary["failed"] == summary["audit"]["disagreed"] == summary["regimes"]["undecided"] == 0
    )
    assert summary["regimes"]["escapes"] == 0
    for claim, counts in summary["claims"].items():
        assert (counts["counterexample"], counts["undecided"]) == (0, 0), claim
        assert counts["agrees"] > 0, claim


def test_statements_about_all_states(episweep):
    result = inspect(episweep, "conditions")
    refuted = {"bendixson", "corner", "pocket", "edge"}
    assert {
        name for name, verdict in result["claims"].items() if verdict == "counterexample"
    } == refuted
    assert "undecided" not in result["claims"].values()
    assert result["offending"]["corner"]["state"] == {"S": 1, "I": 0}
    assert result["offending"]["pocket"]["state"] == pytest.approx({"S": 0.31, "I": 0.42}, abs=1e-3)


def test_a_lyapunov_function_that_is_slightly_wrong(episweep):
    weight = 1.001
    result = inspect(episweep, "conditions", weight=weight)
    assert result["claims"]["volterra"] == "counterexample"
    s, i = result["offending"]["volterra"]["state"].values()
    assert (1 - 0.4 / s) * (0.2 - 3 * s * i - 0.2 * s) + weight * (i - 0.1) * (3 * s - 1.2) > 0


def test_below_threshold_the_endemic_state_is_absent(episweep):
    claims = inspect(episweep, "conditions", beta=1)["claims"]
    assert claims["absent"] == claims["volterra"] == "not_applicable"
    assert claims["semidefinite"] == "counterexample"
    assert claims["bendixson"] == "agrees"


@SOLVERS
@pytest.mark.parametrize("depth", [1e-5, -1e-5])
def test_a_brief_dip_below_zero_is_an_escape(episweep, solver, depth):
    """From x = a and y = 1, x is (a + t^2/2 - t) exp(-t), which is least near t = 1."""
    model = episweep.write(
        "dip.yaml",
        "name: dip\nparameters: {k: 1}\nequations: {x: -x - y + z, y: -y, z: y - k*z}\n"
        "region: [x >= 0, x <= 1, y >= 0, y <= 1, z >= 0, z <= 1]\n",
    )
    start = f"x={0.5 - depth},y=1,z=0"
    result = episweep.json("inspect", model, "--solver", solver, "--start", start)
    assert result["orbits"][0]["fate"] == ("escapes" if depth > 0 else "equilibrium")


@SOLVERS
def test_a_state_followed_by_its_logarithm_can_escape_too(episweep, solver):
    """x and y vanish together, as infected states do, but y turns negative at t = pi/4."""
    model = episweep.write(
        "spiral.yaml",
        "name: spiral\nparameters: {k: 0.1}\nequations: {x: y - k*x, y: -x - k*y}\n"
        "region: [0 <= x <= 1, 0 <= y <= 1]\n",
    )
    result = episweep.json("inspect", model, "--solver", solver, "--start", "x=0.9,y=0.9")
    assert result["orbits"][0]["fate"] == result["regime"] == "escapes"
