"""Compares whatever a plan says twice: stems, basal area, volume, stocking and sizes.

Each amount implies a basal area, and those must agree. The limits are assumptions, set wide of the
yield tables and of a real district.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, any_above_zero, group_total, ratio
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..feedback import Feedback, listing
from ..language import mark, tr, trn
from ..mass.stem_volume import MERCHANTABLE_CM, THIN_CM
from ..terms import flags, inputs
from ..terms.inputs import BASAL_AREA, STEMS, STOCKING, VOLUME
from ..terms.options import Options
from . import number_column, repeats, units
from .basal_areas import BasalAreas, implied_basal_areas
from .plan import Plan

_DENSITIES = (*inputs.AMOUNTS, STOCKING)
_LIMITS = {
    (STEMS, BASAL_AREA): 1.25,
    (VOLUME, BASAL_AREA): 1.5,
    (VOLUME, STEMS): 1.6,
    **{(amount, STOCKING): 2.0 for amount in inputs.AMOUNTS},
}
"""How many times two may differ."""
_GUESSED_HEIGHT, _GUESSED_DBH = 1.3, 1.8
"""The limits are wider by these where they rest on such a size."""
_PART_OF_STAND, _GROSS = 0.25, 6
"""A difference from the stocking counts from this part of the stand, or this many times."""
_FULLEST = 3.0
"""Times a full stand of the same size."""
_LITTLE_M3, _NEXT_TO_NONE = 50, 20
"""A thin stand's volume counts from this much, and is too small by this many times."""
_FORM_HEIGHT_M, _GROWN_YEARS = (2.5, 30), 40
"""Volume ÷ basal area of a stand of that age. The tallest reach about 22."""
_MOST_M3_A_YEAR = 35
_SHARE, _MIXTURE = 0.25, 1.6
"""How far a cohort's part may be from its share, and how full a mixed storey may be."""
_STOREYS_STOCKING = 1.6
_TOTAL = 1.25
_NAMED = 5
_NO_DATA = (9999, 99_999)
_CAUSES = {
    (STEMS, BASAL_AREA): mark(
        "The diameter may not be the quadratic mean (a Finnish Dg is weighted by basal area), or "
        "one figure may not be per hectare."
    ),
    (VOLUME, STOCKING): mark(
        "A digit may be lost, or the volume may be the whole stand's (AMOUNTS_OF, VOLUME_UNIT)."
    ),
}
_USUAL_CAUSE = mark("A digit may be lost, or a field may have another unit or meaning.")


@dataclass(frozen=True)
class Conflict:
    rows: Bools
    what: str
    cause: str


def flag_conflicts(
    plan: Plan,
    table: Columns,
    taxa: tuple[Taxon, ...],
    equations: EquationSet,
    options: Options,
    feedback: Feedback,
) -> Ints:
    """`table` holds the cohorts with their own amounts. Each kind of conflict gets a warning."""
    sound = (table["taxon"] >= 0) & (table["flags"] & (flags.INVALID | flags.NO_TREES) == 0)
    bits = np.zeros(len(sound), dtype=np.int64)
    areas = implied_basal_areas(table, sound, taxa, equations, options.volume_basis)
    for conflict in itertools.chain(
        _between_amounts(plan, table, areas),
        _beyond_belief(plan, table, areas),
        _against_shares(plan, table, areas),
        _zeros(plan, table),
        _repeated_amounts(plan, table, options),
        _repeated_stocking(plan, table),
        _against_totals(plan, table, options),
    ):
        if (rows := conflict.rows & sound).any():
            stands = pd.unique(table["stand"][rows])
            ids = listing([*plan.names_of(stands[:_NAMED]), *[""] * len(stands[_NAMED:])], _NAMED)
            feedback.warning(
                trn(
                    "Conflict in {count:,} stand ({ids}): {what}. {cause}",
                    "Conflict in {count:,} stands ({ids}): {what}. {cause}",
                    len(stands),
                    ids=ids,
                    what=conflict.what,
                    cause=conflict.cause,
                ).about(flags.names(flags.CONFLICT))
            )
            bits |= rows * flags.CONFLICT
    return bits


def _sizes(plan: Plan) -> str:
    dbh, height = map(plan.layout.source, (inputs.DBH, inputs.HEIGHT))
    return tr("{first} and {second}", first=dbh, second=height) if dbh and height else dbh or height


def _between_amounts(plan: Plan, table: Columns, areas: BasalAreas) -> Iterator[Conflict]:
    source, implied, sizes = plan.layout.source, areas.implied, _sizes(plan)
    causes = {} if plan.known_format else _CAUSES  # there, the fields' meaning is settled
    no_height, no_dbh = np.isnan(table["height_m"]), np.isnan(table["dbh_cm"])
    for pair, limit in _LIMITS.items():
        if all(item in implied for item in pair):
            first, second = pair
            times = ratio(implied[first], implied[second])
            limits = limit * np.where(no_height & (VOLUME in pair), _GUESSED_HEIGHT, 1)
            limits *= np.where(no_dbh & (STEMS in pair), _GUESSED_DBH, 1)
            rows = (times > limits) | (times < 1 / limits)
            if STOCKING in pair:  # thin stands are not thinned to any rule
                thick = np.where(no_dbh, table["height_m"], table["dbh_cm"]) >= THIN_CM[1]
                rows &= thick & ~table["share_estimated"]
                rows &= _matters(implied[first], implied[second], table["stand"])
            if rows.any():
                row = np.argmax(rows)
                yield Conflict(
                    rows,
                    tr(
                        "with the sizes in {sizes}, {first} and {second} imply basal areas of "
                        "{first_area:.3g} and {second_area:.3g} m²/ha in the first",
                        sizes=sizes,
                        first=source(first),
                        second=source(second),
                        first_area=implied[first][row],
                        second_area=implied[second][row],
                    ),
                    tr(causes.get(pair, _USUAL_CAUSE)),
                )


def _beyond_belief(plan: Plan, table: Columns, areas: BasalAreas) -> Iterator[Conflict]:
    """Wide limits, which also hold for thin trees and for rows with no sizes."""
    source, volume, age = plan.layout.source, table[VOLUME.column], table["age"]
    too_much = {
        item: (areas.implied[item] > _FULLEST * areas.full) & (table["dbh_cm"] >= THIN_CM[1])
        for item in inputs.AMOUNTS
        if item in areas.implied
    }
    if VOLUME in too_much:
        too_much[VOLUME] |= volume > np.maximum(_FULLEST * areas.full_thin_m3, _LITTLE_M3)
    for item, rows in too_much.items():
        what = tr(
            "{source} is over {times:g} times what a full stand of the sizes in {sizes} holds",
            source=source(item),
            times=_FULLEST,
            sizes=_sizes(plan),
        )
        yield Conflict(rows, what, tr(_USUAL_CAUSE))
    expected = areas.full_thin_m3 * table["stocking"] * table["share"]
    yield Conflict(
        (volume > 0) & (expected > _LITTLE_M3) & (volume < expected / _NEXT_TO_NONE),
        tr(
            "{volume} is next to nothing for {stocking} and the sizes",
            volume=source(VOLUME),
            stocking=source(STOCKING),
        ),
        tr(_USUAL_CAUSE),
    )

    sizeless = np.isnan(table["dbh_cm"]) & np.isnan(table["height_m"])
    form_height = ratio(volume, table[BASAL_AREA.column])
    yield Conflict(
        sizeless & (form_height > _FORM_HEIGHT_M[1]),
        tr(
            "no trees are tall enough to hold {volume} on {basal_area}",
            volume=source(VOLUME),
            basal_area=source(BASAL_AREA),
        ),
        tr(_USUAL_CAUSE),
    )
    yield Conflict(
        sizeless & (form_height > 0) & (form_height < _FORM_HEIGHT_M[0]) & (age >= _GROWN_YEARS),
        tr(
            "trees of that age are too tall to hold only {volume} on {basal_area}",
            volume=source(VOLUME),
            basal_area=source(BASAL_AREA),
        ),
        tr(_USUAL_CAUSE),
    )
    yield Conflict(
        sizeless & (volume > _MOST_M3_A_YEAR * age),
        tr(
            "no stand grows {volume} in the years of {age}",
            volume=source(VOLUME),
            age=source(inputs.AGE),
        ),
        tr(_USUAL_CAUSE),
    )


def _against_shares(plan: Plan, table: Columns, areas: BasalAreas) -> Iterator[Conflict]:
    """Czech tables list, beside each share, what a pure and full stand of that species holds."""
    if plan.known_format:
        return
    source = plan.layout.source
    storey = pd.factorize(
        table["stand"] * (len(table["storey"].categories) + 1) + table["storey"].codes
    )[0]
    share = np.where(table["share_estimated"], np.nan, table["share"])
    for item in (x for x in inputs.AMOUNTS if x in areas.implied and plan.layout.beside_species(x)):
        own = np.where(share < 1, areas.implied[item], np.nan)
        known = group_total(storey, np.isnan(own)) == 0
        part = ratio(own, group_total(storey, own))
        other_mix = group_total(storey, np.abs(part - share) > _SHARE) > 0
        overfull = group_total(storey, ratio(own, areas.full)) > _MIXTURE * np.fmax(
            table["stocking"], 1
        )
        yield Conflict(
            known & ((other_mix & (item is not STEMS)) | overfull),
            tr(
                "{source} does not fit the shares in {shares}",
                source=source(item),
                shares=source(inputs.SHARE),
            ),
            tr(
                "Each cohort counts its figure in full. If that is what a pure stand would hold, "
                "set AMOUNTS_OF to stand."
            ),
        )


def _matters(first: Floats, second: Floats, stand: Ints) -> Bools:
    """A share is rounded and a stocking is judged by eye, so a small cohort may be far off."""
    whole = group_total(stand, np.fmax(first, second))
    gross = np.fmax(first, second) > _GROSS * np.fmin(first, second)
    return np.asarray(gross | (np.abs(first - second) > _PART_OF_STAND * whole))


def _zeros(plan: Plan, table: Columns) -> Iterator[Conflict]:
    """Many tables fill their blanks with zeros, so one counts only where it would matter."""
    source = plan.layout.source
    sized = any_above_zero(table, ["dbh_cm", "height_m"])
    some = any_above_zero(table, [item.column for item in _DENSITIES])
    # Young trees have no volume, and seedlings no basal area.
    none = {item: table[item.column] == 0 for item in (STEMS, STOCKING)}
    none[BASAL_AREA] = (table[BASAL_AREA.column] == 0) & (table["dbh_cm"] >= MERCHANTABLE_CM)
    named = listing([source(item) for item, zero in none.items() if (zero & ~some).any()])
    yield Conflict(
        np.any(list(none.values()), axis=0) & ~some & sized,
        tr("the row has a size, but no trees according to {sources}", sources=named),
        tr("It gets no result. If 0 means 'not measured', leave the cell empty."),
    )
    for item in (item for item in _DENSITIES if source(item)):
        values = table[item.column]
        blank_is_zero = len(values) > 1 and (values == 0).sum() > (values > 0).sum()
        yield Conflict(
            (values == 0) & some & (table["dbh_cm"] >= THIN_CM[1]) & (not blank_is_zero),
            tr(
                "{source} is 0, but the row's other figures say that there are trees",
                source=source(item),
            ),
            tr("Those are used. If 0 means 'not measured', leave the cell empty."),
        )


def _repeated_amounts(plan: Plan, table: Columns, options: Options) -> Iterator[Conflict]:
    """A join puts the stand's figure on each of its cohorts. One such stand in many is chance."""
    if plan.known_format or options.amounts_of == "stand":
        return
    stand = table["stand"]
    if plan.cohorts is None and not plan.layout.wide:  # a row for each species
        stand = repeats.by_stand_id(plan)[stand]
    cohorts = group_total(stand, np.ones(len(stand)))
    if not (cohorts > 1).any():
        return

    def alike(values: Floats) -> Bools:
        mean = group_total(stand, values) / cohorts
        return group_total(stand, np.abs(values - mean) <= 1e-9 * mean) == cohorts

    share = np.where(table["share_estimated"], np.nan, table["share"])
    telling = (cohorts > 1) & ~(alike(share) & (share < 1))
    for item in (
        x for x in inputs.AMOUNTS if plan.layout.source(x) and plan.layout.beside_species(x)
    ):
        candidates = telling & (table[item.column] > 0)
        same = candidates & alike(table[item.column])
        yield Conflict(
            same & (2 * same.sum() > candidates.sum()),
            tr(
                "{source} has the same figure for all of a stand's cohorts",
                source=plan.layout.source(item),
            ),
            tr("Each counts it in full. If it is the whole stand's, set AMOUNTS_OF to stand."),
        )


def _repeated_stocking(plan: Plan, table: Columns) -> Iterator[Conflict]:
    if not plan.known_format and len(table["storey"].categories) > 1:
        grown = (table["dbh_cm"] >= THIN_CM[1]) & ~any_above_zero(
            table, [x.column for x in inputs.AMOUNTS]
        )
        cover = np.where(grown, table["stocking"] * table["share"], 0)
        own = np.where(grown, table["stocking"], np.nan)
        total = group_total(table["stand"], cover)
        yield Conflict(
            (total > _STOREYS_STOCKING) & (total > 1.5 * own),
            tr(
                "{source} adds up to over {limit} over the storeys",
                source=plan.layout.source(STOCKING),
                limit=_STOREYS_STOCKING,
            ),
            tr("If it is the whole stand's, put it into the stand layer, and it is shared out."),
        )


def _against_totals(plan: Plan, table: Columns, options: Options) -> Iterator[Conflict]:
    """The stand's own figure is the sum of its cohorts, or that of its main one."""
    for item in (item for item in inputs.AMOUNTS if item.key in plan.layout.totals):
        if item is VOLUME and options.volume_unit == units.PER_STAND:
            continue
        name, own = plan.layout.totals[item.key], table[item.column]
        stated = number_column.read_numbers(item, plan.stands[name])[0][table["stand"]]

        def near(values: Floats, stated: Floats = stated) -> Bools:
            return (values <= _TOTAL * stated + 1) & (stated <= _TOTAL * values + 1)

        total = group_total(table["stand"], own)
        agrees = near(total) | (group_total(table["stand"], np.abs(own - stated) < 0.5) > 0)
        yield Conflict(
            (stated > 0) & ~np.isin(stated, _NO_DATA) & (total > 0) & ~agrees,
            tr(
                "the stand's '{name}' is not the sum of {source}",
                name=name,
                source=plan.layout.source(item),
            ),
            tr("The cohorts are used. Some may be missing or doubled, or have another unit."),
        )
