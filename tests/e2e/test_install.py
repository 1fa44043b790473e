"""Both ways of installing, used by an ordinary user once the checkout is gone."""

import json
import os
import pwd
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from program import LOCAL_MPI, ROOT
from source_tree import copy_tree

GIT = "git -c user.name=test -c user.email=test@localhost"


def shell(script, folder, ordinary=True, **variables):
    """Runs `script` in `folder`, as nobody if we are root, and returns what it printed."""
    user = {}
    if ordinary and os.geteuid() == 0:
        nobody = pwd.getpwnam("nobody")
        user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
    inherited = {k: v for k, v in os.environ.items() if not re.match("EPISWEEP_|XDG_|MAKE|TMP", k)}
    path = [p for p in os.environ["PATH"].split(":") if not user or not p.startswith("/root")]
    changes = {"HOME": folder, "PATH": ":".join(path), **LOCAL_MPI, **variables}
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        env=inherited | {name: str(value) for name, value in changes.items()},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=900,
        **user,
    )
    assert done.returncode == 0, f"{script}\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done.stdout


def new_home(parent):
    home = Path(tempfile.mkdtemp(dir=parent))
    if os.geteuid() == 0:
        shutil.chown(home, "nobody")
    home.chmod(0o755)
    return home


@pytest.fixture(scope="module")
def site():
    """A folder that all users can reach, unlike pytest's, with a git repository of the sources."""
    with tempfile.TemporaryDirectory(prefix="episweep-", dir="/tmp") as name:
        os.chmod(name, 0o755)
        origin = copy_tree(Path(name) / "origin")
        shell(f"git init -q && git add -A && {GIT} commit -qm sources", origin, ordinary=False)
        yield Path(name)


@pytest.fixture(scope="module")
def builder(site):
    """The home of a user who cloned, built, installed, packaged and deleted the clone."""
    home = new_home(site)
    package = "(cd clone/build && cpack -B ~/package)" if shutil.which("dpkg") else ""
    shell(
        f"""
        git config --global safe.directory '*'
        git clone -q file://{site}/origin clone
        cmake -S clone -B clone/build -DCMAKE_BUILD_TYPE=None -DEPISWEEP_TESTS=OFF
        cmake --build clone/build --parallel {os.cpu_count()} --target episweep
        cmake --install clone/build --prefix ~/first >/dev/null
        {package}
        rm -rf clone
        mv first moved
        """,
        home,
    )
    return home


@pytest.fixture(scope="module")
def package(builder):
    if not shutil.which("dpkg"):
        pytest.skip("NOT TESTED: the Debian package, since this system has no dpkg")
    return next(builder.glob("package/episweep_*.deb"))


@pytest.fixture(scope="module", params=["source", "deb"])
def prefix(request, site, builder):
    if request.param == "source":
        return builder / "moved"
    home = new_home(site)
    shell(f"dpkg-deb --extract {request.getfixturevalue('package')} root", home)
    return home / "root/usr"


def test_the_packages_dependencies_can_be_met(package):
    depends = shell(f"dpkg-deb --field {package} Depends", package.parent)
    for needed in ("libhdf5-openmpi", "libsundials-cvode", "libyaml", "gcc", "libc6-dev"):
        assert needed in depends
    assert "Inst episweep" in shell(
        f"apt-get install --simulate --reinstall {package}", package.parent
    )


def test_a_shipped_job_runs_from_another_folder(site, prefix):
    summary = shell(
        """
        PATH=$prefix/bin:$PATH
        episweep run $prefix/share/episweep/jobs/cay.yaml --samples 1000 -o out.h5 >&2
        episweep submit $prefix/share/episweep/jobs/cay.yaml --dry-run | grep -c SBATCH >&2
        episweep summary out.h5 --json
        """,
        new_home(site),
        prefix=prefix,
    )
    assert json.loads(summary)["done"] == 1000
    assert json.loads(summary)["claims"]["concl-b"]["counterexample"] == pytest.approx(73, abs=30)
    for script in (ROOT / "slurm").iterdir():
        assert (prefix / "share/episweep/slurm" / script.name).exists()


def test_only_the_public_api_is_exported(builder):
    headers = "".join(path.read_text() for path in builder.glob("moved/include/episweep/*.h"))
    declared = set(re.findall(r"^ES_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    exported = shell("nm -D --defined-only -j $(find moved -name libepisweep.so)", builder).split()
    assert "es_model_load" in declared
    assert set(exported) == declared


def test_the_library_links_from_cpp(site, builder):
    if not shutil.which("c++"):
        pytest.skip("NOT TESTED: the headers in C++, since this system has no c++")
    home = new_home(site)
    (home / "main.cpp").write_text(
        "#include <episweep/episweep.h>\n#include <cstdio>\n"
        "int main() { es_sweep_destroy(nullptr); std::puts(es_verdict_name(ES_AGREES)); }\n"
    )
    script = """
        export PKG_CONFIG_PATH=$(dirname $(find $prefix -name episweep.pc))
        c++ -Wall -Wextra -Werror main.cpp $(pkg-config --cflags --libs episweep)
        LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.. ./a.out
    """
    assert shell(script, home, prefix=builder / "moved") == "agrees\n"


def test_the_man_page_and_completion_know_every_command(site, builder):
    prefix = builder / "moved"
    commands = {
        path.stem
        for path in (ROOT / "src/cli").glob("*.c")
        if "const cli_command cli_" in path.read_text()
    } - {"main"}
    offered = shell(
        """
        source $prefix/share/bash-completion/completions/episweep
        offer() {
            COMP_WORDS=(episweep "$@") COMP_CWORD=$#
            _episweep $prefix/bin/episweep "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
            echo "${COMPREPLY[*]}"
        }
        offer ''; offer run --sa; offer run --ou; offer run --solver c
        """,
        new_home(site),
        prefix=prefix,
    ).splitlines()
    assert commands >= {"init", "run"}
    assert set(offered[0].split()) >= commands
    assert offered[1:] == ["--samples", "--output", "cvode"]
    if not shutil.which("man"):
        pytest.skip("NOT TESTED: the man page, since this system has no man")
    page = shell(f"man --warnings -l {prefix}/share/man/man1/episweep.1 2>&1", builder)
    assert "warning:" not in page
    for command in commands:
        assert f"Usage: episweep {command} " in page


BUILDS = {
    "cmake": "cmake -S $examples -B . -DCMAKE_PREFIX_PATH=$prefix && cmake --build .",
    "pkg-config": """
        export PKG_CONFIG_PATH=$(dirname $(find $prefix -name episweep.pc))
        cc -std=c11 -Wall -Wextra -Werror $examples/classify_and_sweep.c -o classify_and_sweep \
            $(pkg-config --cflags --libs episweep) -Wl,-rpath,$PKG_CONFIG_PATH/..
    """,
}


@pytest.mark.parametrize("tool", BUILDS)
def test_the_example_builds_against_the_installed_library(site, builder, prefix, tool):
    home = new_home(site)
    places = {"prefix": prefix, "examples": prefix / "share/episweep/examples"}
    shell(BUILDS[tool], home, **places)
    printed = shell(
        """
        $prefix/bin/episweep init . >&2
        sed -i 's/^samples: .*/samples: 500/' job.yaml
        mpirun --oversubscribe --bind-to none -np 2 ./classify_and_sweep model.yaml job.yaml out.h5
        """,
        home,
        OMP_NUM_THREADS=1,
        EPISWEEP_CACHE=builder / "kernels",
        **places,
    )
    assert f"R0 = {0.5 / 0.21:.6g}, endemic" in printed
    assert "extinction: not_applicable" in printed
    assert "endemic: agrees" in printed
    assert json.loads(shell(f"{prefix}/bin/episweep summary out.h5 --json", home))["done"] == 500


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_python_package_installs(site, builder, episweep, tmp_path, route):
    # The new environment borrows NumPy and the rest from this one, so that nothing is downloaded.
    pip = "env/bin/python -m pip --disable-pip-version-check"
    offline = "--quiet --no-index --no-build-isolation --no-deps"
    source = f"'git+file://{site}/origin#subdirectory=analysis'"
    if route == "wheel":
        source = f"$({pip} wheel {offline} {source} >&2; echo episweep-*.whl)"
    episweep("init", ".")
    episweep("run", "job.yaml", "--samples", 300, "-o", "out.h5")
    place = shell(
        f"""
        {sys.executable} -m venv --without-pip env
        echo {sysconfig.get_path("purelib")} > $(echo env/lib/python*/site-packages)/borrowed.pth
        {pip} install {offline} --ignore-installed {source}
        PATH=$PWD/env/bin:$PATH {builder}/moved/bin/episweep report out.h5 -o report.html >&2
        env/bin/python -c 'import episweep; print(episweep.__file__)'
        """,
        tmp_path,
        ordinary=False,
        PYTHONPATH="",
        HOME=Path.home(),  # where Matplotlib has its list of fonts
    )
    assert Path(place.strip()).is_relative_to(tmp_path / "env")
    assert (Path(place.strip()).parent / "py.typed").exists()
    assert "extinction" in (tmp_path / "report.html").read_text()
