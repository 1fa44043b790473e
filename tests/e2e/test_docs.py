"""The manual's commands run, its example files load and its links lead somewhere."""

import os
import re
import subprocess
import sys

import h5py
import numpy as np
import pytest

from program import PROGRAM, ROOT, stop
from source_tree import copy_tree

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def run_page(episweep, page):
    """Runs the page's sh blocks as one script in a scratch tree, and returns the tree."""
    tree = copy_tree(episweep.folder / "tree")
    (tree / "build").mkdir()
    (tree / "build" / "episweep").symlink_to(PROGRAM)
    path = os.pathsep.join(
        [str(tree / "build"), os.path.dirname(sys.executable), os.environ["PATH"]]
    )
    changes = {"PATH": path, "OMPI_MCA_rmaps_base_oversubscribe": 1}
    shell = subprocess.Popen(
        ["bash", "-eux", "-c", "".join(blocks(page, "sh"))],
        cwd=tree,
        env=episweep.environment(changes, ranks=1),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
    )
    try:
        output = shell.communicate(timeout=600)[0]
    finally:
        stop(shell)
    assert shell.returncode == 0, output[-4000:]
    return tree


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") and p.stem != "tutorial"], ids=lambda p: p.name
)
def test_commands_run(episweep, page):
    run_page(episweep, page)


def test_the_tutorial_tells_the_truth(episweep):
    page = ROOT / "docs/tutorial.md"
    tree = run_page(episweep, page)
    with h5py.File(tree / "second.h5") as result:
        names = ("beta", "phi", "theta", "sigma")
        beta, phi, theta, sigma = (result["parameters"][name][:] for name in names)
        hope, repaired = (result["claims"][claim][:] for claim in ("hope", "repaired"))
    # Endemic equilibria are the positive roots of A I^2 + B I + C, and C > 0 means R0 < 1.
    a, removal = 0.01 + theta, 1.01
    A = sigma * beta**2
    B = beta * (a + sigma * phi + sigma * removal) - A
    C = removal * (a + phi) - beta * (a + sigma * phi)
    bistable = (C > 0) & (B < 0) & (B**2 > 4 * A * C)
    applies = (C > 0) & (sigma * (1 - sigma) * beta * phi <= (a + sigma * phi) * (a + phi))
    assert np.array_equal(hope == 2, bistable)
    assert np.array_equal(repaired == 1, applies)
    assert np.array_equal(repaired == 4, (C > 0) & ~bistable & ~applies)
    printed = episweep("summary", tree / "second.h5").stdout.splitlines()
    shown = [line for line in "".join(blocks(page, "text")).splitlines() if "%" in line]
    assert shown
    for line in shown:
        assert line.split() in [other.split() for other in printed]


def test_the_reference_examples_fit_together(episweep):
    episweep.write("sis.yaml", blocks(ROOT / "docs/model-file.md", "yaml")[0])
    job_page = ROOT / "docs/job-file.md"
    job, tied = blocks(job_page, "yaml")
    episweep.write("sets.csv", blocks(job_page, "csv")[0])
    head = "model: sis.yaml\n"
    for text in (
        job.replace("100000", "50"),
        f"{head}samples: 50\n{tied}",
        f"{head}table: sets.csv",
    ):
        episweep("run", episweep.write("job.yaml", text), "-o", "out.h5", "--force")
        theorem = episweep.json("summary", "out.h5")["claims"]["thm1"]
        assert theorem["agrees"] > 0
        assert theorem["counterexample"] == 0


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name} links to {name}"
        assert not anchor or anchor in anchors(target), f"{page.name} links to {name}#{anchor}"
