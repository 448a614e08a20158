"""A result that is made from another: the same rows and land, with other cohorts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Columns, Texts, group_total
from ..equations.equation_set import EquationSet
from ..estimates.stands import StandResult
from ..feedback import Feedback, HeldFeedback
from ..plans.areas import Areas
from ..plans.layout import Layout
from ..plans.period import is_about_projection
from ..plans.plan import Plan
from ..stored import notes, settings
from ..terms import flags, result_fields
from ..terms.field import Field
from ..terms.quantities import CARBON
from .result_layer import Results
from .weighing_again import Forest

_OF_LAND = (
    flags.REPEATED_ID | flags.REPAIRED | flags.NO_AREA | flags.AREA_MEASURED | flags.AREA_DIFFERS
)


class FurtherResult(StandResult):
    def __init__(
        self,
        results: Results,
        forest: Forest,
        equations: EquationSet,
        figures: Mapping[Field, Texts],
        feedback: Feedback,
    ) -> None:
        """`forest` is the new one, with its settings' `items`. `figures` are further fields."""
        count = len(results)
        plan = Plan(pd.DataFrame(index=range(count)), Layout(), measured_ha=results.polygons_ha)
        plan.about = {key: ", ".join(texts) for key, texts in results.notes.about.items()}
        plan.about[notes.DATE] = plan.about.get(notes.DATE) or forest.items.get(
            settings.PLAN_YEAR, ""
        )
        plan.labels = {
            x.name: results.texts(x.name) for x in result_fields.LABELS if results.has(x)
        }
        plan.of_cuts.warnings += [x for x in results.notes.of_cuts if x not in feedback.warnings]
        areas = Areas(results.hectares, results.flags & _OF_LAND, HeldFeedback())
        table = pd.DataFrame(forest.table, copy=False)
        super().__init__(
            plan, areas, table, forest.taxa, equations, forest.options, feedback,
            totals=settings.totals_of(forest.items), planned=forest.planned,
        )  # fmt: skip

        self._first_row = np.unique(results.stand, return_index=True)[1][
            pd.factorize(results.stand, sort=True)[0]
        ]
        self._whole_stand_ha = group_total(self._first_row, results.hectares)
        self._positions = results.table.index
        self._settings = {x: forest.items[x] for x in settings.OF_LATER_TOOLS if x in forest.items}
        self._more, self._known_flags = figures, int(np.bitwise_or.reduce(results.flags))
        self.fields = (*self.fields, *figures)

    def stand_blocks(self) -> Iterator[pd.DataFrame]:
        for block in super().stand_blocks():
            yield block.set_axis(self._positions[block.index], axis=0)

    def _carried(self, table: Columns, cohorts: Columns, stands: Columns) -> dict[str, Any]:
        rows, has_result = stands["stand"], ~np.isnan(stands[CARBON.per_ha])
        more = {
            x.name: np.where(has_result, values[rows], np.nan) for x, values in self._more.items()
        }
        return {**super()._carried(table, cohorts, stands), **more}


def pass_on_warnings(results: Results, feedback: Feedback) -> None:
    """They stay with whatever is made from the result."""
    results.check(feedback)
    results.notes.warnings = [x for x in results.notes.warnings if not is_about_projection(x)]
    for text in results.warnings():
        feedback.warning(text)
