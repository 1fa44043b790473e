"""The trajectories that a result file stores."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from episweep.errors import Error
from episweep.plots.style import BLUE, SERIES, frame, legend_below, styled, symbol
from episweep.result import Floats, Result

MOST_VALUES = 4_000_000  # read for the quantiles
LINE_STYLES = ("-", "--", ":", "-.")
Where = Mapping[str, float] | None


def _matching(result: Result, where: Where) -> list[tuple[slice, str]]:
    """The sets with the given parameter values, each with a label of what sets it apart."""
    found: list[int] = []
    for rows in result.pieces():
        matches = result.codes("status", rows) > 0
        for name, value in (where or {}).items():
            matches &= np.isclose(result.values(name, rows), value, rtol=1e-9, atol=0)
        found += (rows.start + np.flatnonzero(matches)[: len(SERIES) + 1]).tolist()
    if not 0 < len(found) <= len(SERIES):
        raise Error(f"`where` must pick 1 to {len(SERIES)} sets; trajectory_bands shows more")
    sets = [slice(row, row + 1) for row in found]
    values = {name: [result.values(name, row)[0] for row in sets] for name in result.parameters}
    differing = [name for name in values if len(set(values[name])) > 1]
    return [
        (row, ", ".join(f"{symbol(name)} = {values[name][index]:.4g}" for name in differing))
        for index, row in enumerate(sets)
    ]


def _line_width(values: Floats) -> float:
    """Thin for a curve that swings so often that a usual line would fill the space between."""
    return 0.5 if np.nansum(abs(np.diff(values))) > 20 * np.ptp(np.nan_to_num(values)) else 1.3


@styled
def trajectories(
    result: Result,
    states: Sequence[str] | None = None,
    *,
    where: Where = None,
    ax: Axes | None = None,
) -> Figure:
    """States against time for the few sets whose parameters have the values in `where`."""
    figure, ax = frame(ax)
    names = list(states or result.states)
    sets = _matching(result, where)
    key: list[tuple[Artist, str]] = []
    for index, (row, label) in enumerate(sets):
        for place, name in enumerate(names):
            colour, style = (index, place) if len(sets) > 1 else (place, place // len(SERIES))
            values = result.trajectory(name, row)[0]
            (line,) = ax.plot(result.times, values, linewidth=_line_width(values))
            line.set(color=SERIES[colour % len(SERIES)], ls=LINE_STYLES[style % len(LINE_STYLES)])
            parts = [symbol(name) if len(names) > 1 else "", label]
            key += [(line, ", ".join(filter(None, parts)))] if any(parts) else []
    ax.set_xmargin(0)
    ax.set(xlabel="time", ylabel=symbol(names[0]) if len(names) == 1 else "state")
    legend_below(ax, key)
    return figure


@styled
def trajectory_portrait(
    result: Result, x: str, y: str, *, where: Where = None, ax: Axes | None = None
) -> Figure:
    """One state against another, for sets picked as in `trajectories`; a dot marks each start."""
    figure, ax = frame(ax)
    key: list[tuple[Artist, str]] = []
    for colour, (row, label) in zip(SERIES, _matching(result, where), strict=False):
        path = result.trajectory(x, row)[0], result.trajectory(y, row)[0]
        (line,) = ax.plot(*path, color=colour, lw=_line_width(path[1]), marker=".", markevery=[0])
        key += [(line, label)] if label else []
    ax.set(xlabel=symbol(x), ylabel=symbol(y))
    legend_below(ax, key)
    return figure


def _quantiles(result: Result, state: str) -> Floats:
    """By level and time, over the finite values of a seeded share of the sets."""
    step = max(1, 250_000 // len(result.times))
    chance = MOST_VALUES / (len(result) * len(result.times))
    random = np.random.default_rng(0)
    pieces = (result.trajectory(state, slice(at, at + step)) for at in range(0, len(result), step))
    taken = np.concatenate([piece[random.random(len(piece)) < chance] for piece in pieces])
    levels = [0.025, 0.25, 0.5, 0.75, 0.975]
    finite = (values[np.isfinite(values)] for values in taken.T)
    return np.array([np.quantile(v, levels) if len(v) else np.full(5, np.nan) for v in finite]).T


@styled
def trajectory_bands(result: Result, state: str, *, ax: Axes | None = None) -> Figure:
    """A state's median over the sets at each time, with bands that hold 50% and 95% of them."""
    figure, ax = frame(ax)
    lowest, low, median, high, highest = _quantiles(result, state)
    outer = ax.fill_between(result.times, lowest, highest, color="#d4eaf8", linewidth=0)
    inner = ax.fill_between(result.times, low, high, color="#8ec8ed", linewidth=0)
    (line,) = ax.plot(result.times, median, color=BLUE, marker="." if len(median) < 12 else "")
    ax.set_xmargin(0)
    ax.set(xlabel="time", ylabel=symbol(state))
    legend_below(ax, [(line, "median"), (inner, "50% of sets"), (outer, "95% of sets")])
    return figure
