"""A plan's result, worked out block by block. The forestry is in `calculation`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Columns, Floats, Ints, as_columns, group_total, starts, sum_by
from ..equations.equation_set import EquationSet, load_equation_set, report_equations
from ..equations.species import Taxon
from ..feedback import Feedback
from ..mass.wood import wood_density
from ..plans import cells, period, plan_totals, repeats, total_rows, unread_values
from ..plans.areas import Areas, stand_areas
from ..plans.cohort_table import cohort_table
from ..plans.plan import Plan
from ..stored import cohort_list, forest, ledgers, notes, settings
from ..terms import flags, ledger, quantities, result_fields
from ..terms.options import Options
from ..terms.quantities import CARBON
from ..terms.result_fields import Field
from . import summary_table
from .answer_log import report_totals
from .calculation import Calculation, calculate, quantities_for
from .comparison import Comparison
from .growing_stands import Growth
from .stand_sums import with_totals
from .stem_mass_log import report_stem_mass
from .weighing import Block

BLOCK_STANDS = 70_000
_BLOCK_COHORTS = 100_000
GROWING_STANDS = 10_000
"""A block with a period is smaller, since its sizes are held for every year."""


def calculate_stands(
    plan: Plan, options: Options, feedback: Feedback, block_stands: int = BLOCK_STANDS
) -> StandResult:
    return start_stands(plan, options, feedback, block_stands).finished()


def start_stands(
    plan: Plan, options: Options, feedback: Feedback, block_stands: int = BLOCK_STANDS
) -> StandResult:
    """Reads and checks the plan. The rest is worked out as it is asked for."""
    equations = load_equation_set(options, feedback)
    cells.mend(plan, options, feedback)
    areas = stand_areas(plan, options)
    is_total = total_rows.find(plan, areas.hectares, feedback)
    areas = replace(areas, hectares=np.where(is_total, np.nan, areas.hectares))
    table, taxa = cohort_table(plan, areas.hectares, equations, options, feedback)
    if is_total.any():
        table.loc[is_total[table["stand"].to_numpy()], ["taxon", "flags"]] = -1, flags.TOTAL_ROW
    sample = unread_values.Sample(plan, table, areas.hectares)
    unread_values.check(plan, sample, options, feedback)
    totals = plan_totals.check(plan, table, areas.hectares, sample, options, feedback)
    report_stem_mass(table, taxa, equations, options, feedback)
    if plan.has_own_addresses:
        plan.labels[result_fields.ADDRESS.name] = plan.names_of(np.arange(len(plan.stands)))
    return StandResult(plan, areas, table, taxa, equations, options, feedback, block_stands, totals)


class StandResult:
    """Works by blocks of whole stands, so that a large result can be written as it comes."""

    _by_wood = "auto"
    _known_flags = 0
    """Those that the result had which this one is made from."""

    def __init__(
        self,
        plan: Plan,
        areas: Areas,
        table: pd.DataFrame,
        taxa: tuple[Taxon, ...],
        equations: EquationSet,
        options: Options,
        feedback: Feedback,
        block_stands: int = BLOCK_STANDS,
        totals: Sequence[plan_totals.Total] = (),
        planned: period.Planned | None = None,
    ) -> None:
        """`table` is the plan's `cohort_table`. `planned` is for a table that was stored."""
        self._plan, self._table, self._taxa = plan, table, taxa
        self._equations, self._options = equations, options
        self._feedback, self._block_stands = feedback, block_stands
        self._area_ha, self._flags = areas.hectares, areas.flags
        areas.remarks.pass_on(feedback)
        if plan.flags is not None:
            self._flags = self._flags | plan.flags
        self._rows = pd.unique(table["stand"].to_numpy())
        self.stand_count, self.cohort_count = len(self._rows), len(table)
        self._first_row = repeats.first_of_same_stand(plan)
        self._whole_stand_ha = group_total(self._first_row, self._area_ha * plan.wanted)

        self._planned = planned or period.planned(plan, options)
        self._growth: Growth | None = None
        if options.years:
            years = period.period_of(self._planned, options, feedback)
            self._growth = Growth(years, taxa, equations, options)
            self._block_stands = min(block_stands, GROWING_STANDS)
        self._comparison = Comparison(equations, options, self._by_wood)
        self.totals = totals
        self._settings: Mapping[str, str] = {}
        self._cohorts_lacking = self._cohorts_weighed = 0
        self._summary: pd.DataFrame | None = None

        self.quantities = quantities_for(options)
        labels = [field for field in result_fields.LABELS if field.name in plan.labels]
        optional = [x.per_ha_field for x in self.quantities if x in quantities.FINER_PARTS]
        self.summary_fields = result_fields.of_summary(self.quantities)
        if options.years:
            optional += result_fields.of_balance(self.quantities)
            self.summary_fields += result_fields.of_balance_totals(self.quantities)
        self.fields = (*self._main_fields(), *labels, *optional)
        self.cohort_fields = (*result_fields.of_cohorts(self.quantities), *optional)

    @property
    def about(self) -> dict[str, str]:
        return self._plan.about

    @property
    def plan(self) -> Plan:
        return self._plan

    @property
    def species(self) -> list[tuple[str, str, int]]:
        """Each text of the plan, the species that it is taken for, and its rows. The most first."""
        names = [*(taxon.name for taxon in self._taxa), ""]
        rows = self._table[self._table["flags"] & (flags.NO_TREES | flags.TOTAL_ROW) == 0]
        counts = rows.groupby(["species", "taxon"], observed=True).size()
        counts = counts.sort_values(ascending=False, kind="stable")
        return [(text, names[taxon], count) for (text, taxon), count in counts.items() if text]

    def stand_blocks(self) -> Iterator[pd.DataFrame]:
        """The `fields` of each selected stand, indexed by its position in the plan."""
        plan, feedback = self._plan, self._feedback
        has_areas = bool((self._area_ha[self._rows] > 0).any())
        tally = summary_table.Tally(self.quantities, by_area=has_areas)
        # A script's own table has no source, and no count of its rows to be held against.
        about = {**plan.about, notes.ROWS: str(self.stand_count)} if plan.about else {}
        if about and notes.UNREAD not in about:
            about[notes.UNREAD] = ", ".join(
                dict.fromkeys([*plan.unread_stands, *plan.unread_cohorts])
            )
        warnings, done, without_result = list(feedback.warnings), 0, 0
        used: set[str] = set()
        for table in whole_stands(self._table, self._block_stands):
            stands = self._stands_of(table, tally, used)
            numbers = range(done, done + len(stands["stand"]))
            stands[result_fields.NOTES.name] = notes.cells(
                about, warnings, numbers, plan.of_cuts.warnings
            )
            done, without_result = (
                numbers.stop,
                without_result + np.isnan(stands[CARBON.per_ha]).sum(),
            )
            yield pd.DataFrame({f.name: stands[f.name] for f in self.fields}, stands["stand"])
        report_equations(list(used), self._options, feedback)
        self._summary = tally.table()
        report_totals(
            self._summary,
            feedback,
            plan.words[1],
            without_result,
            self.has_headline,
            self._known_flags,
        )

    @property
    def has_headline(self) -> bool:
        """Not if most of the trees have no result. It is known once the stands are worked out."""
        return self._cohorts_lacking <= self._cohorts_weighed

    def _stands_of(
        self, table: Columns, tally: summary_table.Tally, used: set[str]
    ) -> dict[str, Any]:
        """By field. It adds them to the `tally`, and their equations to those `used`."""
        block = Block(table, self._taxa, self._options)
        done = calculate(block, self._equations, self._options, self._growth)
        cohorts, rows = done.cohorts, done.stands["stand"]
        done.stands["flags"] |= self._flags[rows]
        stands = {
            **self._figures(done, done.stands, cohorts["stand_index"], self._area_ha[rows]),
            **self._comparison.carbon(block, done.stands[CARBON.per_ha]),
            **self._further_figures(cohorts),
            **{name: values[rows] for name, values in self._plan.labels.items()},
        }
        described = cohorts["flags"] & (flags.NO_COHORTS | flags.TOTAL_ROW) == 0
        self._cohorts_lacking += np.count_nonzero(described & np.isnan(cohorts[CARBON.per_ha]))
        self._cohorts_weighed += np.count_nonzero(cohorts[CARBON.per_ha] > 0)
        tally.add(cohorts, done.errors, stands, self._whole_stand_ha[rows])
        for field in result_fields.EQUATIONS_USED:
            used.update(ledger.used(cohorts[field.name]))
        return {**stands, **self._carried(table, cohorts, stands)}

    def _figures(
        self, done: Calculation, per_hectare: Columns, row: Ints, area_ha: Floats
    ) -> dict[str, Any]:
        """With totals, intervals and the balance. `row` says which row a cohort is part of."""
        figures = with_totals(per_hectare, area_ha, self.quantities)
        figures |= ledgers.with_interval(per_hectare, row, done.errors)
        if self._growth:
            flows = quantities.flows(self.quantities)
            figures |= self._growth.fields(done.cohorts, flows, row, area_ha)
        return figures

    def _carried(self, table: Columns, cohorts: Columns, stands: Columns) -> dict[str, Any]:
        """What each row carries for the other tools."""
        plan, rows = self._plan, stands["stand"]
        years = self._growth.period if self._growth else None
        return {
            **ledgers.describe(cohorts, len(rows)),
            result_fields.SETUP.name: settings.cell(
                self._options,
                self._equations.name,
                self._planned,
                years,
                plan.year,
                self.totals,
                self._settings,
            ),
            result_fields.STORED_FOREST.name: forest.cells(table, self._taxa),
            result_fields.AS_CALCULATED.name: ledgers.as_calculated(stands, self.quantities),
            result_fields.POLYGON_AREA.name: (
                np.nan if plan.measured_ha is None else plan.measured_ha[rows]
            ),
            result_fields.PLAN_ROW.name: rows + 1,
            result_fields.STAND_ROW.name: self._first_row[rows] + 1,
        }

    def cohort_blocks(self) -> Iterator[pd.DataFrame]:
        """The `cohort_fields`, worked out again: this is the largest table, and seldom wanted."""
        for table in whole_stands(self._table, self._block_stands):
            block = Block(table, self._taxa, self._options)
            done = calculate(block, self._equations, self._options, self._growth)
            cohorts = done.cohorts
            area = self._area_ha[cohorts["stand"]]
            columns = {
                **self._figures(done, cohorts, np.arange(len(area)), area),
                "stand_id": self._plan.ids[cohorts["stand"]],
                "vol_m3_ha": cohorts["volume_m3_ha"],
                result_fields.COHORT_AREA.name: area * summary_table.area_fractions(cohorts),
            }
            real = cohorts["flags"] & flags.NO_COHORTS == 0
            yield pd.DataFrame(
                {f.name: np.asarray(columns[f.name])[real] for f in self.cohort_fields}
            )

    def finished(self) -> StandResult:
        """With all `stands` in memory, and the log complete."""
        self._feedback.progress(len(self.stands) / max(self.stand_count, 1))
        return self

    @cached_property
    def stands(self) -> pd.DataFrame:
        return pd.concat(self.stand_blocks())

    @cached_property
    def cohorts(self) -> pd.DataFrame:
        return pd.concat(self.cohort_blocks(), ignore_index=True)

    @property
    def summary(self) -> pd.DataFrame:
        return self.finished()._summary if self._summary is None else self._summary

    def _main_fields(self) -> Sequence[Field]:
        return result_fields.of_stands(self.quantities)

    def _further_figures(self, cohorts: Columns) -> Columns:
        densities = [wood_density(taxon, self._equations).kg_m3 for taxon in self._taxa]
        return {
            result_fields.PLAN_VOLUME.name: sum_by(cohorts["stand_index"], cohorts["volume_m3_ha"]),
            result_fields.COHORTS.name: cohort_list.cells(
                cohorts, densities, self._planned.of_stand
            ),
        }


def whole_stands(table: pd.DataFrame, most: int) -> Iterator[Columns]:
    """At least one block, even if it is empty."""
    columns = as_columns(table)
    first_rows = starts(columns["stand"])
    most = max(1, min(most, len(first_rows) * _BLOCK_COHORTS // max(len(table), 1)))
    bounds = first_rows[::most].tolist() or [0]
    for start, end in zip(bounds, [*bounds[1:], len(table)]):
        yield {name: column[start:end] for name, column in columns.items()}
