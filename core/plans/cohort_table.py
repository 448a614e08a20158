"""Turns a plan of any shape into one table of cohorts."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, any_above_zero, group_total, largest_by, ratio
from ..equations.equation_set import EquationSet
from ..equations.species import Taxon
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..files import parsing
from ..language import mark, tr
from ..mass.sizes import SITE
from ..terms import flags, inputs
from ..terms.inputs import Input
from ..terms.options import Options
from . import (
    number_column,
    period,
    repeats,
    shares,
    site_classes,
    stand_amounts,
    unit_checks,
    units,
)
from .cohort_rows import NUMBERS, Rows, cohort_rows
from .conflicts import flag_conflicts
from .layout import Layout
from .plan import Plan
from .species_column import SpeciesColumn, read_species, report_unknown
from .unread_values import SOURCE_ROW

_LEAST_STOCKING = 0.1
_METHOD_OF = {
    inputs.VOLUME: "volume", inputs.STEMS: "stems", inputs.BASAL_AREA: "basal_area",
    inputs.STOCKING: "stocking", inputs.SHARE: "stocking",
}  # fmt: skip
"""In the order in which `auto` tries them."""
_HOLDS_CODES = {
    inputs.VOLUME: mark("{source} holds the species' numbers, not volume, and is not used."),
    inputs.STEMS: mark("{source} holds the species' numbers, not stems, and is not used."),
    inputs.BASAL_AREA: mark(
        "{source} holds the species' numbers, not basal area, and is not used."
    ),
}
_BARK = {
    "over_bark": mark("Volume is taken as over bark (VOLUME_BASIS)."),
    "under_bark": mark("Volume is taken as under bark (VOLUME_BASIS)."),
}
_BARK_DESPITE_NAME = {
    "over_bark": mark(
        "Volume is taken as over bark, but its field's name says otherwise. Set VOLUME_BASIS to "
        "{named}, or most results are off by 10 to 25 %."
    ),
    "under_bark": mark(
        "Volume is taken as under bark, but its field's name says otherwise. Set VOLUME_BASIS to "
        "{named}, or most results are off by 10 to 25 %."
    ),
}


def cohort_table(
    plan: Plan, area_ha: Floats, equations: EquationSet, options: Options, feedback: Feedback
) -> tuple[pd.DataFrame, tuple[Taxon, ...]]:
    """The selected stands' cohorts in stand order, and the taxa that the column `taxon` indexes.

    Amounts are each cohort's own, per hectare of stand; share and stocking are fractions.
    """
    rows = cohort_rows(plan, feedback)
    wanted = plan.wanted[rows.stand]
    names = rows.texts(inputs.SPECIES)
    species = read_species(
        names, options.species_codes, plan.crs, equations.treatment, feedback, options.species_table
    )
    report_unknown(names[wanted], species.flags[wanted], feedback)

    table: dict[str, Any] = {"stand": rows.stand, "species": names, "taxon": species.taxon}
    table["storey"] = rows.texts(inputs.STOREY)
    if plan.layout.source(inputs.COUNT):
        table[inputs.COUNT.column] = rows.cells(inputs.COUNT).to_numpy(float)
    numbers, bits = _numbers(plan, rows, species, area_ha, equations, options, feedback)
    table.update(numbers)
    table.update(period.period_columns(rows, area_ha, options, feedback))
    plan.countries = species.countries
    bits |= table["flags"] | rows.flags | np.where(rows.flags & flags.NO_COHORTS, 0, species.flags)
    table["flags"] = _mark_treeless(table, bits)
    if plan.cohorts is not None and plan.words[0] == "cohort" and not plan.known_format:
        repeats.report_copies(table, feedback)
    table[SOURCE_ROW] = rows.source
    if not wanted.all():
        table = {name: column[wanted] for name, column in table.items()}
    _diameters_from_amounts(table, plan.layout, options, feedback)
    _share_out(table, species.taxa, plan.layout, equations, options, feedback)
    if plan.words[0] == "cohort":
        table["flags"] |= flag_conflicts(plan, table, species.taxa, equations, options, feedback)
    if (table["volume_m3_ha"] > 0).any():
        header = parsing.fold(plan.layout.names(inputs.SPECIES)[0])
        czech = species.schemes <= {"cz", "sk"} or header.startswith("dr")  # dřevina, DR_ZKR
        named = units.bark_in_name(plan.layout.names(inputs.VOLUME)[0])
        plan.likely_bark = named or ("under_bark" if czech else "")
        _report_bark(options.volume_basis, named, czech, feedback)
        if units.looks_harvested(plan.layout.names(inputs.VOLUME)[0]):
            feedback.warning(
                tr(
                    "{source} looks like harvested volume (Efm, netto): under bark, and less what "
                    "is lost in felling. Even with VOLUME_BASIS under_bark the result is too low "
                    "by that loss. Give the standing volume if you have it.",
                    source=plan.layout.source(inputs.VOLUME),
                )
            )
    return pd.DataFrame(table, copy=False), species.taxa


def _numbers(
    plan: Plan,
    rows: Rows,
    species: SpeciesColumn,
    area_ha: Floats,
    equations: EquationSet,
    options: Options,
    feedback: Feedback,
) -> tuple[dict[str, Floats], Ints]:
    """Each numeric input in its usual unit, and the flags."""
    count, wanted = len(rows.stand), plan.wanted[rows.stand]
    absent = np.broadcast_to(np.nan, count)  # it takes no memory
    table = {SITE: absent, **{item.column: absent for item in NUMBERS}}
    as_read = dict.fromkeys((inputs.DBH, inputs.HEIGHT, inputs.VOLUME), absent)
    scales = {inputs.SHARE: options.share_scale, inputs.STOCKING: options.stocking_scale}
    bits = np.zeros(count, dtype=np.int64)
    faults: dict[Input, Ints] = {}
    for item in (item for item in NUMBERS if plan.layout.source(item)):
        cells = rows.cells(item)
        divisor = units.divisor(item, plan.layout.names(item), options, feedback)
        per_stand = item is inputs.VOLUME and options.volume_unit == units.PER_STAND
        numbers, unreadable = number_column.read_numbers(item, cells, divisor, per_stand)
        if item in inputs.AMOUNTS and species.holds_codes(numbers):
            feedback.warning(tr(_HOLDS_CODES[item], source=plan.layout.source(item)))
            continue
        if per_stand:
            hectares = _whole_hectares(plan, area_ha)[rows.stand]
            bits |= ((numbers > 0) & np.isnan(hectares)) * flags.NO_AREA
            numbers = np.where(numbers == 0, 0, numbers / hectares)
        if item in as_read:
            as_read[item] = numbers
        if item in scales:
            plan.scales[item.key] = shares.scale_of(item, numbers, rows.stand, scales[item])
            numbers = shares.as_fraction(item, numbers, rows.stand, scales[item], feedback)
        table[item.column], bad = number_column.possible(item, numbers, unreadable)
        if item is inputs.SITE_INDEX and plan.words[0] == "cohort":
            classes = site_classes.class_numbers(
                cells, plan.layout.names(item)[0], species.is_polish
            )
            by_class = site_classes.site_indexes(classes, species.taxon, species.taxa, equations)
            table[SITE] = np.fmax.reduce(
                [table[item.column], by_class, site_classes.poor_sites(numbers)]
            )
            bad = bad * (np.isnan(classes) & np.isnan(table[SITE]))
        if bad.any():
            faults[item] = bad

    for item, bad in faults.items():
        if item in (*_METHOD_OF, inputs.STEM_VOLUME):
            bad = np.where(
                (bad > 0) & ~_needs(item, table, plan.layout, options), flags.IGNORED, bad
            )
        if item is inputs.HEIGHT and plan.words[0] == "tree":  # the diameter gives a height
            bad = np.where((bad > 0) & (table[inputs.DBH.column] > 0), flags.IGNORED, bad)
        source = plan.layout.source(item)
        number_column.report_impossible(item, source, rows.cells(item), bad * wanted, feedback)
        bits |= bad
    stocking = table["stocking"]
    bits |= ((stocking > 0) & (stocking < _LEAST_STOCKING)) * flags.IMPLAUSIBLE
    if plan.cover is not None:
        table["stocking"] = stocking * np.append(plan.cover, 1)[rows.source]
    if not plan.known_format:
        _check_units(plan, rows.stand, area_ha, as_read, options, feedback)
    return table, bits


def _needs(item: Input, table: Columns, layout: Layout, options: Options) -> Bools:
    """The rows whose result would rest on that input."""
    count = len(table[item.column])
    if item is inputs.STEM_VOLUME:
        return np.zeros(count, dtype=bool)
    if item is inputs.SHARE and _of_whole_stand(layout, options):
        return np.ones(count, dtype=bool)
    if options.method != "auto":
        return np.full(count, _METHOD_OF[item] == options.method.replace("bcef", "volume"))
    better = [x.column for x in inputs.AMOUNTS[: list(_METHOD_OF).index(item)]]
    return ~any_above_zero(table, better) if better else np.ones(count, dtype=bool)


def _of_whole_stand(layout: Layout, options: Options) -> list[Input]:
    """The amounts that are split among a stand's cohorts."""
    stated = [item for item in inputs.AMOUNTS if layout.source(item)]
    return [x for x in stated if options.amounts_of == "stand" or not layout.beside_species(x)]


def _whole_hectares(plan: Plan, area_ha: Floats) -> Floats:
    """The hectares that a volume per stand refers to: those of all features of that stand."""
    if plan.measured_ha is None and inputs.AREA.key not in plan.layout.stand:
        raise StandCarbonError(tr("A volume per stand needs the stand's area: set AREA."))
    hectares = group_total(repeats.same_stand(plan), area_ha)
    return np.where(hectares > 0, hectares, np.nan)


def _check_units(
    plan: Plan,
    stand: Ints,
    area_ha: Floats,
    as_read: dict[Input, Floats],
    options: Options,
    feedback: Feedback,
) -> None:
    source, height = plan.layout.source, as_read[inputs.HEIGHT]
    sources = source(inputs.DBH), source(inputs.HEIGHT)
    unit_checks.check_girth(plan.layout.names(inputs.DBH), sources[0], feedback)
    unit_checks.check_size_values(as_read[inputs.DBH], height, sources, feedback)
    if source(inputs.VOLUME) and not units.stated(inputs.VOLUME, options):
        volume, height = largest_by(stand, as_read[inputs.VOLUME]), largest_by(stand, height)
        unit_checks.check_volume(volume, height, area_ha, source(inputs.VOLUME), feedback)


def _report_bark(basis: str, named: str, czech_or_slovak: bool, feedback: Feedback) -> None:
    if named and named != basis:
        feedback.warning(tr(_BARK_DESPITE_NAME[basis], named=named))
    elif basis == "over_bark" and czech_or_slovak and not named:
        feedback.warning(
            tr(
                "Volume is taken as over bark, but this looks like a Czech or Slovak plan. Those "
                "give it under bark: unless yours does not, set VOLUME_BASIS, or most results are "
                "too low."
            )
        )
    else:
        feedback.info(tr(_BARK[basis]))


def _mark_treeless(table: Columns, bits: Ints) -> Ints:
    """A zero says 'no trees' only where nothing else in the row says that there are some."""
    density = [item.column for item in (*inputs.AMOUNTS, inputs.STOCKING)]
    some = any_above_zero(table, [*density, "dbh_cm", "height_m"])
    if some.all() and not (bits & flags.NO_TREES).any():
        return bits
    has_species = table["species"] != ""
    # Zeros fill the blanks of many tables, so an age or a share outweighs them.
    aged, listed = has_species & (table["age"] > 0), has_species & (table["share"] > 0)
    any_zero = np.logical_or.reduce([table[name] == 0 for name in density])
    zero = ~aged & ((table["stocking"] == 0) | (any_zero & ~listed))
    named = bits & flags.NO_TREES > 0
    treeless = (zero | named) & ~some & (bits & flags.INVALID == 0)
    absence = flags.NO_SPECIES | flags.UNKNOWN_SPECIES | flags.NO_COHORTS
    contradicted = (bits & ~flags.NO_TREES) | named * flags.NO_SPECIES
    return np.where(treeless, (bits & ~absence) | flags.NO_TREES, contradicted)


def _diameters_from_amounts(
    table: dict[str, Any], layout: Layout, options: Options, feedback: Feedback
) -> None:
    """A cohort's stems and basal area give its quadratic mean diameter exactly."""
    if not (layout.source(inputs.STEMS) and layout.source(inputs.BASAL_AREA)):
        return
    section_m2 = ratio(table[inputs.BASAL_AREA.column], table[inputs.STEMS.column])
    implied = 200 * np.sqrt(section_m2 / np.pi)
    dbh_cm, _ = number_column.possible(inputs.DBH, implied, np.isnan(implied))
    rows = np.isnan(table["dbh_cm"]) & (dbh_cm > 0)
    if {inputs.STEMS, inputs.BASAL_AREA} & set(_of_whole_stand(layout, options)):
        rows &= np.bincount(table["stand"])[table["stand"]] == 1
    if rows.any():
        table["dbh_cm"] = np.where(rows, dbh_cm, table["dbh_cm"])
        feedback.info(
            tr(
                "The diameter is worked out from stems and basal area (rows: {count:,}).",
                count=rows.sum(),
            )
        )


def _share_out(
    table: dict[str, Any],
    taxa: tuple[Taxon, ...],
    layout: Layout,
    equations: EquationSet,
    options: Options,
    feedback: Feedback,
) -> None:
    bits, storey = table["flags"], table["stand"]
    if (storeys := len(table["storey"].categories)) > 1:
        storey = pd.factorize(storey * storeys + table["storey"].codes)[0]
    share, estimated, off = shares.complete_shares(
        table["share"], storey, has_trees=bits & flags.NO_TREES == 0
    )
    bits = bits | off
    table["share"], table["share_estimated"] = share, estimated
    of_stand = _of_whole_stand(layout, options)
    one_stocking = storeys > 1 and not layout.beside_species(inputs.STOCKING)
    if of_stand or one_stocking:
        frame = pd.DataFrame(table)
        full = stand_amounts.fully_stocked(frame, taxa, equations)
        for item in of_stand:
            part, doubts = stand_amounts.split(item, frame, storey, full[item.column].to_numpy())
            table[item.column], bits = part, bits | doubts
            if (doubts & flags.IMPLAUSIBLE).any():
                feedback.warning(
                    tr(
                        "{source} is taken as the whole stand's, but differs within a storey. "
                        "Each cohort gets its share of its own figure, flagged implausible. That "
                        "is right if the figures are those of pure stands.",
                        source=layout.source(item),
                    )
                )
        if one_stocking:
            part = stand_amounts.storey_parts(
                frame, storey, full[inputs.BASAL_AREA.column].to_numpy()
            )
            bits = bits | ((part < 1) & (table["stocking"] > 0)) * flags.SHARE_ESTIMATED
            table["stocking"] = table["stocking"] * part
    own_amount = any_above_zero(table, [item.column for item in inputs.AMOUNTS])
    absent = (share == 0) & ~estimated & ~own_amount & (bits & flags.INVALID == 0)
    table["flags"] = bits | absent * flags.NO_TREES
