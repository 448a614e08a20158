"""Where a user's events lie in a result: on which pieces of land, or in which stands."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, group_total, ratio, sum_by
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import field_names, parsing
from ..files.space import Shape, Space
from ..language import tr
from ..terms import event_inputs
from .overlay import Overlay

_SLIVER = 1e-6
_MOSTLY = 0.5


def _plain_ids(cells: pd.Series) -> Texts:
    """Polish addresses are padded with spaces in some files, and not in others."""
    return np.array([text.replace(" ", "") for text in parsing.texts(cells)], dtype=object)


def _found_part(ids: Texts, stands: pd.Series) -> float:
    distinct = set(ids) - {""}
    return len(distinct & set(_plain_ids(stands))) / max(len(distinct), 1)


def _could_be_ids(stands: pd.DataFrame) -> list[str]:
    """Those with a usual name first. Any other must tell most stands apart."""
    usual = [name for name in stands if field_names.is_usual(event_inputs.RESULT_ID, name)]
    unique = [
        name
        for name in stands
        if name not in usual and name.lower() != "fid" and stands[name].dtype.kind != "f"
        if stands[name].nunique() > _MOSTLY * len(stands)
    ]
    return [*usual, *unique]


def result_id_field(ids: pd.Series, stands: pd.DataFrame, feedback: Feedback) -> str:
    """The one of the result's own fields that holds the most of those ids."""
    names = list(
        dict.fromkeys(
            [
                *filter(None, [field_names.named(str(ids.name), list(stands))]),
                *_could_be_ids(stands),
            ]
        )
    )
    found = {name: _found_part(_plain_ids(ids), stands[name]) for name in names}
    best = max(found, key=found.__getitem__, default="")
    if not found.get(best):
        raise StandCarbonError(
            tr(
                "No field of the result holds the events' ids, such as {ids}. Set STAND_ID.",
                ids=listing([text for text in pd.unique(parsing.texts(ids)) if text], 3),
            )
        )
    feedback.info(tr("The events' ids are looked up in '{name}'.", name=best))
    return best


def unnamed_id_field(events: pd.DataFrame, stands: pd.DataFrame, feedback: Feedback) -> str | None:
    """The one of the events' unread columns whose values are the result's ids, if there is one."""
    candidates = _could_be_ids(stands)
    for name in (name for name in events if name.lower() != "fid"):
        ids = _plain_ids(events[name])
        # A column that numbers the rows would be found among any numbered stands.
        counts_rows = list(ids) == [str(n + 1) for n in range(len(ids))]
        if not counts_rows and any(_found_part(ids, stands[x]) > _MOSTLY for x in candidates):
            feedback.warning(
                tr("'{name}' holds ids of the result, and is read as EVENT_STAND_ID.", name=name)
            )
            return str(name)
    return None


def in_stands(ids: pd.Series, stand_ids: pd.Series) -> pd.DataFrame:
    """Which `record` names which `stand`. Both are positions."""
    events = pd.DataFrame({"record": np.arange(len(ids)), "id": _plain_ids(ids)})
    stands = pd.DataFrame({"stand": np.arange(len(stand_ids)), "id": _plain_ids(stand_ids)})
    return events[events["id"] != ""].merge(stands, on="id")[["record", "stand"]]


def with_areas(in_stands: pd.DataFrame, records: pd.DataFrame, hectares: Floats) -> pd.DataFrame:
    """With the `fraction` of its stand that each is for. One in m³ needs no area."""
    own, record = records.loc[in_stands["record"]], in_stands["record"].to_numpy()
    stand_ha = group_total(record, hectares[in_stands["stand"]])
    fraction = np.fmin(ratio(own["area_ha"].where(own["m3"].isna()).to_numpy(), stand_ha), 1)
    return in_stands.assign(fraction=fraction)


def on_land(
    space: Space, stands: list[Shape], polygons: list[Shape], cleared: Bools, feedback: Feedback
) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """The `pieces` and `on_land` of `Records`, and the part of each polygon that lies in a stand.

    `cleared` marks the records whose trees the result lacks already.
    """
    found = Overlay(space, stands, polygons, feedback)
    pieces: list[tuple[int, float, bool]] = []
    covered: list[tuple[int, int]] = []
    for stand, overlaps in pd.Series(np.arange(len(found.first))).groupby(found.first):
        whole = space.area(stands[stand])
        shapes = [found.shapes[number] for number in overlaps]
        for records, area in _split(space, found.second[overlaps], shapes):
            covered += [(record, len(pieces)) for record in records]
            pieces.append((stand, area / whole if whole else 1, bool(cleared[records].any())))
    return (
        pd.DataFrame(pieces, columns=["stand", "fraction", "was_cleared"]),
        pd.DataFrame(np.reshape(covered, (-1, 2)).astype(np.int64), columns=["record", "piece"]),
        sum_by(found.second, found.second_fraction, len(cleared)),
    )


def _split(space: Space, records: Ints, shapes: Sequence[Shape]) -> list[tuple[list[int], float]]:
    """One stand's land, in parts that the same records cover: those, and the part's area."""
    if not space.area(shapes[0]):  # a plot's point
        return [(records.tolist(), 0)]
    parts: list[tuple[list[int], Shape]] = []
    for record, shape in zip(records.tolist(), shapes):
        least, rest, split = _SLIVER * space.area(shape), shape, []
        for own, part in parts:
            both = space.intersection(part, shape)
            if space.area(both) > least:
                rest = space.difference(rest, part) if space.area(rest) else rest
                split += [([*own, record], both), (own, space.difference(part, shape))]
            else:
                split.append((own, part))
        parts = [x for x in (*split, ([record], rest)) if space.area(x[1]) > least]
    return [(own, space.area(part)) for own, part in parts]
