"""Colours, lettering and the frame that all plots share."""

import functools
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from episweep.errors import Error
from episweep.result import PathLike

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
SKY, PURPLE, YELLOW = "#56b4e9", "#cc79a7", "#f0e442"
INK, GREY, PALE = "#1a1a1a", "#777777", "#e4e4e4"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY)

# In the order in which they are stacked and listed.
VERDICTS = ("counterexample", "agrees", "undecided", "holds_anyway", "not_applicable")
COLOURS = {
    "not_applicable": PALE,
    "agrees": BLUE,
    "counterexample": VERMILION,
    "holds_anyway": "#92cbef",
    "undecided": INK,
    "disease_free": "#92cbef",
    "endemic": BLUE,
    "equilibrium": BLUE,
    "cycle": ORANGE,
    "multistable": "#882255",
    "escapes": YELLOW,
}

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.labelsize": 10,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 5),
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "lines.linewidth": 1.3,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.5,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "episweep",
}
PANEL_INCHES = (4.4, 3.6)
FORMATS = ("png", "svg", "pdf")

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|kappa|[lL]ambda|mu|nu|xi|rho|[sS]igma"
    "|tau|[pP]hi|chi|[pP]si|[oO]mega"
)

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def styled(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Applies SETTINGS during the call, and leaves the user's own settings as they were."""

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        with matplotlib.rc_context(SETTINGS):
            return function(*args, **kwargs)

    return call


def frame(ax: Axes | None, inches: tuple[float, float] = PANEL_INCHES) -> tuple[Figure, Axes]:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        ax = Figure(inches, layout="constrained").add_subplot()
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    return figure, ax


def plain(text: str) -> str:
    """Keeps Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def symbol(name: str) -> str:
    """A name as a paper would print it: mu2 becomes μ₂, and Estar becomes E*."""
    parts = re.fullmatch(rf"({GREEK.pattern}|[A-Za-z])(?:(star)|(\d+)|_([A-Za-z0-9]+))?", name)
    if not parts:
        return plain(name)
    letter, star, digits, subscript = parts.groups()
    base = letter if len(letter) == 1 else "\\" + letter
    below = rf"_{{\mathrm{{{digits or subscript}}}}}" if digits or subscript else ""
    return f"${base}{'^*' if star else below}$"


def words(label: str) -> str:
    """A regime or a verdict, for reading."""
    return "disease-free" if label == "disease_free" else label.replace("_", " ")


def percent(share: float) -> str:
    """Three digits, or more where that keeps less than all from reading as 100%."""
    digits = 3 if share <= 0.99 or share >= 1 else 1 - int(np.floor(np.log10(1 - share)))
    text = np.format_float_positional(100 * share, digits, unique=False, fractional=False, trim="-")
    return f"{text}%"


def power_of_ten(value: float, _: object = None) -> str:
    """A tick's label on a log axis. Plain text is set many times faster than mathematics."""
    if value == 0 or 0.01 <= abs(value) <= 1000:
        return f"{value:g}"
    digits, exponent = f"{value:.1e}".split("e")
    factor = "" if digits == "1.0" else f"{float(digits):g}×"
    return f"{factor}10{str(int(exponent)).translate(SUPERSCRIPTS)}"


def legend_below(ax: Axes, entries: Sequence[tuple[Artist, str]], columns: int = 3) -> None:
    """Puts the legend under the axis label, where it hides no data."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    ax.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.2,
        borderpad=0,
        ncols=2 if len(entries) == columns + 1 == 4 else columns,
    )


@styled
def save(figure: Figure, path: PathLike) -> None:
    """Writes a PNG, SVG or PDF file, as the name's ending says."""
    if Path(path).suffix[1:].lower() not in FORMATS:
        raise Error(f"{path}: the name must end in .png, .svg or .pdf")
    figure.savefig(path)
