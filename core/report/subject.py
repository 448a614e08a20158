"""What a report is about: a result, its total, and how its rows weigh in that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..answers import unit_totals
from ..answers.result_layer import Results
from ..answers.sampling import Design
from ..arrays import Bools, Floats, ratio, sum_by
from ..errors import StandCarbonError
from ..language import tr, trn
from ..stored import notes, settings
from ..terms import later_fields, quantities, result_fields
from ..terms.quantities import CARBON, UPTAKE, Quantity
from .markup import number
from .rounding import digits_for

NOT_KNOWN = "(not known)"


@dataclass
class Subject:
    results: Results
    design: Design | None
    remarks: Sequence[str] = ()
    """Warnings that arose as the report was made."""
    in_words: Callable[[Sequence[str]], list[str]] = list
    """Words warnings for whoever signs."""
    dead_wood_m3_ha: float | None = None
    country: str = ""
    """Its code, if the user has chosen one."""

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
        self.co2_unit = self.unit.replace("C", "CO₂")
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
        """The net change first."""
        shown = quantities.with_heading(quantities.flows(self.results.quantities))
        return sorted(shown, key=lambda flow: flow is not quantities.NET_CHANGE)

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
    def mean_label(self) -> str:
        return tr("Per hectare of forest") if self.has_other_land else tr("Carbon per hectare")

    @property
    def counted(self) -> str:
        """The heading of a column of counts."""
        return (
            tr("Plots") if self.design else tr("Polygons") if self.has_other_land else tr("Stands")
        )

    def sum(self, name: str) -> float:
        """NaN if a row with a result lacks the value."""
        return self.sum_of(self.results.numbers(name))

    def sum_of(self, per_hectare: Floats) -> float:
        return float((per_hectare * self.weight)[self.weight > 0].sum())

    def part_of_total(self, rows: Bools) -> float:
        tonnes = np.nan_to_num(self.results.carbon * self.weight)
        return float(tonnes[rows].sum() / (tonnes.sum() or 1))

    def carbon_by(self, field: result_fields.Field) -> pd.Series:
        """By the keys of a ledger. It is rescaled to each row's carbon, because it is rounded."""
        entries, carbon = self.results.stored.entries(field), self.results.carbon
        row, value = entries["row"].to_numpy(), entries["value"].to_numpy()
        listed = sum_by(row, value, len(carbon))
        tonnes = pd.Series(value * (ratio(carbon, listed) * self.weight)[row], dtype=float)
        sums = tonnes.groupby(entries["key"]).sum()
        sums[NOT_KNOWN] = np.nansum((carbon * self.weight)[listed == 0])
        return sums[sums > 0]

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
        """The date that the figures describe, if it is known."""
        years = set(map(settings.year_of, self.results.settings())) - {""}
        return ", ".join(tr("1 January {year}", year=year) for year in sorted(years))

    @property
    def is_updated(self) -> bool:
        return bool(self.setting(settings.AS_OF)) and self.results.has(later_fields.PLAN_CARBON)

    @property
    def years_since_plan(self) -> int:
        """0 unless all rows were updated over the same years."""
        runs = self.results.settings()
        dates = {(x.get(settings.PLAN_YEAR, ""), x.get(settings.AS_OF, "")) for x in runs}
        if not self.is_updated or len(dates) > 1:
            return 0
        first, last = dates.pop()
        return int(last) - int(first) if first.isdecimal() and last.isdecimal() else 0

    @property
    def change_since_plan(self) -> Floats:
        """Growth less losses, in t C/ha. A correction by plots is no change."""
        lost = [self.results.numbers(field.name) for field in later_fields.LOST_CARBON.values()]
        return np.asarray(
            self.results.numbers(later_fields.GROWN_CARBON.name) - np.sum(lost, axis=0)
        )

    @property
    def was_corrected_after_update(self) -> bool:
        runs = self.results.settings()
        return any(
            x.get(settings.CORRECTED_IN) not in (None, x.get(settings.PLAN_YEAR)) for x in runs
        )

    @property
    def is_projected(self) -> bool:
        return bool(self.results.periods) and not np.isnan(self.total[UPTAKE.per_ha])

    @property
    def countries(self) -> list[str]:
        """The codes of those that the forest may lie in."""
        return [self.country] if self.country else self.names_in("codes")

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
