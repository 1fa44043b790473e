"""HTML in which every plain string is text. Only `tag` makes markup."""

import base64
import html
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from episweep.errors import Error
from episweep.plots.style import styled


@dataclass(frozen=True)
class Html:
    """Markup that is safe as it stands."""

    text: str


Content = str | Html | None


def join(children: Iterable[Content]) -> Html:
    return Html("".join(c.text if isinstance(c, Html) else html.escape(c or "") for c in children))


def tag(element: str, *children: Content, **attributes: str) -> Html:
    """An element; write the attribute `class` as `class_`."""
    opening = element + "".join(
        f' {key.strip("_").replace("_", "-")}="{html.escape(value)}"'
        for key, value in attributes.items()
    )
    closing = "" if element in ("img", "meta") else f"</{element}>"
    return Html(f"<{opening}>{join(children).text}{closing}")


def table(headings: Sequence[Content], rows: Iterable[Sequence[Content]], kind: str = "") -> Html:
    head = tag("thead", tag("tr", *(tag("th", text) for text in headings))) if headings else None
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, class_=kind), class_="scroll")


def note(*children: Content) -> Html:
    return tag("p", *children, class_="note")


class Gallery:
    """Turns plots into images inside the page, for as long as the page stays small."""

    def __init__(self, budget: int) -> None:
        self.bytes_left = budget

    @styled
    def figure(self, draw: Callable[[], Figure], caption: str, *extra: Content) -> Html:
        """A figure, or a note on why there is none."""
        if self.bytes_left <= 0:
            return note(f"Left out to keep this page small: {caption}")
        picture = io.BytesIO()
        try:
            draw().savefig(picture, format="svg", metadata={"Date": None})
        # Matplotlib refuses some extreme values, and one figure must not cost the whole page.
        except (Error, ValueError, OverflowError) as error:
            return note(f"No figure: {error}.")
        source = "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
        self.bytes_left -= len(source)
        return tag(
            "figure", tag("img", src=source, alt=caption), tag("figcaption", caption, *extra)
        )


def panels(figures: Iterable[Content]) -> Html:
    return tag("div", *figures, class_="panels")
