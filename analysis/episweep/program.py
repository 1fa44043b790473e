"""Calls the episweep program, which does all the numerics, and returns its JSON."""

import json
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from episweep.errors import Error
from episweep.result import PathLike

Json = dict[str, Any]
Values = Mapping[str, float | str]


def find_program() -> str:
    """$EPISWEEP_PROGRAM, else episweep on PATH, else the build of the checkout this file is in."""
    named = os.environ.get("EPISWEEP_PROGRAM")
    built = Path(__file__).resolve().parent.parent.parent / "build" / "episweep"
    for candidate in [named] if named else ["episweep", str(built)]:
        if found := shutil.which(candidate):
            return found
    raise Error("cannot find the episweep program: put it on PATH, or name it in EPISWEEP_PROGRAM")


def _call(command: str, path: PathLike, *options: str, accepted: Sequence[int] = (0,)) -> str:
    # An absolute path cannot be mistaken for an option.
    done = subprocess.run(
        [find_program(), command, os.path.abspath(path), *options],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode not in accepted or (done.returncode and not done.stdout):
        raise Error(
            done.stderr.strip().removeprefix("episweep: ")
            or f"episweep {command} ended with {done.returncode}"
        )
    return done.stdout


def _json(command: str, path: PathLike, *options: str, accepted: Sequence[int] = (0,)) -> Json:
    parsed: Json = json.loads(_call(command, path, *options, "--json", accepted=accepted))
    return parsed


def _settings(parameters: Values | None) -> list[str]:
    pairs = (parameters or {}).items()
    return [word for name, value in pairs for word in ("--set", f"{name}={value}")]


def run(
    job: PathLike, output: PathLike, parameters: Values | None = None, *, samples: int | None = None
) -> None:
    """Sweeps a job into `output`, which must not exist."""
    options = _settings(parameters) + (["--samples", str(samples)] if samples else [])
    _call("run", job, "-o", os.path.abspath(output), "--quiet", *options)


def summary(path: PathLike) -> Json:
    """The counts of regimes and verdicts in a result file, with each failed claim's witnesses."""
    return _json("summary", path)


def sensitivity(
    path: PathLike,
    outputs: Sequence[str] = (),
    *,
    drop_blocks: bool = False,
    first: int | None = None,
) -> Json:
    """{output: {parameter: indices}}. Where Sobol indices were refused, "refused" is true."""
    options = [word for name in outputs for word in ("--output", name)]
    options += ["--drop-blocks"] if drop_blocks else []
    options += ["--first", str(first)] if first else []
    return _json("sensitivity", path, *options, accepted=(0, 2))


def inspect(
    path: PathLike,
    parameters: Values | None = None,
    *,
    starts: Sequence[Values] = (),
    sample: int | None = None,
) -> Json:
    """Equilibria and orbits, with their courses, for a model or a `sample` of a result file."""
    options = _settings(parameters)
    for start in starts:
        options += ["--start", ",".join(f"{name}={value}" for name, value in start.items())]
    options += [] if sample is None else ["--sample", str(sample)]
    return _json("inspect", path, "--courses", *options)


def bifurcate(
    model: PathLike, vary: str, low: float, high: float, parameters: Values | None = None
) -> Json:
    """Branches of equilibria, their special points and the stable cycles along one parameter."""
    return _json("bifurcate", model, "--vary", f"{vary}={low}:{high}", *_settings(parameters))
