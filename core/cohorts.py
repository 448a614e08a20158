"""Turns a plan of any shape into one table of cohorts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import flags, inputs, parsing, repeats, shares, stand_amounts, unit_checks, units, values
from .areas import stand_areas
from .arrays import Floats, Ints, group_total
from .equation_set import EquationSet
from .errors import StandCarbonError
from .feedback import Feedback, listing
from .inputs import Input
from .layout import Layout
from .options import Options
from .plan import Plan
from .species import Taxon
from .species_column import read_species, report_unknown

_NUMBERS = tuple(item for item in inputs.COHORT_INPUTS if item.limits)
_LEAST_STOCKING = 0.1


@dataclass
class _Rows:
    """Where each cohort comes from. Every stand has at least one, even if it is blank."""

    stand: Ints
    source: Ints
    """The row of the cohort table (-1 for none), or the number of the wide columns."""
    flags: Ints


def cohort_table(
    plan: Plan, equations: EquationSet, options: Options, feedback: Feedback
) -> tuple[pd.DataFrame, tuple[Taxon, ...]]:
    """The selected stands' cohorts in stand order, and the taxa that the column `taxon` indexes.

    Amounts are each cohort's own, per hectare of stand; share and stocking are fractions.
    """
    rows = _rows(plan, feedback)
    wanted = plan.wanted[rows.stand]
    names = parsing.texts(_cells(plan, rows, inputs.SPECIES))
    species = read_species(names, options.species_codes, plan.crs, equations.treatment, feedback)
    report_unknown(names[wanted], species.flags[wanted], feedback)

    table = pd.DataFrame({"stand": rows.stand, "species": names, "taxon": species.taxon})
    table["storey"] = parsing.texts(_cells(plan, rows, inputs.STOREY))
    bits = rows.flags | np.where(rows.flags & flags.NO_COHORTS, 0, species.flags)
    scales = {inputs.SHARE: options.share_scale, inputs.STOCKING: options.stocking_scale}
    as_read = {}
    for item in _NUMBERS:
        cells = _cells(plan, rows, item)
        divisor = units.divisor(item, plan.layout.names(item), options, feedback)
        numbers, unreadable = values.read_numbers(item, cells, divisor)
        if item is inputs.VOLUME and options.volume_unit == units.PER_STAND:
            hectares = _whole_stands(plan, options)[rows.stand]
            bits |= ((numbers > 0) & np.isnan(hectares)) * flags.NO_AREA
            numbers = np.where(numbers == 0, 0, numbers / hectares)
        if item in (inputs.DBH, inputs.HEIGHT, inputs.VOLUME):
            as_read[item] = numbers
        if item in scales:
            numbers = shares.as_fraction(item, numbers, rows.stand, scales[item], feedback)
        table[item.column], bad = values.possible(item, numbers, unreadable)
        values.report_impossible(item, plan.layout.source(item), cells, bad * wanted, feedback)
        bits |= bad
    stocking = table["stocking"].to_numpy()
    bits |= ((stocking > 0) & (stocking < _LEAST_STOCKING)) * flags.IMPLAUSIBLE
    if plan.cover is not None:
        table["stocking"] = stocking * np.append(plan.cover, 1)[rows.source]
    if not plan.known_format:
        _check_units(plan, rows.stand, as_read, options, feedback)

    table["flags"] = _mark_treeless(table, bits)
    table = table[wanted].reset_index(drop=True)
    _share_out(table, species.taxa, plan.layout, equations, options)
    if (table["volume_m3_ha"] > 0).any():
        header = parsing.fold(plan.layout.source(inputs.SPECIES))
        czech = species.schemes <= {"cz", "sk"} or header.startswith("'dr")  # dřevina, DR_ZKR
        _report_bark(options.volume_basis, czech, feedback)
    return table, species.taxa


def _whole_stands(plan: Plan, options: Options) -> Floats:
    """The hectares that a volume per stand refers to: those of all features of that stand."""
    if plan.measured_ha is None and inputs.AREA.key not in plan.layout.stand:
        raise StandCarbonError("A volume per stand needs the stand's area: set AREA.")
    hectares = group_total(repeats.same_stand(plan), stand_areas(plan, Feedback(), options)[0])
    return np.where(hectares > 0, hectares, np.nan)


def _check_units(
    plan: Plan, stand: Ints, as_read: dict[Input, Floats], options: Options, feedback: Feedback
) -> None:
    source, height = plan.layout.source, as_read[inputs.HEIGHT]
    sources = source(inputs.DBH), source(inputs.HEIGHT)
    unit_checks.check_sizes(as_read[inputs.DBH], height, sources, feedback)
    if source(inputs.VOLUME) and not units.stated(inputs.VOLUME, options):
        largest = pd.DataFrame({"v": as_read[inputs.VOLUME], "h": height}).groupby(stand).max()
        volume, height = largest.to_numpy().T
        area_ha = stand_areas(plan, Feedback(), options)[0]
        unit_checks.check_volume(volume, height, area_ha, source(inputs.VOLUME), feedback)


def _report_bark(basis: str, czech_or_slovak: bool, feedback: Feedback) -> None:
    if basis == "over_bark" and czech_or_slovak:
        feedback.warning(
            "Volume is taken as over bark, but this looks like a Czech or Slovak plan. Those give "
            "it under bark: unless yours does not, set VOLUME_BASIS, or most results are too low."
        )
    else:
        feedback.info(f"Volume is taken as {basis.replace('_', ' ')} (VOLUME_BASIS).")


def _rows(plan: Plan, feedback: Feedback) -> _Rows:
    stands = np.arange(len(plan.stands))
    if plan.cohorts is not None:
        return _joined_rows(plan, plan.cohorts, feedback)
    slots = plan.layout.slots or [0]
    rows = _Rows(
        np.repeat(stands, len(slots)),
        np.tile(slots, len(stands)),
        np.zeros(len(stands) * len(slots), dtype=np.int64),
    )
    if len(slots) == 1:
        return rows
    filled = ~np.isin(parsing.texts(_cells(plan, rows, inputs.SPECIES)), ("", "0"))
    for item in (item for item in _NUMBERS if item.key in plan.layout.wide):
        filled |= parsing.numbers(_cells(plan, rows, item))[0] > 0
    keep = filled | ((group_total(rows.stand, filled) == 0) & (rows.source == slots[0]))
    return _Rows(rows.stand[keep], rows.source[keep], rows.flags[keep])


def _joined_rows(plan: Plan, cohorts: pd.DataFrame, feedback: Feedback) -> _Rows:
    stand_ids = plan.ids
    cohort_ids = parsing.texts(cohorts[plan.layout.cohort[inputs.COHORT_STAND_ID.key]])
    left = pd.DataFrame({"id": stand_ids, "stand": np.arange(len(stand_ids))})
    right = pd.DataFrame({"id": cohort_ids, "source": np.arange(len(cohort_ids))})
    pairs = left.merge(right[cohort_ids != ""], on="id", how="left")
    pairs = pairs.sort_values(["stand", "source"])
    stand, source = pairs["stand"].to_numpy(), pairs["source"].fillna(-1).to_numpy(np.int64)

    part, whole = plan.words
    orphans = ~right["source"].isin(source).to_numpy()
    if len(stand_ids) and len(cohort_ids) and orphans.all():
        raise StandCarbonError(
            f"No {part} belongs to any {whole}: the {whole} ids are "
            f"{listing(list(stand_ids[:3]))}, and the {part} table has "
            f"{listing(list(dict.fromkeys(cohort_ids[:50]))[:3])}. Check the two id fields."
        )
    if orphans.any():
        ids = listing([name or "(empty)" for name in dict.fromkeys(cohort_ids[orphans])], most=5)
        feedback.warning(
            f"{orphans.sum():,} {part}s belong to no {whole}, and are not counted: {ids}."
        )
    if not plan.known_format and part == "cohort" and (twice := _copies(cohorts)):
        feedback.warning(
            f"{twice:,} rows of the cohort table repeat another in every field that is used. They "
            "all count: delete those that are copies."
        )
    repeated = left["id"].duplicated(keep=False).to_numpy()[stand] & (source >= 0)
    return _Rows(stand, source, (source < 0) * flags.NO_COHORTS | repeated * flags.REPEATED_ID)


def _copies(table: pd.DataFrame) -> int:
    try:
        return int(table.duplicated().sum())
    except TypeError:  # cells that hold lists or maps
        return 0


def _cells(plan: Plan, rows: _Rows, item: Input) -> pd.Series:
    """One cell for each cohort, as the plan has it."""
    layout = plan.layout
    if item.key in layout.stand:
        return plan.stands[layout.stand[item.key]].iloc[rows.stand].reset_index(drop=True)
    if item.key in layout.cohort and plan.cohorts is not None:
        column = plan.cohorts[layout.cohort[item.key]].reset_index(drop=True)
        return column.reindex(rows.source).reset_index(drop=True)
    if item.key not in layout.wide:
        return pd.Series(np.full(len(rows.stand), np.nan))
    cells = np.full(len(rows.stand), None, dtype=object)
    for slot, name in layout.wide[item.key].items():
        here = rows.source == slot
        cells[here] = plan.stands[name].to_numpy(dtype=object)[rows.stand[here]]
    return pd.Series(cells, dtype=object)


def _mark_treeless(table: pd.DataFrame, bits: Ints) -> Ints:
    """A zero says 'no trees' only where nothing else in the row says that there are some."""
    density = table[[item.column for item in (*inputs.AMOUNTS, inputs.STOCKING)]].to_numpy()
    some = (density > 0).any(axis=1) | (table[["dbh_cm", "height_m"]].to_numpy() > 0).any(axis=1)
    has_species = table["species"].to_numpy() != ""
    # Zeros fill the blanks of many tables, so an age or a share outweighs them.
    aged = has_species & (table["age"].to_numpy() > 0)
    listed = has_species & (table["share"].to_numpy() > 0)
    zero = ~aged & ((table["stocking"].to_numpy() == 0) | ((density == 0).any(axis=1) & ~listed))
    named = bits & flags.NO_TREES > 0
    treeless = (zero | named) & ~some & (bits & flags.INVALID == 0)
    absence = flags.NO_SPECIES | flags.UNKNOWN_SPECIES | flags.NO_COHORTS
    contradicted = (bits & ~flags.NO_TREES) | named * flags.NO_SPECIES
    return np.where(treeless, (bits & ~absence) | flags.NO_TREES, contradicted)


def _share_out(
    table: pd.DataFrame,
    taxa: tuple[Taxon, ...],
    layout: Layout,
    equations: EquationSet,
    options: Options,
) -> None:
    bits = table["flags"].to_numpy()
    storey = table.groupby(["stand", "storey"], sort=False).ngroup().to_numpy(np.int64)
    share, estimated, off = shares.complete_shares(
        table["share"].to_numpy(), storey, has_trees=bits & flags.NO_TREES == 0
    )
    bits = bits | off
    table["share"], table["share_estimated"] = share, estimated
    of_stand = [
        item
        for item in inputs.AMOUNTS
        if layout.source(item)
        and (options.amounts_of == "stand" or not layout.beside_species(item))
    ]
    if of_stand:
        full = stand_amounts.fully_stocked(table, taxa, equations)
        for item in of_stand:
            part, doubts = stand_amounts.split(item, table, storey, full[item.column].to_numpy())
            table[item.column], bits = part, bits | doubts
    own_amount = (table[[item.column for item in inputs.AMOUNTS]].to_numpy() > 0).any(axis=1)
    absent = (share == 0) & ~estimated & ~own_amount & (bits & flags.INVALID == 0)
    table["flags"] = bits | absent * flags.NO_TREES
