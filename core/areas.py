"""The area that turns per-hectare values into totals."""

from __future__ import annotations

import numpy as np

from . import flags, inputs, values
from .arrays import Floats, Ints, ratio
from .cohorts import Plan
from .feedback import Feedback

_MOST_DISAGREEMENT = 1.5
_SMALL_DIFFERENCE_HA = 0.05
"""Registers round to 0.01 ha, and leave out roads: small polygons differ by large factors."""

_LARGEST_STAND_HA = 500


def stand_areas(plan: Plan, feedback: Feedback) -> tuple[Floats, Ints]:
    """Hectares for every row of the plan, NaN where not known, and the flags."""
    unknown = np.full(len(plan.stands), np.nan)
    measured: Floats = unknown
    if plan.measured_ha is not None:
        measured = np.where(plan.measured_ha > 0, plan.measured_ha, np.nan)

    name = plan.layout.stand.get(inputs.AREA.key)
    if name is None and plan.measured_ha is None:
        feedback.info(
            "There are no polygons and no area field, so the results are per hectare only."
        )
        return unknown, np.zeros(len(unknown), dtype=np.int64)
    if name is None:
        feedback.info("Area: measured on the ellipsoid.")
        return measured, np.isnan(measured) * np.int64(flags.NO_AREA)

    given, _ = values.possible(inputs.AREA, *values.read_numbers(inputs.AREA, plan.stands[name]))
    area = np.where(np.isnan(given), measured, given)
    differs = (np.abs(np.log(ratio(given, measured))) > np.log(_MOST_DISAGREEMENT)) & (
        np.abs(given - measured) > _SMALL_DIFFERENCE_HA
    )
    huge = np.isnan(measured) & (given > _LARGEST_STAND_HA)
    if 2 * (differs | huge).sum() > len(area):
        feedback.warning(
            f"'{name}' does not look like hectares. If it is not, every total is wrong."
        )
    return area, (
        np.isnan(area) * flags.NO_AREA
        | (np.isnan(given) & (measured > 0)) * flags.AREA_MEASURED
        | differs * flags.AREA_DIFFERS
        | huge * flags.IMPLAUSIBLE
    )
