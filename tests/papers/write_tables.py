"""Runs every shipped job and rewrites the tables of docs/papers.md from the results."""

import argparse
import math
import os
import re
import sys
import tempfile
from pathlib import Path

from expected import JOBS, SLICES
from program import ROOT, Program, settings
from shipped import REGIMES, UNDECIDED, Sweep, run_job

PAGE = ROOT / "docs" / "papers.md"


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def percent(sets):
    """Three digits, but never a rounded 0% or 100%."""
    share = 100 * sets.mean()
    if share in (0, 100):
        return f"{share:.0f}%"
    digits = max(2 - math.floor(math.log10(share)), 1 - math.floor(math.log10(100 - share)))
    return f"{share:.{digits}f}%" if share >= 0.01 else f"{sets.sum()} of {len(sets):,}"


def witness(episweep, sweep, claim):
    """The summary's first witness, rounded to the fewest digits at which it still is one."""
    index = episweep.json("summary", sweep.path)["claims"][claim]["witnesses"][0]
    model = sweep.model_path.relative_to(ROOT)
    for digits in (2, 3, 4, 6, 9, 17):
        varied = {name: float(f"{x[index]:.{digits}g}") for name, x in sweep.varied.items()}
        # Derived parameters keep their digits, or a witness on a slice would fall off it.
        values = sweep.parameters_from(varied)
        words = settings({name: f"{x:.{max(digits, 15)}g}" for name, x in values.items()})
        if episweep.json("inspect", ROOT / model, *words)["claims"][claim] == "counterexample":
            return f"`episweep inspect {model} {' '.join(words)}`"
    raise RuntimeError(f"{sweep.name}: sample {index} does not replay as refuting {claim}")


def command(sweep):
    is_own_size = int(sweep.job.get("samples", sweep.size)) == sweep.size
    size = "" if is_own_size else f" --samples {sweep.size}"
    return f"`episweep run jobs/{sweep.name}.yaml{size}`"


def verdict(sweep, claim):
    if sweep.fails(claim).any():
        return "**refuted**"
    if not sweep.applies(claim).any():
        return "vacuous"
    return "agrees" if (sweep.applies(claim) & sweep.holds(claim)).any() else "undecided"


def claim_rows(episweep, sweeps):
    """A row for the first job in which a claim applies, and one for the first that refutes it."""
    for claim, keys in sweeps[0].model["claims"].items():
        applying = [it for it in sweeps if it.applies(claim).any()] or sweeps[:1]
        refuting = [it for it in applying if it.fails(claim).any()]
        for sweep in dict.fromkeys(applying[:1] + refuting[:1]):
            undecided = sweep.verdicts[claim] == UNDECIDED
            yield [
                f"`{claim}`",
                keys["says"].replace("*", r"\*"),
                verdict(sweep, claim),
                *map(percent, (sweep.applies(claim), sweep.fails(claim), undecided)),
                command(sweep),
                witness(episweep, sweep, claim) if sweep in refuting else "",
            ]


def bifurcation_rows(episweep):
    for span in ("r=2.31:5", "alpha=0.01:1.5", "beta=0.1:4", "k=1:30"):
        found = episweep.json("bifurcate", ROOT / "jobs/models/ghosh.yaml", "--vary", span)
        for point in found["points"]:
            numbers = [point.get(key) for key in ("value", "omega", "l1")]
            cells = ["" if x is None else f"{x:.7g}" for x in numbers]
            yield [f"`{span}`", point["kind"], *cells]


def tables(episweep, sweeps):
    """Maps the name in each of the page's markers to its table."""
    regimes = [
        [f"`{it.name}`", f"{it.size:,}", *(percent(it.is_in(regime)) for regime in REGIMES)]
        for it in sweeps
    ]
    result = {"regimes": markdown(["Job", "Sets", *(f"`{name}`" for name in REGIMES)], regimes)}
    header = ["`--vary`", "Kind", "Value", "Frequency", "l1"]
    result["bifurcations"] = markdown(header, bifurcation_rows(episweep))
    header = ["Claim", "Statement", "Verdict", "Applies", "Fails", "Undecided", "Sweep", "Witness"]
    for model in dict.fromkeys(it.model["name"] for it in sweeps):
        own = [it for it in sweeps if it.model["name"] == model]
        result[model] = markdown(header, claim_rows(episweep, own))
    return result


def write_page(made):
    page = re.sub(
        r"(<!-- table (\w+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{made.pop(found[2])}\n\n{found[3]}",
        PAGE.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    if made:
        sys.exit(f"{PAGE} has no marker for {', '.join(made)}")
    PAGE.write_text(page, encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1_000_000, help="for all jobs but grids")
    parser.add_argument("--slice-samples", type=int, help="for jobs/slices, if different")
    arguments = parser.parse_args()
    sizes = dict.fromkeys(JOBS, arguments.samples)
    sizes |= dict.fromkeys(SLICES, arguments.slice_samples or arguments.samples)
    with tempfile.TemporaryDirectory(prefix="papers-", dir=Program.path.parent) as name:
        episweep = Program(name, os.environ.get("EPISWEEP_CACHE", Path(name) / "kernels"))
        for job, samples in sizes.items():
            print(f"Running jobs/{job}.yaml", file=sys.stderr)
            run_job(episweep, job, samples)
        made = tables(episweep, [Sweep(episweep.folder, *run) for run in sizes.items()])
    write_page(made)


if __name__ == "__main__":
    main()
