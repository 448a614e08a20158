"""The balance of a period, for the cohorts and the stands of a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, sum_by
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..growth import errors, sums
from ..growth.advance import Cohorts
from ..growth.balance import balance
from ..growth.conditions import Conditions
from ..mass.uncertainty import Errors
from ..plans.period import Period, Planned
from ..terms import ledger
from ..terms.inputs import HARVEST, INCREMENT
from ..terms.options import Options
from ..terms.quantities import CARBON, END, NET_CHANGE, UPTAKE, Quantity
from ..terms.result_fields import BY_GROWTH_MODEL, UPTAKE_ERRORS, YEARS
from .weighing import Block


def conditions_for(
    planned: Planned, taxa: tuple[Taxon, ...], equations: EquationSet, options: Options
) -> Conditions:
    def weigh(table: Columns) -> Columns:
        return Block(table, taxa, options).biomass(equations)

    of_stand = INCREMENT.key in planned.of_stand, HARVEST.key in planned.of_stand
    return Conditions(taxa, equations, options, planned.model(options), weigh, *of_stand)


class Growth:
    def __init__(
        self, period: Period, taxa: tuple[Taxon, ...], equations: EquationSet, options: Options
    ) -> None:
        self.period = period
        self._conditions = conditions_for(period.planned, taxa, equations, options)

    def of_cohorts(self, table: Columns, stock: Columns, of_stock: Errors) -> dict[str, Any]:
        """Their flows, the errors of those, and all their flags. `stock` is the weighed `table`."""
        conditions = self._conditions
        start = Cohorts.at_start(table, stock, conditions)
        own = dict(balance(start, stock, self.period, conditions))
        for name, field in BY_GROWTH_MODEL.items():
            if name == conditions.model:
                own[field.name] = own[UPTAKE.per_ha]
            elif conditions.options.compare_sets == "yes":
                other = balance(start, stock, self.period, replace(conditions, model=name))
                own[field.name] = other[UPTAKE.per_ha]
            else:
                own[field.name] = np.full(len(own["flags"]), np.nan)
        own |= errors.with_errors_of_stock(own, stock, of_stock)
        return {**own, "flags": stock["flags"] | own["flags"]}

    def fields(
        self,
        cohorts: Columns,
        flows: Sequence[Quantity],
        row: Ints,
        area_ha: Floats,
    ) -> dict[str, Any]:
        """`row` says which of the `area_ha` each cohort is added to."""
        names = [*(x.per_ha for x in flows), *(x.name for x in BY_GROWTH_MODEL.values())]
        figures = self.added_up(cohorts, names, row)
        uptake, net = figures[UPTAKE.per_ha], figures[NET_CHANGE.per_ha]
        by_source = self.added_up(cohorts, errors.SOURCES, row)
        listed = ledger.Figures(list(by_source), np.column_stack(list(by_source.values())))
        limits = errors.limits(uptake, net, figures[END.per_ha], by_source)
        return {
            **figures,
            **{f"{name}_ha": x for name, x in limits.items()},
            **sums.as_co2(uptake * area_ha, net * area_ha),
            YEARS.name: np.full(len(area_ha), self.period.years),
            UPTAKE_ERRORS.name: ledger.cells(listed),
        }

    @staticmethod
    def added_up(cohorts: Columns, names: Sequence[str], row: Ints) -> dict[str, Floats]:
        """Those columns, for each `row`. NaN for one that has no balance."""
        known = ~np.isnan(cohorts[UPTAKE.per_ha])
        # Bare land in a stand whose trees have no result is no balance.
        blank = (sum_by(row, ~known) > 0) & (sum_by(row, known & (cohorts[CARBON.per_ha] > 0)) == 0)
        sums = {name: np.bincount(row, np.where(known, cohorts[name], 0)) for name in names}
        return {name: np.where(blank, np.nan, total) for name, total in sums.items()}
