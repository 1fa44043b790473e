"""Orbits and branches, from the JSON of `inspect` and `bifurcate`."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from episweep.errors import Error, require
from episweep.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SERIES,
    SKY,
    VERMILION,
    frame,
    legend_below,
    power_of_ten,
    styled,
    symbol,
)
from episweep.program import Json
from episweep.result import Floats

DASHED = (0, (4, 2))
KEY_ORDER = {"stable": 0, "unstable": 1, "stable cycle": 2, "Hopf": 3, "transcritical": 4}
POINT_MARKERS = {"fold": "s", "transcritical": "D", "hopf": "o"}


class _Key:
    """Collects one legend entry for each label."""

    def __init__(self) -> None:
        self.entries: dict[str, Artist] = {}

    def add(self, label: str, artist: Artist) -> None:
        self.entries.setdefault(label, artist)

    def show(self, ax: Axes) -> None:
        """Labels outside KEY_ORDER come first, as they were added."""
        labels = sorted(self.entries, key=lambda label: KEY_ORDER.get(label, -1))
        legend_below(ax, [(self.entries[label], label) for label in labels])


def _numbers(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=np.float64)


def _state(data: Json, name: str | None) -> str:
    """The named state; by default, the first infected one."""
    return require(name or (data["infected"] or data["states"][::-1])[0], data["states"], "state")


def _orbits(inspection: Json, chosen: Sequence[int] | None) -> list[Json]:
    orbits: list[Json] = inspection["orbits"]
    if chosen is not None:
        orbits = [orbits[index] for index in chosen]
    orbits = [orbit for orbit in orbits if orbit.get("course", {}).get("time")]
    if not orbits:
        raise Error("there is no orbit to draw")
    return orbits


def _course(orbit: Json, state: str) -> Floats:
    return _numbers(orbit["course"]["states"][state])


def _name(inspection: Json, index: int) -> str | None:
    """As in a claim, a name that fits several equilibria belongs to the one with most infection."""
    points = inspection["equilibria"]
    later = {name for point in points[index + 1 :] for name in point["names"]}
    return next((symbol(name) for name in points[index]["names"] if name not in later), None)


def _fate(inspection: Json, orbit: Json) -> tuple[str, str]:
    """A label and a colour for where the orbit ends."""
    if orbit["fate"] != "equilibrium":
        return {
            "cycle": ("to a cycle", ORANGE),
            "escapes": ("escapes", VERMILION),
            "undecided": ("undecided", GREY),
        }[orbit["fate"]]
    index = orbit["equilibrium"]
    if index is None:
        return "to another equilibrium", GREY
    reached = sorted({other.get("equilibrium") for other in inspection["orbits"]} - {None})
    label = "to " + (_name(inspection, index) or f"equilibrium {index}")
    return label, (BLUE, GREEN, PURPLE, SKY)[(len(reached) - 1 - reached.index(index)) % 4]


def _log_floor(inspection: Json, orbits: list[Json], state: str) -> float | None:
    """The bottom of a log axis, if a linear one would press an equilibrium against zero."""
    top = max(float(np.nanmax(_course(orbit, state))) for orbit in orbits)
    bottom = min(float(np.nanmin(_course(orbit, state))) for orbit in orbits)
    heights = [point["state"][state] for point in inspection["equilibria"]]
    lowest = min((height for height in heights if height > 0), default=top)
    if bottom < 0 or lowest > 0.01 * top:
        return None
    troughs = [_last_turn(orbit, state).min() for orbit in orbits if orbit["fate"] == "cycle"]
    return float(max(min([lowest / 30, *(trough / 3 for trough in troughs)]), lowest * 1e-6))


def _last_turn(orbit: Json, state: str) -> Floats:
    time = _numbers(orbit["course"]["time"])
    first = max(int(np.searchsorted(time, time[-1] - orbit["period"])) - 1, 0)
    return _course(orbit, state)[first:]


def _scale(ax: Axes, which: str, floor: float | None, top: float) -> None:
    if floor is not None:
        # Linear below the floor, so that a disease-free state at exactly 0 has a place.
        decade = 10 ** np.ceil(np.log10(floor))
        getattr(ax, f"set_{which}scale")("symlog", linthresh=decade, linscale=0.6)
        getattr(ax, f"{which}axis").set_major_formatter(power_of_ten)
        ax.set(**{f"{which}lim": (-0.3 * decade, 2 * top)})


def _arrow(ax: Axes, xs: Floats, ys: Floats, colour: str) -> None:
    """An arrowhead a little way along the curve, as measured on the page."""
    page = (ax.transScale + ax.transLimits).transform(np.column_stack([xs, ys]))
    travelled = np.nancumsum(np.hypot(*np.diff(page, axis=0).T))
    if len(travelled) == 0 or travelled[-1] < 0.08:
        return
    at = int(np.searchsorted(travelled, min(0.2, travelled[-1] / 2)))
    head = {"arrowstyle": "-|>", "color": colour, "lw": 0, "shrinkA": 0, "shrinkB": 0}
    tail = 0.01 * xs[at] + 0.99 * xs[at + 1], 0.01 * ys[at] + 0.99 * ys[at + 1]
    ax.annotate("", (xs[at + 1], ys[at + 1]), tail, arrowprops=head, size=11).set_in_layout(False)


def _mark_equilibria(ax: Axes, inspection: Json, x: str, y: str, key: _Key) -> None:
    for index, point in enumerate(inspection["equilibria"]):
        place = point["state"][x], point["state"][y]
        fill = {"stable": INK, "unstable": "white"}.get(point["stability"], GREY)
        (marker,) = ax.plot(*place, "o", ms=6, mfc=fill, mec=INK, mew=1, zorder=7)
        key.add(point["stability"], marker)
        if name := _name(inspection, index):
            box = {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.75}
            ax.annotate(name, place, (5, 5), textcoords="offset points", bbox=box, zorder=6)


@styled
def phase_portrait(
    inspection: Json,
    x: str | None = None,
    y: str | None = None,
    *,
    orbits: Sequence[int] | None = None,
    log: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Orbits coloured by their fate, and the equilibria. `y` defaults to an infected state.

    With `log`, an axis turns logarithmic where a linear one would hide an equilibrium.
    """
    figure, ax = frame(ax)
    y = _state(inspection, y)
    others = [name for name in inspection["states"] if name != y]
    if not others:
        raise Error("a phase portrait needs two states")
    x = _state(inspection, x or others[0])
    shown = _orbits(inspection, orbits)
    key = _Key()
    for orbit in shown:
        label, colour = _fate(inspection, orbit)
        xs, ys = _course(orbit, x), _course(orbit, y)
        key.add(label, ax.plot(xs, ys, color=colour, linewidth=0.7)[0])
        ax.plot(xs[0], ys[0], ".", color=colour, markersize=4)
        if orbit["fate"] == "cycle":
            turn = _last_turn(orbit, x), _last_turn(orbit, y)
            key.add("cycle", ax.plot(*turn, color=VERMILION, linewidth=1.6, zorder=4)[0])
    _mark_equilibria(ax, inspection, x, y, key)
    for which, state in (("x", x), ("y", y)):
        top = getattr(ax, f"get_{which}lim")()[1]
        _scale(ax, which, _log_floor(inspection, shown, state) if log else None, top)
    for orbit in shown:
        _arrow(ax, _course(orbit, x), _course(orbit, y), _fate(inspection, orbit)[1])
    ax.set(xlabel=symbol(x), ylabel=symbol(y))
    key.show(ax)
    return figure


def _few_of_each_fate(inspection: Json, state: str) -> list[Json]:
    """The highest start and a middling one; for a cycle, one alone, since phases would tangle."""
    by_fate: dict[str, list[Json]] = {}
    for orbit in sorted(_orbits(inspection, None), key=lambda orbit: -orbit["start"][state]):
        by_fate.setdefault(_fate(inspection, orbit)[0], []).append(orbit)
    chosen = []
    for alike in by_fate.values():
        places = {len(alike) // 2} if alike[0]["fate"] == "cycle" else {0, len(alike) // 2}
        chosen += [alike[place] for place in sorted(places)]
    return chosen


def _trim_settled_time(ax: Axes) -> None:
    """A slow state that is not drawn can keep an orbit going long after the drawn ones rest."""
    last_move = 0.0
    for line in ax.lines:
        points = np.asarray(line.get_xydata())
        bottom, top = ax.yaxis.get_transform().transform(ax.get_ylim())
        height = ax.yaxis.get_transform().transform(points[:, 1])
        away = abs(height - height[-1]) > 0.003 * (top - bottom)
        last_move = max([last_move, *points[away, 0][-1:]])
    if 0 < 2 * last_move < ax.get_xlim()[1]:
        ax.set_xlim(0, 2 * last_move)


@styled
def time_course(
    inspection: Json,
    states: Sequence[str] | None = None,
    *,
    orbits: Sequence[int] | None = None,
    log: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """States against time; by default, an infected state on a few orbits of each fate.

    One state is coloured by fate, and several by state. `log` is as in `phase_portrait`.
    """
    figure, ax = frame(ax)
    names = [_state(inspection, name) for name in states or [""]]
    shown = _orbits(inspection, orbits) if orbits else _few_of_each_fate(inspection, names[0])
    key = _Key()
    for orbit in shown:
        for index, name in enumerate(names):
            by_state = symbol(name), SERIES[index % len(SERIES)]
            label, colour = by_state if len(names) > 1 else _fate(inspection, orbit)
            (line,) = ax.plot(orbit["course"]["time"], _course(orbit, name), color=colour, lw=1)
            key.add(label, line)
    if log and len(names) == 1:
        _scale(ax, "y", _log_floor(inspection, shown, names[0]), ax.get_ylim()[1])
    ax.set_xmargin(0)
    _trim_settled_time(ax)
    ax.set(xlabel="time", ylabel=symbol(names[0]) if len(names) == 1 else "state")
    key.show(ax)
    return figure


def _draw_branch(ax: Axes, branch: Json, state: str, key: _Key) -> None:
    values, heights = _numbers(branch["values"]), _numbers(branch["states"][state])
    labels = branch["stability"]
    # A step that touches a bifurcation point takes the stability of its other end.
    steps = [after if before == "nonhyperbolic" else before for before, after in pairwise(labels)]
    start = 0
    for label, run in groupby(steps):
        end = start + len(list(run))
        look: dict[str, Any] = (
            {"color": BLUE, "lw": 1.8, "zorder": 3}
            if label == "stable"
            else {"color": GREY, "lw": 1.1, "ls": DASHED if label == "unstable" else ":"}
        )
        # White gaps keep two dashed branches that coincide from looking like a solid one.
        part = slice(start, end + 1)
        key.add(label, ax.plot(values[part], heights[part], gapcolor="white", **look)[0])
        start = end


def _draw_cycles(ax: Axes, diagram: Json, state: str, key: _Key) -> None:
    rows = [(c["value"], c["min"][state], c["max"][state]) for c in diagram["cycles"]]
    if not rows:
        return
    usual_step = np.median(np.diff(np.unique([row[0] for row in rows]))) if len(rows) > 1 else 0
    # A stable cycle shrinks onto the equilibrium at a supercritical Hopf point.
    rows += [
        (point["value"], point["state"][state], point["state"][state])
        for point in diagram["points"]
        if point.get("criticality") == "supercritical"
    ]
    table = np.array(sorted(rows))
    for run in np.split(table, np.flatnonzero(np.diff(table[:, 0]) > 2.5 * usual_step) + 1):
        values, low, high = run.T
        ax.fill_between(values, low, high, color=ORANGE, alpha=0.18, linewidth=0)
        ax.plot(values, run[:, 1:], color=ORANGE, marker="." if len(run) == 1 else "")
    key.add("stable cycle", Patch(facecolor=ORANGE + "30", edgecolor=ORANGE))


@styled
def bifurcation_diagram(
    diagram: Json, state: str | None = None, *, ax: Axes | None = None
) -> Figure:
    """Branches of equilibria, their special points, and the range of the stable cycles."""
    figure, ax = frame(ax)
    state = _state(diagram, state)
    key = _Key()
    for branch in diagram["branches"]:
        _draw_branch(ax, branch, state, key)
    _draw_cycles(ax, diagram, state, key)
    for point in diagram["points"]:
        kind = point["kind"]
        marker = Line2D([point["value"]], [point["state"][state]], ls="", ms=4.5, zorder=5)
        marker.set(marker=POINT_MARKERS.get(kind, "x"), mec=INK, mfc=INK if kind == "hopf" else "w")
        key.add("Hopf" if kind == "hopf" else kind, ax.add_line(marker))
    ax.set_xmargin(0)
    ax.set(xlabel=symbol(diagram["parameter"]), ylabel=symbol(state))
    key.show(ax)
    return figure
