"""A Czech forest management plan (LHP or LHO) in the ISLH standard, as a plan."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, group_total, ratio
from ..feedback import Feedback, listing
from ..files import parsing
from ..files.layer import Reading
from ..files.tables import Table
from ..language import tr, trn
from ..terms import flags, inputs, map_crs
from ..terms.later_columns import FELLING_M3, THINNING_M3
from . import number_column
from .islh_file import PlanFile
from .layout import Layout
from .plan import Fellings, Plan

FIXED_OPTIONS = {"volume_basis": "under_bark", "species_codes": "cz", "share_scale": "percent"}

_ID, _AREA = "stand_id", "psk_p"
_KEY = ("LHC_KOD", "ODD", "DIL", "POR", "PSK")
_COHORT_FIELDS = {
    inputs.COHORT_STAND_ID.key: _ID,
    inputs.STOREY.key: "ETAZ",
    inputs.SPECIES.key: "DR_ZKR",
    inputs.AGE.key: "VEK",
    inputs.ROTATION.key: "OBMYTI",
    inputs.STOCKING.key: "ZAKM",
    inputs.SHARE.key: "ZAST",
    inputs.HEIGHT.key: "VYSKA",
    inputs.DBH.key: "TLOUSTKA",
    inputs.SITE_INDEX.key: "BON_A",
    inputs.STEM_VOLUME.key: "HMOT",
    inputs.VOLUME.key: "DR_ZAS_CEL",
}


def stand_table(name: str, file: PlanFile, feedback: Feedback) -> Table:
    """The stands as the result shows them."""
    frame = pd.DataFrame(file.stands.take())
    keys = pd.Series(["/".join(parts) for parts in zip(*(frame[n] for n in _KEY))], dtype=object)
    ids = _numbered(keys, np.zeros(len(keys), dtype=np.int64))
    if (again := ids != keys.to_numpy()).any():
        feedback.warning(
            trn(
                "{count:,} stand repeats the key of another, and is numbered: {ids}. Each counts "
                "with its own trees and area.",
                "{count:,} stands repeat the key of another, and are numbered: {ids}. Each counts "
                "with its own trees and area.",
                again.sum(),
                ids=listing(list(ids[again]), most=5),
            )
        )
    frame = frame.rename(columns=str.lower)
    area, unreadable = parsing.numbers(frame[_AREA])
    if not unreadable.any():
        frame[_AREA] = area
    frame.insert(0, _ID, pd.Series(ids, dtype=object))
    if unplaced := sum(shape is None for shape in file.shapes):
        feedback.warning(
            trn(
                "{count:,} stand has no polygon. It counts, but is not on the map.",
                "{count:,} stands have no polygon. They count, but are not on the map.",
                unplaced,
            )
        )
    return Table(name, frame, shapes=file.shapes, crs=map_crs.CZECH)


def islh_plan(file: PlanFile, table: Table, read: Reading, feedback: Feedback) -> Plan:
    """Calculate the plan with FIXED_OPTIONS."""
    stands, rows = table.frame[[_ID, _AREA]], pd.DataFrame(file.cohorts.take())
    stand, storey = np.array(file.stand_of, np.int64), np.array(file.storey_of, np.int64)
    stated_ha = parsing.numbers(stands[_AREA])[0]
    measured_ha = np.nan if read.measured_ha is None else read.measured_ha
    area_ha = np.where(stated_ha > 0, stated_ha, measured_ha)[stand]
    first = np.diff(storey, prepend=-1) > 0
    alone = group_total(stand, first) == 1

    rows[_ID] = pd.Categorical.from_codes(stand, stands[_ID])
    rows["DR_ZKR"] = pd.Categorical(np.where(rows["DR_ZKR"] != "", rows["DR_ZKR"], rows["DR_KOD"]))
    storeys = pd.Categorical(_numbered(rows["ETAZ"][first], stand[first]))
    rows["ETAZ"] = storeys[np.cumsum(first) - 1]
    cover = _cover(rows, area_ha, alone, feedback)
    rows["DR_ZAS_CEL"] = _volume_per_hectare(rows, area_ha, cover, feedback)

    fields = dict(_COHORT_FIELDS)
    fellings = _planned_cuts(rows, area_ha, feedback)

    feedback.info(tr("Area: the plan's (PSK_P). A stand that has none is measured."))
    repeated = table.frame.duplicated([name.lower() for name in _KEY], keep=False).to_numpy()
    return Plan(
        stands,
        Layout({inputs.STAND_ID.key: _ID, inputs.AREA.key: _AREA}, fields, unseen=True),
        rows[list(fields.values())],
        map_crs.CZECH,
        read.measured_ha,
        read.flags | repeated * flags.REPEATED_ID,
        cover=cover,
        known_format=True,
        fellings=fellings,
    )


def _planned_cuts(rows: pd.DataFrame, area_ha: Floats, feedback: Feedback) -> Fellings | None:
    """Each species' final felling and thinning, in m³/ha. None if the plan gives none."""
    (felled, bad_felled), (thinned, bad_thinned) = (
        parsing.numbers(rows[x]) for x in ("DR_TO", "DR_TV")
    )
    unreadable = bad_felled | bad_thinned
    if np.isnan(felled).all() and np.isnan(thinned).all() and not unreadable.any():
        return None
    feedback.info(
        tr(
            "The plan has final fellings of {felled:,.0f} m³ (DR_TO), and thinnings of "
            "{thinned:,.0f} m³ (DR_TV).",
            felled=np.nansum(felled),
            thinned=np.nansum(thinned),
        )
    )
    columns = {}
    for name, column, volume, bad in (
        ("DR_TO", FELLING_M3, felled, bad_felled),
        ("DR_TV", THINNING_M3, thinned, bad_thinned),
    ):
        per_hectare = ratio(volume, area_ha)
        _, impossible = number_column.possible(inputs.HARVEST, per_hectare, bad)
        number_column.report_impossible(inputs.HARVEST, name, rows[name], impossible, feedback)
        columns[column] = np.where(impossible > 0, np.inf, np.nan_to_num(per_hectare))
    return Fellings(columns)


def stocking_scale(plan: Plan, stated: str) -> str:
    """Whole numbers are tenths, even in a plan of open stands whose typical value is 1 or 2."""
    values = parsing.numbers(plan.cohorts["ZAKM"])[0] if plan.cohorts is not None else np.empty(0)
    given = values[values > 0]
    tenths = stated == "auto" and len(given) and (given % 1 == 0).all() and np.median(given) < 20
    return "tenths" if tenths else stated


def _numbered(names: pd.Series, group: Ints) -> Texts:
    """With (2), (3) and so on after a name that comes again in its group."""
    turn = names.groupby([group, names.to_numpy()], sort=False).cumcount().to_numpy()
    result = names.to_numpy(object).copy()
    for row in np.flatnonzero(turn):
        result[row] = f"{result[row]} ({turn[row] + 1})".strip()
    return result


def _cover(rows: pd.DataFrame, area_ha: Floats, alone: Bools, feedback: Feedback) -> Floats:
    """The part of its stand that a storey takes up. Its ZAKM and DR_ZAS_HA refer to that.

    ETAZ_PP is no stand-in: it is the area divided by the stockings, which would then count twice.
    """
    cover = np.minimum(ratio(parsing.numbers(rows["ETAZ_PS"])[0], area_ha), 1)
    if unknown := np.count_nonzero(~(cover > 0) & ~alone):
        feedback.warning(
            trn(
                "{count:,} cohort shares its stand with other storeys, and has no ETAZ_PS. Its "
                "ZAKM and DR_ZAS_HA are taken to refer to the whole stand.",
                "{count:,} cohorts share their stand with other storeys, and have no ETAZ_PS. "
                "Their ZAKM and DR_ZAS_HA are taken to refer to the whole stand.",
                unknown,
            )
        )
    return np.where(cover > 0, cover, 1)


def _volume_per_hectare(
    rows: pd.DataFrame, area_ha: Floats, cover: Floats, feedback: Feedback
) -> Texts:
    whole, bad_whole = parsing.numbers(rows["DR_ZAS_CEL"])
    per_ha, bad_per_ha = parsing.numbers(rows["DR_ZAS_HA"])
    volume = ratio(whole, area_ha)
    lacking = ~(np.abs(volume) > 0) & ~bad_whole
    instead = lacking & ~np.isnan(per_ha)
    feedback.info(
        tr("The plan holds {volume:,.0f} m³ under bark (DR_ZAS_CEL).", volume=np.nansum(whole))
    )
    if count := np.count_nonzero(instead & (per_ha > 0)):
        feedback.info(
            trn(
                "{count:,} cohort goes by DR_ZAS_HA on its storey's area instead.",
                "{count:,} cohorts go by DR_ZAS_HA on their storey's area instead.",
                count,
            )
        )
    if count := np.count_nonzero(lacking & ~instead & (whole > 0)):
        feedback.warning(
            trn(
                "{count:,} cohort has a volume whose area is not known, and goes by its stocking.",
                "{count:,} cohorts have a volume whose area is not known, and go by their "
                "stocking.",
                count,
            )
        )
    volume = np.where(instead, per_ha * cover, volume)
    bad_per_ha &= lacking
    if not (bad_whole | bad_per_ha).any():
        return volume
    typed = np.where(bad_whole, rows["DR_ZAS_CEL"], rows["DR_ZAS_HA"])
    return np.where(bad_whole | bad_per_ha, typed, volume.astype(object))
