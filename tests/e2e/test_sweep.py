"""`run` and `check`: the file's contents, for any ranks and threads."""

import json
import os
import pty
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

from sweeps import JOB, MODEL, assert_same_data, contents, write_job

FORMAT_1 = Path(__file__).parent.parent / "data" / "format1.h5"


@pytest.fixture(scope="module")
def plain(module_episweep):
    module_episweep("run", write_job(module_episweep), "--threads", 1)
    return module_episweep.folder / "job.h5"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_same_bits_for_any_ranks_and_threads(episweep, jobs, cay, ranks, threads):
    done = episweep(
        "run", jobs / "cay.yaml", "--samples", 5000, "--threads", threads, "-q", ranks=ranks
    )
    assert_same_data(episweep.folder / "cay.h5", cay)
    assert done.stdout.count("Regimes:") == 1


@pytest.fixture(scope="module")
def cay(module_episweep, jobs):
    module_episweep("run", jobs / "cay.yaml", "--samples", 5000, "--threads", 1)
    return contents(module_episweep.folder / "cay.h5")


def test_one_writer_gives_the_same_file(episweep, plain):
    episweep("run", write_job(episweep), "--one-writer", "--threads", 2, ranks=3)
    assert_same_data(episweep.folder / "job.h5", contents(plain))


def test_a_path_too_long_for_mpi_io(episweep, plain):
    output = episweep.write(f"{'a' * 150}/{'b' * 150}/out.h5", "")
    episweep("run", write_job(episweep), "-o", output, "--force", ranks=2)
    assert_same_data(output, contents(plain))


def test_more_ranks_than_samples(episweep):
    job = write_job(episweep)
    episweep("run", job, "--samples", 2, "-o", "alone.h5")
    episweep("run", job, "--samples", 2, ranks=4)
    assert_same_data(episweep.folder / "job.h5", contents(episweep.folder / "alone.h5"))


def test_rows_hold_the_closed_forms(plain):
    with h5py.File(plain) as file:
        beta, gamma = file["parameters/beta"][:], file["parameters/gamma"][:]
        r0 = beta / (gamma + 0.25)
        assert np.array_equal(file["sample"], np.arange(3000))
        assert np.all(file["status"][:] == 1)
        np.testing.assert_allclose(file["outputs/R0"], r0, rtol=1e-10)
        prevalence = np.where(r0 > 1, 0.25 * (r0 - 1) / beta, np.nan)
        np.testing.assert_allclose(file["outputs/prevalence"], prevalence, rtol=1e-8)
        assert np.array_equal(file["regime"], r0 > 1)
        assert np.array_equal(file["equilibria/count"], 1 + (r0 > 1))
        np.testing.assert_allclose(file["equilibria/state"][:, 1, 1], prevalence, rtol=1e-8)
        assert np.array_equal(file["claims/bold"], np.select([r0 < 1, r0 < 2], [1, 2], 0))
        for values, low, high in ((beta, 0.2, 3.2), (gamma, 0.1, 1.1)):
            strata = np.floor((values - low) / (high - low) * 3000)
            assert np.array_equal(np.sort(strata), np.arange(3000))


def test_trajectory_only_job_with_a_derived_parameter(episweep):
    model = "parameters: {a: 1, b: 1}\nequations: {x: -a*x, y: b}\n"
    job = """\
model: sir.yaml
samples: 300
vary: {a: {uniform: [0.5, 2]}}
set: {b: 2*a}
stability: false
trajectory: {initial: {x: 1, y: 0}, times: [0, 1, 3]}
"""
    episweep("run", write_job(episweep, job, model), ranks=2)
    with h5py.File(episweep.folder / "job.h5") as file:
        a, times = file["parameters/a"][:][:, None], file["time"][:]
        np.testing.assert_allclose(file["trajectory/x"], np.exp(-a * times), rtol=1e-6)
        np.testing.assert_allclose(file["trajectory/y"], 2 * a * times, rtol=1e-6)
        assert np.array_equal(file["parameters/b"], 2 * a[:, 0])
        assert file["parameters/b"].attrs["distribution"] == "derived"
        assert "regime" not in file
    assert episweep.json("summary", "job.h5")["regimes"] == {}


@pytest.mark.parametrize(("samples", "audited"), [(40, 40), (3000, 100), (120_000, 120)])
def test_audit_takes_one_set_in_1000_and_at_least_100(episweep, samples, audited):
    episweep(
        "run",
        write_job(episweep, JOB.replace("E1.I", '"at(I, 5)"') + "stability: false\n"),
        "--samples",
        samples,
    )
    assert episweep.json("summary", "job.h5")["audit"] == {"checked": audited, "disagreed": 0}


def test_file_describes_itself(episweep):
    options = ["--samples", "1e2", "--solver", "cvode", "--set", "gamma=1/4"]
    episweep("run", write_job(episweep), *options)
    with h5py.File(episweep.folder / "job.h5") as file:
        root = dict(file.attrs)
        assert (root["format_version"], root["job"], root["model"]) == (1, JOB, MODEL)
        assert (root["samples"], root["seed"], root["solver"]) == (100, 5, "cvode")
        assert json.loads(root["overrides"]) == {
            "samples": "1e2",
            "solver": "cvode",
            "set": ["gamma=1/4"],
        }
        assert list(file["parameters"]) == ["beta"]
        assert list(file["claims"]) == ["threshold", "bold", "empty", "ring"]
        bold = file["claims/bold"].attrs
        assert (bold["if"], bold["then"]) == ("R0 < 2", "dies_out")
        assert bold["flag_meanings"].split()[bold["flag_values"][2]] == "counterexample"
        assert not file["audit"][:].any()


def test_xarray_opens_every_group(plain):
    for group in (None, "parameters", "outputs", "claims", "equilibria", "orbits", "trajectory"):
        with xr.open_dataset(plain, engine="h5netcdf", group=group) as data:
            assert data.load().sizes["sample"] == 3000
    with xr.open_datatree(plain, engine="h5netcdf") as tree:
        assert tree["trajectory/I"].sel(time=5).shape == (3000,)
        assert tree["equilibria/state"].sel(compartment="I").dims == ("sample", "slot")
        assert tree["summary/verdicts"].sel(claim="bold").sum() == 3000


def test_checksum_is_as_documented(plain):
    def mix(z):
        z = (z + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    order = (
        "sample parameters regime outputs claims notes audit equilibria orbits trajectory status"
    )
    with h5py.File(plain) as file:
        state = 0
        for item in (file[name] for name in order.split()):
            for dataset in item.values() if isinstance(item, h5py.Group) else [item]:
                cells = dataset[17].tobytes()
                for at in range(0, len(cells), 8):
                    state = mix(state ^ int.from_bytes(cells[at : at + 8], "little"))
        assert file["checksum"][17] == state % 2**32


def test_a_file_of_format_1_opens_whole(episweep):
    """The file was written by the first release, and must never be made again."""
    with xr.open_datatree(FORMAT_1, engine="h5netcdf") as tree:
        tree.load()
        r0 = tree["parameters/beta"].values / (tree["parameters/gamma"].values + 0.25)
    summary = episweep.json("summary", FORMAT_1)
    assert summary["done"] == len(r0) == 40
    assert summary["claims"]["bold"]["counterexample"] == np.sum((r0 > 1) & (r0 < 2))
    exported = episweep("export", FORMAT_1, "--all")
    assert (len(exported.stdout.splitlines()), exported.stderr) == (41, "")
    assert episweep.json("inspect", FORMAT_1, "--sample", 7)["R0"] == pytest.approx(r0[7])
    episweep("merge", FORMAT_1, "-o", "copy.h5")


def test_never_overwrites_without_force(episweep):
    job = write_job(episweep)
    precious = episweep.write("job.h5", "precious")
    assert "--force" in episweep("run", job, status=2).stderr
    assert "input" in episweep("run", job, "-o", "sir.yaml", "--force", status=2).stderr
    episweep("run", job, "--force", "--set", "nothing=1", status=2)
    assert precious.read_text() == "precious"
    episweep("run", job, "--force", "--samples", 10)
    assert sorted(os.listdir(episweep.folder)) == ["job.h5", "job.yaml", "sir.yaml"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--shard", "4/4"], "K/M"),
        (["--shard", "-1/4"], "K/M"),
        (["--threads", "0"], "--threads"),
        (["--samples"], "needs a value"),
        (["--resume", "--force"], "choose one"),
        (["--sample", "3"], "unknown option"),
        (["-o", "."], "folder"),
        (["-o", "nowhere/out.h5"], "No such file"),
    ],
)
def test_bad_options_exit_2(episweep, options, cause):
    assert cause in episweep("run", write_job(episweep), *options, status=2).stderr


@pytest.mark.parametrize("options", [[], ["--wrong"]])
def test_an_error_is_printed_once_under_mpirun(episweep, options):
    job = write_job(episweep, JOB.replace("gamma:", "gama:"))
    stderr = episweep("run", job, *options, ranks=3, status=2).stderr
    assert stderr.count("unknown option" if options else "job.yaml:7:") == 1


def test_warnings_are_printed_once(episweep):
    job = write_job(episweep, model=MODEL.replace("mu: 0.25", "mu: 0.25, idle: 1"))
    threads = len(os.sched_getaffinity(0))
    stderr = episweep("run", job, "--samples", 9, "--threads", threads, ranks=2).stderr
    assert stderr.count("idle") == 1
    assert stderr.count(f"ranks times threads is {2 * threads}") + stderr.count("bound to") == 1


@pytest.mark.skipif(os.cpu_count() == 1, reason="needs two cores")
def test_warns_of_threads_bound_to_one_core(episweep):
    core = {min(os.sched_getaffinity(0))}
    options = {"preexec_fn": lambda: os.sched_setaffinity(0, core)}
    done = episweep("run", write_job(episweep), "--samples", 9, "--threads", 2, **options)
    assert "2 threads are bound to 1 core" in done.stderr


def test_progress_is_a_bar_on_a_terminal_and_lines_in_a_log(episweep):
    endless = ["run", write_job(episweep), "--samples", "1e7", "--threads", 1, "--force"]
    pattern = r"\d+%  [\d,]+ sets, [\d,.]+ a second, .* left"
    logged = episweep.start(*endless)
    assert re.fullmatch(rf" *{pattern}\n", logged.stderr.readline())
    logged.terminate()
    logged.wait()
    screen, terminal = pty.openpty()
    episweep.start(*endless, stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    assert re.match(rf"\r\[[# ]+\] +{pattern}", os.read(screen, 200).decode())
    episweep.close()
    os.close(screen)


def test_check_estimates_the_file_size(episweep):
    job = write_job(episweep)
    report = episweep("check", job, "--samples", "2e4").stdout
    assert "Estimated time" in report
    assert not list(episweep.folder.glob("*.h5"))
    episweep("run", job, "--samples", "2e4")
    estimate = float(re.search(r"file size: ([\d.]+) MB", report)[1]) * 1e6
    assert estimate == pytest.approx((episweep.folder / "job.h5").stat().st_size, rel=0.02)
    assert "2 states, 3 parameters, 4 claims" in episweep("check", "sir.yaml").stdout


def test_every_command_has_help_with_an_example(episweep):
    listing = episweep("--help").stdout.partition("Commands:\n")[2].partition("\n\n")[0]
    commands = [line.split()[0] for line in listing.splitlines()]
    assert {"run", "check", "summary", "export", "submit", "compile", "merge"} <= set(commands)
    for command in commands:
        assert f"episweep {command} " in episweep(command, "--help").stdout.partition("Example")[2]
    version = episweep("--version").stdout
    assert all(word in version for word in ("instruction set", "MPI", "HDF5", "SUNDIALS"))
