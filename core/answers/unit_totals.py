"""Totals by unit: the sum of stands, or the estimate from sample plots."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, ratio, sum_by
from ..feedback import Feedback
from ..files import parsing
from ..growth.sums import report_balance
from ..language import localised, tr, trn
from ..mass import uncertainty
from ..terms import flags, quantities, result_fields
from ..terms.quantities import CARBON
from . import error_sums, sampling
from .balances import balance_totals
from .result_layer import Results
from .sampling import Design

ZONE, OUTSIDE, TWICE = "zone", "outside all zones", "counted twice: subtract"
_NEGLIGIBLE = 1e-9
_HAIRLINE = 1e-3
"""Parts of one stand."""


@dataclass
class Pieces:
    """A `fraction` of the result's `row` belongs to a `group`."""

    row: Ints
    group: Ints
    fraction: Floats
    groups: int

    @classmethod
    def whole(cls, group: Ints, groups: int) -> Pieces:
        return cls(np.arange(len(group)), group, np.ones(len(group)), groups)

    @classmethod
    def together(cls, rows: int) -> Pieces:
        return cls.whole(np.zeros(rows, dtype=np.int64), 1)


def by_fields(table: pd.DataFrame, names: Sequence[str]) -> tuple[Pieces, pd.DataFrame]:
    """The groups, in order, and the values of the fields in each. An empty value is a group too."""
    if not names:
        return Pieces.together(len(table)), pd.DataFrame(index=[0])
    keys = pd.DataFrame({n: parsing.texts(table[name]) for n, name in enumerate(names)})
    distinct = keys.drop_duplicates()
    order = sorted(
        distinct.index, key=lambda row: [natural_order(key) for key in distinct.loc[row]]
    )
    numbered = distinct.loc[order].assign(group=np.arange(len(order)))
    group = keys.merge(numbered, how="left")["group"].to_numpy(np.int64)
    return Pieces.whole(group, len(order)), table[list(names)].iloc[order].reset_index(drop=True)


def labels(keys: pd.DataFrame) -> list[str]:
    """One text for each group of `by_fields`."""
    return [" / ".join(parsing.texts(row)) for _, row in keys.iterrows()]


def natural_order(key: str) -> tuple[bool, float, str]:
    """2 before 10, and the empty one last."""
    leading = re.match(r"-?\d+(\.\d+)?", key)
    return key == "", float(leading[0]) if leading else np.inf, parsing.fold(key)


def by_zones(inside: Pieces, covered: Floats) -> tuple[Pieces, list[str]]:
    """Add the groups that make the zones add up to the whole, and name each group's kind.

    `covered` is the fraction of each row that lies in any zone at all.
    """
    counted = sum_by(inside.row, inside.fraction, len(covered))
    # Neighbouring zones overlap by the width of a line. That is shared out, not reported.
    scale = np.where(counted - covered < _HAIRLINE, np.nan_to_num(ratio(covered, counted)), 1)
    pieces = replace(inside, fraction=inside.fraction * scale[inside.row])
    counted, kinds = counted * scale, [ZONE] * inside.groups
    for kind, fraction in ((OUTSIDE, 1 - covered), (TWICE, covered - counted)):
        rows = np.flatnonzero(np.abs(fraction) > _NEGLIGIBLE)
        if len(rows):
            pieces = Pieces(
                np.append(pieces.row, rows),
                np.append(pieces.group, np.full(len(rows), pieces.groups)),
                np.append(pieces.fraction, fraction[rows]),
                pieces.groups + 1,
            )
            kinds.append(kind)
    return pieces, kinds


def summarize(
    results: Results, pieces: Pieces, design: Design | None, feedback: Feedback
) -> pd.DataFrame:
    """The `fields_of` the results for each group. With a design, the rows are a sample."""
    if design:
        table = sampling.estimate(
            results, pieces.row, pieces.group, pieces.fraction, pieces.groups, design, feedback
        )
    else:
        table = _sums(results, pieces)
    counter = _Counter(results, pieces)
    table["sc_count"] = counter.of(np.ones(len(pieces.row), dtype=bool))
    table["sc_flag_ha"] = _flag_cells(results, pieces, with_area=design is None)
    if results.has(result_fields.LAND):
        table = table.join(_of_forest(results, pieces, counter))
    if results.has_balance:
        table = table.join(
            balance_totals(
                results, pieces.row, pieces.group, pieces.fraction, pieces.groups, design
            )
        )
    table = table.reindex(columns=[field.name for field in fields_of(results)])

    # A row that takes off what was counted twice has sums, and no means, limits or counts.
    is_correction = sum_by(pieces.group, pieces.fraction, pieces.groups) < 0
    sums = {"area_ha", "result_ha", "grown_ha", "start_c_t"}
    sums.update(quantity.name for quantity in results.quantities)
    sums.update(x.name for x in (*result_fields.FLOWS_AS_CO2, *result_fields.FOREST_TOTALS))
    for name in (name for name in table if name not in sums):
        table[name] = table[name].where(~is_correction)
    return table


def fields_of(results: Results) -> tuple[result_fields.Field, ...]:
    fields = result_fields.of_units(results.quantities)
    if results.has(result_fields.LAND):
        fields += result_fields.FOREST_TOTALS
    if results.has_balance:
        fields += result_fields.of_balance_totals(results.quantities)
    return fields


class _Counter:
    """Counts stands or plots by group. One that is split counts where most of it lies."""

    def __init__(self, results: Results, pieces: Pieces) -> None:
        self._pieces, self._stand = pieces, results.counted_as[pieces.row]
        # A stand counts under each of its cohorts' species.
        whole = pieces.row if results.is_cohort_table else self._stand
        size = pieces.fraction * np.nan_to_num(results.hectares, nan=1)[pieces.row]
        cell = pd.factorize(whole * pieces.groups + pieces.group)[0]
        largest_first = np.argsort(-sum_by(cell, size)[cell], kind="stable")
        chosen = largest_first[~pd.Index(whole[largest_first]).duplicated()]
        self._counts = np.zeros(len(whole), dtype=bool)
        self._counts[chosen] = ~results.stored.is_foreign[pieces.row[chosen]]

    def of(self, which: Bools) -> Floats:
        """Among those pieces."""
        pairs = pd.DataFrame({"group": self._pieces.group, "stand": self._stand})
        groups = pairs[which & self._counts].drop_duplicates()["group"]
        return np.bincount(groups, minlength=self._pieces.groups).astype(float)


def _of_forest(results: Results, pieces: Pieces, counter: _Counter) -> pd.DataFrame:
    """Without bogs, lakes, roads and the like."""
    forest, carbon = results.is_forest[pieces.row], results.carbon[pieces.row]
    area = forest * results.area_ha[pieces.row] * pieces.fraction
    tonnes, with_result = (
        sum_by(pieces.group, x * area, pieces.groups) for x in (carbon, carbon >= 0)
    )
    figures = counter.of(forest), sum_by(pieces.group, area, pieces.groups)
    names = [field.name for field in result_fields.FOREST_TOTALS]
    return pd.DataFrame(dict(zip(names, (*figures, ratio(tonnes, with_result)))))


def grand_total(results: Results, design: Design | None) -> pd.Series:
    return summarize(results, Pieces.together(len(results)), design, Feedback()).iloc[0]


def _sums(results: Results, pieces: Pieces) -> pd.DataFrame:
    row, group, size = pieces.row, pieces.group, pieces.groups
    hectares = results.hectares[row] * pieces.fraction
    area = results.area_ha[row] * pieces.fraction
    counted = results.has_result[row] & ~np.isnan(hectares)
    result_ha = sum_by(group, np.where(counted, area, 0), size)
    # A unit with land but no result is NULL. One with no land at all holds nothing.
    unknown = (sum_by(group, counted, size) == 0) & (np.bincount(group, minlength=size) > 0)

    table = pd.DataFrame({"area_ha": sum_by(group, area, size), "result_ha": result_ha})
    for stock in quantities.stocks(results.quantities):
        total = sum_by(group, results.numbers(stock.per_ha)[row] * hectares, size)
        total = np.where(unknown, np.nan, total)
        table[stock.name], table[stock.per_ha] = total, ratio(total, result_ha)
        if stock.errors:
            deviation = error_sums.of_sums(results, row, group, hectares, size, quantity=stock)
            for name, limit in zip(stock.limits(), uncertainty.interval(total, deviation)):
                table[f"{name}_ha"] = ratio(limit, result_ha)
                table[name] = table[f"{name}_ha"] * result_ha
    return table


def flag_extents(results: Results, pieces: Pieces) -> dict[flags.Flag, tuple[Floats, Floats]]:
    """For each flag that occurs, how many stands and hectares it touches in each group."""
    area, extents = results.area_ha[pieces.row] * pieces.fraction, {}
    counter = _Counter(results, pieces)
    for flag in flags.FLAGS:
        if (touched := results.flags[pieces.row] & flag.bit > 0).any():
            hectares = sum_by(pieces.group, np.where(touched, area, 0), pieces.groups)
            extents[flag] = counter.of(touched), hectares
    return extents


def _flag_cells(results: Results, pieces: Pieces, with_area: bool) -> list[str]:
    extents = flag_extents(results, pieces).items()
    return [
        flags.SEPARATOR.join(
            f"{flag.name}={count[n]:.0f}" + (f" ({hectares[n]:.1f} ha)" if with_area else "")
            for flag, (count, hectares) in extents
            if count[n] or hectares[n] > 0
        )
        for n in range(pieces.groups)
    ]


def report(
    results: Results,
    total: pd.Series,
    table: pd.DataFrame,
    kinds: Sequence[str],
    feedback: Feedback,
) -> None:
    results.check(feedback)
    for text in results.warnings():
        feedback.warning(tr("From the calculation: {warning}", warning=text))
    if not len(results):
        feedback.warning(tr("The input has no rows."))
    for kind, row in zip(kinds, table.itertuples()):
        area = "" if np.isnan(row.area_ha) else tr(" ({area:,.2f} ha)", area=abs(row.area_ha))
        if kind == OUTSIDE:
            feedback.warning(
                tr(
                    "Some features lie wholly or partly outside every zone{area}. They have a row "
                    "of their own.",
                    area=area,
                )
            )
        elif kind == TWICE:
            feedback.warning(
                tr(
                    "Zones overlap{area}. Each zone counts what it covers, and a last, negative "
                    "row takes the surplus off again.",
                    area=area,
                )
            )
    if without := np.count_nonzero(results.lacks_result):
        feedback.warning(
            trn(
                "{count:,} row has no result. It is left out, not taken as 0.",
                "{count:,} rows have no result. They are left out, not taken as 0.",
                without,
            )
        )
    unmeasured = np.count_nonzero(np.isnan(results.hectares) & ~results.stored.is_foreign)
    if results.has_areas and unmeasured:
        feedback.warning(
            trn(
                "{count:,} row has no area, and is in no total.",
                "{count:,} rows have no area, and are in no total.",
                unmeasured,
            )
        )
    extents = flag_extents(results, Pieces.together(len(results)))
    flags.report_briefly({flag: int(count[0]) for flag, (count, _) in extents.items()}, feedback)
    if not np.isnan(total[CARBON.per_ha]):
        feedback.info(tr("Mean: {mean} t C/ha.", mean=_with_interval(total, "_ha", ",.1f")))
    if not np.isnan(total["c_t"]):
        carbon = _with_interval(total, "", ",.0f")
        feedback.info(
            tr("Total of {area:,.1f} ha: {carbon} t C.", area=total["result_ha"], carbon=carbon)
        )
    if results.has_balance:
        report_balance(total, feedback)


def _with_interval(row: pd.Series, suffix: str, style: str) -> str:
    names = (CARBON.name + suffix, *CARBON.limits(suffix))
    value, low, high = (localised(format(row[name], style)) for name in names)
    return (
        value
        if low == "nan"
        else tr("{value} (95 %: {low} to {high})", value=value, low=low, high=high)
    )
