"""`submit`, `compile` and the batch scripts, through a real sbatch on a private cluster."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import pytest

from sweeps import JOB, assert_same_data, contents, rows_done, sets_in, wait_until, write_job

# Both nodes are this host, where OpenMPI's shared memory would mix them up.
OVER_LOOPBACK = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,tcp",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


@pytest.fixture(scope="module")
def cluster():
    """The words that run a command on the private cluster's login node."""
    if os.geteuid() != 0:
        assert not os.environ.get("CI"), "CI must run the SLURM tests, which need root"
        pytest.skip("THE SLURM TESTS DID NOT RUN: the private cluster needs root")
    namespaces = ["unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"]
    # Not under pytest's folder, whose long path would not fit a socket's name.
    with (
        tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp") as folder,
        subprocess.Popen(
            [*namespaces, Path(__file__).with_name("private_slurm.sh"), folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as daemons,
    ):
        logs = Path(folder).glob("*.log")
        assert daemons.stdout.readline() == "ready\n", [log.read_text() for log in logs]
        yield [
            "nsenter",
            f"--net=/proc/{daemons.pid}/ns/net",
            "env",
            f"SLURM_CONF={folder}/slurm.conf",
        ]


class Login:
    def __init__(self, cluster, episweep):
        self.prefix = cluster
        self.episweep = episweep

    def __call__(self, *command, status=0):
        done = subprocess.run(
            [*self.prefix, *map(str, command)],
            cwd=self.episweep.folder,
            env=self.episweep.environment(OVER_LOOPBACK | {"EPISWEEP": self.episweep.path}),
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    def submit(self, *args):
        """Returns the job ids."""
        return re.findall(r"Submitted .*?job (\d+)", self(self.episweep.path, "submit", *args))

    def logs(self):
        return "".join(log.read_text() for log in sorted(self.episweep.folder.glob("*.log")))

    def wait(self, job, state="COMPLETED"):
        deadline = time.monotonic() + 180
        while self("squeue", "--noheader"):
            assert time.monotonic() < deadline, self("squeue") + self.logs()
            time.sleep(0.3)
        report = self("scontrol", "show", "job", job)
        assert set(re.findall(r"JobState=(\w+)", report)) == {state}, self.logs()
        return report


@pytest.fixture
def login(cluster, episweep):
    node = Login(cluster, episweep)
    yield node
    node("scancel", "--user=root")


def alone(episweep, job, *options):
    episweep("run", job, "-o", "alone.h5", *options)
    return contents(episweep.folder / "alone.h5")


def site_with(episweep, root, lines):
    folder = shutil.copytree(root / "slurm", episweep.folder / "my site")
    with (folder / "site.sh").open("a") as site:
        site.write(lines)
    return folder


def test_two_nodes_without_a_compiler_and_with_awkward_paths(episweep, login, root):
    episweep.cache = episweep.folder / "cold cache"
    write_job(episweep)
    job = episweep.write('it\'s a $(job) "1".yaml', JOB)
    output = "a b/`r` 'x'; %j.h5"
    (episweep.folder / "a b").mkdir()
    # The ranks find no program at all on their PATH.
    site = site_with(
        episweep,
        root,
        """export SBATCH_PARTITION=special
choose_launcher() {
    launcher=(srun --mpi=pmix --ntasks="$1" --cpus-per-task="$2" env PATH=/nonexistent)
}
""",
    )
    options = ["--seed", 9, "--set", "mu=1 / 5"]
    (id_,) = login.submit(job, "-o", output, "--nodes", 2, "--scripts", site, *options)
    assert "Partition=special" in login.wait(id_)
    assert_same_data(episweep.folder / output, alone(episweep, job, *options))
    with h5py.File(episweep.folder / output) as file:
        assert (file.attrs["ranks"], file.attrs["threads"]) == (2, 2)


def test_an_array_with_its_merge(episweep, login):
    job = write_job(episweep)
    options = ["--array", 3, "--threads", 1, "--compress", "--time", 20]
    _, merge = login.submit(job, *options, "--", "--job-name=my sweep")
    assert "JobName=my sweep" in login.wait(merge)
    assert_same_data(episweep.folder / "job.h5", alone(episweep, job))


def test_a_signal_is_followed_by_a_requeue(episweep, login):
    job = write_job(episweep)
    size = ["--samples", sets_in(episweep, job, 3)]
    (id_,) = login.submit(job, "--nodes", 2, "--threads", 1, *size)
    wait_until(lambda: rows_done(episweep.folder / "job.h5"), "the job wrote rows")
    login("scancel", "--batch", "--signal=USR1", id_)
    expected = alone(episweep, job, *size)
    assert "Restarts=1" in login.wait(id_)
    assert re.search(r"stopped early.*Requeueing.*kept [\d,]+ finished", login.logs(), re.DOTALL)
    assert_same_data(episweep.folder / "job.h5", expected)


def test_a_cancelled_job_stays_cancelled(episweep, login):
    (id_,) = login.submit(write_job(episweep), "--samples", "3e6", "--threads", 1)
    wait_until(lambda: rows_done(episweep.folder / "job.h5"), "the job wrote rows")
    login("scancel", id_)
    assert "Restarts=0" in login.wait(id_, "CANCELLED")
    assert episweep.json("summary", "job.h5")["partial"]


def test_the_scripts_work_as_they_stand(episweep, login, root):
    job = write_job(episweep)
    expected = alone(episweep, job)
    sbatch = ["sbatch", "--parsable"]
    login(*sbatch, root / "slurm/sweep.sbatch", job, "hybrid.h5")
    login(*sbatch, "--ntasks-per-node=2", root / "slurm/sweep.sbatch", job, "four.h5")
    array = login(*sbatch, "--array=0-1", root / "slurm/array.sbatch", job, "all.h5").strip()
    merge = login(
        *sbatch, f"--dependency=afterok:{array}", root / "slurm/merge.sbatch", "all.h5", 2
    )
    login.wait(merge.strip())
    assert_same_data(episweep.folder / "hybrid.h5", expected)
    assert_same_data(episweep.folder / "four.h5", expected)
    assert_same_data(episweep.folder / "all.h5", expected)


def test_mpirun_as_the_launcher(episweep, login, root):
    job = write_job(episweep)
    site = (root / "slurm/site.sh").read_text()
    offered = re.search(r"# (launcher=\(mpirun.*)", site)[1]
    folder = site_with(episweep, root, f"choose_launcher() {{ {offered}; }}\n")
    (id_,) = login.submit(job, "--nodes", 2, "--scripts", folder)
    login.wait(id_)
    assert_same_data(episweep.folder / "job.h5", alone(episweep, job))


def test_dry_run_prints_the_script(episweep):
    job = write_job(episweep)
    output = "a 'b'\n$(c).h5"
    options = ["--nodes", 4, "--time", "2:00:00", "-o", output, "--seed", 3]
    script = episweep("submit", job, "--dry-run", *options).stdout
    assert re.findall(r"#SBATCH --(?:nodes|time)=(.*)", script) == ["4", "2:00:00"]
    words = shlex.split(script.partition("\nset -- ")[2].partition("\n\n")[0])
    assert words == [str(job), output, "--seed=3"]
    assert sorted(os.listdir(episweep.folder)) == ["job.yaml", "sir.yaml"]


def test_submit_validates_first(episweep):
    job = write_job(episweep)
    episweep("run", job, "--samples", 5, "-o", "old.h5")
    bad = episweep.write("bad.yaml", JOB.replace("[0.2, 3.2]", "[3.2, 0.2]"))
    for args, cause in [
        ([bad], "bad.yaml:6:"),
        ([job, "--time", "1:00\n#SBATCH"], "--time"),
        ([job, "-o", "old.h5"], "already exists"),
        ([job, "-o", "old.h5", "--resume"], "samples: stored 5"),
        ([job, "-o", "nowhere/new.h5"], "No such file"),
        ([job, "--", "--array=0-3"], "--array M"),
    ]:
        assert cause in episweep("submit", "--dry-run", *args, status=2).stderr


def test_compile_serves_a_node_without_a_compiler(episweep):
    job = write_job(episweep)
    kernels = [line.split(maxsplit=1) for line in episweep("compile", job).stdout.splitlines()]
    assert all(Path(path).is_file() for _, path in kernels)
    episweep("run", job, "--samples", 10, env={"PATH": "/nonexistent"})
    with h5py.File(episweep.folder / "job.h5") as file:
        assert file.attrs["instruction_set"] in dict(kernels)


def test_ranks_that_start_together_share_a_cold_cache(episweep):
    job = write_job(episweep)
    expected = alone(episweep, job, "--samples", 50)
    episweep("run", job, "--samples", 50, ranks=3, env={"EPISWEEP_CACHE": episweep.folder / "cold"})
    assert_same_data(episweep.folder / "job.h5", expected)
