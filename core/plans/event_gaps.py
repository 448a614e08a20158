"""What we assume where an event does not say its kind, its amount or its place.

Such a guess is a warning, or is refused, whenever a column that is not read may hold the answer.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Texts
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import parsing
from ..language import tr
from ..terms.event_kinds import DEAD, FELLING, HARVEST, SALVAGE, THINNING


def named(names: Texts, rows: Bools) -> str:
    """For a message."""
    return tr(
        "{count:,}: {names}", count=np.count_nonzero(rows), names=listing(list(names[rows]), 8)
    )


def _not_read(columns: list[str]) -> str:
    return tr("These columns are not read: {names}.", names=listing(columns)) if columns else ""


class Gaps:
    def __init__(
        self,
        table: pd.DataFrame,
        unread: pd.DataFrame,
        has_polygon: Bools,
        has_place: Bools,
        feedback: Feedback,
    ) -> None:
        """`table` is that of `Records`, with its gaps. `unread` holds the other columns."""
        self._table, self._names, self._feedback = table, table["name"].to_numpy(), feedback
        self._has_polygon, self._has_place = has_polygon, has_place
        self._counts = ~table["is_total"].to_numpy()
        self._has_volume = table[["m3", "m3_ha"]].notna().any(axis=1).to_numpy()
        self._unread = [x for x in unread if any(parsing.texts(unread[x]))]
        self._unread_numbers = [
            x for x in self._unread if (parsing.numbers(unread[x])[0] > 0).any()
        ]

    def filled(self, thinning: float, some_are_partial: bool) -> pd.DataFrame:
        """`thinning` is the part that a thinning with no amount takes. `some_are_partial` is said
        of the fellings."""
        if self._unread:
            self._feedback.info(_not_read(self._unread))
        kind = self._kinds()
        table = self._table.assign(kind=kind, part=self._parts(kind, thinning, some_are_partial))
        self._check_places(table)
        return table

    def _kinds(self) -> Texts:
        kind = self._table["kind"].to_numpy(object)
        if (lacking := (kind == "") & self._counts).any():
            texts = [x for x in self._unread if x not in self._unread_numbers]
            is_plain = lacking[self._counts].all() and not texts
            (self._feedback.info if is_plain else self._feedback.warning)(
                tr(
                    "Some events have no kind ({events}). One with m³ stands for fellings and "
                    "thinnings together, and any other is a final felling. If that is wrong, set "
                    "EVENT_KIND. {unread}",
                    events=named(self._names, lacking),
                    unread=_not_read(texts),
                )
            )
        assumed = np.where(self._has_volume, HARVEST, FELLING)
        return np.where(kind == "", assumed, kind).astype(object)

    def _parts(self, kind: Texts, thinning: float, some_are_partial: bool) -> Floats:
        """An event with no amount takes all. A clear-cut means that, but seldom the others."""
        part, unread = self._table["part"].to_numpy(), _not_read(self._unread_numbers)
        lacking = ~self._has_volume & np.isnan(part)
        if not lacking.any():
            return part
        if (nowhere := lacking & ~self._has_place).any():
            raise StandCarbonError(
                tr(
                    "Some events have no polygon, no stand id and no amount ({events}). Set "
                    "EVENT_M3 or EVENT_STAND_ID. {unread}",
                    events=named(self._names, nowhere),
                    unread=unread,
                )
            )
        has_area = self._table["area_ha"].notna().to_numpy()
        of_whole_stand = lacking & ~self._has_polygon & ~has_area
        may_be_lost = lacking.all() and (bool(unread) or has_area.any())
        if (unlikely := of_whole_stand & (np.isin(kind, (SALVAGE, DEAD)) | may_be_lost)).any():
            raise StandCarbonError(
                tr(
                    "Some events name a stand, but have no amount ({events}). Set EVENT_M3, or "
                    "add a column percent, with 100 for all the trees. {unread}",
                    events=named(self._names, unlikely),
                    unread=unread,
                )
            )
        is_plain = lacking.all() and (kind == FELLING).all() and not (unread or some_are_partial)
        (self._feedback.info if is_plain else self._feedback.warning)(
            tr(
                "Some events have no amount ({events}). A thinning takes {percent:g} %, and any "
                "other all the trees. If that is wrong, set EVENT_PERCENT or EVENT_M3. {unread}",
                events=named(self._names, lacking),
                percent=100 * thinning,
                unread=unread,
            )
        )
        return np.where(lacking, np.where(kind == THINNING, thinning, 1), part)

    def _check_places(self, table: pd.DataFrame) -> None:
        """A row with none may have lost its polygon or its id, or be a total that does not fit."""
        if not (lacking := ~self._has_place & self._counts).any():
            return
        rows = table[lacking]
        is_repeated = rows[["year", "kind", "species"]].astype(str).duplicated().any()
        is_odd = self._has_place.any() or is_repeated or rows["part"].notna().any() or self._unread
        (self._feedback.warning if is_odd else self._feedback.info)(
            tr(
                "Some events have no polygon and no stand id ({events}). Each is spread over the "
                "whole forest, on top of the others. If that is wrong, set EVENT_STAND_ID. "
                "{unread}",
                events=named(self._names, lacking),
                unread=_not_read(self._unread),
            )
        )
