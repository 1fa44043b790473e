"""One self-contained HTML page about a sweep."""

from episweep.report.page import write_report

__all__ = ["write_report"]
