"""What a report is about: a result, its total, and how its rows weigh in that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..answers import unit_totals
from ..answers.result_layer import Results
from ..answers.sampling import Design
from ..arrays import Floats
from ..errors import StandCarbonError
from ..language import tr, trn
from ..stored import notes, settings
from ..terms import quantities, result_fields
from ..terms.quantities import CARBON, Quantity
from .markup import number
from .rounding import digits_for


@dataclass
class Subject:
    results: Results
    design: Design | None
    remarks: Sequence[str] = ()
    """Warnings that arose as the report was made."""

    def __post_init__(self) -> None:
        if self.results.is_cohort_table:
            raise StandCarbonError(
                tr("A report is made from the layer of stands, not from its cohorts.")
            )
        self.total: pd.Series = unit_totals.grand_total(self.results, self.design)
        if np.isnan(self.total[CARBON.per_ha]):
            raise StandCarbonError(
                tr("No row of INPUT has a result, so there is nothing to report.")
            )
        self.in_tonnes = not np.isnan(self.total["c_t"])
        self.suffix, self.unit = ("", "t C") if self.in_tonnes else ("_ha", "t C/ha")
        self.has_other_land = self.design is None and not self.results.is_forest.all()
        low, high = self.total[CARBON.limits(self.suffix)]
        self.digits = digits_for(low, high, 0 if self.in_tonnes else 1)
        self.carbon = round(float(self.total[f"c_t{self.suffix}"]), self.digits)
        """As every page gives it."""

    @property
    def further_stocks(self) -> list[Quantity]:
        """Those that are shown beside the carbon of the living trees."""
        shown = quantities.with_heading(quantities.stocks(self.results.quantities))
        return [stock for stock in shown if stock is not CARBON]

    @property
    def shown_flows(self) -> list[Quantity]:
        return quantities.with_heading(quantities.flows(self.results.quantities))

    @cached_property
    def weight(self) -> Floats:
        """What turns the rows' per-hectare values into the total, or else into the mean."""
        if self.design is None:
            return np.where(self.results.has_result, np.nan_to_num(self.results.hectares), 0)
        return self.design.parts(self.results) * (self.total["result_ha"] if self.in_tonnes else 1)

    @cached_property
    def forest(self) -> pd.Series:
        """The total without other land."""
        if not self.has_other_land:
            return self.total
        return unit_totals.grand_total(self.results.only(self.results.is_forest), None)

    @property
    def counted(self) -> str:
        """The heading of a column of counts."""
        return (
            tr("Plots") if self.design else tr("Polygons") if self.has_other_land else tr("Stands")
        )

    def sum(self, name: str) -> float:
        """NaN if a row with a result lacks the value."""
        return float((self.results.numbers(name) * self.weight)[self.weight > 0].sum())

    def amount(self, value: float) -> str:
        return number(value, self.digits)

    def about(self, key: str) -> str:
        return ", ".join(self.results.notes.about.get(key, ()))

    def setting(self, key: str) -> set[str]:
        return {items.get(key, "") for items in self.results.settings()} - {""}

    def names_in(self, key: str) -> list[str]:
        """Of a setting that is a list."""
        return sorted({name for value in self.setting(key) for name in settings.names_in(value)})

    @property
    def as_of(self) -> str:
        """The date of an updated result."""
        years = sorted(self.setting(settings.AS_OF))
        return ", ".join(tr("1 January {year}", year=year) for year in years)

    @property
    def filters(self) -> str:
        selection = tr("a selection") if self.about(notes.SELECTION) else ""
        return "; ".join(filter(None, (self.about(notes.FILTER), selection)))

    @property
    def period(self) -> str:
        return ", ".join(
            trn("{count} year", "{count} years", x)
            if x % 1 == 0
            else tr("{years:g} years", years=x)
            for x in self.results.periods
        )

    @property
    def volumes_m3(self) -> Floats:
        """Each row's part of what the plan states, or of what the plots' trees hold."""
        name = (
            result_fields.PLAN_VOLUME.name
            if self.results.has(result_fields.PLAN_VOLUME)
            else "sc_v_ha"
        )
        return np.nan_to_num(self.results.numbers(name) * self.weight)

    def source(self, layer: str) -> str:
        return self.about(notes.SOURCE) or layer
