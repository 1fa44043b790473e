"""The report's first section: what became of each claim."""

from collections import Counter
from collections.abc import Mapping

from episweep.plots.style import COLOURS, VERDICTS, percent, words
from episweep.program import Json
from episweep.report.markup import Content, Html, join, note, table, tag
from episweep.result import Claim, Result

OUTCOMES = {
    "refuted": "refuted",
    "open": "undecided",
    "unrefuted": "no counterexample",
    "vacuous": "vacuous in this box",
}


def outcome(counts: Json) -> str:
    """A key of OUTCOMES."""
    if counts["counterexample"]:
        return "refuted"
    if counts["agrees"]:
        return "unrefuted"
    return "open" if counts["undecided"] else "vacuous"


def finished(summary: Json) -> int:
    """The sets that have verdicts; those of a failed set are undecided."""
    return int(summary["done"] + summary["failed"])


def anchor(result: Result, claim: str) -> str:
    return f"witness-{list(result.claims).index(claim)}"


def _swatch(label: str) -> Html:
    return tag("span", class_="swatch", style=f"background:{COLOURS[label]}")


def _bar(counts: Mapping[str, int]) -> Html:
    parts = (
        tag("span", style=f"flex:{count};background:{COLOURS[label]}", title=words(label))
        for label, count in counts.items()
        if count
    )
    return tag("div", *parts, class_="bar")


def _share(count: int, total: int) -> Content:
    return join([percent(count / total), tag("small", f"{count:,}")]) if count else "–"


def formula(claim: Claim) -> Html:
    parts = {"if": claim.hypothesis, "from": claim.starts, "then": claim.conclusion}
    return tag("code", " ".join(f"{key} {text}" for key, text in parts.items() if text))


def _statement(claim: Claim) -> Html:
    if not claim.says:
        return join([tag("b", claim.id), " ", formula(claim)])
    stated = tag("details", tag("summary", "as tested"), formula(claim))
    return join([tag("b", claim.id), " ", claim.says, stated])


def _agreement(counts: Json) -> Content:
    if counts["agreement"] is None:
        return "–"
    rate = percent(counts["agreement"])
    if counts["agreement_ci"] is None:
        return rate
    low, high = counts["agreement_ci"]
    if not counts["counterexample"]:
        return join([rate, tag("small", f"fails under {percent(1 - low)}")])
    return join([rate, tag("small", f"{percent(low)} to {percent(high)}")])


def _claim_row(result: Result, claim: Claim, counts: Json, total: int) -> list[Content]:
    kind = outcome(counts)
    label = tag("span", OUTCOMES[kind], class_=kind)
    if kind == "refuted":
        label = tag("a", label, href=f"#{anchor(result, claim.id)}")
    return [
        _statement(claim),
        join([label, _bar({verdict: counts[verdict] for verdict in VERDICTS})]),
        *(_share(counts[verdict], total) for verdict in VERDICTS[:4]),
        _agreement(counts),
    ]


def _headline(claims: Json) -> Html:
    tally = Counter(outcome(counts) for counts in claims.values())
    phrases = {
        "refuted": "refuted",
        "open": "undecided",
        "unrefuted": "without a counterexample",
        "vacuous": "whose hypothesis never held",
    }
    found = ", ".join(f"{tally[kind]} {text}" for kind, text in phrases.items() if tally[kind])
    return tag("p", f"{len(claims)} claim{'s' * (len(claims) > 1)}: {found}.", class_="lead")


def _claims(result: Result, summary: Json) -> list[Content]:
    claims = summary["claims"]
    refuted = [
        tag("a", name, href=f"#{anchor(result, name)}", class_="refuted")
        for name in claims
        if outcome(claims[name]) == "refuted"
    ]
    headings: list[Content] = ["claim", "verdict"]
    headings += [
        join([_swatch(label), "fails" if label == "counterexample" else words(label)])
        for label in VERDICTS[:4]
    ]
    rows = (_claim_row(result, result.claims[n], claims[n], finished(summary)) for n in claims)
    interval = (
        f"A {result.method} is not a random sample and gets no interval."
        if result.method in ("grid", "table")
        else "Its 95% interval treats the sets as independent draws from the box."
    )
    return [
        _headline(claims),
        tag("nav", "Refuted:", *refuted) if refuted else None,
        table([*headings, "agreement"], rows, "verdicts"),
        note(
            "Shares are of all finished sets. A claim holds anyway where its conclusion is true "
            "though its hypothesis is not. Agreement is agrees / (agrees + fails): it is evidence, "
            f"not proof. {interval}"
        ),
    ]


def verdicts(result: Result, summary: Json) -> list[Content]:
    if not result.attrs["stability"]:
        return [note("This job has 'stability: false', so it has no regimes and no claims.")]
    if not finished(summary):
        return [note("No set is finished yet.")]
    regimes = {name: count for name, count in summary["regimes"].items() if count}
    shares = [_share(count, finished(summary)) for count in regimes.values()]
    return [
        *(_claims(result, summary) if result.claims else [note("The model states no claim.")]),
        tag("h3", "Regimes"),
        table([join([_swatch(name), words(name)]) for name in regimes], [shares], "values"),
    ]
