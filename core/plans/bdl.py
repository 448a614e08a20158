"""A forest district from the Polish Forest Data Bank (Bank Danych o Lasach), as a plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, ratio
from ..equations import species
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import field_names, parsing
from ..language import tr, trn
from ..terms import inputs
from ..terms.options import OwnSpecies
from . import bdl_fellings, repeats, species_table
from .bdl_download import Download
from .layout import Layout
from .plan import Plan

_POLYGON_FIELDS = ("a_i_num", "area_type", "sub_area")
FIXED_OPTIONS = {
    "volume_basis": "over_bark",
    "species_codes": "pl",
    "share_scale": "tenths",
    "stocking_scale": "fraction",
}

# The metadata gives no unit for volume. These two follow from the numbers.
_MAIN_STOREYS = ("DRZEW", "IP", "IIP")
"""Volume is m³ per hectare of stand, already scaled by share and stocking."""
_SCATTERED_TREES = ("PRZES", "ZADRZEW")
"""Residual trees and trees on other land. Volume is m³ for the whole polygon."""

_NOT_TREES = ("PODSZ", "ZAKRZEW", "MARTWE L", "MARTWE S", "MARTWE")
_RARE = ("MJS", "PJD")
_STAND = "D-STAN"
_ID = "arodes_int_num"
_ROTATION = "rotat_age"
_CLASS = "site_class_cd"
_COHORT_FIELDS = {
    inputs.COHORT_STAND_ID.key: _ID,
    inputs.STOREY.key: "storey_cd",
    inputs.SPECIES.key: "species_cd",
    inputs.AGE.key: "species_age",
    inputs.SHARE.key: "part_cd_act",
    inputs.HEIGHT.key: "height",
    inputs.DBH.key: "bhd",
    inputs.VOLUME.key: "volume",
}


def polygon_columns(names: Sequence[str]) -> list[str]:
    """The fields of G_SUBAREA that `bdl_plan` needs."""
    found = {wanted: field_names.named(wanted, names) for wanted in _POLYGON_FIELDS}
    if absent := [wanted for wanted, name in found.items() if name is None]:
        raise StandCarbonError(
            tr(
                "G_SUBAREA.shp has no field {fields}: it must be as downloaded.",
                fields=listing(absent),
            )
        )
    return [name for name in (*found.values(), field_names.named(_ROTATION, names)) if name]


def bdl_plan(
    download: Download,
    polygons: pd.DataFrame,
    measured_ha: Floats | None,
    geometry_flags: Ints,
    feedback: Feedback,
    own_species: Sequence[OwnSpecies] = (),
    with_fellings: bool = False,
    for_later: bool = False,
    thinning_m3: float | None = None,
) -> Plan:
    """`polygons` holds the `polygon_columns`. Calculate the plan with FIXED_OPTIONS.

    Fellings that are `for_later` are only stored, so a fault in them stops nothing.
    """
    if measured_ha is None:
        raise StandCarbonError(tr("G_SUBAREA.shp does not hold polygons."))
    polygons = polygons.rename(columns=str.lower)
    ids = parsing.texts(polygons["a_i_num"])
    register_ha = parsing.numbers(polygons["sub_area"])[0]
    given, measured = repeats.counted_once(
        repeats.by_key(parsing.keys(polygons["a_i_num"])[0]), register_ha, measured_ha
    )
    area_by_id = pd.Series(np.where(given > 0, given, measured)).groupby(ids).sum()

    rows = _tree_rows(download, area_by_id, feedback)
    _volume_per_hectare(rows, rows[_ID].map(area_by_id).to_numpy(float), feedback)
    rows["species_cd"] = _with_latin_names(rows["species_cd"], download, own_species, feedback)

    # The plan lists every tree on land that is not a stand, so none listed means none there.
    bare = (parsing.texts(polygons["area_type"]) != _STAND) & ~pd.Series(ids).isin(rows[_ID])
    treeless = pd.DataFrame({_ID: pd.unique(ids[bare]), "species_cd": "no trees"})
    rows, fellings = pd.concat([rows, treeless], ignore_index=True), None
    of_cuts = Feedback()
    if thinning_m3 is not None and not download.has(bdl_fellings.FILE):
        raise StandCarbonError(tr(bdl_fellings.NO_THINNINGS, file=bdl_fellings.FILE))
    if with_fellings and download.has(bdl_fellings.FILE):
        main = rows["storey_cd"].isin(_MAIN_STOREYS).to_numpy()
        for_later &= thinning_m3 is None
        log = of_cuts if for_later else feedback
        try:
            fellings = bdl_fellings.planned_fellings(
                download, rows, main, area_by_id, thinning_m3, log
            )
        except StandCarbonError as error:
            if not for_later:
                raise
            of_cuts.warning(error.args[0])
    layout = Layout(
        stand={inputs.STAND_ID.key: "a_i_num", inputs.AREA.key: "sub_area"},
        cohort={
            **_COHORT_FIELDS,
            inputs.STOCKING.key: "standdensity_index",
            inputs.SITE_INDEX.key: _CLASS,
        },
        unseen=True,
    )
    stands = pd.DataFrame({"a_i_num": ids, "sub_area": register_ha})
    if _ROTATION in polygons:
        stands[_ROTATION] = polygons[_ROTATION].to_numpy()
        layout.stand[inputs.ROTATION.key] = _ROTATION
    feedback.info(tr("Area: the register's (sub_area). A polygon that has none is measured."))
    return Plan(
        stands,
        layout,
        rows,
        measured_ha=measured_ha,
        flags=geometry_flags,
        fellings=fellings,
        known_format=True,
        of_cuts=of_cuts,
    )


def _tree_rows(download: Download, area_by_id: pd.Series, feedback: Feedback) -> pd.DataFrame:
    rows = download.table("f_storey_species.txt", list(_COHORT_FIELDS.values()), feedback, [_CLASS])
    storeys = download.table(
        "f_arod_storey.txt", [_ID, "storey_cd", "standdensity_index"], feedback
    )
    for table in (rows, storeys):
        table["storey_cd"] = table["storey_cd"].map(
            {x: x.upper() for x in table["storey_cd"].unique()}
        )
    rows = rows.merge(
        storeys.drop_duplicates([_ID, "storey_cd"]), how="left", on=[_ID, "storey_cd"]
    )

    mapped = rows[_ID].isin(area_by_id.index)
    if len(area_by_id) and not mapped.any():
        raise StandCarbonError(
            tr(
                "No row of f_storey_species.txt belongs to a polygon of G_SUBAREA.shp. Are they "
                "from the same district?"
            )
        )
    has_volume = parsing.numbers(rows["volume"])[0] > 0
    keep = mapped & ~rows["storey_cd"].isin(_NOT_TREES)
    rare = rows["part_cd_act"].isin(_RARE)
    _report_left_out(~mapped, mapped & ~keep, keep & rare & ~has_volume, feedback)
    rows.loc[rare, "part_cd_act"] = "0"
    return rows[keep & (~rare | has_volume)].reset_index(drop=True)


def _report_left_out(
    unmapped: pd.Series, not_trees: pd.Series, rare: pd.Series, feedback: Feedback
) -> None:
    counts = []
    if count := unmapped.sum():
        counts.append(trn("{count:,} has no polygon", "{count:,} have no polygon", count))
    if count := not_trees.sum():
        counts.append(
            trn("{count:,} is shrubs or dead wood", "{count:,} are shrubs or dead wood", count)
        )
    if count := rare.sum():
        counts.append(
            trn(
                "{count:,} is a species under 5 % (MJS, PJD) with no volume",
                "{count:,} are species under 5 % (MJS, PJD) with no volume",
                count,
            )
        )
    if counts:
        feedback.info(
            trn(
                "Of {count:,} row of species, this is not counted: {counts}.",
                "Of {count:,} rows of species, these are not counted: {counts}.",
                len(unmapped),
                counts=listing(counts),
            )
        )


def _volume_per_hectare(rows: pd.DataFrame, area_ha: Floats, feedback: Feedback) -> None:
    volume, unreadable = parsing.numbers(rows["volume"])
    main = rows["storey_cd"].isin(_MAIN_STOREYS).to_numpy()
    scattered = rows["storey_cd"].isin(_SCATTERED_TREES).to_numpy()
    feedback.info(
        tr(
            "The main storeys hold {main:,.0f} m³; residual trees and trees on other land "
            "{scattered:,.0f} m³.",
            main=np.nansum((volume * area_ha)[main]),
            scattered=np.nansum(volume[scattered]),
        )
    )
    if others := np.count_nonzero(~main & ~scattered & (volume > 0)):
        feedback.info(
            tr(
                "Rows of undergrowth with a volume, whose unit is not known: {count:,}. They are "
                "calculated from their stocking.",
                count=others,
            )
        )
    per_hectare = np.select([main, scattered], [volume, ratio(volume, area_ha)], np.nan)
    typed = rows["volume"].to_numpy(object) if unreadable.any() else np.nan
    rows["volume"] = np.where(unreadable, typed, per_hectare)
    # A few young trees with no volume must not pass for a fully stocked planting.
    rows.loc[scattered & ~(volume > 0), "species_age"] = ""


def _with_latin_names(
    codes: pd.Series, download: Download, own_species: Sequence[OwnSpecies], feedback: Feedback
) -> pd.Series:
    """Replace the codes that we lack by the Latin names of the download's own dictionary."""
    strange = [code for code in codes.unique() if code and "pl" not in species.by_code(code)]
    strange = sorted(set(strange) - species_table.by_code(own_species, strange).keys())
    if not strange or not download.has("f_tree_species_dic.txt"):
        return codes
    dictionary = download.table("f_tree_species_dic.txt", ["species_cd", "latin_name"], feedback)
    latin = dict(dictionary[dictionary["species_cd"].isin(strange)].to_numpy())
    return codes.map({code: latin.get(code) or code for code in codes.unique()})
