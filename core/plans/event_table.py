"""Reads a user's events: when each happened, its kind, and how much it took."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Texts
from ..equations import species
from ..equations.species import Taxon
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import field_names, joined_keys, parsing
from ..language import tr
from ..terms import event_inputs
from ..terms.event_inputs import AMOUNTS, KIND, PERCENT, SPECIES, VOLUME, VOLUME_PER_HA, YEAR
from ..terms.event_kinds import KINDS
from . import event_words, number_column, units
from .event_gaps import Gaps, named
from .event_totals import Totals, without_total_words

_A_YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?=$|\D|[01]\d[0-3]\d$)")


@dataclass(frozen=True)
class Setting:
    """What the events are read against."""

    countries: frozenset[str]
    thinning: float
    """The part that a thinning with no amount takes."""
    middle_year: int
    """For events with no year."""


def find_fields(rows: pd.DataFrame, chosen: Mapping[str, str], log: Feedback) -> dict[str, str]:
    """By key."""
    names = list(rows)
    found = {item.key: field_names.find(item, chosen, names, log) for item in event_inputs.FIELDS}
    taken = {key: name for key, name in found.items() if name}
    unread = (name for name in rows if name not in taken.values())
    if KIND.key not in taken and (
        of_kinds := [x for x in unread if event_words.holds_kinds(rows[x])]
    ):
        taken[KIND.key] = of_kinds[0]
        log.warning(
            tr("'{name}' holds kinds of cuts, and is read as EVENT_KIND.", name=of_kinds[0])
        )
    pairs = [f"{key} = {name}" for key, name in taken.items()]
    log.info(tr("Fields of the events: {fields}.", fields=listing(pairs) or "–"))
    return taken


def read_events(
    rows: pd.DataFrame,
    fields: Mapping[str, str],
    has_polygon: Bools,
    has_place: Bools,
    setting: Setting,
    feedback: Feedback,
) -> pd.DataFrame:
    """The `table` of `Records`. A row that `has_place` has a polygon or a stand's id."""
    rows, is_called_total = without_total_words(rows)
    blank = pd.Series(np.nan, rows.index)
    cells = {x.key: rows[fields[x.key]] if x.key in fields else blank for x in event_inputs.FIELDS}
    ids = parsing.texts(cells[event_inputs.STAND_ID.key])
    names = _names(rows.index, ids)
    part, m3, m3_ha = _amounts(cells, names, feedback)
    area_ha = parsing.numbers(cells[event_inputs.AREA.key])[0]
    has_area = (area_ha > 0) | ((area_ha == 0) & np.isnan([part, m3, m3_ha]).all(axis=0))
    kinds, taxa = _kinds(cells[KIND.key], names), _species(cells[SPECIES.key], setting.countries)
    years = years_in(cells[YEAR.key])
    totals = Totals(m3, years, np.where(has_polygon, names, ids), kinds, taxa)
    is_total = totals.rows(is_called_total) & ~has_polygon
    table = pd.DataFrame(
        {
            "name": names,
            "year": _checked_years(years, cells[YEAR.key], is_total, names, setting, feedback),
            "kind": kinds,
            "species": taxa,
            "part": part,
            "m3": m3,
            "m3_ha": m3_ha,
            "area_ha": np.where(has_area, area_ha, np.nan),
            "is_total": is_total,
        }
    )
    read = {
        *fields.values(),
        *(x for name in fields.values() for x in name.split(joined_keys.MARK)),
    }
    unread = rows[[name for name in rows if name not in read and name.lower() != "fid"]]
    gaps = Gaps(table, unread, has_polygon, has_place, feedback)
    return gaps.filled(setting.thinning, event_words.names_partial_felling(cells[KIND.key]))


def _amounts(
    cells: Mapping[str, pd.Series], names: Texts, feedback: Feedback
) -> tuple[Floats, Floats, Floats]:
    """The part, the m³ and the m³/ha. Each event keeps at most one."""
    percent, m3, m3_ha = (_amount(item, cells[item.key], names) for item in AMOUNTS)
    if (twice := np.sum([x > 0 for x in (percent, m3, m3_ha)], axis=0) > 1).any():
        feedback.warning(
            tr(
                "Some events have several amounts ({events}). The m³ go first, then the m³/ha.",
                events=named(names, twice),
            )
        )
    if (percent > 0).any() and np.nanmax(percent) <= 1:
        feedback.warning(
            tr(
                "'{name}' is read in percent, but no value is over 1.",
                name=str(cells[PERCENT.key].name),
            )
        )
    # Zeros fill the blanks of many tables.
    m3 = np.where((m3 == 0) & ((m3_ha > 0) | (percent > 0)), np.nan, m3)
    m3_ha = np.where((m3 >= 0) | ((m3_ha == 0) & (percent > 0)), np.nan, m3_ha)
    return np.where((m3 >= 0) | (m3_ha >= 0), np.nan, percent / 100), m3, m3_ha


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
                examples=number_column.some_of(
                    pd.Series(parsing.texts(cells[bad])).replace("", "–")
                ),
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


def _checked_years(
    years: Floats,
    cells: pd.Series,
    is_total: Bools,
    names: Texts,
    setting: Setting,
    feedback: Feedback,
) -> Floats:
    texts = parsing.texts(cells)
    if not any(texts):
        feedback.warning(
            tr(
                "The events have no year (EVENT_YEAR), and are all put into {year}.",
                year=str(setting.middle_year),
            )
        )
        return np.full(len(texts), float(setting.middle_year))
    advice = tr("Each needs one year, such as 2023, or a date.")
    _refuse(YEAR.key, cells, names, np.isnan(years) & ~is_total, advice)
    return years


def _kinds(cells: pd.Series, names: Texts) -> Texts:
    """Empty where a cell is."""
    kinds = event_words.kinds_in(cells)
    advice = tr(
        "It must be one of {words}. After a storm or bark beetle, say salvage if the wood was "
        "taken out, and dead if it was left.",
        words=", ".join(sorted(KINDS)),
    )
    _refuse(KIND.key, cells, names, (kinds == "") & (parsing.texts(cells) != ""), advice)
    return kinds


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
