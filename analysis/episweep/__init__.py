"""Open, plot and report the result files of episweep.

`episweep.plots` draws, and `episweep.report` writes the HTML page. They are imported separately,
so that opening a file does not load Matplotlib.
"""

from episweep.binning import best_pair
from episweep.errors import Error
from episweep.program import bifurcate, inspect, run, sensitivity, summary
from episweep.result import Claim, PathLike, Result

__all__ = [
    "Claim",
    "Error",
    "Result",
    "best_pair",
    "bifurcate",
    "inspect",
    "open",
    "run",
    "sensitivity",
    "summary",
]


def open(path: PathLike) -> Result:
    """Opens a result file without reading its rows. Close it, or use it in a `with` statement."""
    return Result(path)
