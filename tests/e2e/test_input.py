"""Files as people save them, and files that must be refused quickly."""

import resource

import h5py
import pytest

MODEL = """\
# Modèle SIS
parameters: {beta: 0.5, gamma: 0.25, µ: 0.125}
equations:
  I: beta*I*(1 - I) - (gamma + µ)*I
region: [0 <= I <= 1]
infections: {I: beta*I*(1 - I)}
"""
JOB = "# Paramètres\nmodel: model.yaml\nTable: sets.csv\nset: {gamma: 0.5}\n"
TABLE = "Essais de décembre\n\nbeta;µ\n1,5;0,25\n;\n0,25;0,5\n"
SAMPLED = "model: model.yaml\nvary: {beta: {uniform: [1, 2]}}\n"


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_encodings_give_the_right_numbers(episweep, tmp_path, encoding, line_end):
    for name, text in [("model.yaml", MODEL), ("job.yaml", JOB), ("sets.csv", TABLE)]:
        (tmp_path / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    episweep("run", "job.yaml", "-o", "out.h5", "--threads", 1)
    with h5py.File(tmp_path / "out.h5") as result:
        assert list(result["parameters/µ"]) == [0.25, 0.5]
        assert list(result["outputs/R0"]) == pytest.approx([2, 0.25], rel=1e-12)


def test_a_name_in_an_unknown_code_page_is_not_guessed(episweep, tmp_path):
    greek = MODEL.replace("è", "e").replace("beta", "β")
    (tmp_path / "model.yaml").write_bytes(greek.encode("cp1253"))
    error = episweep("check", "model.yaml", status=2).stderr
    assert "model.yaml:2:" in error
    assert "UTF-8" in error


@pytest.mark.parametrize(
    ("job", "model", "place", "cause"),
    [
        (SAMPLED + "sampels: 5", MODEL, "job.yaml:3:1", "did you mean 'samples'?"),
        (SAMPLED.replace("1, 2", "2, 1"), MODEL, "job.yaml:2:", "reversed"),
        (SAMPLED.replace("uniform: [1", "loguniform: [0"), MODEL, "job.yaml:2:", "positive"),
        ("model: absent.yaml", MODEL, "job.yaml:1:8", "absent.yaml': No such file"),
        ("model: model.yaml\ntable: .", MODEL, "job.yaml:2:8", "Is a directory"),
        (SAMPLED, MODEL.replace("(gamma", "(gama"), "model.yaml:4:24", "did you mean 'gamma'?"),
        (SAMPLED, MODEL.replace("µ)*I", "µ)I"), "model.yaml:4:34", "(gamma + µ)*I"),
        (MODEL, MODEL, "job.yaml:3:1", "this is a model file"),
    ],
    ids=["key", "reversed", "log", "missing", "folder", "name", "syntax", "swapped"],
)
def test_bad_input_stops_before_any_work(episweep, tmp_path, job, model, place, cause):
    episweep.write("job.yaml", job)
    episweep.write("model.yaml", model)
    done = episweep("run", "job.yaml", "-o", "out.h5", status=2)
    assert place in done.stderr
    assert cause in done.stderr
    assert not done.stdout
    assert not (tmp_path / "out.h5").exists()


def test_an_unused_parameter_is_only_a_warning(episweep):
    episweep.write("model.yaml", MODEL.replace("{beta", "{spare: 1, beta"))
    assert "model.yaml:2: the parameter 'spare' is unused" in episweep("check", "model.yaml").stderr


def lines(pattern, count):
    return "".join(pattern.format(i=i, j=i + 1) + "\n" for i in range(count))


def laughs():
    return "a0: &a0 [x, x, x, x]\n" + lines("a{j}: &a{j} [*a{i}, *a{i}, *a{i}, *a{i}]", 40)


GRID = "model: model.yaml\nmethod: grid\nvary:\n" + "".join(
    f"  {name}: {{uniform: [0, 1], points: 2^32}}\n" for name in ("beta", "gamma")
)
EXCESSES = {
    "size": ("#" * (2**20 + 1), "the limit is 1 MiB"),
    "yaml nesting": ("a: " + "[" * 500_000, "more than 16 deep"),
    "brackets": ("equations:\n  x: " + "(" * 500_000, "more than 200 deep"),
    "definitions": ("equations: {x: d0}\ndefine:\n" + lines("  d{i}: d{j}", 999), "200 deep"),
    "laughs": (laughs(), "200000 items"),
    "aliases": ("a: &a 1\nb: [" + "*a, " * 257 + "]", "256 YAML aliases"),
    "keys": (lines("k{i}: 1", 90_000), "1000 keys"),
    "open bracket": ("a: [(" + "1, " * 150_000 + "]", "close its bracket"),
    "states": ("equations:\n" + lines("  x{i}: 0", 33), "the limit is 32"),
    "parameters": ("parameters:\n" + lines("  p{i}: 0", 65), "the limit is 64"),
    "samples": (SAMPLED + "samples: 1e30", "to 1000000000000"),
    "grid": (GRID, "the grid has 1.84e+19 points"),
    "times": (
        "model: model.yaml\ntrajectory: {initial: {I: 1}, times: {to: 1, points: 1e12}}",
        "to 10000",
    ),
    "table": ("model: model.yaml\ntable: huge.csv", "the limit is 256 MiB"),
}


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


@pytest.mark.parametrize("excess", EXCESSES)
def test_excess_is_refused_within_caps(episweep, tmp_path, excess):
    text, cause = EXCESSES[excess]
    episweep.write("model.yaml", MODEL)
    episweep.write("input.yaml", text)
    with open(tmp_path / "huge.csv", "wb") as sparse:
        sparse.truncate(1 << 32)
    capped = {"preexec_fn": cap_memory_and_time, "env": {"OPENBLAS_NUM_THREADS": 1}}
    assert cause in episweep("check", "input.yaml", status=2, **capped).stderr


def test_init_writes_files_that_run(episweep):
    episweep("init", "new/my study")
    episweep("run", "new/my study/job.yaml", "-o", "out.h5", "--samples", 2000)
    claims = episweep.json("summary", "out.h5")["claims"]
    for theorem in ("formula", "extinction", "endemic"):
        assert claims[theorem]["agrees"] > 500
        assert claims[theorem]["counterexample"] == 0
    with h5py.File(episweep.folder / "out.h5") as result:
        beta, gamma = result["parameters/beta"][:], result["parameters/gamma"][:]
    assert claims["careless"]["counterexample"] == sum((gamma < beta) & (beta < gamma + 0.02)) > 0


@pytest.mark.parametrize("name", ["model.yaml", "job.yaml"])
def test_init_overwrites_nothing(episweep, name):
    mine = episweep.write(f"study/{name}", "mine")
    assert "exists already" in episweep("init", "study", status=2).stderr
    assert list(mine.parent.iterdir()) == [mine]
    assert mine.read_text() == "mine"
