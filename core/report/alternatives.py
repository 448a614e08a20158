"""The report's total with the other stem mass, and under the other equation sets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..language import tr
from ..terms import result_fields, words
from ..terms.quantities import CARBON
from .markup import Html, note, percent, table, tag
from .subject import Subject


def moves(subject: Subject, fields: Mapping[str, result_fields.Field]) -> dict[str, float]:
    """How far the carbon by each of those fields is from the report's."""
    own, totals = (
        subject.sum(CARBON.per_ha),
        {name: subject.sum(x.name) for name, x in fields.items()},
    )
    return {name: x / own - 1 if own else 0 for name, x in totals.items() if not np.isnan(x)}


def alternatives(subject: Subject) -> Iterator[Html]:
    by_mass = moves(subject, result_fields.BY_STEM_MASS)
    if len(by_mass) == len(result_fields.BY_STEM_MASS):
        labels = {
            "wood": tr("Volume × wood density"),
            "equation": tr("The equations, as published"),
        }
        remark = tr("The first comes nearer to stands that were weighed.")
        content = _table(subject, tr("Stem mass from"), {labels[x]: m for x, m in by_mass.items()})
        yield tag(
            "div",
            tag("h2", tr("By wood density and by equation")),
            content,
            note(remark),
            class_="whole",
        )

    by_set = {
        words.shown("EQUATION_SET", x): m for x, m in moves(subject, result_fields.BY_SET).items()
    }
    remark = tr("The same input under each built-in set of equations.")
    if len(by_set) < len(result_fields.BY_SET):
        remark = tr("Some sets were not calculated: run again with COMPARE_SETS set to yes.")
    content = _table(subject, tr("Equation set"), by_set) if by_set else Html()
    yield tag(
        "div", tag("h2", tr("Under the other equation sets")), content, note(remark), class_="whole"
    )


def _table(subject: Subject, heading: str, moved: Mapping[str, float]) -> Html:
    own = subject.sum(CARBON.per_ha)
    rows = [(name, subject.amount(own * (1 + move)), percent(move)) for name, move in moved.items()]
    header = (heading, tr("Carbon ({unit})", unit=subject.unit), tr("Against this report"))
    return table(header, rows, (1, 2))
