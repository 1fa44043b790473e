"""Draws the figures that a TOML file lists, running the sweeps they need. See docs/analysis.md."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from inspect import signature
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from episweep import plots, program
from episweep.errors import Error, require
from episweep.plots.style import styled
from episweep.program import Json
from episweep.result import PathLike, Result

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PANEL_INCHES = (3.5, 3.3)
AXES_KEYS = ("xlim", "ylim", "xscale", "yscale", "xlabel", "ylabel")


class _Sources:
    """What plots are drawn from. Panels that ask for the same thing share one run."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder = folder
        self.stack = stack
        self.scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="episweep-")))
        self.known: dict[str, Any] = {}

    def _once(self, make: Callable[..., Any], file: str, *args: Any, **options: Any) -> Any:
        key = json.dumps([make.__name__, file, args, options])
        if key not in self.known:
            self.known[key] = make(self.folder / file, *args, **options)
        return self.known[key]

    def _sweep(self, job: Path, settings: program.Values, samples: int | None) -> Result:
        output = self.scratch / f"{len(self.known)}.h5"
        program.run(job, output, settings, samples=samples)
        return self.stack.enter_context(Result(output))

    def take(self, source: str, panel: Json) -> Any:
        """Makes a plot's first argument, named `source`, and removes the keys used from `panel`."""
        settings = panel.pop("set", {})
        if source == "inspection":
            starts = panel.pop("starts", [])
            if starts:
                panel.setdefault("orbits", range(len(starts)))
            return self._once(program.inspect, panel.pop("model"), settings, starts=starts)
        if source == "diagram":
            vary = panel.pop("vary")
            ends = panel.pop("range")
            return self._once(program.bifurcate, panel.pop("model"), vary, *ends, settings)
        result = self._once(self._sweep, panel.pop("job"), settings, panel.pop("samples", None))
        if source == "result":
            return result
        output = f"{panel['state']}@all" if "state" in panel else panel.get("output", "R0")
        return program.sensitivity(result.path, [output])


def _draw_panel(ax: Axes, panel: Json, sources: _Sources, letter: str) -> None:
    kinds = [name for name in plots.__all__ if name != "save"]
    plot = getattr(plots, require(panel.pop("plot"), kinds, "plot"))
    title = panel.pop("title", None)
    looks = {key: panel.pop(key) for key in AXES_KEYS if key in panel}
    source, *options = signature(plot).parameters
    data = sources.take(source, panel)
    for key in panel:
        require(key, set(options) - {"ax"}, f"option of {plot.__name__}")
    plot(data, **panel, ax=ax)
    ax.set(**looks)
    ax.set_title(letter + (ax.get_title("left") if title is None else title))


@styled
def _draw_figure(entry: Json, sources: _Sources) -> Figure:
    """Keys of the figure that are not its own are defaults for its panels."""
    shared = {key: entry[key] for key in entry.keys() - {"columns", "panels"}}
    panels = entry.get("panels") or [{}]
    columns = entry.get("columns", min(len(panels), 3))
    rows = -(-len(panels) // columns)
    figure = Figure((PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    for index, panel in enumerate(panels):
        letter = f"({ascii_lowercase[index % 26]}) " if len(panels) > 1 else ""
        _draw_panel(figure.add_subplot(rows, columns, index + 1), shared | panel, sources, letter)
    return figure


def draw_figures(
    listing: PathLike, folder: PathLike, formats: Sequence[str] = ("pdf",), only: Sequence[str] = ()
) -> Iterator[Path]:
    """Writes each figure of `listing`, or those in `only`, to `folder`, and yields its path."""
    try:
        entries = tomllib.loads(Path(listing).read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise Error(f"cannot read {listing}: {error}") from error
    names = [require(name, entries, "figure") for name in only] or list(entries)
    Path(folder).mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        sources = _Sources(Path(listing).parent, stack)
        for name in names:
            if Path(name).name != name or not isinstance(entries[name], dict):
                raise Error(f"{listing}: {name!r} must be a table with a plain file name")
            try:
                figure = _draw_figure(entries[name], sources)
            except KeyError as error:
                raise Error(f"{listing}: figure {name} lacks the key {error}") from error
            except (Error, TypeError, ValueError, IndexError) as error:
                raise Error(f"{listing}: figure {name}: {error}") from error
            for ending in formats:
                path = Path(folder) / f"{name}.{ending}"
                plots.save(figure, path)
                yield path
