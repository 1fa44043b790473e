"""The report's section on which parameters matter."""

from collections.abc import Sequence
from functools import partial

from episweep import plots, program
from episweep.errors import Error
from episweep.plots.indices import describe
from episweep.plots.style import percent
from episweep.program import Json
from episweep.report.markup import Content, Gallery, Html, note, panels, table, tag
from episweep.result import Result

RANKING_BYTES = 720_000_000  # keeps the whole report under 1 GB
COURSE_VALUES = 50_000_000  # ranked for each state of a trajectory
COURSE_RECORDS = 100_000  # indices over time, all of which pass through JSON
MOST_OUTPUTS = 12
INDICES = {"ST": "total", "S1": "first order", "prcc": "PRCC"}


def _measure(result: Result, outputs: Sequence[str], most: int) -> tuple[Json, Content]:
    """The indices, and a note if they come from a part of the sweep."""
    if len(result) <= most:
        return program.sensitivity(result.path, outputs), None
    if result.method in ("grid", "table"):
        raise Error(f"this {result.method} is too large for the report; use episweep sensitivity")
    indices = program.sensitivity(result.path, outputs, first=most)
    return indices, note(f"From the first {most:,} sets; episweep sensitivity uses them all.")


def _caveats(output: str, records: Json) -> str:
    record = next(iter(records.values()))
    turning = [name for name in records if records[name].get("monotone") is False]
    indicator = describe(output) != output
    cause = "undecided or failed" if indicator else "they have no value"
    ties = 0 if indicator else record.get("tie_share")
    sentences = [
        record["missing"] and f"{record['missing']:,} sets are left out: {cause}.",
        ties and f"{percent(ties)} of the values are tied.",
        bool(turning) and f"It is not monotone in {', '.join(turning)}, where PRCC misleads.",
    ]
    return " ".join(str(sentence) for sentence in sentences if sentence)


def _estimate(record: Json, index: str) -> str:
    if record[index] is None:
        return "undefined"
    interval = record.get(f"{index}_ci")
    return f"{record[index]:.4f}" + (" [{:.4f}, {:.4f}]".format(*interval) if interval else "")


def _numbers(records: Json) -> Html:
    present = [index for index in INDICES if index in next(iter(records.values()))]
    rows = ([name, *(_estimate(records[name], index) for index in present)] for name in records)
    headings = ["parameter", *(INDICES[index] for index in present)]
    return tag("details", tag("summary", "numbers"), table(headings, rows, "numbers"))


def _output_figures(gallery: Gallery, indices: Json, output: str) -> list[Html]:
    records = indices[output]
    record = next(iter(records.values()))
    name = describe(output)
    if record["constant"]:
        return [
            note(f"{name}: constant up to rounding, so no indices. {_caveats(output, records)}")
        ]
    draw = partial(plots.prcc_bars, indices, output)
    caption = f"PRCC of {name}. {_caveats(output, records)}"
    figures = [gallery.figure(draw, caption, _numbers(records))]
    if record.get("refused"):
        figures.append(
            note(
                f"{name}: no Sobol indices, since {record['incomplete_blocks']:,} blocks lack a "
                "value. episweep sensitivity --drop-blocks gives them, conditional on the rest."
            )
        )
    elif "ST" in record:
        draw = partial(plots.sobol_bars, indices, output)
        figures.insert(0, gallery.figure(draw, f"Sobol indices of {name}."))
    return figures


def _bars(result: Result, outputs: list[str], most: int, gallery: Gallery) -> list[Content]:
    indices, part = _measure(result, outputs, most)
    # Every file stores R0, which is NaN throughout in a model that does not define it.
    first = next(iter(indices.get("R0", {}).values()), None)
    if first and first["missing"] == first["samples"]:
        del indices["R0"]
    figures = [item for output in indices for item in _output_figures(gallery, indices, output)]
    return [part, panels(figures)]


def _course_caption(indices: Json, state: str) -> str:
    tables = (table for name, table in indices.items() if name.startswith(f"{state}@"))
    records = [record for table in tables for record in table.values()]
    flaws = {
        "sets are missing": any(record["missing"] for record in records),
        "it is not monotone": any(record.get("monotone") is False for record in records),
        "it varies within the solver's tolerance": any(r["within_tolerance"] for r in records),
    }
    found = " or ".join(flaw for flaw, present in flaws.items() if present)
    return f"PRCC of {state} over time." + (f" At some times {found}." if found else "")


def _courses(result: Result, states: list[str], most: int, gallery: Gallery) -> list[Content]:
    states = states[: COURSE_RECORDS // (len(result.times) * len(result.parameters))]
    if not states:
        raise Error("the trajectory has too many times for the report; use episweep sensitivity")
    most = min(most, COURSE_VALUES // len(result.times))
    indices, part = _measure(result, [f"{state}@all" for state in states], most)
    figures = (
        gallery.figure(
            partial(plots.prcc_over_time, indices, state), _course_caption(indices, state)
        )
        for state in states
    )
    return [part, panels(figures)]


def sensitivity(
    result: Result, refuted: list[str], states: list[str], gallery: Gallery
) -> list[Content]:
    """For R0, the outputs, the failures of the `refuted` claims and the courses of `states`."""
    if not result.parameters:
        return [note("No parameter varies.")]
    most = RANKING_BYTES // (4 * (len(result.parameters) + 7) + 1)
    most = len(result) if result.method == "saltelli" else most
    outputs = result.outputs[:MOST_OUTPUTS] + [f"claim:{claim}" for claim in refuted]
    if len(result.times) == 1:
        outputs += [f"{state}@all" for state in result.states[:MOST_OUTPUTS]]
    section: list[Content] = [
        note(
            "PRCC is the rank correlation of an output with one parameter, after the others are "
            "allowed for. "
            + ("A grid gets no intervals." if result.method == "grid" else "Intervals are 95%.")
        )
    ]
    for part, subjects in ((_bars, outputs), (_courses, states)):
        try:
            section += part(result, subjects, most, gallery) if subjects else []
        except Error as error:
            section.append(note(f"No indices: {error}."))
    if len(result.outputs) > MOST_OUTPUTS:
        section.append(note(f"Only the first {MOST_OUTPUTS} outputs are shown."))
    return section
