"""Which of a user's events count, and what the log says of the others."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, ratio, sum_by
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..growth.records import Recorded, Records
from ..language import mark, tr
from ..plans.event_gaps import named
from .edits import extent
from .standing import Standing

_MOSTLY_INSIDE, _LITTLE, _SAME_AREA = 0.9, 0.02, 1.2
_NOT_COUNTED = {
    "total": mark("Some events are the sum of others, and are not counted ({events})."),
    "earlier": mark(
        "Some events are from before {first}, the date of this updated result ({events}). They "
        "count only if its update had them. For new ones, update the plan's own result again."
    ),
    "period": mark(
        "Some events lie outside the years {first} to {last}, and are not counted ({events})."
    ),
    "forest": mark(
        "Some events lie outside the forest, or name none of its stands, and are not counted "
        "({events})."
    ),
}


def counted(
    records: Records, inside: Floats, is_earlier: Bools, first: int, end: float, feedback: Feedback
) -> Records:
    """Those in the forest, from the `first` year until the `end`.

    `inside` is the part of each record that lies in the forest. One that `is_earlier` lies between
    the plan's date and the result's.
    """
    table, names = records.table, records.table["name"].to_numpy()
    in_time = ((table["year"] >= first) & (table["year"] < end)).to_numpy()
    if len(table) and not (inside > 0).any():
        raise StandCarbonError(
            tr("No event lies in the forest. Check the CRS of EVENTS, or its stand ids.")
        )
    years = {"first": str(first), "last": str(int(np.ceil(end)) - 1)}
    kept = np.ones(len(table), dtype=bool)
    causes = {
        "total": table["is_total"].to_numpy(),
        "earlier": is_earlier,
        "period": ~in_time,
        "forest": inside == 0,
    }
    for cause, rows in causes.items():
        if (kept & rows).any():
            feedback.warning(tr(_NOT_COUNTED[cause], events=named(names, kept & rows), **years))
        kept &= ~rows
    if (partly := kept & (inside < _MOSTLY_INSIDE)).any():
        say = feedback.warning if table["m3"][partly].notna().any() else feedback.info
        say(
            tr(
                "Some events lie partly outside the forest ({events}). One with m³ takes all of "
                "them inside it.",
                events=named(names, partly),
            )
        )
    records = replace(
        records, table=table[kept], of_forest=records.of_forest[kept[records.of_forest]]
    )
    feedback.info(
        tr("Events that count: {count:,} of {whole:,}.", count=kept.sum(), whole=len(kept))
    )
    return records


def check_areas(records: Records, hectares: Floats, feedback: Feedback) -> None:
    """Of a register's rows, against those of their stands."""
    table, places = records.table, records.in_stands
    stand_ha = sum_by(places["record"].to_numpy(), hectares[places["stand"]], len(table))
    if (too_large := (stand_ha > 0) & (table["area_ha"].to_numpy() > _SAME_AREA * stand_ha)).any():
        feedback.warning(
            tr(
                "Some events have more hectares than their stands ({events}), and are taken to "
                "cover them. Check the unit of EVENT_AREA.",
                events=named(table["name"].to_numpy(), too_large),
            )
        )


def check_cleared_land(standing: Standing, pieces: pd.DataFrame, feedback: Feedback) -> None:
    """An updated result knows how much of a stand was cleared, but not where."""
    living, count = standing.cohorts.living, len(standing.results)
    stand, fraction = pieces["stand"].to_numpy(np.int64), pieces["fraction"].to_numpy(float)
    past = pieces["was_cleared"].to_numpy(bool)
    known, touched = (sum_by(stand, fraction * rows, count) for rows in (past, ~past))
    carbon = living.weight.carbon * ~living.is_regrowth
    left = ratio(
        sum_by(living.stand, carbon * living.land, count), sum_by(living.stand, carbon, count)
    )
    if (
        unsure := (1 - left - known > _LITTLE) & (touched > _LITTLE) & (touched < 1 - _LITTLE)
    ).any():
        feedback.warning(
            tr(
                "Some polygons lie in stands that an earlier update has partly cleared ({extent}). "
                "They are taken to hit the trees that are left. If they lie on the cleared land, "
                "add the earlier polygons to EVENTS, or start from the plan's own result.",
                extent=extent(unsure, standing.results.hectares),
            )
        )


def report_lack(records: Records, recorded: Recorded, feedback: Feedback) -> None:
    """After the events have happened."""
    table = records.table
    names, lacking_m3 = table["name"].to_numpy(), recorded.lacking_m3[table.index].to_numpy()
    has_amount = (table[["part", "m3", "m3_ha"]] > 0).any(axis=1).to_numpy()
    if (no_trees := has_amount & ~recorded.found_trees[table.index].to_numpy()).any():
        feedback.warning(
            tr(
                "Some events found no trees to take ({events}): the land is bare, an earlier event "
                "took them, or the species is not there.",
                events=named(names, no_trees),
            )
        )
    if (short := lacking_m3 > 0.5).any():
        feedback.warning(
            tr(
                "Some events take more wood than stands there ({events}), by {volume:,.0f} m³ in "
                "all. They take what stood.",
                events=named(names, short),
                volume=lacking_m3.sum(),
            )
        )
