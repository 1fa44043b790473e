"""python -m episweep: the report, which `episweep report` also starts, and lists of figures."""

import argparse
import sys
from collections.abc import Sequence

from episweep.errors import Error
from episweep.figures import draw_figures
from episweep.plots.style import FORMATS
from episweep.report import write_report


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m episweep")
    commands = parser.add_subparsers(dest="command", required=True)
    report = commands.add_parser("report", help="write a result file's report as one HTML page")
    report.add_argument("file", metavar="FILE.h5")
    report.add_argument("-o", "--output", metavar="REPORT.html", help="default: FILE.html")
    figures = commands.add_parser("figures", help="run and draw the figures that a file lists")
    figures.add_argument("file", metavar="FIGURES.toml")
    figures.add_argument("-o", "--output", metavar="FOLDER", default="figures")
    figures.add_argument("--format", action="append", choices=FORMATS, help="default: pdf")
    figures.add_argument("--only", action="append", default=[], metavar="NAME")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status, with the meanings that the episweep program gives it."""
    given = _parser().parse_args(arguments)
    try:
        if given.command == "report":
            print(f"Wrote {write_report(given.file, given.output or None)}")
        else:
            for path in draw_figures(given.file, given.output, given.format or ["pdf"], given.only):
                print(f"Wrote {path}", flush=True)
    except (Error, OSError) as error:
        print(f"episweep: {error}", file=sys.stderr)
        return 2 if isinstance(error, Error) else 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
