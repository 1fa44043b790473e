"""`episweep report`, and its page as headless Chromium shows it."""

import html
import json
import re
import shlex
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest

PYTHON = {"EPISWEEP_PYTHON": sys.executable}

# The page forbids scripts, so a second page looks at it through a frame.
OBSERVER = """<iframe src="report.html" width="{width}" height="900"></iframe><pre></pre><script>
onload = () => {{
  const page = frames[0].document, all = name => [...page.querySelectorAll(name)];
  document.querySelector("pre").textContent = JSON.stringify({{
    title: page.title,
    text: page.body.innerText,
    scripts: page.scripts.length,
    sections: all("h2").map(h => h.innerText),
    rows: all(".verdicts tbody tr").map(row => [...row.cells].map(cell => cell.innerText)),
    commands: all("#witnesses pre").map(pre => pre.innerText),
    images: all("img").map(image => [image.alt, image.naturalWidth]),
    addresses: all("[src], [href]").map(e => (e.src || e.getAttribute("href")).slice(0, 40)),
    anchors: all("[id]").map(e => "#" + e.id),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }});
}};</script>"""


def observe(folder, width=1200):
    """What Chromium makes of folder/report.html, with no network."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    assert browser, "Chromium is missing: make test installs it"
    (folder / "observer.html").write_text(OBSERVER.format(width=width))
    options = [
        "--headless",
        "--no-sandbox",  # Chromium's sandbox refuses root, as in a container
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--allow-file-access-from-files",
        f"--user-data-dir={folder / 'profile'}",
    ]
    command = [browser, *options, "--dump-dom", (folder / "observer.html").as_uri()]
    dump = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dump.stdout, re.S)[1]))


@pytest.fixture(scope="module")
def page(module_episweep, sweep):
    module_episweep("report", sweep, "-o", "report.html", env=PYTHON)
    return observe(sweep.parent)


def test_the_page_is_whole_and_needs_nothing_else(page):
    assert page["sections"] == ["Verdicts", "Witnesses", "Figures", "Sensitivity", "Provenance"]
    assert all(at.startswith("data:") or at in page["anchors"] for at in page["addresses"])
    assert all(width > 0 for _, width in page["images"])
    captions = " ".join(caption for caption, _ in page["images"])
    for kind in ("orbits", "Regimes over", "parity fails", "against R0", "PRCC of R0", "over time"):
        assert kind in captions
    assert "No figure" not in page["text"] and "No indices" not in page["text"]


def test_it_fits_a_desk_and_a_phone(page, sweep):
    assert page["overflow"] == observe(sweep.parent, width=390)["overflow"] == 0


def test_a_script_in_the_model_is_shown_as_text(page):
    assert '<script>document.title = "taken"</script> dies out if R0 < 2 & "always"' in page["text"]
    assert page["scripts"] == 0
    assert page["title"].startswith("<i>SIS</i> & co")


def test_verdicts_have_the_true_counts(page, sweep):
    with h5py.File(sweep) as file:
        r0 = file["parameters/beta"][:] / file["parameters/gamma"][:]
    rows = {row[0].split()[0]: row for row in page["rows"]}
    bold = rows["bold$x^$"]
    assert bold[1].strip() == "refuted"
    assert bold[2].split()[1] == f"{np.sum((r0 > 1) & (r0 < 2)):,}"
    assert bold[3].split()[1] == f"{np.sum(r0 < 1):,}"
    assert "no counterexample" in rows["cautious%"][1] and "fails under" in rows["cautious%"][6]
    assert "vacuous" in rows["never"][1]


def test_a_witness_replays_by_its_command(page, episweep):
    _, *arguments = shlex.split(page["commands"][0])
    assert episweep.json(*arguments)["claims"]["bold$x^$"] == "counterexample"


def run_small(episweep, job):
    episweep.write("model.yaml", "parameters: {a: 1, b: 1}\nequations: {x: b - a*x}\n")
    episweep.write("job.yaml", f"model: model.yaml\nstability: false\n{job}")
    episweep("run", "job.yaml", "-o", "small.h5", "--quiet")


def test_sobol_indices_and_their_refusal(episweep):
    run_small(
        episweep,
        "method: saltelli\nsamples: 64\nvary: {a: {uniform: [0, 1]}, b: {uniform: [0, 1]}}\n"
        "outputs: {sum: a + 2*b, root: sqrt(a - b), one: 1}",
    )
    episweep("report", "small.h5", env=PYTHON)
    text = (episweep.folder / "small.html").read_text()
    assert "Sobol indices of sum" in text and "root: no Sobol indices" in text
    assert "one: constant" in text and "R0" not in re.sub('src="[^"]*"', "", text)


def test_an_unfinished_file_is_called_partial(episweep, sweep):
    path = shutil.copy(sweep, episweep.folder / "partial.h5")
    with h5py.File(path, "r+") as file:
        file["status"][4:] = file["summary/finished"][()] = 0
    episweep("report", path, env=PYTHON)
    assert "partial: 4 of 8,000 sets" in path.with_suffix(".html").read_text()


@pytest.fixture
def tiny(episweep):
    run_small(episweep, "method: grid\nvary: {a: {values: [1]}}\noutputs: {y: a}")
    return "small.h5"


def test_the_python_on_path_is_found_and_local_files_do_not_shadow_it(episweep, tiny):
    episweep.write("numpy.py", "raise SystemExit(9)")
    path = sys.executable.rpartition("/")[0]
    episweep("report", tiny, "-o", "a b;$x.html", env={"EPISWEEP_PYTHON": None, "PATH": path})
    assert (episweep.folder / "a b;$x.html").exists()


def test_a_checkouts_venv_is_found_and_without_it_the_remedy_is_given(episweep, tiny):
    checkout = episweep.write("checkout/analysis/pyproject.toml", "").parent.parent
    (checkout / "build").mkdir()
    episweep.path = shutil.copy(episweep.path, checkout / "build")
    nothing = {"EPISWEEP_PYTHON": None, "PATH": "/nonexistent"}
    assert (
        f'pip install "{checkout}/analysis"'
        in episweep("report", tiny, env=nothing, status=1).stderr
    )
    (checkout / ".venv").symlink_to(sys.prefix)
    episweep("report", tiny, env=nothing)
    wrong = episweep("report", tiny, env={"EPISWEEP_PYTHON": "/bin/false"}, status=1)
    assert "EPISWEEP_PYTHON=/bin/false" in wrong.stderr


def test_bad_input_loses_nothing(episweep, tiny):
    before = (episweep.folder / tiny).read_bytes()
    for target in (tiny, "model.yaml", "nowhere/page.html"):
        assert target in episweep("report", tiny, "-o", target, env=PYTHON, status=2).stderr
    assert (episweep.folder / tiny).read_bytes() == before
    episweep("report", "model.yaml", env=PYTHON, status=2)
