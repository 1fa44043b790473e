"""Sensitivity indices, from the JSON of `sensitivity`."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from episweep.errors import Error, require
from episweep.plots.style import (
    BLUE,
    INK,
    PANEL_INCHES,
    SERIES,
    SKY,
    VERMILION,
    frame,
    legend_below,
    plain,
    styled,
    symbol,
)
from episweep.program import Json
from episweep.result import Floats

MOST_LINES = 2 * len(SERIES)


def describe(output: str) -> str:
    """What an output's name stands for, in words."""
    kind, _, name = output.partition(":")
    return {"claim": f"counterexamples to {name}", "regime": f"{name} regime"}.get(kind, output)


def _estimates(records: list[Json], index: str) -> Floats:
    """Rows of value, low and high, with NaN for what is undefined."""
    rows = [[r.get(index), *(r.get(f"{index}_ci") or [None, None])] for r in records]
    return np.array(rows, dtype=np.float64).T


def _ranked(indices: Json, output: str, index: str) -> tuple[list[str], list[Json]]:
    table = indices[require(output, indices, "output")]
    if all(record.get(index) is None for record in table.values()):
        constant = any(record.get("constant") for record in table.values())
        raise Error(f"{output} {'is constant and ' if constant else ''}has no {index} to draw")
    names = sorted(table, key=lambda name: -abs(table[name].get(index) or 0))
    return names, [table[name] for name in names]


def _bar_frame(ax: Axes | None, output: str, labels: list[str]) -> tuple[Figure, Axes]:
    figure, ax = frame(ax, (PANEL_INCHES[0], 1.3 + 0.24 * max(len(labels), 4)))
    ax.set_yticks(range(len(labels)), labels, fontsize=10)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.axvline(0, color=INK, linewidth=0.6)
    ax.grid(axis="x", color="#eeeeee", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.set_title(symbol(output) if describe(output) == output else plain(describe(output)))
    return figure, ax


def _whiskers(ax: Axes, places: Floats, estimates: Floats) -> None:
    value, low, high = estimates
    reach = np.maximum([value - low, high - value], 0)
    ax.errorbar(value, places, xerr=reach, fmt="none", ecolor=INK, lw=0.8, capsize=2, mew=0.8)


@styled
def prcc_bars(indices: Json, output: str = "R0", *, ax: Axes | None = None) -> Figure:
    """PRCC with 95% intervals, largest first. A bar is hatched where the output is not monotone."""
    names, records = _ranked(indices, output, "prcc")
    figure, ax = _bar_frame(ax, output, [symbol(name) for name in names])
    estimates = _estimates(records, "prcc")
    places = np.arange(len(names), dtype=np.float64)
    bars = ax.barh(places, estimates[0], 0.66, color=np.where(estimates[0] < 0, BLUE, VERMILION))
    _whiskers(ax, places, estimates)
    for place, value, bar, record in zip(places, estimates[0], bars, records, strict=True):
        note = "undefined" if np.isnan(value) else f"{value:+.2f}".replace("-", "−")
        if record.get("monotone") is False:
            bar.set(hatch="/////", edgecolor="white", linewidth=0)
            note += ", not monotone"
        side = -1 if value > 0 else 1
        clear = 0.03 + max([0, *(side * (end or 0) for end in record.get("prcc_ci", []))])
        ax.text(
            clear * side, place, note, size=7.5, va="center", ha="left" if side > 0 else "right"
        )
    ax.set(xlim=(-1.02, 1.02), xticks=[-1, -0.5, 0, 0.5, 1], xlabel="PRCC")
    return figure


@styled
def sobol_bars(indices: Json, output: str = "R0", *, ax: Axes | None = None) -> Figure:
    """First-order and total Sobol indices with 95% intervals, largest total first."""
    names, records = _ranked(indices, output, "ST")
    figure, ax = _bar_frame(ax, output, [symbol(name) for name in names])
    key = []
    for index, label, colour, shift in (("S1", "first order", SKY, -1), ("ST", "total", BLUE, 1)):
        estimates = _estimates(records, index)
        places = np.arange(len(names), dtype=np.float64) + 0.19 * shift
        key.append((ax.barh(places, estimates[0], 0.38, color=colour)[0], label))
        _whiskers(ax, places, estimates)
    conditional = ", conditional on complete blocks" if records[0].get("conditional") else ""
    ax.set_xlabel(f"Sobol index{conditional}")
    legend_below(ax, key)
    return figure


@styled
def prcc_over_time(indices: Json, state: str, *, ax: Axes | None = None) -> Figure:
    """PRCC of a state at each stored time, with 95% bands, for the 16 strongest parameters."""
    tables = [table for name, table in indices.items() if name.startswith(f"{state}@")]
    if not tables:
        raise Error(f"no time point of {state!r}: ask sensitivity for the output '{state}@all'")
    figure, ax = frame(ax)
    times = [next(iter(table.values()))["time"] for table in tables]
    curves = {name: _estimates([table[name] for table in tables], "prcc") for name in tables[0]}
    strongest = sorted(curves, key=lambda name: -np.nan_to_num(abs(curves[name][0])).max())
    key = []
    for index, name in enumerate(strongest[:MOST_LINES]):
        value, low, high = curves[name]
        colour = SERIES[index % len(SERIES)]
        ax.fill_between(times, low, high, color=colour, alpha=0.2, linewidth=0)
        style = ("-" if index < len(SERIES) else "--") + ("." if len(times) < 12 else "")
        key.append((ax.plot(times, value, style, color=colour)[0], symbol(name)))
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.set(ylim=(-1.03, 1.03), xlabel="time", ylabel=f"PRCC of {symbol(state)}")
    ax.set_yticks([-1, -0.5, 0, 0.5, 1])
    legend_below(ax, key, columns=5)
    return figure
