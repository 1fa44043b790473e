"""Where in parameter space the regimes and the verdicts lie."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from episweep.binning import Axis, Counts, best_pair, count_cells, make_axis
from episweep.plots.style import (
    COLOURS,
    INK,
    VERDICTS,
    VERMILION,
    frame,
    legend_below,
    percent,
    plain,
    power_of_ten,
    styled,
    symbol,
    words,
)
from episweep.result import Floats, Result

FAILURE_SHADES = LinearSegmentedColormap.from_list("failure", ["#fbc56b", VERMILION, "#7f2704"])


def _plane(
    result: Result, claim: str | None, x: str | None, y: str | None, cells: int | None
) -> tuple[Axis, Axis, Counts]:
    if x is None or y is None:
        pair = [name for name in best_pair(result, claim) if name not in (x, y)]
        x = x or pair.pop(0)
        y = y or pair.pop(0)
    if cells is None:
        # Other parameters mix the cells, which then need room for dots and sets for their shares.
        finest, sets = (200, 8) if set(result.parameters) == {x, y} else (40, 40)
        cells = int(np.clip(np.sqrt(len(result) / sets), 4, finest))
    across, up = (make_axis(result, name, cells, 1 if name == "R0" else None) for name in (x, y))
    return across, up, count_cells(result, result.coded_name(claim), [across, up])


def _set_axis(ax: Axes, which: str, axis: Axis) -> None:
    ax.set(**{f"{which}scale": "log" if axis.log else "linear"})
    ax.set(**{f"{which}lim": axis.edges[[0, -1]], f"{which}label": symbol(axis.name)})
    ticks = getattr(ax, f"{which}axis")
    if axis.log:
        span = axis.edges[-1] / axis.edges[0]
        if span < 150:
            ticks.set_major_locator(LogLocator(subs=(1, 2, 5)) if span > 6 else MaxNLocator(5))
        ticks.set_major_formatter(power_of_ten if span > 6 else "{x:g}")
        ticks.set_minor_formatter(NullFormatter())
    if axis.levels is not None and len(axis.levels) <= 6:
        ticks.set_ticks(axis.levels, [f"{level:.3g}" for level in axis.levels])
        ticks.set_ticks([], minor=True)


def _paint(ax: Axes, across: Axis, up: Axis, colours: Floats) -> None:
    ax.pcolormesh(across.edges, up.edges, colours.transpose(1, 0, 2), rasterized=True)
    _set_axis(ax, "x", across)
    _set_axis(ax, "y", up)
    ax.spines[:].set_visible(True)


def _commonest_colours(counts: Counts, labels: list[str]) -> Floats:
    colours: Floats = np.array([to_rgb(COLOURS[label]) for label in labels])[counts.argmax(axis=2)]
    colours[counts.sum(axis=2) == 0] = 1
    return colours


def _totals(counts: Counts) -> Counts:
    totals: Counts = counts.reshape(-1, counts.shape[-1]).sum(axis=0)
    return totals


def _key(labels: list[str], counts: Counts) -> list[tuple[Artist, str]]:
    totals = _totals(counts)
    return [
        (Patch(color=COLOURS[label]), f"{words(label)} {percent(total / totals.sum())}")
        for label, total in zip(labels, totals, strict=True)
        if total
    ]


def _dot_minorities(ax: Axes, across: Axis, up: Axis, counts: Counts, labels: list[str]) -> None:
    """Halftone: each label that does not lead a cell is a dot whose area follows its share."""
    shares = counts / np.maximum(counts.sum(axis=2, keepdims=True), 1)
    np.put_along_axis(shares, counts.argmax(axis=2)[..., None], 0, axis=2)
    # The commoner ones need no help to be seen, and their stray sets would be clutter.
    shares[(shares < 0.02) & (_totals(counts) > 0.005 * counts.sum())] = 0
    # Dots nest, the smallest on top, so each one's disc includes the smaller shares.
    i, j, code = np.nonzero(shares)
    own = shares[i, j, code]
    inside = (shares[i, j] * (shares[i, j] <= own[:, None])).sum(axis=1)
    order = np.lexsort((-_totals(counts)[code], -own))
    cell_area = 220 * 170 / max(across.cells * up.cells, 400)  # in points, for a usual panel
    ax.scatter(
        across.centres[i[order]],
        up.centres[j[order]],
        s=np.maximum(inside[order] * cell_area, 1.2),
        c=np.array([to_rgb(COLOURS[label]) for label in labels])[code[order]],
        linewidths=0,
        rasterized=True,
    )


@styled
def regime_map(
    result: Result,
    x: str | None = None,
    y: str | None = None,
    *,
    cells: int | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Each cell in the colour of its commonest regime, with a dot for each of its other regimes.

    `x` and `y` are parameters or outputs; by default, the pair that best separates the regimes.
    """
    figure, ax = frame(ax)
    across, up, counts = _plane(result, None, x, y, cells)
    labels = result.labels("regime")
    _paint(ax, across, up, _commonest_colours(counts, labels))
    _dot_minorities(ax, across, up, counts, labels)
    legend_below(ax, _key(labels, counts), columns=2)
    return figure


def _shade_failures(ax: Axes, colours: Floats, failures: Counts, sets: Counts) -> None:
    failing = failures > 0
    colours[failing] = to_rgb(VERMILION)
    shares = 100 * failures[failing] / sets[failing]
    if shares.min() == 100:
        return
    scale = LogNorm(10 ** np.floor(np.log10(shares.min())), 100)
    colours[failing] = FAILURE_SHADES(scale(shares))[:, :3]
    bar = ax.figure.colorbar(
        ScalarMappable(scale, FAILURE_SHADES), cax=ax.inset_axes((1.03, 0, 0.035, 1)), format="%g%%"
    )
    bar.set_label("counterexamples in the cell", size=8)


@styled
def claim_map(
    result: Result,
    claim: str,
    x: str | None = None,
    y: str | None = None,
    *,
    cells: int | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Where a claim agrees, fails and holds anyway. One counterexample colours its whole cell.

    Other cells are drawn as in `regime_map`. `x` and `y` are parameters or outputs; by default,
    the pair that best separates the failures.
    """
    figure, ax = frame(ax)
    across, up, counts = _plane(result, claim, x, y, cells)
    labels = result.labels(result.coded_name(claim))
    failures = counts[..., labels.index("counterexample")]
    shown = counts.copy()
    if failures.any():
        # Beside failures, the sets outside the hypothesis would only distract.
        outside = np.isin(labels, ["not_applicable", "holds_anyway"])
        shown[counts[..., ~outside].any(axis=2)] *= ~outside
    colours = _commonest_colours(shown, labels)
    if failures.any():
        _shade_failures(ax, colours, failures, counts.sum(axis=2))
    _paint(ax, across, up, colours)
    _dot_minorities(ax, across, up, shown * (failures == 0)[..., None], labels)
    i, j = np.nonzero(failures)
    if 0 < len(i) <= min(20, 0.01 * failures.size):
        ax.scatter(across.centres[i], up.centres[j], 90, "none", edgecolors=INK, clip_on=False)
    ax.set_title(plain(claim))
    legend_below(ax, _key(labels, counts), columns=2)
    return figure


def _stack_shares(ax: Axes, result: Result, claim: str | None, name: str, cells: int) -> None:
    coded = result.coded_name(claim)
    cells = int(np.clip(len(result) / 20, 4, cells))
    axis = make_axis(result, name, cells, 1 if name == "R0" else None)
    counts = count_cells(result, coded, [axis])
    labels = result.labels(coded)
    shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    floor = np.zeros(axis.cells)
    for label in labels if claim is None else VERDICTS:
        top = floor + shares[:, labels.index(label)]
        ax.stairs(top, axis.edges, baseline=floor, fill=True, color=COLOURS[label], linewidth=0)
        floor = top
    key = _key(labels, counts)
    if claim is not None:
        failing = shares[:, labels.index("counterexample")]
        thin = axis.centres[(failing > 0) & (failing < 2)]
        if len(thin):
            marks = Line2D(thin, np.full(len(thin), -2.5), ls="", marker="^", ms=3, color=VERMILION)
            key.append((ax.add_line(marks), "bins with under 2% failing"))
    if name == "R0":
        ax.axvline(1, color=INK, linewidth=0.7, linestyle=(0, (4, 2)))
    _set_axis(ax, "x", axis)
    ax.set(ylim=(-5, 100), ylabel="share of sets (%)")
    ax.spines["left"].set_bounds(0, 100)
    legend_below(ax, key, columns=2)


@styled
def verdicts_against(
    result: Result, claim: str, x: str = "R0", *, cells: int = 70, ax: Axes | None = None
) -> Figure:
    """The shares of a claim's verdicts along R0, or along any parameter or output."""
    figure, ax = frame(ax)
    _stack_shares(ax, result, claim, x, cells)
    ax.set_title(plain(claim))
    return figure


@styled
def regimes_against(
    result: Result, x: str = "R0", *, cells: int = 70, ax: Axes | None = None
) -> Figure:
    """The shares of the regimes along R0, or along any parameter or output."""
    figure, ax = frame(ax)
    _stack_shares(ax, result, None, x, cells)
    return figure
