"""The stand calculation, from top to bottom."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from . import fields, flags, provenance, summary, uncertainty
from .areas import stand_areas
from .catalogue import load_catalogue
from .cohort_biomass import cohort_biomass
from .cohorts import cohort_table
from .equation_set import EquationSet, load_equation_set, report_equations
from .feedback import Feedback
from .options import Options
from .plan import Plan
from .species import Taxon
from .totals import add_up, with_totals

BLOCK_STANDS = 20_000


@dataclass
class StandResult:
    stands: pd.DataFrame
    """`fields.STAND` for each selected stand, indexed by its position in the plan."""
    summary: pd.DataFrame
    workings: pd.DataFrame
    """Every cohort, with all that was worked out for it."""
    errors: pd.DataFrame
    """Ledger entries in t C/ha, by row of `workings`."""

    @cached_property
    def cohorts(self) -> pd.DataFrame:
        """`fields.COHORT`. Made when asked for: it is the largest table, and seldom wanted."""
        table = self.workings
        table = table.assign(
            **provenance.with_interval(table["c_t_ha"].to_numpy(), self.errors),
            vol_m3_ha=table["volume_m3_ha"],
            age_class=summary.age_classes(table["age"].to_numpy()),
            sc_part_ha=table["sc_area_ha"] * summary.area_fractions(table),
        )
        real = table["flags"].to_numpy() & flags.NO_COHORTS == 0
        return table.loc[real, [field.name for field in fields.COHORT]].reset_index(drop=True)


def calculate_stands(
    plan: Plan, options: Options, feedback: Feedback, block_stands: int = BLOCK_STANDS
) -> StandResult:
    equations = load_equation_set(options, feedback)
    table, taxa = cohort_table(plan, equations, options, feedback)
    result = calculate_cohorts(plan, table, taxa, equations, options, feedback, block_stands)
    summary.report_totals(result.summary, feedback)
    return result


def calculate_cohorts(
    plan: Plan,
    table: pd.DataFrame,
    taxa: tuple[Taxon, ...],
    equations: EquationSet,
    options: Options,
    feedback: Feedback,
    block_stands: int = BLOCK_STANDS,
) -> StandResult:
    """`table` is the plan's `cohort_table`."""
    area_ha, stand_flags = stand_areas(plan, feedback, options)
    if plan.flags is not None:
        stand_flags = stand_flags | plan.flags
    sets = _sets_to_compare(equations, options)

    cohort_blocks, stand_blocks = [], []
    first_rows = np.unique(table["stand"], return_index=True)[1][::block_stands].tolist() or [0]
    for start, end in zip(first_rows, [*first_rows[1:], len(table)]):
        block = table.iloc[start:end]
        cohort_blocks.append(cohort_biomass(block, taxa, equations, options))
        stands = add_up(cohort_blocks[-1])
        for name, field in fields.BY_SET.items():
            other = sets.get(name)
            if other is None or other is equations:
                stands[field.name] = stands["c_t_ha"] if other else np.nan
            else:
                stands[field.name] = add_up(cohort_biomass(block, taxa, other, options))["c_t_ha"]
        stand_blocks.append(stands)
        feedback.progress(end / max(len(table), 1))
    cohorts, stands = pd.concat(cohort_blocks, ignore_index=True), pd.concat(stand_blocks)

    errors = uncertainty.cohort_errors(cohorts, equations.catalogue, options.plan_error / 100)
    stands = stands.assign(
        **provenance.describe(stands, cohorts, errors),
        sc_setup=provenance.setup(options, equations.name),
        flags=stands["flags"].to_numpy() | stand_flags[stands.index],
    )
    stands = with_totals(stands, area_ha[stands.index])
    cohorts = with_totals(cohorts, area_ha[cohorts["stand"].to_numpy()])
    cohorts["stand_id"] = plan.ids[cohorts["stand"].to_numpy()]

    used = pd.concat([cohorts[field.name] for field in fields.EQUATIONS_USED]).unique()
    report_equations(used, options, feedback)
    return StandResult(
        stands[[field.name for field in fields.STAND]],
        summary.summary_table(stands, cohorts, errors),
        cohorts,
        errors,
    )


def _sets_to_compare(chosen: EquationSet, options: Options) -> dict[str, EquationSet]:
    """The built-in sets, without the user's own equations."""
    sets = {} if options.equations_file else {chosen.name: chosen}
    for name in fields.BY_SET.keys() - sets.keys() if options.compare_sets == "yes" else ():
        sets[name] = EquationSet(load_catalogue(), name, options.roots)
    return sets
