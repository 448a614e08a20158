"""Figures that were changed by hand after the calculation.

An edit of the carbon per hectare or of the area is meant, and is followed. Any other would make
the tables contradict each other, so the calculated figure is taken.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Bools, Floats, ratio
from ..feedback import listing
from ..language import tr, trn
from ..mass.carbon import CO2_PER_CARBON
from ..stored.rows import StoredRows
from ..terms import later_fields, quantities, result_fields
from ..terms.quantities import CARBON, CO2
from ..terms.result_fields import AREA

_PART, _AMOUNT = 2e-4, 0.0051
"""No edit: a result keeps five digits of a figure, and QGIS's form rounds to two decimals."""
_ALTERNATIVES = (result_fields.BY_SET, result_fields.BY_STEM_MASS, result_fields.BY_GROWTH_MODEL)


class Edits:
    def __init__(self, rows: StoredRows) -> None:
        self._rows = rows
        self._calculated = {**rows.as_calculated}
        self._calculated[CO2.per_ha] = self._calculated[CARBON.per_ha] * CO2_PER_CARBON
        self._edited = {
            name: _differs(rows.numbers(name), value) for name, value in self._calculated.items()
        }
        self.of_carbon, self.of_area = self._edited[CARBON.per_ha], self._edited[AREA.name]
        carbon = rows.numbers(CARBON.per_ha)
        self._carbon = np.where(carbon >= 0, carbon, np.nan)
        self.factor = np.where(
            self.of_carbon, ratio(self._carbon, self._calculated[CARBON.per_ha]), 1
        )
        """For each row, its carbon ÷ that as calculated. NaN where either is none."""
        self._followers = {quantity.per_ha for quantity in rows.quantities}
        self._followers.add(result_fields.PLAN_VOLUME.name)
        self._followers.update(field.name for field in later_fields.WAY_FROM_PLAN)
        self._followers.update(field.name for group in _ALTERNATIVES for field in group.values())

    def is_figure(self, name: str) -> bool:
        """Whether the field goes with the carbon."""
        return name in self._followers

    def figure(self, name: str) -> Floats:
        """Per hectare, in agreement with each row's carbon as it is now."""
        if name == CARBON.per_ha:
            return self._carbon
        values = self._rows.numbers(name)
        if name in self._edited:
            values = np.where(self._edited[name], self._calculated[name], values)
        values = values * self.factor
        # A row that had no carbon has no proportions of its own, so it takes those of the others.
        new = self.of_carbon & np.isnan(self.factor) & (self._carbon >= 0)
        if new.any() and name in (x.per_ha for x in quantities.stocks(self._rows.quantities)):
            known = ~np.isnan(values * self._carbon)
            usual = CO2_PER_CARBON if name == CO2.per_ha else np.nan
            if self._carbon[known].any():
                usual = values[known].sum() / self._carbon[known].sum()
            values = np.where(new, self._carbon * usual, values)
        return values

    def doubts(self, hectares: Floats, share: Floats) -> Iterator[str]:
        """Each row counts with those `hectares`, for that `share` of its stand."""
        if self.of_carbon.any():
            moved = np.nan_to_num(self._carbon) - self._calculated[CARBON.per_ha]
            tonnes = np.nansum((moved * hectares)[self.of_carbon])
            text = tr(
                "{field} was edited by hand ({extent}). Biomass, CO₂ and the other figures of "
                "those rows follow it in proportion.",
                field=CARBON.per_ha,
                extent=extent(self.of_carbon, hectares),
            )
            if np.nansum(hectares[self.of_carbon]):
                effect = tr("The edit moves the total by {carbon:+,.0f} t C.", carbon=tonnes)
                text = tr("{first} {second}", first=text, second=effect)
            yield text
        if self.of_area.any():
            yield tr(
                "{field} was edited by hand ({extent}). Without the edit, those rows would count "
                "as {before:,.2f} ha.",
                field=AREA.name,
                extent=extent(self.of_area, hectares),
                before=(self._calculated[AREA.name] * share)[self.of_area].sum(),
            )
        if unused := {name: rows for name, rows in self._not_used() if rows.any()}:
            yield tr(
                "These fields were edited by hand, and their edits are not used: {fields} "
                "({extent}). Totals go by {carbon} and {area}.",
                fields=listing(list(unused)),
                extent=extent(np.logical_or.reduce(list(unused.values())), hectares),
                carbon=CARBON.per_ha,
                area=AREA.name,
            )

    def _not_used(self) -> Iterator[tuple[str, Bools]]:
        """Each field, with the rows in which it is neither as calculated nor as it is counted."""
        rows = self._rows
        for name, edited in self._edited.items():
            if name not in (CARBON.per_ha, AREA.name) and name in rows.names:
                yield name, edited & _differs(rows.numbers(name), np.nan_to_num(self.figure(name)))
        area, area_before = np.nan_to_num(rows.numbers(AREA.name)), self._calculated[AREA.name]
        for stock in (x for x in quantities.stocks(rows.quantities) if rows.has(x.total_field)):
            total = rows.numbers(stock.name)
            before = self._calculated[stock.per_ha] * area_before
            now = np.nan_to_num(self.figure(stock.per_ha)) * area
            slack = _AMOUNT * (1 + area + self._calculated[stock.per_ha])
            yield stock.name, _differs(total, before, slack) & _differs(total, now, slack)


def _differs(values: Floats, calculated: Floats, slack: Floats | float = _AMOUNT) -> Bools:
    """A NULL counts as 0."""
    return np.asarray(np.abs(np.nan_to_num(values) - calculated) > slack + _PART * abs(calculated))


def extent(rows: Bools, hectares: Floats) -> str:
    """For a message: 3 rows, 12.50 ha."""
    counted = trn("{count:,} row", "{count:,} rows", np.count_nonzero(rows))
    area = np.nansum(hectares[rows])
    return tr("{counted}, {area:,.2f} ha", counted=counted, area=area) if area else counted
