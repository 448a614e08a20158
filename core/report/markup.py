"""HTML in which everything is text, unless it was made here."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..language import current, localised, tr
from ..version import VERSION


class Html(str):
    """Markup, as opposed to text that still needs escaping."""


def tag(name: str, *content: object, **attributes: str) -> Html:
    inner = "".join(part if isinstance(part, Html) else html.escape(str(part)) for part in content)
    listed = "".join(
        f' {key.rstrip("_")}="{html.escape(value)}"' for key, value in attributes.items()
    )
    return Html(f"<{name}{listed}>" + ("" if name in ("img", "meta") else f"{inner}</{name}>"))


def number(value: float, digits: int = 0) -> str:
    """Thousands are set apart by spaces: a comma is a decimal mark to our readers."""
    if math.isnan(value):
        return "–"
    text = f"{round(value, digits) + 0.0:,.{max(digits, 0)}f}".replace(",", "\u202f")
    return localised(text).replace("-", "−")


def signed(value: float, digits: int = 0) -> str:
    return "+" * bool(round(value, digits) > 0) + number(value, digits)


def percent(part: float, digits: int = 0) -> str:
    """With its sign."""
    plus = "+" if round(100 * part, digits) >= 0 else ""
    return f"{plus}{number(100 * part, digits)}\u00a0%"


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[int] = ()
) -> Html:
    def line(cell: str, values: Sequence[object]) -> Html:
        return tag(
            "tr",
            *(
                tag(cell, v, **({"class_": "n"} if i in numeric else {}))
                for i, v in enumerate(values)
            ),
        )

    return tag(
        "table", tag("thead", line("th", header)), tag("tbody", *(line("td", r) for r in rows))
    )


def facts_table(facts: Mapping[str, str]) -> Html:
    """Those that are known."""
    rows = (tag("tr", tag("th", name), tag("td", text)) for name, text in facts.items() if text)
    return tag("table", *rows, class_="facts")


def page(title: str, *body: Html) -> str:
    style = Html(Path(__file__).with_name("style.css").read_text(encoding="utf-8"))
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("meta", name_="generator", content_=f"Stand Carbon {VERSION}"),
        tag("title", title),
        tag("style", style),
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", *body), lang=current())


def card(label: str, unit: str, value: str, low: str, high: str) -> Html:
    """A headline figure, with its interval."""
    interval = tr("no interval") if low == "–" else tr("95 %: {low} to {high}", low=low, high=high)
    return tag("div", label, tag("strong", f"{value} {unit}"), tag("span", interval, class_="note"))


def caution(text: str) -> Html:
    return tag("p", text, class_="warning")


def note(text: str) -> Html:
    return tag("p", text, class_="note")
