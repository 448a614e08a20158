"""What a map sheet says beside its map, for the whole result or for each unit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..answers import unit_totals
from ..arrays import Ints
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..files import parsing
from ..language import tr, trn
from ..plans.period import UNCUT
from ..stored import notes
from ..terms.quantities import CARBON, Quantity
from .front_page import facts
from .headlines import figure_of, unit_of
from .markup import number
from .rounding import with_interval
from .subject import Subject
from .to_check import all_warnings

MOST_PAGES = 100


@dataclass(frozen=True)
class Sheet:
    subtitle: str
    rows: Ints
    """Of the result."""
    totals: list[str]
    source: list[str]


def sheets(whole: Subject, names: Sequence[str], layer: str) -> list[Sheet]:
    results, design = whole.results, whole.design
    pieces, keys = unit_totals.by_fields(results.table, names)
    if pieces.groups > MOST_PAGES:
        raise StandCarbonError(
            tr(
                "GROUP_BY gives {pages:,} pages, and a layout takes at most {most}. Choose larger "
                "units, or select some stands.",
                pages=pieces.groups,
                most=MOST_PAGES,
            )
        )
    table = unit_totals.summarize(results, pieces, design, Feedback())
    forest = table
    if whole.has_other_land:
        forest = unit_totals.summarize(results.only(results.is_forest), pieces, None, Feedback())
    limits: list[str] = [tr("Living trees are counted, not dead wood, litter, soil or shrubs.")]
    if "none" in whole.setting("harvest"):
        limits.append(tr(UNCUT))
    if count := len(all_warnings(whole)):
        limits.append(
            trn("The report has {count:,} warning.", "The report has {count:,} warnings.", count)
        )

    def sheet(unit: int) -> Sheet:
        rows = np.flatnonzero(pieces.group == unit)
        # A unit's share of a mean per hectare would mean nothing.
        known = facts(whole, layer, rows if whole.in_tonnes or not names else rows[:0])
        del known[tr("Area")]  # it stands with the totals
        return Sheet(
            " / ".join(parsing.texts(keys.iloc[unit])) if names else whole.about(notes.DISTRICT),
            rows,
            list(_totals(table.iloc[unit], forest.iloc[unit], whole)),
            [*(f"{name}: {text}" for name, text in known.items() if text), *limits],
        )

    return [sheet(unit) for unit in range(pieces.groups)]


def _totals(row: pd.Series, forest: pd.Series, whole: Subject) -> Iterator[str]:
    if not np.isnan(row["area_ha"]):
        yield f"{tr('Area')}: {number(row['area_ha'], 1)} ha"
    yield from _line(row, CARBON, "")
    yield from _line(forest, CARBON, "_ha", whole.mean_label)
    for quantity in (*whole.further_stocks, *whole.shown_flows):
        yield from _line(row, quantity, whole.suffix)


def _line(row: pd.Series, quantity: Quantity, suffix: str, label: str = "") -> Iterator[str]:
    value, low, high = figure_of(row, quantity, suffix)
    if np.isnan(value):
        return
    figure, lowest, highest = with_interval(value, low, high, 1)
    text = f"{label or tr(quantity.heading)}: {figure} {unit_of(quantity, suffix)}"
    if not np.isnan(low):
        text += "\n    " + tr("95 %: {low} to {high}", low=lowest, high=highest)
    yield text
