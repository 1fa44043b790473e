"""Fixtures for every Python test.

episweep("run", job, "-o", "out.h5", ranks=2)    # in tmp_path; asserts exit status 0
episweep("check", "bad.yaml", status=2).stderr
episweep.json("inspect", jobs / "models/cay.yaml", "--set", "B=12")
episweep.write("model.yaml", text)
episweep.start("run", job)                       # a Popen, ended with the test
"""

import os
from pathlib import Path

import pytest

from program import PROGRAM, ROOT, Program


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return ROOT


@pytest.fixture(scope="session")
def jobs():
    """The folder of shipped jobs; their models are in jobs / "models"."""
    return ROOT / "jobs"


@pytest.fixture(scope="session", autouse=True)
def kernel_cache(tmp_path_factory):
    """One kernel cache for the whole run, which parallel pytest workers share.
    EPISWEEP_TEST_CACHE names a folder to keep from run to run instead."""
    base = tmp_path_factory.getbasetemp()
    cache = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "kernels"
    cache = Path(os.environ.get("EPISWEEP_TEST_CACHE", cache)).resolve()
    cache.mkdir(mode=0o700, exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EPISWEEP_CACHE", str(cache))
        yield cache


def program_in(folder, cache):
    assert PROGRAM.exists(), f"{PROGRAM} is missing: run make"
    program = Program(folder, cache)
    yield program
    program.close()


@pytest.fixture
def episweep(tmp_path, kernel_cache):
    """The program, working in the test's own tmp_path."""
    yield from program_in(tmp_path, kernel_cache)


@pytest.fixture(scope="module")
def module_episweep(tmp_path_factory, kernel_cache):
    """The program, for fixtures that make one result file for several tests."""
    yield from program_in(tmp_path_factory.mktemp("module"), kernel_cache)
