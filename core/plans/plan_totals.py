"""Holds the hectares and m³ that were read against the totals that the plan itself states."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..feedback import Feedback
from ..language import tr
from ..terms import inputs, result_fields
from ..terms.inputs import AREA, VOLUME
from ..terms.options import Options
from . import units
from .plan import Plan
from .unread_values import Sample

MOST_DIFFERENCE = 0.02
UNITS = {"area": "ha", "volume": "m³"}

Reading = tuple[Any, str]
"""The total that another reading would give, and what that reading is."""


@dataclass(frozen=True)
class Total:
    name: str
    """One of the UNITS."""
    stated: float
    read: float

    @property
    def agrees(self) -> bool:
        return abs(self.read / self.stated - 1) <= MOST_DIFFERENCE

    @property
    def agreement(self) -> str:
        return tr("This agrees with the plan's total: {figures}.", figures=self.figures)

    @property
    def figures(self) -> str:
        return tr(
            "{read:,.{digits}f} {unit} were read, and the plan states {stated:,.{digits}f} {unit} "
            "({difference:+,.1f} %)",
            read=self.read,
            stated=self.stated,
            unit=UNITS[self.name],
            digits=int(self.name == "area"),
            difference=100 * (self.read / self.stated - 1),
        )


def check(
    plan: Plan,
    table: pd.DataFrame,
    area_ha: Floats,
    sample: Sample,
    options: Options,
    feedback: Feedback,
) -> list[Total]:
    """Those that were given. `table` holds the cohorts of the selected stands."""
    totals = []
    if options.plan_area:
        own_ha = area_ha * plan.wanted
        totals.append(Total("area", options.plan_area, np.nansum(own_ha)))
        _report(totals[-1], _other_areas(plan, own_ha, sample, options), feedback)
    if options.plan_volume:
        m3 = table[VOLUME.column].to_numpy() * area_ha[table["stand"].to_numpy()]
        totals.append(Total("volume", options.plan_volume, np.nansum(m3)))
        _report(totals[-1], _other_volumes(plan, table, area_ha, sample, options), feedback)
    return totals


def _report(total: Total, others: Iterator[Reading], feedback: Feedback) -> None:
    if total.agrees:
        feedback.info(total.agreement)
        return
    text = tr("This differs from the plan's total: {figures}.", figures=total.figures)
    if closing := [how for x, how in others if Total(total.name, total.stated, x).agrees]:
        advice = tr("It would agree {how}.", how=closing[0])
        text = tr("{first} {second}", first=text, second=advice)
    feedback.warning(text)


def _with(key: str, value: str) -> str:
    return tr("with {key} set to {value}", key=key, value=value)


def _of_forest_alone(plan: Plan, stand: np.ndarray, amounts: Floats) -> Iterator[Reading]:
    if (land := plan.labels.get(result_fields.LAND.name)) is not None:
        forest = land[stand] == result_fields.FOREST
        yield np.nansum(amounts[forest]), tr("for the forest land alone, without other land")


def _other_areas(
    plan: Plan, area_ha: Floats, sample: Sample, options: Options
) -> Iterator[Reading]:
    yield from _of_forest_alone(plan, np.arange(len(area_ha)), area_ha)
    if plan.measured_ha is not None:
        yield np.nansum(plan.measured_ha * plan.wanted), tr("with the polygons' own areas")
    if plan.known_format:
        return
    sizes = units.IN_USUAL_UNIT[AREA.key]
    if names := plan.layout.names(AREA):
        as_written = np.nansum(area_ha) * units.divisor(AREA, names, options, Feedback())
        yield from ((as_written / size, _with("AREA_UNIT", unit)) for unit, size in sizes.items())
    # The sample stands for all stands.
    first = ~pd.Index(sample.stand).duplicated()
    times = plan.wanted.sum() / max(first.sum(), 1)
    if np.nansum(sample.area_ha[first]):
        times = np.nansum(area_ha) / np.nansum(sample.area_ha[first])
    for name, values in sample.numbers.items():
        for unit, size in sizes.items() if name not in sample.of_cohorts else ():
            yield times * np.nansum(values[first]) / size, _with(AREA.key, f"'{name}' ({unit})")


def _other_volumes(
    plan: Plan, table: pd.DataFrame, area_ha: Floats, sample: Sample, options: Options
) -> Iterator[Reading]:
    stand, volume = table["stand"].to_numpy(), table[VOLUME.column].to_numpy()
    m3 = volume * area_ha[stand]
    yield from _of_forest_alone(plan, stand, m3)
    if plan.known_format:
        return
    if options.volume_unit == units.PER_STAND:
        yield np.nansum(m3 * area_ha[stand]), _with("VOLUME_UNIT", "m3_ha")
    else:
        yield np.nansum(volume), _with("VOLUME_UNIT", units.PER_STAND)
    if options.amounts_of != "stand":
        yield np.nansum(m3 * table[inputs.SHARE.column].to_numpy()), _with("AMOUNTS_OF", "stand")

    times = len(table) / max(len(sample.stand), 1)
    if in_sample := np.nansum(sample.read(VOLUME.column) * sample.area_ha):
        times = np.nansum(m3) / in_sample
    for name, values in sample.numbers.items():
        yield times * np.nansum(values * sample.area_ha), _with(VOLUME.key, f"'{name}'")
        whole = tr("'{name}', and VOLUME_UNIT to m3_stand", name=name)
        yield times * np.nansum(values), _with(VOLUME.key, whole)
