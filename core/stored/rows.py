"""Reads the rows of a result of any format. What an earlier one lacks is made up for here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, ratio, sum_by
from ..errors import StandCarbonError
from ..feedback import listing
from ..files import parsing
from ..language import tr
from ..mass.carbon import CO2_PER_CARBON
from ..terms import flags, later_fields, ledger, quantities, result_fields, ways
from ..terms.quantities import ABOVEGROUND, BELOWGROUND, CARBON, CO2, Quantity
from ..terms.result_fields import AREA, Field
from . import ledgers, notes, settings

_NEEDED = (
    *(quantity.per_ha for quantity in (ABOVEGROUND, BELOWGROUND, CARBON, CO2)),
    AREA.name,
    result_fields.FLAGS.name,
)
_MAYBE_CUT_OFF_BYTES = range(252, 256)
"""QGIS cuts a text at 254 as it saves a shapefile."""


def result_columns(names: Sequence[str], parameter: str = "INPUT") -> list[str]:
    """The fields to read for totals from a layer, which must be one of our results."""
    lowered = {name.lower(): name for name in reversed(names)}
    if absent := [name for name in _NEEDED if name not in lowered]:
        raise StandCarbonError(
            tr(
                "{key} lacks the fields {names}. It must be a result of 'Carbon of stands', "
                "'Carbon of a Polish plan' or 'Carbon of sample plots'.",
                key=parameter,
                names=listing(absent),
            )
        )
    fields = (
        *result_fields.of_stands(quantities.DECLARED),
        *result_fields.of_balance(quantities.DECLARED),
        *result_fields.LABELS,
        *later_fields.SINCE_PLAN,
        result_fields.COHORT_AREA,
    )
    long_and_not_needed = (result_fields.STORED_FOREST, result_fields.COHORTS)
    useful = [*(field.name for field in fields if field not in long_and_not_needed), "stand_id"]
    return [lowered[name] for name in useful if name in lowered]


def forest_columns(names: Sequence[str]) -> list[str]:
    """What is read besides, to take the forest out of a result."""
    wanted = (result_fields.STORED_FOREST.name, result_fields.PLOT_FIGURES[0].name)
    return [name for name in names if name.lower() in wanted]


class StoredRows:
    """The cells as they are. `answers.result_layer` says how far to believe them."""

    def __init__(self, table: pd.DataFrame) -> None:
        """It holds the `result_columns`, and may hold more."""
        self.table = table
        self.names = {name.lower(): name for name in reversed(list(table))}
        """The layer's own spelling of each field."""
        self._entries: dict[Field, pd.DataFrame] = {}

    def __len__(self) -> int:
        return len(self.table)

    def has(self, field: Field) -> bool:
        return field.name in self.names

    def _column(self, name: str) -> pd.Series:
        """All empty if the layer lacks it."""
        if name not in self.names:
            return pd.Series(np.full(len(self), np.nan))
        return self.table[self.names[name]]

    def numbers(self, name: str) -> Floats:
        return parsing.numbers(self._column(name))[0]

    def texts(self, name: str) -> Texts:
        return parsing.texts(self._column(name))

    def entries(self, field: Field) -> pd.DataFrame:
        """Of a ledger."""
        if field not in self._entries:
            self._entries[field] = ledger.read(self.texts(field.name))
        return self._entries[field]

    @cached_property
    def quantities(self) -> list[Quantity]:
        """Those that the layer has. A flow without its period is a field of the user's own."""
        found = [x for x in quantities.DECLARED if self.has(x.per_ha_field)]
        if self.has(result_fields.YEARS):
            return found
        return [x for x in found if x.kind is not quantities.Kind.FLOW]

    @cached_property
    def flags(self) -> Ints:
        index, cells = pd.factorize(self.texts(result_fields.FLAGS.name))
        return np.array(list(map(flags.bits, cells)), dtype=np.int64)[index]

    @cached_property
    def notes(self) -> notes.Notes:
        return notes.read(self._note_cells)

    @cached_property
    def _note_cells(self) -> Texts:
        return parsing.texts(notes.as_texts(self._column(result_fields.NOTES.name)))

    @cached_property
    def settings(self) -> dict[str, dict[str, str]]:
        """Each distinct cell of settings, with its items."""
        cells = pd.unique(self.texts(result_fields.SETUP.name))
        return {cell: settings.read(cell) for cell in cells if cell}

    def setting(self, key: str) -> Texts:
        """For each row."""
        items = {cell: own.get(key, "") for cell, own in self.settings.items()}
        cells = self.texts(result_fields.SETUP.name)
        return np.array([items.get(cell, "") for cell in cells], dtype=object)

    @cached_property
    def is_foreign(self) -> Bools:
        """Rows that no calculation made, such as those that Union takes from the other layer."""
        texts = (self.texts(x.name) for x in (result_fields.SETUP, result_fields.FLAGS))
        blank = np.logical_and.reduce([column == "" for column in texts])
        return blank & np.isnan(self.numbers(CARBON.per_ha)) & self.has(result_fields.SETUP)

    @cached_property
    def knows_its_origin(self) -> Bools:
        """Rows of the first two formats do not."""
        return ~np.isnan(self.numbers(result_fields.PLAN_ROW.name))

    @cached_property
    def origin(self) -> Ints:
        """One number for the pieces and copies of one row of a result as it was written.

        The row's number alone would not tell apart the districts of a merged layer.
        """
        fields = (result_fields.PLAN_ROW, result_fields.POLYGON_AREA, result_fields.AS_CALCULATED)
        return self._numbered(*(self.texts(field.name) for field in fields), self._note_cells)

    @cached_property
    def description(self) -> Ints:
        """One number for all rows that rest on one description of a stand, and share its error."""
        fields = (result_fields.STAND_ROW, result_fields.ERRORS)
        return self._numbered(*(self.texts(field.name) for field in fields))

    @cached_property
    def run(self) -> Ints:
        """One number for the rows of one calculation, in a layer that was merged from several."""
        codes, cells = pd.factorize(self._note_cells)
        sources = np.array([notes.source_of(cell) for cell in cells], dtype=object)[codes]
        return pd.factorize(sources + self.texts(result_fields.SETUP.name))[0]

    def _numbered(self, *columns: Texts) -> Ints:
        alone = np.where(self.knows_its_origin, -1, np.arange(len(self)))
        keys = pd.DataFrame(dict(enumerate([alone, *columns])))
        return np.asarray(keys.groupby(list(keys), sort=False).ngroup(), dtype=np.int64)

    @cached_property
    def as_calculated(self) -> dict[str, Floats]:
        """By field, what the `ledgers.recorded` figures were. A NULL comes as 0."""
        entries = ledger.read(_uncut(self.texts(result_fields.AS_CALCULATED.name)))
        row, value = entries["row"].to_numpy(), entries["value"].to_numpy()
        has_record = np.zeros(len(self), dtype=bool)
        has_record[row] = True
        # A shapefile may have shortened it.
        has_record[row[np.isnan(value) | (entries["key"] == ledger.REST).to_numpy()]] = False

        witnessed = self._by_other_fields(~has_record)
        figures = {}
        for name in ledgers.recorded(self.quantities):
            own = (entries["key"] == name).to_numpy()
            recorded = sum_by(row[own], value[own], len(self))
            otherwise = np.nan_to_num(witnessed.get(name, self.numbers(name)))
            figures[name] = np.where(has_record, recorded, otherwise)
        return figures

    def _by_other_fields(self, rows: Bools) -> dict[str, Floats]:
        """For rows with no record: the carbon and the area, as their other fields tell them."""
        entries = ledger.read(_uncut(np.where(rows, self.texts(result_fields.BY_SPECIES.name), "")))
        by_species = sum_by(entries["row"].to_numpy(), entries["value"].to_numpy(), len(self))
        carbon = np.where(by_species > 0, by_species, self.numbers(CO2.per_ha) / CO2_PER_CARBON)

        above, below = (
            ratio(self.numbers(x.name), self.numbers(x.per_ha)) for x in (ABOVEGROUND, BELOWGROUND)
        )
        area = np.where(np.isclose(above, below, rtol=1e-4), above, self.numbers(AREA.name))
        return {CARBON.per_ha: carbon, AREA.name: area}

    @cached_property
    def carbon_by_way(self) -> pd.DataFrame:
        """Ledger entries, whose keys are `ways`. A row of an earlier format has its main one."""
        entries = self.entries(result_fields.BY_WAY)
        ids = self.texts(result_fields.ALL_EQUATIONS.name)
        by_density = np.array([".wood_density." in cell for cell in ids], dtype=bool)
        method = self.texts(result_fields.METHOD.name)
        by_ipcc = (method == "bcef") | (self.setting("equation_set") == "ipcc")
        stated = (method == "volume") | (method == "bcef")
        way = ways.chosen(by_density, by_ipcc, stated)

        carbon = self.as_calculated[CARBON.per_ha]
        older = np.flatnonzero((self.texts(result_fields.BY_WAY.name) == "") & (carbon > 0))
        return pd.concat([entries, ledger.entries(older, np.asarray(way)[older], carbon[older])])


def _uncut(cells: Texts) -> Texts:
    """Without those that may end in the middle of a figure."""
    texts = ["" if len(cell.encode()) in _MAYBE_CUT_OFF_BYTES else cell for cell in cells]
    return np.array(texts, dtype=object)
