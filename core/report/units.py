"""The report's tables by unit, and by kind of land."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..answers import unit_totals
from ..answers.result_layer import Results
from ..answers.sampling import Design
from ..answers.unit_totals import Pieces
from ..arrays import Ints
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..files import parsing
from ..language import mark, tr
from ..terms import quantities, result_fields
from ..terms.quantities import CARBON, Quantity
from .balance import balance_digits, whole_period
from .headlines import figure_of, unit_of
from .markup import Html, caution, note, number, table, tag
from .rounding import digits_for
from .subject import Subject

OTHER_UNITS = mark("The units do not add up to the total: they come from other rows or settings.")
_UNIT_FIGURES = (
    "sc_count", "area_ha", "result_ha", CARBON.name, *CARBON.limits(), CARBON.per_ha,
    *CARBON.limits("_ha"),
)  # fmt: skip
_BALANCE = {
    "up_c_t": mark("Gross uptake (t\xa0C a year)"),
    "cut_c_t": mark("Harvest (t\xa0C)"),
    "mor_c_t": mark("Mortality (t\xa0C)"),
    "net_c_t": mark("Net change (t\xa0C a year)"),
}
_KINDS = {
    unit_totals.OUTSIDE: mark("(outside all zones)"),
    unit_totals.TWICE: mark("(counted twice: subtract)"),
}


@dataclass
class Units:
    """A table from `summarize`, and those of its columns that name a unit."""

    table: pd.DataFrame
    names: Sequence[str]
    group: Ints | None = None
    """Each stand's row of the table, where that is known."""

    def header(self) -> list[str]:
        ours = {field.name: tr(field.label) for field in result_fields.LABELS}
        return [ours.get(name, name) for name in self.names] or [tr("Unit")]

    def labels(self) -> list[list[str]]:
        """For each row, a text under each of the `header`."""
        blank, zone = np.full(len(self.table), "", dtype=object), result_fields.ZONE.name
        kinds = parsing.texts(self.table[zone]) if zone in self.table else blank
        if not self.names:
            return [[tr(_KINDS[kind]) if kind in _KINDS else ""] for kind in kinds]
        cells = zip(*(parsing.texts(self.table[name]) for name in self.names))
        return [
            [tr(_KINDS[kind]), *[""] * (len(own) - 1)]
            if kind in _KINDS
            else [text or tr("(not given)") for text in own]
            for kind, own in zip(kinds, cells)
        ]

    def figures(self) -> pd.DataFrame:
        present = [name for name in _all_figures() if name in self.table]
        return pd.DataFrame({name: parsing.numbers(self.table[name])[0] for name in present})

    def add_up_to(self, subject: Subject) -> bool:
        own = np.nansum(parsing.numbers(self.table["c_t"])[0])
        return not subject.in_tonnes or bool(np.isclose(own, subject.total["c_t"], rtol=1e-4))


def unit_columns(names: Sequence[str], chosen: Sequence[str]) -> tuple[list[str], list[str]]:
    """Of a table of totals: the columns to read, and those that name a unit."""
    if absent := [name for name in _UNIT_FIGURES if name not in names]:
        raise StandCarbonError(
            tr("TOTALS lacks {names}: it must come from 'Totals by unit'.", names=listing(absent))
        )
    ours = {"fid", result_fields.ZONE.name, *_all_figures()}
    own = [name for name in names if name not in ours]
    labels = [name for name in chosen if name in own] or own[:4]
    return [*labels, *(name for name in names if name in ours)], labels


def _all_figures() -> list[str]:
    """The fields that totals by unit can have."""
    fields = (
        *result_fields.of_units(quantities.DECLARED),
        *result_fields.of_balance_totals(quantities.DECLARED),
        *result_fields.FOREST_TOTALS,
    )
    return [field.name for field in fields]


def units_by_fields(
    results: Results, names: Sequence[str], design: Design | None, feedback: Feedback
) -> Units:
    """A code of a Polish plan goes by its name."""
    named = {code: x.name for code, x in result_fields.NAMED_CODES.items() if results.has(x)}
    names = list(dict.fromkeys(named.get(name.lower(), name) for name in names))
    pieces, keys = unit_totals.by_fields(results.table, names)
    totals = unit_totals.summarize(results, pieces, design, feedback)
    keys.columns = [f"{name} " if name in totals else name for name in names]
    return Units(pd.concat([keys, totals], axis=1), list(keys), pieces.group)


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: Sequence[str]
    total: str
    left_over: str = ""
    """What the rounded cells lack to make up the rounded total."""


def land_section(subject: Subject) -> Iterator[Html]:
    if subject.has_other_land:
        pieces = Pieces.whole((~subject.results.is_forest).astype(np.int64), 2)
        values = unit_totals.summarize(subject.results, pieces, None, Feedback())
        names = [
            [tr("Forest land: stands and clear-cuts")],
            [tr("Other land: bogs, lakes, roads, fields")],
        ]
        content = _table([tr("Kind of land")], names, _stock(values, subject, by_forest=False))
        yield tag("div", tag("h2", tr("Forest and other land")), content, class_="whole")


def unit_section(units: Units, subject: Subject) -> Iterator[Html]:
    header, names, values = units.header(), units.labels(), units.figures()

    yield tag("h2", tr("By unit"))
    if not units.add_up_to(subject):
        yield caution(tr(OTHER_UNITS))
        yield _table(
            header, names, [replace(x, left_over="") for x in _stock(values, subject, False)]
        )
        return
    yield _table(
        header, names, _stock(values, subject, subject.has_other_land and "forest_n" in values)
    )
    if subject.in_tonnes and "up_c_t" in values and subject.results.periods:
        yield _table(header, names, _balance(values, subject))
        yield note(whole_period(subject))


def _stock(values: pd.DataFrame, subject: Subject, by_forest: bool) -> list[_Column]:
    total, suffix = subject.total, subject.suffix
    low, high = values[f"c_lo_t{suffix}"], values[f"c_hi_t{suffix}"]
    digits = [max(digits_for(*limits, subject.digits), subject.digits) for limits in zip(low, high)]

    def span(row: pd.Series, digits: int) -> str:
        limits = [number(row[f"{name}{suffix}"], digits) for name in ("c_lo_t", "c_hi_t")]
        return "–" if "–" in limits else " – ".join(limits)

    def summed(heading: str, name: str, digits: int = 0) -> _Column:
        return _summed(heading, values[name], total[name], digits, digits)

    spans = [span(row, places) for (_, row), places in zip(values.iterrows(), digits)]
    interval = _Column(
        tr("95\xa0% ({unit})", unit=subject.unit), spans, span(total, subject.digits)
    )
    whole, mean = (subject.forest, "for_c_t_ha") if by_forest else (total, CARBON.per_ha)
    places = digits_for(whole["c_lo_t_ha"], whole["c_hi_t_ha"], 1)
    heading = tr("t\xa0C/ha of forest") if by_forest else "t\xa0C/ha"
    means = _Column(
        heading, [number(x, places) for x in values[mean]], number(whole[CARBON.per_ha], places)
    )
    further = _further(values, subject, subject.further_stocks)
    if not subject.in_tonnes:
        return [summed(subject.counted, "sc_count"), means, interval, *further]
    land = [summed(subject.counted, "sc_count"), summed(tr("Area (ha)"), "area_ha", 1)]
    land.append(summed(tr("With a result (ha)"), "result_ha", 1))
    if by_forest:
        other = (x["area_ha"] - x["forest_ha"] for x in (values, total))
        land = [summed(tr("Stands"), "forest_n"), summed(tr("Forest (ha)"), "forest_ha", 1)]
        land.append(_summed(tr("Other land (ha)"), next(other), next(other), 1, 1))
    carbon = _summed(
        tr("Carbon ({unit})", unit="t\xa0C"), values["c_t"], total["c_t"], digits, subject.digits
    )
    return [*land, carbon, interval, means, *further]


def _further(values: pd.DataFrame, subject: Subject, shown: Sequence[Quantity]) -> list[_Column]:
    """A column for each of those that the table of totals has."""
    columns = []
    for quantity in shown:
        if (name := quantity.name + subject.suffix) in values:
            total, low, high = figure_of(subject.total, quantity, subject.suffix)
            heading = f"{tr(quantity.heading)} ({unit_of(quantity, subject.suffix)})"
            digits = digits_for(low, high, 1)
            column = _summed(heading, values[name], total, digits, digits)
            columns.append(column if subject.in_tonnes else replace(column, left_over=""))
    return columns


def _balance(values: pd.DataFrame, subject: Subject) -> list[_Column]:
    total, columns = subject.total, []
    yearly = digits_for(0, (values["up_hi_t"] - values["up_lo_t"]).median())
    for name, heading in _BALANCE.items():
        digits = balance_digits(subject)[name]
        own = max(digits, yearly if name in ("up_c_t", "net_c_t") else yearly - 1)
        columns.append(_summed(tr(heading), values[name], total[name], own, digits))
    return [
        _summed(tr("With a balance (ha)"), values["grown_ha"], total["grown_ha"], 1, 1),
        *columns,
        *_further(values, subject, [x for x in subject.shown_flows if x.name not in _BALANCE]),
    ]


def _summed(
    heading: str, values: pd.Series, total: float, digits: int | Sequence[int], of_total: int
) -> _Column:
    """`digits` are for all rows, or for each."""
    places = np.broadcast_to(digits, len(values)).tolist()
    rounded = [round(value, own) for value, own in zip(values, places)]
    finest = max(places, default=of_total)
    left = round(round(total, of_total) - float(np.nansum(rounded)), finest)
    cells = list(map(number, rounded, places))
    return _Column(
        heading, cells, number(total, of_total), number(left, finest) if abs(left) > 0 else ""
    )


def _table(header: list[str], names: Sequence[Sequence[str]], columns: Sequence[_Column]) -> Html:
    padding = [""] * (len(header) - 1)
    rows = [[*own, *(x.cells[n] for x in columns)] for n, own in enumerate(names)]
    if any(x.left_over for x in columns):
        rows.append([tr("(rounding)"), *padding, *(x.left_over for x in columns)])
    rows.append([tag("strong", x) for x in (tr("In all"), *padding, *(x.total for x in columns))])
    every = [*header, *(x.heading for x in columns)]
    return table(every, rows, numeric=range(len(header), len(every)))
