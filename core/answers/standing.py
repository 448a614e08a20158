"""The forest of a stored result, ready to go through time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, sum_by
from ..equations.equation_set import load_equation_set
from ..equations.species import Taxon
from ..errors import StandCarbonError
from ..estimates.growing_stands import conditions_for
from ..feedback import Feedback
from ..growth.advance import Cohorts
from ..growth.balance import lacks_ages
from ..growth.planned import with_harvest_judged
from ..language import tr
from ..plans.period import PLAN_YEARS
from ..plans.plan import checked_year
from ..stored import settings
from ..terms.inputs import HARVEST
from ..terms.options import MOST_YEARS
from ..terms.quantities import CARBON
from .result_layer import Results
from .weighing_again import Forest, check_carbon

_NOTHING = 1e-9


class Standing:
    """Its stands are the rows of the result."""

    def __init__(
        self,
        results: Results,
        forest: Forest,
        plan_year: float | None,
        feedback: Feedback,
        new_species: Taxon | None = None,
    ) -> None:
        """`plan_year` is for a result that has no date."""
        self.results, self.forest = results, forest
        self.hectares = (
            np.nan_to_num(results.hectares) if results.has_areas else np.ones(len(results))
        )
        self.plan_year, self.year = date_of(forest.items, plan_year, feedback)
        self.years_since_plan = (self.year or 0) - (self.plan_year or 0)
        self.planned = forest.planned.with_harvest_over(PLAN_YEARS)
        if self.planned != forest.planned:
            feedback.info(tr("{key} is taken as that of ten years.", key=HARVEST.key))

        taxa = tuple(dict.fromkeys([*forest.taxa, *filter(None, [new_species])]))
        equations = load_equation_set(forest.options, feedback)
        self.conditions = conditions_for(self.planned, taxa, equations, forest.options)
        self.stock = self.conditions.weigh(forest.table)
        check_carbon(self.by_stand(self.stock[CARBON.per_ha]), results.stored, feedback)
        if not ((self.stock[CARBON.per_ha] > 0) & (self.stock["age"] > 0)).any():
            raise StandCarbonError(
                tr("No stand has trees with an age, so none can grow. Run the plan again with AGE.")
            )
        start = Cohorts.at_start(forest.table, self.stock, self.conditions, self.years_since_plan)
        edited = np.fmax(np.nan_to_num(results.carbon_factor, nan=1), _NOTHING)
        living = start.living.less(1 - edited[start.living.stand])
        self.cohorts = replace(start, living=with_harvest_judged(living, self.planned))

    def by_stand(self, of_rows: Floats) -> Floats:
        """From a value for each row of the cohort table."""
        return sum_by(self.forest.table["stand"], of_rows, len(self.results))

    @property
    def forest_ha(self) -> Floats:
        return self.hectares * self.results.is_forest

    @property
    def lacks_ages(self) -> Bools:
        return self.by_stand(1.0 * lacks_ages(self.stock)) > 0

    def dated(self) -> int:
        if self.year is None:
            raise StandCarbonError(
                tr("This result has no date. Set PLAN_YEAR to the year that its plan describes.")
            )
        return self.year

    def check_span(self, years: float) -> None:
        if self.years_since_plan + years > MOST_YEARS:
            raise StandCarbonError(
                tr(
                    "That is {years:g} years after the plan, and no growth model holds for over "
                    "{most}.",
                    years=self.years_since_plan + years,
                    most=MOST_YEARS,
                )
            )


def date_of(
    items: dict[str, str], typed: float | None, feedback: Feedback
) -> tuple[int | None, int | None]:
    """The year of a result's plan, and that on whose 1 January the result stands."""
    given = checked_year(typed)
    own = int(items[settings.PLAN_YEAR]) if settings.PLAN_YEAR in items else None
    if own and given and own != given:
        feedback.warning(
            tr("PLAN_YEAR is not used: the result's plan is of {year}.", year=str(own))
        )
    return own or given, int(items[settings.AS_OF]) if settings.AS_OF in items else own or given
