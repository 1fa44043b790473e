"""`summary` and `export`, against counts taken from the file with NumPy."""

import csv
import io
import re
import shlex

import h5py
import numpy as np
import pytest
from scipy import stats

from sweeps import JOB, MODEL, write_job

VERDICTS = ["not_applicable", "agrees", "counterexample", "undecided", "holds_anyway"]


@pytest.fixture(scope="module")
def swept(module_episweep):
    module_episweep("run", write_job(module_episweep), "--samples", 20000, "-o", "it's here.h5")
    return module_episweep.folder / "it's here.h5"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_counts_match_the_datasets(episweep, swept):
    summary = episweep.json("summary", swept)
    assert (summary["samples"], summary["done"], summary["failed"]) == (20000, 20000, 0)
    with h5py.File(swept) as file:
        assert list(summary["regimes"].values()) == list(np.bincount(file["regime"], minlength=6))
        for name, verdicts in file["claims"].items():
            counts = [summary["claims"][name][verdict] for verdict in VERDICTS]
            assert counts == list(np.bincount(verdicts, minlength=5))
        assert summary["outputs"]["R0"]["max"] == file["outputs/R0"][:].max()


def test_intervals_match_scipy(episweep, swept):
    claims = episweep.json("summary", swept)["claims"]
    bold, threshold = claims["bold"], claims["threshold"]
    test = stats.binomtest(bold["agrees"], bold["agrees"] + bold["counterexample"])
    assert bold["agreement_ci"] == pytest.approx(list(test.proportion_ci(method="wilson")))
    test = stats.binomtest(threshold["agrees"], threshold["agrees"], alternative="greater")
    assert threshold["agreement_ci"] == pytest.approx(list(test.proportion_ci()), rel=1e-9)
    assert [name for name in claims if claims[name]["vacuous"]] == ["empty"]


def test_witnesses_lie_well_inside_the_failing_region(episweep, swept):
    claims = episweep.json("summary", swept)["claims"]
    assert claims["threshold"]["witnesses"] == []
    with h5py.File(swept) as file:
        beta, gamma = file["parameters/beta"][:], file["parameters/gamma"][:]
    # `ring` fails on a disc of radius 0.2; a random counterexample is this central 1 time in 6.
    radius = np.hypot((beta - 2) / 3, gamma - 0.5)[claims["ring"]["witnesses"]]
    assert len(radius) == 3
    assert np.all(radius < 0.08)
    r0 = (beta / (gamma + 0.25))[claims["bold"]["witnesses"]]
    assert np.all((r0 > 1.2) & (r0 < 1.8))


def test_the_printed_command_replays_a_counterexample(episweep, swept):
    text = episweep("summary", swept).stdout
    assert re.search(r"vacuous in this box: empty", text)
    assert "evidence, not proof" in " ".join(text.split())
    command = shlex.split(re.search(r"  bold .*?(episweep inspect [^\n]*)", text, re.DOTALL)[1])
    assert episweep.json(*command[1:])["claims"]["bold"] == "counterexample"


@pytest.mark.parametrize("name", ["cay", "ghosh"])
def test_fits_one_screen(episweep, jobs, name):
    text = episweep("run", jobs / f"{name}.yaml", "--samples", 400).stdout
    assert text == episweep("summary", f"{name}.h5").stdout
    assert len(text.splitlines()) <= 40
    assert max(map(len, text.splitlines())) <= 100
    assert all(claim in text for claim in episweep.json("summary", f"{name}.h5")["claims"])


def test_a_grid_gets_no_interval(episweep):
    job = "model: sir.yaml\nmethod: grid\nvary: {beta: {uniform: [0.2, 3.2], points: 12}}\n"
    assert "no interval" in " ".join(episweep("run", write_job(episweep, job)).stdout.split())
    assert episweep.json("summary", "job.h5")["claims"]["bold"]["agreement_ci"] is None


def test_failed_sets_are_counted_and_the_sweep_goes_on(episweep):
    job = write_job(episweep, JOB + "set: {mu: sqrt(beta - 0.5)}\n")
    assert "Failed: 300 sets" in episweep("run", job).stdout  # a tenth of the strata
    summary = episweep.json("summary", "job.h5")
    assert (summary["done"], summary["failed"]) == (2700, 300)
    assert summary["claims"]["bold"]["undecided"] >= 300
    assert (
        len(table(episweep("export", "job.h5", "--where", "regime == undecided").stdout))
        == (summary["regimes"]["undecided"])
    )


def test_an_ambiguous_r0_gets_a_hint(episweep):
    model = """\
parameters: {beta: 2, gamma: 0.5}
equations: {S: -beta*S*I, I: beta*S*I - gamma*I}
region: [S >= 0, I >= 0, S + I <= 1]
infections: {I: beta*S*I}
"""
    job = "model: sir.yaml\nsamples: 20\nvary: {beta: {uniform: [1, 2]}}\n"
    text = episweep("run", write_job(episweep, job, model)).stdout
    assert "continuum" in text
    assert "'disease_free'" in text


def test_export_gives_back_the_stored_bits(episweep, swept):
    rows = table(episweep("export", swept, "--all").stdout)
    with h5py.File(swept) as file:
        for name, stored in {
            "sample": file["sample"][:],
            "beta": file["parameters/beta"][:],
            "prevalence": file["outputs/prevalence"][:],
            "I@5": file["trajectory/I"][:, 1],
            "equilibria.state.1.S": file["equilibria/state"][:, 1, 0],
        }.items():
            assert np.array_equal([float(row[name]) for row in rows], stored, equal_nan=True)
        assert [row["bold"] for row in rows] == [VERDICTS[code] for code in file["claims/bold"]]


def test_export_where(episweep, swept):
    condition = "bold == counterexample and regime == endemic and gamma > 2*mu"
    rows = table(episweep("export", swept, "--where", condition).stdout)
    with h5py.File(swept) as file:
        wanted = (file["claims/bold"][:] == 2) & (file["parameters/gamma"][:] > 0.5)
    assert [int(row["sample"]) for row in rows] == list(np.flatnonzero(wanted))
    refused = episweep("export", swept, "--where", "gama > 1", status=2)
    assert "gamma" in refused.stderr
    assert refused.stdout == ""


def test_export_names_are_unique_and_never_formulas(episweep):
    ids = ["=1+1", "+a", "-b", "@c", 'd,"e"', "f;=2", "status", "beta"]
    claims = "".join(f"  '{name}': {{then: R0 > 1}}\n" for name in ids)
    episweep("run", write_job(episweep, model=MODEL + claims), "--samples", 5)
    text = episweep("export", "job.h5").stdout
    header = next(csv.reader(io.StringIO(text)))
    assert len(set(header)) == len(header)
    assert {"'=1+1", 'd,"e"', "claims.status", "claims.beta"} <= set(header)
    cells = header + text.splitlines()[0].split(";")
    assert not [cell for cell in cells if cell[0] in "=+-@"]


def test_a_table_job_is_read_back_without_its_table(episweep):
    job = write_job(episweep, "model: sir.yaml\ntable: sets.csv\nset: {mu: gamma/2}\n")
    sets = episweep.write("sets.csv", "gamma,beta\n0.5,0.5\n0.5,1\n1,4\n")
    episweep("run", job)
    sets.write_text("gamma,beta\n0.5,0.5\n0.5,1\n1,5\n")
    assert "table's values differ" in episweep("run", job, "--resume", status=2).stderr
    sets.unlink()
    episweep("merge", "job.h5", "-o", "copy.h5")
    assert episweep.json("summary", "copy.h5")["claims"]["bold"]["witnesses"] == [1]
    assert episweep.json("inspect", "copy.h5", "--sample", 2)["R0"] == pytest.approx(4 / 1.5)
