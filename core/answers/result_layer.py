"""A result layer of stands, plots or cohorts, as it is now, for totals, changes and reports."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts
from ..feedback import Feedback
from ..language import tr, trn
from ..stored import notes
from ..stored.rows import StoredRows
from ..terms import result_fields
from ..terms.quantities import CARBON, Quantity
from ..terms.result_fields import Field
from . import land
from .edits import Edits


class Results:
    """Its figures agree with each other and with its polygons, whatever was done to the layer."""

    def __init__(self, table: pd.DataFrame, polygons_ha: Floats | None = None) -> None:
        """`table` holds the `result_columns`. `polygons_ha` are as measured now, NaN if not."""
        self.table, self.stored = table, StoredRows(table)
        self.polygons_ha = polygons_ha
        self.quantities, self.flags = self.stored.quantities, self.stored.flags
        self.notes = self.stored.notes
        self.is_cohort_table = self.has(result_fields.COHORT_AREA)
        self._edits = Edits(self.stored)
        self._counted = np.ones(len(table), dtype=bool)

        area = self.stored.numbers(result_fields.AREA.name)
        self._land = land.Land(np.where(area > 0, area, np.nan), np.ones(len(area)))
        if not self.is_cohort_table:
            edited = self._edits.of_area
            self._land = land.follow(self.stored, self._land.hectares, polygons_ha, edited)
        self.hectares = self._land.hectares
        """What the per-hectare values are multiplied by."""

    def __len__(self) -> int:
        return len(self.table)

    def only(self, rows: Bools) -> Results:
        """The same, in which the other rows have no result."""
        part = copy.copy(self)
        part._counted = self._counted & rows
        return part

    def has(self, field: Field) -> bool:
        return self.stored.has(field)

    def numbers(self, name: str) -> Floats:
        if not self._edits.is_figure(name):
            return self.stored.numbers(name)
        return np.where(self._counted, self._edits.figure(name), np.nan)

    def texts(self, name: str) -> Texts:
        return self.stored.texts(name)

    @property
    def carbon(self) -> Floats:
        """In t C/ha."""
        return self.numbers(CARBON.per_ha)

    @property
    def carbon_factor(self) -> Floats:
        """Each row's carbon ÷ that as calculated. NaN where either is none."""
        return self._edits.factor

    @property
    def has_result(self) -> Bools:
        return ~np.isnan(self.carbon)

    @property
    def lacks_result(self) -> Bools:
        """Of the rows that were calculated at all."""
        return ~self.has_result & ~self.stored.is_foreign

    @cached_property
    def area_ha(self) -> Floats:
        """The land that each row accounts for: a cohort has only its part of the stand."""
        if self.is_cohort_table:
            return self.numbers(result_fields.COHORT_AREA.name)
        return self.hectares

    @property
    def has_areas(self) -> bool:
        return bool((self.hectares > 0).any())

    @cached_property
    def stand(self) -> Ints:
        """One number for the rows that share a stand's own error."""
        if self.is_cohort_table:
            return pd.factorize(self.texts("stand_id"))[0]
        return self.stored.description

    @cached_property
    def counted_as(self) -> Ints:
        """One number for the rows that count as one stand. A plot counts as often as it stands."""
        if self.is_cohort_table:
            return self.stand
        return self.stored.origin if self.has_areas else np.arange(len(self))

    def count(self, rows: Bools) -> int:
        """How many stands or plots they are."""
        return len(np.unique(self.counted_as[rows & ~self.stored.is_foreign]))

    @property
    def has_balance(self) -> bool:
        return self.has(result_fields.YEARS)

    @cached_property
    def is_forest(self) -> Bools:
        return np.asarray(self.texts(result_fields.LAND.name) != result_fields.OTHER_LAND)

    @cached_property
    def periods(self) -> list[float]:
        years = self.numbers(result_fields.YEARS.name)
        return sorted(set(years[years > 0].tolist()))

    def errors(self, field: Field) -> pd.DataFrame:
        """The entries of a ledger of errors. They go with the carbon, if that was edited."""
        entries = self.stored.entries(field)
        factor = self._edits.factor[entries["row"].to_numpy()]
        return entries.assign(value=entries["value"] * factor)[factor > 0]

    def lacks_errors(self, quantity: Quantity) -> Bools:
        """Rows whose errors are gone or unreadable. Their sums get no interval."""
        entries = self.errors(quantity.errors_field)
        row, readable = entries["row"].to_numpy(), np.zeros(len(self), dtype=bool)
        readable[row] = True
        readable[row[entries["value"].isna().to_numpy()]] = False
        return (self.numbers(quantity.per_ha) > 0) & ~readable

    def settings(self) -> list[dict[str, str]]:
        """Each distinct set of settings."""
        return list(self.stored.settings.values())

    def doubts(self) -> Iterator[str]:
        """What is amiss with the layer as it is now."""
        yield from self._edits.doubts(self.area_ha, self._land.share)
        yield from self._land.doubts
        if foreign := np.count_nonzero(self.stored.is_foreign):
            yield tr(
                "Some rows are not from the calculation, as after Union (rows: {count:,}). Their "
                "land is in no total.",
                count=foreign,
            )
        if lacking := np.count_nonzero(self.lacks_errors(CARBON)):
            yield trn(
                "{count:,} row has no readable sc_errors, so its sums get no interval. Keep that "
                "field, or calculate the layer again.",
                "{count:,} rows have no readable sc_errors, so their sums get no interval. Keep "
                "that field, or calculate the layer again.",
                lacking,
            )
        for key, text in (
            ("equation_set", tr("The rows were calculated with different equation sets.")),
            ("stem_mass", tr("The rows were calculated with different STEM_MASS.")),
        ):
            if len({settings.get(key) for settings in self.settings()}) > 1:
                yield text
        if len({items["weighing"] for items in self.settings()}) > 1:
            yield tr("Some rows are from an earlier release, which weighed them differently.")
        if len({items.get("as_of") for items in self.settings()}) > 1:
            yield tr("The rows were updated to different years, so their sum is not of one date.")
        if len(self.periods) > 1:
            yield tr(
                "The rows were grown for different YEARS. Their yearly figures add up, but the "
                "harvest and the stock at the end are not of one date."
            )

    def warnings(self) -> list[str]:
        """Those of the run that made the layer, and what the layer has lost of that run."""
        texts = list(self.notes.warnings)
        if self.notes.incomplete:
            texts.append(
                tr(
                    "These rows have lost some of the calculation's warnings. Use the whole "
                    "result, in a GeoPackage."
                )
            )
        whole = sum(int(x) for x in self.notes.about.get(notes.ROWS, ()) if x.isdecimal())
        if (part := self.count(np.ones(len(self), dtype=bool))) < whole:
            texts.append(
                tr(
                    "This is a part of the result (rows: {part:,} of {whole:,}). Any warnings of "
                    "the calculation are about the whole.",
                    part=part,
                    whole=whole,
                )
            )
        return texts

    def check(self, feedback: Feedback) -> None:
        for text in self._land.remarks:
            feedback.info(text)
        for text in self.doubts():
            feedback.warning(text)
