"""The report's sections, and the page that holds them."""

import json
import os
import shlex
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path

import h5py
from matplotlib.figure import Figure

from episweep import plots, program
from episweep.errors import Error
from episweep.plots.style import percent
from episweep.program import Json
from episweep.report.markup import Content, Gallery, Html, join, note, panels, table, tag
from episweep.report.sensitivity import sensitivity
from episweep.report.verdicts import anchor, finished, formula, outcome, verdicts
from episweep.result import PathLike, Result

SECTION_BYTES = 2_400_000  # of images, for each of three sections
MOST_CLAIMS = 12  # refuted ones that get figures, and as many others
MOST_STATES = 4
MOST_SOURCE = 200_000  # characters of the job and of the model
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _replay(result: Result, sample: int, gallery: Gallery) -> Content:
    try:
        inspection = program.inspect(result.path, sample=sample)
    except Error as error:
        return note(f"The witness could not be replayed here: {error}")
    views: list[tuple[Callable[[Json], Figure], str]] = [
        (plots.phase_portrait, "The witness's equilibria, and orbits coloured by their fate."),
        (plots.time_course, "Some of its orbits in time, each until its fate is plain."),
    ]
    views = views if len(result.states) > 1 else views[1:]
    return panels(gallery.figure(partial(plot, inspection), caption) for plot, caption in views)


def _witness(result: Result, claim: str, summary: Json, gallery: Gallery | None) -> list[Content]:
    counts = summary["claims"][claim]
    failures = counts["counterexample"]
    section: list[Content] = [
        tag("h3", claim, id=anchor(result, claim)),
        tag("p", result.claims[claim].says or formula(result.claims[claim])),
    ]
    found = f"It fails on {failures:,} of the sets ({percent(failures / finished(summary))})"
    if not counts["witnesses"]:
        return [*section, note(f"{found}, but no witness has been confirmed.")]
    sample = counts["witnesses"][0]
    row = sample - result.attrs["first_sample"]
    names = result.parameters + result.derived + ["R0"] * ("R0" in result.outputs)
    values = [f"{result.values(name, slice(row, row + 1))[0]:.6g}" for name in names]
    return [
        *section,
        note(f"{found}. One of them is sample {sample}:"),
        table(names, [values], "values"),
        tag("pre", shlex.join(["episweep", "inspect", str(result.path), "--sample", str(sample)])),
        _replay(result, sample, gallery) if gallery else None,
    ]


def _witnesses(result: Result, summary: Json, refuted: list[str]) -> list[Content]:
    gallery = Gallery(SECTION_BYTES)
    shown: dict[int, str] = {}
    section: list[Content] = []
    for claim in refuted:
        witnesses = summary["claims"][claim]["witnesses"]
        first = shown.setdefault(witnesses[0], claim) if witnesses else claim
        drawn = first == claim and len(shown) <= MOST_CLAIMS
        section += _witness(result, claim, summary, gallery if drawn else None)
        if first != claim:
            link = tag("a", first, href=f"#{anchor(result, first)}")
            section.append(note("The same set refutes ", link, "."))
    return section or [note("No claim has a counterexample.")]


def _along(result: Result, summary: Json) -> str | None:
    """What to draw shares against: an only parameter, else R0 where there is one."""
    if len(result.parameters) == 1:
        return result.parameters[0]
    return None if summary["outputs"]["R0"]["max"] is None else "R0"


def _regime_figures(result: Result, along: str | None, gallery: Gallery) -> list[Content]:
    figures: list[Content] = []
    if len(result.parameters) > 1:
        caption = "Regimes over the two parameters that best separate them. A cell has the colour "
        caption += "of its commonest regime, and dots show the shares of the others."
        figures.append(gallery.figure(partial(plots.regime_map, result), caption))
    if along:
        draw = partial(plots.regimes_against, result, along)
        figures.append(gallery.figure(draw, f"Regimes against {along}."))
    return figures


def _claim_figures(
    result: Result, claim: str, along: str | None, refuted: bool, gallery: Gallery
) -> list[Content]:
    figures: list[Content] = []
    mapped = len(result.parameters) > 1
    if mapped:
        caption = (
            f"Where {claim} fails, over the two parameters that best separate its failures. "
            "One counterexample is enough to colour a cell."
            if refuted
            else f"Where {claim} agrees and where it holds anyway; dots show lesser shares."
        )
        figures.append(gallery.figure(partial(plots.claim_map, result, claim), caption))
    if along and (refuted or not mapped):
        draw = partial(plots.verdicts_against, result, claim, along)
        figures.append(gallery.figure(draw, f"Verdicts on {claim} against {along}."))
    return figures


def _figures(result: Result, summary: Json, mixed: list[str], states: list[str]) -> list[Content]:
    gallery = Gallery(SECTION_BYTES)
    section: list[Content] = []
    if states:
        bands = (partial(plots.trajectory_bands, result, state) for state in states)
        section.append(panels(gallery.figure(b, "The spread of the time courses.") for b in bands))
    if not result.attrs["stability"] or not result.parameters:
        return section or [note("There is nothing to draw.")]
    along = _along(result, summary)
    section.append(panels(_regime_figures(result, along, gallery)))
    if mixed:
        section.append(tag("h3", "Where claims fail"))
        section += [panels(_claim_figures(result, claim, along, True, gallery)) for claim in mixed]
    wider = [
        claim
        for claim, counts in summary["claims"].items()
        if outcome(counts) == "unrefuted" and counts["holds_anyway"]
    ][:MOST_CLAIMS]
    if wider:
        section.append(tag("h3", "Claims that hold beyond their hypotheses"))
        section.append(
            panels(f for c in wider for f in _claim_figures(result, c, along, False, gallery))
        )
    return section


def _source(title: str, text: str) -> Html:
    cut = "\n[the result file holds the rest]" if len(text) > MOST_SOURCE else ""
    return tag("details", tag("summary", title), tag("pre", text[:MOST_SOURCE], cut))


def _provenance(result: Result, summary: Json) -> list[Content]:
    attrs = result.attrs
    audit = summary["audit"]
    overrides = json.loads(attrs["overrides"])
    facts = {
        "result file": str(result.path),
        "design": f"{result.method}, {attrs['samples']:,} sets, seed {attrs['seed']}",
        "solver": f"{attrs['solver']}, {attrs['starts']} space-filling starts a set",
        "audit": f"CVODE repeated {audit['checked']:,} sets; {audit['disagreed']:,} differed",
        "command-line settings": json.dumps(overrides, ensure_ascii=False) if overrides else "none",
        "program": f"episweep {attrs['program_version']}, {attrs['instruction_set']} kernel",
        "begun": f"{attrs['created']}; ranks: {attrs['ranks']}, threads a rank: {attrs['threads']}",
    }
    return [
        table([], facts.items()),
        _source(f"The job, {attrs['job_path']}", attrs["job"]),
        _source(f"The model, {attrs['model_path']}", attrs["model"]),
    ]


def _warnings(result: Result, summary: Json) -> list[Content]:
    attrs = result.attrs
    texts = [
        finished(summary) < len(result)
        and f"This report is partial: {finished(summary):,} of {len(result):,} sets are finished.",
        attrs["shards"] > 1
        and f"This file is shard {attrs['shard']} of {attrs['shards']}, not the whole sweep.",
        summary["failed"]
        and f"{summary['failed']:,} sets could not be evaluated; their verdicts are undecided.",
        summary["audit"]["disagreed"]
        and f"CVODE disagreed on {summary['audit']['disagreed']:,} of the audited sets.",
    ]
    return [tag("p", text, class_="warning") for text in texts if text]


def _sections(result: Result, summary: Json) -> dict[str, list[Content]]:
    claims = summary["claims"]
    refuted = [claim for claim in result.claims if outcome(claims[claim]) == "refuted"]
    # A claim that fails everywhere has no region to map and no parameter that matters.
    mixed = [c for c in refuted if claims[c]["counterexample"] < finished(summary)][:MOST_CLAIMS]
    states = result.states[:MOST_STATES] if len(result.times) > 1 else []
    # Ranking takes the most memory, so it goes before this process has grown.
    indices = sensitivity(result, mixed, states, Gallery(SECTION_BYTES))
    return {
        "Verdicts": verdicts(result, summary),
        "Witnesses": _witnesses(result, summary, refuted),
        "Figures": _figures(result, summary, mixed, states),
        "Sensitivity": indices,
        "Provenance": _provenance(result, summary),
    }


def _page(result: Result) -> str:
    summary = program.summary(result.path)
    sections = _sections(result, summary)
    name = result.attrs["model_name"] or result.path.stem
    varied = f", varying {', '.join(result.parameters)}" if result.parameters else ""
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{name}: episweep report"),
        tag("style", Html(files("episweep.report").joinpath("report.css").read_text("utf-8"))),
    )
    header = tag(
        "header",
        tag("h1", name),
        note(f"An episweep report on {len(result):,} parameter sets ({result.method}){varied}."),
        *_warnings(result, summary),
        tag("nav", *(tag("a", title, href=f"#{title.lower()}") for title in sections)),
    )
    body = join(
        tag("section", tag("h2", title), *content, id=title.lower())
        for title, content in sections.items()
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", header, body), lang="en").text + "\n"


def write_report(path: PathLike, page: PathLike | None = None) -> Path:
    """Writes the report on a result file to `page`, by default beside it, and returns that path."""
    target = Path(path).with_suffix(".html") if page is None else Path(page)
    if target.is_dir() or not target.parent.is_dir():
        raise Error(f"cannot write {target}: name a file in a folder that exists")
    if target.exists() and not target.is_file():
        raise Error(f"cannot write {target}: it is not an ordinary file")
    if target.exists() and (h5py.is_hdf5(target) or target.suffix in (".yaml", ".yml", ".csv")):
        raise Error(f"{target} holds data, not a report; choose another name with -o")
    with Result(path) as result:
        text = _page(result)
    # A full disk must not cost the earlier report.
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return target
