"""`episweep sensitivity` against closed forms, SALib and a NumPy/SciPy PRCC."""

import shutil
from math import pi

import h5py
import numpy as np
import pytest
from SALib.analyze import sobol
from scipy import stats

MODEL = """
parameters: {a: 1, b: 1, c: 1, d: 1}
equations: {x: -a*x + b}
"""
CUBE = "vary: {" + ", ".join(f"{name}: {{uniform: [0, 1]}}" for name in "abcd") + "}"
G_WEIGHTS = {"a": 0, "b": 1, "c": 4.5, "d": 9}
OUTPUTS = f"""
outputs:
  ishigami: sin(pi*(2*a - 1))*(1 + 0.1*(pi*(2*c - 1))^4) + 7*sin(pi*(2*b - 1))^2
  g: {" * ".join(f"(abs(4*{name} - 2) + {w})/(1 + {w})" for name, w in G_WEIGHTS.items())}
  smooth: a*exp(b) - c^2 + 0.1*d
  lifted: 1e11 + (a*exp(b) - c^2 + 0.1*d)
  product: (a - 0.5)*(b - 0.5)*(c - 0.5)*(d - 0.5)
  threshold: max(0, a - b + 0.1*c)
  gaps: sqrt(a - 0.1) + b*c
  one: sin(a)^2 + cos(a)^2
  valley: a + abs(b - 0.4) + 0.1*c
"""
SIS = """
parameters: {beta: 2, gamma: 1, idle: 1}
equations: {I: beta*I*(1 - I) - gamma*I}
region: [0 <= I <= 1]
infections: {I: beta*I*(1 - I)}
claims:
  slow-fast: {if: gamma > 1, then: dies_out}
"""


def sweep(episweep, name, job, model=MODEL):
    episweep.write("model.yaml", model)
    settings = "stability: false" if model is MODEL else ""
    episweep.write("job.yaml", f"model: model.yaml\nseed: 3\n{settings}\n{job}")
    episweep("run", "job.yaml", "-o", f"{name}.h5", "--quiet")
    return episweep.folder / f"{name}.h5"


@pytest.fixture(scope="module")
def blocks(module_episweep):
    return sweep(module_episweep, "blocks", f"method: saltelli\nsamples: 16384\n{CUBE}{OUTPUTS}")


@pytest.fixture(scope="module")
def cube(module_episweep):
    return sweep(module_episweep, "cube", f"method: lhs\nsamples: 150000\n{CUBE}{OUTPUTS}")


def read(path, dataset):
    with h5py.File(path) as file:
        return file[dataset][:]


def parameters(path, names="abcd"):
    return np.column_stack([read(path, f"parameters/{name}") for name in names])


def prcc_by_residuals(x, y):
    """The textbook way: correlate what two regressions on the other ranks leave over."""
    kept = np.isfinite(y)
    ranks = stats.rankdata(np.column_stack([x, y])[kept], axis=0)
    ranks -= ranks.mean(axis=0)
    coefficients = []
    for j in range(x.shape[1]):
        others, pair = np.delete(ranks, [j, -1], axis=1), ranks[:, [j, -1]]
        left = pair - others @ np.linalg.lstsq(others, pair, rcond=None)[0]
        coefficients.append(stats.pearsonr(*left.T).statistic)
    return coefficients


def indices(episweep, path, output, *options, **more):
    (table,) = episweep.json("sensitivity", path, "--output", output, *options, **more).values()
    return table


def column(table, key):
    return [record[key] for record in table.values()]


def analytic_ishigami():
    first = np.array([(1 + 0.1 * pi**4 / 5) ** 2 / 2, 49 / 8, 0, 0])
    joint = 0.01 * pi**8 * (1 / 18 - 1 / 50)
    variance = first.sum() + joint
    return first / variance, (first + joint * np.array([1, 0, 1, 0])) / variance


def analytic_g():
    parts = 1 / (3 * (1 + np.array(list(G_WEIGHTS.values()))) ** 2)
    whole = np.prod(1 + parts)
    return parts / (whole - 1), parts * whole / (1 + parts) / (whole - 1)


@pytest.mark.parametrize(("output", "truth"), [("ishigami", analytic_ishigami), ("g", analytic_g)])
def test_sobol_indices_match_closed_forms_and_salib(episweep, blocks, output, truth):
    table = indices(episweep, blocks, output)
    problem = {"num_vars": 4, "names": list("abcd"), "bounds": [[0, 1]] * 4}
    rows = read(blocks, f"outputs/{output}")
    peer = sobol.analyze(problem, rows, calc_second_order=False, num_resamples=400, seed=1)
    for key, exact in zip(("S1", "ST"), truth(), strict=True):
        low, high = np.transpose(column(table, f"{key}_ci"))
        assert np.all((low <= exact) & (exact <= high))
        np.testing.assert_allclose(column(table, key), peer[key], rtol=0, atol=1e-12)
        # The bootstrap's own noise is about 4% with 400 resamples.
        np.testing.assert_allclose((high - low) / 2, peer[f"{key}_conf"], rtol=0.15, atol=1e-12)


@pytest.mark.parametrize("output", ["smooth", "threshold", "gaps", "ishigami"])
def test_prcc_matches_scipy(episweep, cube, output):
    expected = prcc_by_residuals(parameters(cube), read(cube, f"outputs/{output}"))
    found = column(indices(episweep, cube, output), "prcc")
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)


def test_prcc_of_a_saltelli_design_uses_its_independent_rows(episweep, blocks):
    ends = np.isin(np.arange(16384 * 6) % 6, [0, 5])
    expected = prcc_by_residuals(parameters(blocks)[ends], read(blocks, "outputs/smooth")[ends])
    assert column(indices(episweep, blocks, "smooth"), "prcc") == pytest.approx(expected, abs=1e-9)


def test_threads_do_not_change_a_bit(episweep, cube):
    one, three = (episweep.json("sensitivity", cube, env={"OMP_NUM_THREADS": n}) for n in (1, 3))
    assert one == three
    assert "R0" not in one and "smooth" in one


def test_degrees_of_freedom_count_the_covariates(episweep, cube):
    record = indices(episweep, cube, "smooth", "--first", 20)["d"]
    r = prcc_by_residuals(parameters(cube)[:20], read(cube, "outputs/smooth")[:20])[3]
    assert record["dof"] == 20 - 2 - 3
    reach = stats.norm.ppf(0.975) / np.sqrt(20 - 3 - 3)
    assert record["prcc_ci"] == pytest.approx(np.tanh(np.arctanh(r) + np.array([-reach, reach])))
    assert record["p_value"] == pytest.approx(
        2 * stats.t.sf(abs(r) * np.sqrt(15 / (1 - r * r)), 15)
    )
    assert indices(episweep, cube, "smooth", "--first", 5)["d"]["prcc"] is None


def test_ties_are_reported(episweep, cube):
    share = np.mean(read(cube, "outputs/threshold") == 0)
    assert indices(episweep, cube, "threshold")["a"]["tie_share"] == pytest.approx(share)
    assert f"Ties: {share:.1%}" in episweep("sensitivity", cube, "--output", "threshold").stdout


def test_a_grid_has_tied_parameters_and_no_intervals(episweep):
    axes = "vary: {a: {uniform: [0, 1], points: 9}, b: {values: [1, 2, 4]}, c: {values: [0, 1]}}"
    path = sweep(episweep, "grid", f"method: grid\n{axes}{OUTPUTS}")
    table = indices(episweep, path, "smooth")
    expected = prcc_by_residuals(parameters(path, "abc"), read(path, "outputs/smooth"))
    assert column(table, "prcc") == pytest.approx(expected, abs=1e-9)
    assert "prcc_ci" not in table["a"]


def test_missing_values_are_counted_and_shown(episweep, cube):
    record = indices(episweep, cube, "gaps")["a"]
    assert (record["missing"], record["used"]) == (15000, 135000)
    assert "15,000 sets (10.0%) are missing" in episweep("sensitivity", cube).stdout


def test_sobol_indices_refuse_missing_values_unless_blocks_are_dropped(episweep, blocks):
    refusal = episweep("sensitivity", blocks, "--output", "gaps", status=2)
    assert "--drop-blocks" in refusal.stderr
    assert "S1" not in indices(episweep, blocks, "gaps", status=2)["a"]
    everything = episweep.json("sensitivity", blocks)
    assert everything["gaps"]["a"]["refused"] and "S1" in everything["g"]["a"]

    table = indices(episweep, blocks, "gaps", "--drop-blocks")
    rows = read(blocks, "outputs/gaps").reshape(-1, 6)
    whole = rows[np.isfinite(rows).all(axis=1)]
    expected = [sobol.total_order(whole[:, 0], whole[:, 1 + j], whole[:, 5]) for j in range(4)]
    assert column(table, "ST") == pytest.approx(np.ravel(expected), abs=1e-12)
    assert table["a"]["conditional"] and table["a"]["blocks"] == len(whole)
    text = episweep("sensitivity", blocks, "--output", "gaps", "--drop-blocks").stdout
    assert "conditional" in text


def test_failed_and_unfinished_sets_are_not_taken_for_zero(episweep, cube):
    path = shutil.copy(cube, episweep.folder / "damaged.h5")
    y = read(cube, "outputs/smooth")
    y[:700] = np.nan
    with h5py.File(path, "r+") as file:
        file["outputs/smooth"][:700] = 0
        file["status"][:700] = [0] * 200 + [2] * 500
    table = indices(episweep, path, "smooth")
    assert (table["a"]["not_done"], table["a"]["failed"]) == (200, 500)
    assert column(table, "prcc") == pytest.approx(prcc_by_residuals(parameters(cube), y), abs=1e-9)


@pytest.mark.parametrize("design", ["cube", "blocks"])
def test_an_output_constant_up_to_rounding_gets_no_indices(episweep, request, design):
    path = request.getfixturevalue(design)
    assert np.ptp(read(path, "outputs/one")) > 0
    for record in indices(episweep, path, "one").values():
        assert record["constant"] and not {"prcc", "S1", "ST"} & record.keys()
    assert "constant" in episweep("sensitivity", path, "--output", "one").stdout


def test_small_negative_indices_are_not_clipped(episweep, blocks):
    """The product has no first-order effect, so its estimates scatter about zero."""
    table = indices(episweep, blocks, "product", "--first", 600)
    lowest = min(table.values(), key=lambda record: record["S1"])
    assert lowest["S1_ci"][0] < lowest["S1"] < 0 < lowest["S1_ci"][1]
    text = episweep("sensitivity", blocks, "--output", "product", "--first", 600).stdout
    assert f"{lowest['S1']:.4f} [{lowest['S1_ci'][0]:.4f}," in text


def test_a_huge_mean_costs_no_digits(episweep, blocks):
    plain, lifted = (indices(episweep, blocks, output) for output in ("smooth", "lifted"))
    for key in ("S1", "ST", "S1_ci", "ST_ci", "prcc"):
        np.testing.assert_allclose(column(lifted, key), column(plain, key), rtol=0, atol=1e-6)


def test_a_turn_is_warned_of_and_the_table_is_ranked(episweep, cube):
    done = episweep("sensitivity", cube, "--output", "valley")
    assert "valley is not monotone in b," in done.stderr
    assert column(indices(episweep, cube, "valley"), "monotone") == [True, False, True, True]
    done = episweep("sensitivity", cube, "--output", "threshold", "--output", "smooth")
    assert done.stderr == ""
    strength = np.abs(prcc_by_residuals(parameters(cube), read(cube, "outputs/smooth")))
    listed = [line.split()[0] for line in done.stdout.splitlines() if "[" in line]
    assert listed[:4] == ["abcd"[j] for j in np.argsort(-strength)]


def test_a_shard_uses_its_whole_blocks(episweep):
    whole = sweep(episweep, "whole", f"method: saltelli\nsamples: 64\n{CUBE}{OUTPUTS}")
    episweep("run", "job.yaml", "-o", "shard.h5", "--shard", "1/5")
    samples = read(episweep.folder / "shard.h5", "sample")
    rows = read(whole, "outputs/g").reshape(-1, 6)[-(-samples[0] // 6) : (samples[-1] + 1) // 6]
    expected = np.ravel(sobol.total_order(rows[:, 0], rows[:, 1], rows[:, 5]))[0]
    assert indices(episweep, "shard.h5", "g")["a"]["ST"] == pytest.approx(expected, abs=1e-12)


def test_each_time_point_of_a_trajectory(episweep):
    course = "trajectory: {initial: {x: 2}, times: [0, 0.1, 3]}"
    path = sweep(episweep, "course", f"method: sobol\nsamples: 512\n{CUBE}\n{course}")
    found = episweep.json("sensitivity", path)
    assert list(found) == ["x@0", "x@0.1", "x@3"] and found["x@0"]["a"]["constant"]
    assert found == episweep.json("sensitivity", path, "--output", "x@all")
    assert found["x@3"] == indices(episweep, path, "x@3.0")
    x = parameters(path)
    for time in (0.1, 3):
        decay = np.exp(-x[:, 0] * time)
        exact = 2 * decay + x[:, 1] / x[:, 0] * (1 - decay)
        expected = prcc_by_residuals(x, exact)
        assert column(found[f"x@{time}"], "prcc") == pytest.approx(expected, abs=1e-9)
    assert "x over time" in episweep("sensitivity", path).stdout


def test_a_state_that_only_the_solver_moves_is_marked(episweep):
    model = "parameters: {a: 1}\nequations: {x: -a*x, y: -y}"
    job = "stability: false\nsamples: 50\nvary: {a: {uniform: [1, 9]}}\n"
    path = sweep(episweep, "noise", job + "trajectory: {initial: {x: 1, y: 1}, times: [1]}", model)
    found = episweep.json("sensitivity", path)
    assert found["y@1"]["a"]["within_tolerance"] and not found["x@1"]["a"]["within_tolerance"]


def test_r0_regimes_and_counterexamples(episweep):
    names = ["beta", "gamma", "idle"]
    box = ", ".join(f"{name}: {{uniform: [0.2, 3]}}" for name in names)
    path = sweep(episweep, "sis", f"method: random\nsamples: 2000\nvary: {{{box}}}", SIS)
    x = parameters(path, names)
    r0 = x[:, 0] / x[:, 1]
    truths = {"R0": r0, "regime:endemic": r0 > 1, "claim:slow-fast": (r0 > 1) & (x[:, 1] > 1)}
    found = episweep.json("sensitivity", path, "--all")
    for name, y in truths.items():
        assert column(found[name], "prcc") == pytest.approx(prcc_by_residuals(x, y), abs=1e-9)
    assert found["regime:cycle"]["beta"]["constant"]
    assert indices(episweep, path, "slow-fast") == found["claim:slow-fast"]

    with h5py.File(path, "r+") as file:
        file["regime"][:30] = 5
    assert indices(episweep, path, "regime:endemic")["beta"]["missing"] == 30


def test_bad_input(episweep, cube):
    assert "ishigami" in episweep("sensitivity", cube, "--output", "ishi", status=2).stderr
    assert "missing.h5" in episweep("sensitivity", "missing.h5", status=2).stderr
    episweep("sensitivity", cube, "--first", "0", status=2)
