"""The district, the date and the management units that a Polish or a Czech plan names."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Texts
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import parsing
from ..terms.result_fields import FOREST, LAND, NAMED_CODES, OTHER_LAND, SUBUNIT_NAME, UNIT_NAME
from .bdl_download import Download

ADDRESS, RANGE_NAME = "adr_for", "f_r_name"
_RANGE_PARTS = 4
"""Of an address such as 11-01-1-05-123-a-00. The next is the compartment."""
_FOREST_LAND = ("D-STAN", "PLANT NAS", "PLANT SZ", "ZRĄB", "HAL", "PŁAZ", "SUKCESJA")
"""Stands, plantations, and land that is to become a stand again."""
_DICTIONARIES = {
    "site_type": ("f_site_type_dic.txt", "site_type_cd", "site_type_name"),
    "forest_fun": ("f_forest_func_dic.txt", "forest_func_cd", "forest_func_name"),
    "prot_categ": ("f_prot_categ_dic.txt", "prot_category_cd", "prot_category_name"),
}


@dataclass(frozen=True)
class Heading:
    district: str = ""
    date: str = ""
    """As the plan writes it."""
    year: int | None = None
    """The year that the plan describes, if it is one year."""


def polish_labels(polygons: pd.DataFrame, ranges: pd.DataFrame | None) -> dict[str, Texts]:
    """A range that the download does not name goes by its address."""
    polygons = polygons.rename(columns=str.lower)
    is_forest = np.isin(parsing.texts(polygons["area_type"]), _FOREST_LAND)
    labels = {LAND.name: np.where(is_forest, FOREST, OTHER_LAND).astype(object)}
    if ADDRESS not in polygons:
        return labels
    names = {}
    if ranges is not None:
        named_places, _ = _ranges_and_compartments(ranges[ADDRESS])
        names = dict(zip(named_places, parsing.texts(ranges[RANGE_NAME])))
    places, compartments = _ranges_and_compartments(polygons[ADDRESS])
    units = np.array([names.get(place) or place for place in places], dtype=object)
    return {
        UNIT_NAME.name: units,
        SUBUNIT_NAME.name: np.array(compartments, dtype=object),
        **labels,
    }


def named_codes(polygons: pd.DataFrame, download: Download) -> dict[str, Texts]:
    """Such as 'Bór świeży (BŚW)'. A code that the download does not name stays as it is."""
    polygons, labels = polygons.rename(columns=str.lower), {}
    for column in NAMED_CODES.keys() & set(polygons):
        file, *columns = _DICTIONARIES[column]
        names = {}
        if download.has(file):
            with contextlib.suppress(StandCarbonError):  # the figures do not need it
                rows = download.table(file, columns, Feedback())[columns].to_numpy()
                names = {code: f"{name} ({code})" for code, name in rows if code and name}
        codes = parsing.texts(polygons[column])
        labels[NAMED_CODES[column].name] = np.array([names.get(x, x) for x in codes], dtype=object)
    return labels


def polish_addresses(polygons: pd.DataFrame) -> Texts | None:
    polygons = polygons.rename(columns=str.lower)
    if ADDRESS not in polygons:
        return None
    return np.array(_addresses(polygons[ADDRESS]), dtype=object)


def _addresses(cells: pd.Series) -> list[str]:
    """Without the spaces that pad their parts."""
    return [text.replace(" ", "") for text in parsing.texts(cells)]


def _ranges_and_compartments(cells: pd.Series) -> tuple[list[str], list[str]]:
    parts = [address.split("-") for address in _addresses(cells)]
    ranges = ["-".join(x[:_RANGE_PARTS]) for x in parts]
    compartments = ["".join(x[_RANGE_PARTS:][:1]) for x in parts]
    return ranges, compartments


def polish_heading(download: Download) -> Heading:
    if not download.has(name := "f_inspectorate.txt"):
        return Heading()
    try:
        rows = download.table(name, ["inspectorate_name", "a_year"], Feedback())
    except StandCarbonError:  # the figures do not need it
        return Heading()
    return Heading(_all(rows["inspectorate_name"]), _all(rows["a_year"]), _year(rows["a_year"]))


def czech_labels(stands: pd.DataFrame) -> dict[str, Texts]:
    """Divisions are numbered anew in each LHC of a file."""
    several = stands["lhc_kod"].nunique() > 1
    division = parsing.texts(stands["odd"])
    division = parsing.texts(stands["lhc_kod"]) + "/" + division if several else division
    return {UNIT_NAME.name: division, SUBUNIT_NAME.name: division + parsing.texts(stands["dil"])}


def czech_heading(stands: pd.DataFrame) -> Heading:
    period = " – ".join(filter(None, (_all(stands["lhp_od"]), _all(stands["lhp_do"]))))
    district = _all(stands["lhc_naz"]) or _all(stands["lhc_kod"])
    return Heading(district, period, _year(stands["lhp_od"]))


def _year(dates: pd.Series) -> int | None:
    years = set(re.findall(r"(?:19|20)\d\d", " ".join(pd.unique(parsing.texts(dates)))))
    return int(years.pop()) if len(years) == 1 else None


def _all(cells: pd.Series) -> str:
    return listing([text for text in pd.unique(parsing.texts(cells)) if text], most=5)
