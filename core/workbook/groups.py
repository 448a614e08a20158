"""The workbook's totals: by unit or any field, and by species and age class."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..answers import unit_totals
from ..arrays import sum_by
from ..feedback import Feedback
from ..language import tr
from ..mass.carbon import CO2_PER_CARBON
from ..report import composition, units
from ..report.balance import whole_period
from ..report.subject import Subject
from ..terms import quantities, result_fields
from ..terms.field import Field
from ..terms.quantities import CARBON, NET_CHANGE, UPTAKE
from .writing import Number, Sheet

_VOLUME = Field("volume_m3", "Growing stock", "m³")
_OF_PLAN = (result_fields.UNIT_NAME, *result_fields.NAMED_CODES.values())


def by_fields(subject: Subject, chosen: units.Units | None) -> Iterator[Sheet]:
    """The user's units first, and then the plan's own."""
    results = subject.results
    if chosen:
        yield _by_unit(subject, chosen)
    for field in _OF_PLAN:
        if results.has(field) and not (chosen and list(chosen.names) == [field.name]):
            own = units.units_by_fields(results, [field.name], subject.design, Feedback())
            yield _by_unit(subject, own)


def _by_unit(subject: Subject, by: units.Units) -> Sheet:
    values, total = by.figures(), subject.total.copy()
    if by.group is not None and subject.in_tonnes and subject.volumes_m3.any():
        values[_VOLUME.name] = sum_by(by.group, subject.volumes_m3, len(values))
        total[_VOLUME.name] = subject.volumes_m3.sum()
    fields = [x for x in _fields(subject) if x.name in values and values[x.name].notna().any()]

    def figures(row: pd.Series) -> list[Number]:
        return [Number(row[field.name], _digits(field)) for field in fields]

    header = by.header()
    notes: list[str] = [tr("The 95 % limits of the rows do not add up to those of the total.")]
    if not by.add_up_to(subject):
        notes.append(tr(units.OTHER_UNITS))
    if subject.is_projected:
        notes.append(whole_period(subject))
    return Sheet(
        ", ".join(header),
        [*header, *(subject.counted if x.name == "sc_count" else x.shown for x in fields)],
        [[*names, *figures(row)] for names, (_, row) in zip(by.labels(), values.iterrows())],
        [[tr("In all"), *[""] * (len(header) - 1), *figures(total)]],
        [[text] for text in notes],
    )


def _fields(subject: Subject) -> Sequence[Field]:
    """In tonnes, or per hectare for a sample that has no area."""
    known = {x.name: x for x in unit_totals.fields_of(subject.results)} | {_VOLUME.name: _VOLUME}
    land = ["sc_count", "area_ha", *["forest_ha"] * subject.has_other_land, _VOLUME.name]
    stock = ["agb_t", "bgb_t", CARBON.name, *CARBON.limits(), quantities.CO2.name]
    stock += [x.name for x in subject.further_stocks]
    flows = [
        NET_CHANGE.name,
        *NET_CHANGE.limits(),
        "net_co2_t",
        UPTAKE.name,
        "cut_m3",
        "cut_c_t",
        "mor_c_t",
    ]
    means = [CARBON.per_ha, *["for_c_t_ha"] * subject.has_other_land] * subject.in_tonnes
    names = [
        *land,
        *(x + subject.suffix for x in stock),
        *means,
        *(x + subject.suffix for x in flows),
    ]
    return [known[name] for name in names if name in known]


def _digits(field: Field) -> int:
    if "/ha" in field.unit:
        return 2 if "year" in field.unit else 1
    return int(field.unit == "ha")


def by_composition(subject: Subject) -> Iterator[Sheet]:
    """Each stand's carbon is split among its species and ages."""
    for heading, carbon in (
        (tr("Species"), composition.by_species(subject)),
        (tr("Age class (years)"), composition.by_age(subject)),
    ):
        if not len(carbon):
            continue
        digits = int(not subject.in_tonnes)
        rows = [
            [
                name,
                Number(tonnes, digits),
                Number(tonnes * CO2_PER_CARBON, digits),
                Number(100 * tonnes / carbon.sum(), 1),
            ]
            for name, tonnes in (*carbon.items(), (tr("In all"), np.sum(carbon)))
        ]
        header = (
            heading,
            tr("Carbon ({unit})", unit=subject.unit),
            f"{tr('As CO₂')} ({subject.co2_unit})",
            tr("Part of the total (%)"),
        )
        yield Sheet(heading, header, rows[:-1], rows[-1:])
