"""The stand calculation, from top to bottom."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from . import flags, ledger, provenance, summary, uncertainty
from .areas import stand_areas
from .arrays import Columns, starts
from .catalogue import load_catalogue
from .cohort_biomass import Block
from .cohorts import cohort_table
from .equation_set import EquationSet, load_equation_set, report_equations
from .feedback import Feedback
from .fields import BY_SET, COHORT, EQUATIONS_USED, STAND, Field
from .options import Options
from .plan import Plan
from .species import Taxon
from .totals import add_up, stand_sums, with_totals

BLOCK_STANDS = 70_000
_BLOCK_COHORTS = 200_000


def calculate_stands(
    plan: Plan, options: Options, feedback: Feedback, block_stands: int = BLOCK_STANDS
) -> StandResult:
    return start_stands(plan, options, feedback, block_stands).finished()


def start_stands(
    plan: Plan, options: Options, feedback: Feedback, block_stands: int = BLOCK_STANDS
) -> StandResult:
    """Reads and checks the plan. The rest is worked out as it is asked for."""
    equations = load_equation_set(options, feedback)
    table, taxa = cohort_table(plan, equations, options, feedback)
    return StandResult(plan, table, taxa, equations, options, feedback, block_stands)


class StandResult:
    """Works by blocks of whole stands, so that a large result can be written as it comes."""

    fields: Sequence[Field] = STAND

    def __init__(
        self,
        plan: Plan,
        table: pd.DataFrame,
        taxa: tuple[Taxon, ...],
        equations: EquationSet,
        options: Options,
        feedback: Feedback,
        block_stands: int = BLOCK_STANDS,
    ) -> None:
        """`table` is the plan's `cohort_table`."""
        self._plan, self._table, self._taxa = plan, table, taxa
        self._equations, self._options = equations, options
        self._feedback, self._block_stands = feedback, block_stands
        self._area_ha, self._flags = stand_areas(plan, feedback, options)
        if plan.flags is not None:
            self._flags = self._flags | plan.flags
        self._rows = pd.unique(table["stand"].to_numpy())
        self.stand_count, self.cohort_count = len(self._rows), len(table)
        self._summary: pd.DataFrame | None = None

    def stand_blocks(self) -> Iterator[pd.DataFrame]:
        """The `fields` of each selected stand, indexed by its position in the plan."""
        equations, options, writer = self._equations, self._options, ledger.Writer()
        sets, used = _sets_to_compare(equations, options), set[str]()
        tally = summary.Tally(by_area=bool((self._area_ha[self._rows] > 0).any()))
        for block, cohorts, errors in self._blocks():
            stands = add_up(cohorts)
            stands["flags"] |= self._flags[stands["stand"]]
            stands = {
                **with_totals(stands, self._area_ha[stands["stand"]]),
                **_carbon_by_set(block, sets, equations, stands),
                **provenance.describe(stands["c_t_ha"], cohorts, errors, writer),
                **self._further_figures(cohorts),
                "sc_setup": provenance.setup(options, equations.name),
            }
            tally.add(cohorts, stands["flags"], stands["sc_area_ha"], errors)
            used.update(*(ledger.used(cohorts[field.name]) for field in EQUATIONS_USED))
            yield pd.DataFrame({f.name: stands[f.name] for f in self.fields}, stands["stand"])
        report_equations(list(used), options, self._feedback)
        self._summary = tally.table()
        summary.report_totals(self._summary, self._feedback, self._plan.words[1])

    def cohort_blocks(self) -> Iterator[pd.DataFrame]:
        """The COHORT fields, worked out again: this is the largest table, and seldom wanted."""
        writer = ledger.Writer()
        for _, cohorts, errors in self._blocks():
            rows, area = np.arange(len(cohorts["stand"])), self._area_ha[cohorts["stand"]]
            columns = {
                **with_totals(cohorts, area),
                **provenance.with_interval(cohorts["c_t_ha"], rows, errors, writer),
                "stand_id": self._plan.ids[cohorts["stand"]],
                "vol_m3_ha": cohorts["volume_m3_ha"],
                "sc_part_ha": area * summary.area_fractions(cohorts),
            }
            real = cohorts["flags"] & flags.NO_COHORTS == 0
            yield pd.DataFrame({f.name: np.asarray(columns[f.name])[real] for f in COHORT})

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

    def _further_figures(self, cohorts: Columns) -> Columns:
        return {}

    def _blocks(self) -> Iterator[tuple[Block, Columns, uncertainty.Errors]]:
        catalogue, plan_error = self._equations.catalogue, self._options.plan_error / 100
        for rows in whole_stands(self._table, self._block_stands):
            block = Block(rows, self._taxa, self._options)
            cohorts = block.biomass(self._equations)
            cohorts["age_class"] = summary.age_classes(cohorts["age"])
            yield block, cohorts, uncertainty.cohort_errors(cohorts, catalogue, plan_error)


def whole_stands(table: pd.DataFrame, most: int) -> Iterator[Columns]:
    """At least one block, even if it is empty."""
    columns = {
        name: column.array if column.dtype == "category" else column.to_numpy()
        for name, column in table.items()
    }
    first_rows = starts(columns["stand"])
    most = max(1, min(most, len(first_rows) * _BLOCK_COHORTS // max(len(table), 1)))
    bounds = first_rows[::most].tolist() or [0]
    for start, end in zip(bounds, [*bounds[1:], len(table)]):
        yield {name: column[start:end] for name, column in columns.items()}


def _carbon_by_set(
    block: Block, sets: dict[str, EquationSet], chosen: EquationSet, stands: Columns
) -> dict[str, Any]:
    def carbon(equations: EquationSet | None) -> Any:
        if equations is None or equations is chosen:
            return stands["c_t_ha"] if equations else np.nan
        return stand_sums(block.biomass(equations, parts=False), ["c_t_ha"])["c_t_ha"]

    return {field.name: carbon(sets.get(name)) for name, field in BY_SET.items()}


def _sets_to_compare(chosen: EquationSet, options: Options) -> dict[str, EquationSet]:
    """The built-in sets, without the user's own equations."""
    sets = {} if options.equations_file else {chosen.name: chosen}
    for name in BY_SET.keys() - sets.keys() if options.compare_sets == "yes" else ():
        sets[name] = EquationSet(load_catalogue(), name, options.roots)
    return sets
