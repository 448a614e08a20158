"""Reads a user's events: when each happened, its kind, and how much it took."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Texts, group_total
from ..equations import species
from ..equations.species import Taxon
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import field_names, parsing
from ..language import tr
from ..terms import event_inputs
from ..terms.event_inputs import AMOUNTS, KIND, PERCENT, SPECIES, VOLUME, VOLUME_PER_HA, YEAR
from ..terms.event_kinds import DEAD, FELLING, HARVEST, KINDS, SALVAGE, THINNING
from . import number_column, units

_WORDS = {
    FELLING: "felling, final felling, clear cut, clearcut, mytni, obnovni, holosec, "
    "rebnia, rebne, zrab",
    THINNING: "thinning, probirka, vychovna, predmytni, trzebiez, przedrebne",
    SALVAGE: "salvage, nahodila, przygodne, sanitarne",
    DEAD: "dead, souse, odumrele, martwe, posusz",
}
"""What a kind may be called. A storm is none: it does not say if the wood was removed."""
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split(", ")}
_A_YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?=$|\D|[01]\d[0-3]\d$)")


@dataclass(frozen=True)
class Setting:
    """What the events are read against."""

    countries: frozenset[str]
    thinning: float
    """The part that a thinning with no amount takes."""
    middle_year: int
    """For events with no year."""


def find_fields(names: Sequence[str], chosen: Mapping[str, str], log: Feedback) -> dict[str, str]:
    """By key."""
    found = {item.key: field_names.find(item, chosen, names, log) for item in event_inputs.FIELDS}
    taken = {key: name for key, name in found.items() if name}
    pairs = [f"{key} = {name}" for key, name in taken.items()]
    log.info(tr("Fields of the events: {fields}.", fields=listing(pairs) or "–"))
    return taken


def read_events(
    rows: pd.DataFrame,
    fields: Mapping[str, str],
    has_place: Bools,
    setting: Setting,
    feedback: Feedback,
) -> pd.DataFrame:
    """The `table` of `Records`. A row that `has_place` has a polygon or a stand's id."""
    blank = pd.Series(np.nan, rows.index)
    cells = {x.key: rows[fields[x.key]] if x.key in fields else blank for x in event_inputs.FIELDS}
    names = _names(rows.index, parsing.texts(cells[event_inputs.STAND_ID.key]))
    percent, m3, m3_ha = (_amount(item, cells[item.key], names) for item in AMOUNTS)
    if (twice := np.sum([x > 0 for x in (percent, m3, m3_ha)], axis=0) > 1).any():
        feedback.warning(
            tr(
                "Some events have several amounts ({events}). The m³ go first, then the m³/ha.",
                events=named(names, twice),
            )
        )
    # Zeros fill the blanks of many tables.
    m3 = np.where((m3 == 0) & ((m3_ha > 0) | (percent > 0)), np.nan, m3)
    m3_ha = np.where((m3 >= 0) | ((m3_ha == 0) & (percent > 0)), np.nan, m3_ha)
    has_volume = (m3 >= 0) | (m3_ha >= 0)
    kind = _kinds(cells[KIND.key], has_volume, names, feedback)
    part = np.where(has_volume, np.nan, percent / 100)
    if (percent > 0).any() and np.nanmax(percent) <= 1:
        feedback.warning(
            tr("'{name}' is read in percent, but no value is over 1.", name=fields[PERCENT.key])
        )
    if (lacking := ~has_volume & np.isnan(part)).any():
        _check_lacking(lacking, has_place, kind, names, _unread(rows, fields), feedback)
        part = np.where(lacking, np.where(kind == THINNING, setting.thinning, 1), part)
    elif unread := _unread(rows, fields):
        feedback.info(unread)
    years = _years(cells[YEAR.key], names, setting, feedback)
    area_ha = parsing.numbers(cells[event_inputs.AREA.key])[0]
    return pd.DataFrame(
        {
            "name": names,
            "year": years,
            "kind": kind,
            "species": _species(cells[SPECIES.key], setting.countries),
            "part": part,
            "m3": m3,
            "m3_ha": m3_ha,
            "area_ha": np.where(area_ha > 0, area_ha, np.nan),
            "is_total": ~has_place & _sums_up_its_year(m3, years),
        }
    )


def _sums_up_its_year(m3: Floats, years: Floats) -> Bools:
    """Rows that are the sum of two or more others."""
    year = pd.factorize(years)[0]
    is_half = np.isclose(2 * m3, group_total(year, m3), rtol=1e-3)
    return is_half & (m3 > 0) & (group_total(year, m3 > 0) > 2)


def _unread(rows: pd.DataFrame, fields: Mapping[str, str]) -> str:
    """A sentence on the columns of numbers that are not read, if there are any."""
    others = [name for name in rows if name not in fields.values() and name.lower() != "fid"]
    numeric = [name for name in others if (parsing.numbers(rows[name])[0] > 0).any()]
    return tr("These columns are not read: {names}.", names=listing(numeric)) if numeric else ""


def check_volume_names(fields: Mapping[str, str], as_timber: bool, feedback: Feedback) -> None:
    names = [fields[item.key] for item in (VOLUME, VOLUME_PER_HA) if item.key in fields]
    if names and not as_timber:
        say = feedback.warning if any(map(units.looks_harvested, names)) else feedback.info
        say(
            tr(
                "The events' m³ are taken as standing volume, as the plan measures it. A register "
                "of timber under bark has about a fifth less: then set EVENT_VOLUME."
            )
        )


def named(names: Texts, rows: Bools) -> str:
    """For a message."""
    return tr(
        "{count:,}: {names}", count=np.count_nonzero(rows), names=listing(list(names[rows]), 8)
    )


def _names(index: pd.Index, ids: Texts) -> Texts:
    numbers = [tr("row {number}", number=str(position + 1)) for position in index]
    return np.array([f"{row} ({id_})" if id_ else row for row, id_ in zip(numbers, ids)], object)


def _refuse(key: str, cells: pd.Series, names: Texts, bad: Bools, advice: str) -> None:
    if bad.any():
        raise StandCarbonError(
            tr(
                "{key} cannot be read in some events ({events}): {examples}. {advice}",
                key=key,
                events=named(names, bad),
                examples=number_column.some_of(cells[bad].fillna("–")),
                advice=advice,
            )
        )


def _amount(item: event_inputs.Input, cells: pd.Series, names: Texts) -> Floats:
    numbers, unreadable = parsing.numbers(cells, item is VOLUME, np.inf)
    low, high = item.limits or (0, np.inf)
    advice = tr("It must be a number from 0 to {most:,.0f}, with no mark for thousands.", most=high)
    _refuse(item.key, cells, names, unreadable | (numbers < low) | (numbers > high), advice)
    return numbers


def years_in(cells: pd.Series) -> Floats:
    """From years or dates. NaN for a cell that does not name one year."""
    found = [set(_A_YEAR.findall(text)) for text in parsing.texts(cells)]
    return np.array([float(min(x)) if len(x) == 1 else np.nan for x in found])


def _years(cells: pd.Series, names: Texts, setting: Setting, feedback: Feedback) -> Floats:
    texts = parsing.texts(cells)
    if not any(texts):
        feedback.warning(
            tr(
                "The events have no year (EVENT_YEAR), and are all put into {year}.",
                year=str(setting.middle_year),
            )
        )
        return np.full(len(texts), float(setting.middle_year))
    years = years_in(cells)
    advice = tr("Each needs one year, such as 2023, or a date.")
    _refuse(YEAR.key, cells, names, np.isnan(years), advice)
    return years


def _kinds(cells: pd.Series, has_volume: Bools, names: Texts, feedback: Feedback) -> Texts:
    words = [re.sub("[-_]", " ", parsing.fold(text)) for text in parsing.texts(cells)]
    kinds = np.array([_KIND_OF.get(word, "") for word in words], dtype=object)
    blank = np.array([not word for word in words], dtype=bool)
    advice = tr(
        "It must be one of {words}. After a storm or bark beetle, say salvage if the wood was "
        "taken out, and dead if it was left.",
        words=", ".join(sorted(KINDS)),
    )
    _refuse(KIND.key, cells, names, (kinds == "") & ~blank, advice)
    if blank.any():
        say = feedback.info if blank.all() else feedback.warning
        say(
            tr(
                "Some events have no kind ({events}). One with m³ stands for fellings and "
                "thinnings together, and any other is a final felling.",
                events=named(names, blank),
            )
        )
    return np.where(blank, np.where(has_volume, HARVEST, FELLING), kinds).astype(object)


def _check_lacking(
    lacking: Bools,
    has_place: Bools,
    kind: Texts,
    names: Texts,
    unread: str,
    feedback: Feedback,
) -> None:
    """An event with no amount takes all. That is what a clear-cut means, but seldom the others."""
    if (nowhere := lacking & ~has_place).any():
        raise StandCarbonError(
            tr(
                "Some events have no polygon, no stand id and no amount ({events}). Set EVENT_M3 "
                "or EVENT_STAND_ID. {unread}",
                events=named(names, nowhere),
                unread=unread,
            )
        )
    is_plain = lacking.all() and (kind == FELLING).all() and not unread
    (feedback.info if is_plain else feedback.warning)(
        tr(
            "Some events have no amount ({events}). A thinning takes THINNING, and any other all "
            "the trees. If that is wrong, set EVENT_PERCENT or EVENT_M3. {unread}",
            events=named(names, lacking),
            unread=unread,
        )
    )


def _species(cells: pd.Series, countries: frozenset[str]) -> Texts:
    texts = parsing.texts(cells)
    taxa = {text: named_species(text, countries, SPECIES.key) for text in set(texts) - {""}}
    return np.array([taxa.get(text) for text in texts], dtype=object)


def named_species(text: str, countries: frozenset[str], key: str) -> Taxon:
    """By a name, or by a code of the plan's own country."""
    coded = [
        x
        for scheme, x in sorted(species.by_code(text).items())
        if scheme in (countries or species.SCHEMES)
    ]
    if len({taxon.genus for taxon in coded}) == 1:
        return coded[0]
    if taxon := species.by_name(text):
        return taxon
    raise StandCarbonError(
        tr(
            "{key}: the species '{name}' is not recognised. Give its Latin name.",
            key=key,
            name=text,
        )
    )
