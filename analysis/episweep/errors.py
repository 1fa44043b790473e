"""The package's one exception."""

from collections.abc import Iterable


class Error(Exception):
    """A wrong file or name, or a failure of the episweep program; the message gives the remedy."""


def require(name: str, known: Iterable[str], what: str) -> str:
    """Returns `name` if it is one of `known`."""
    choices = list(known)
    if name not in choices:
        raise Error(f"no {what} named {name!r}; there are: {', '.join(choices) or 'none'}")
    return name
