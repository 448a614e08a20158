"""The workbook, from its first sheet to its last. It says what the report says, in full figures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..language import tr
from ..mass.carbon import CO2_PER_CARBON
from ..report import against_plots, annex, front_page, net_change, pools, to_check
from ..report.headlines import figure_of
from ..report.report import Report
from ..report.subject import Subject
from ..terms.quantities import ABOVEGROUND, BELOWGROUND, CARBON, UPTAKE
from . import groups
from .writing import Number, Row, Sheet, as_file

_MOST_TO_CHECK = 50_000


def workbook(report: Report) -> bytes:
    subject = report.subject
    sheets = [
        _summary(report),
        _pools(subject),
        *groups.by_fields(subject, report.units),
        *groups.by_composition(subject),
        _to_check(subject),
        _sources(report),
    ]
    return as_file(report.title, report.author, sheets)


def _summary(report: Report) -> Sheet:
    subject = report.subject
    facts = {**front_page.facts(subject, report.source), tr("Prepared by"): report.author}
    net = net_change.net_change(subject)
    sentences = [
        *([" ".join(net_change.verdict(subject, net))] if net else []),
        tr("Living trees are counted, not dead wood, litter, soil or shrubs."),
        *(" ".join(parts) for parts in against_plots.statements(subject)),
        tr("The report rounds these figures to what their intervals support."),
    ]
    notes = [
        *([name, text] for name, text in facts.items() if text),
        *([text] for text in sentences if text),
        *([tr("To check"), text] for text in to_check.all_warnings(subject)),
    ]
    header = (
        report.title,
        tr("Value"),
        tr("95 % lower limit"),
        tr("95 % upper limit"),
        tr("Unit of measure"),
    )
    return Sheet(tr("Summary"), header, list(_headlines(subject)), notes=notes)


def _headlines(subject: Subject) -> Iterator[Row]:
    total, suffix, unit = subject.total, subject.suffix, subject.unit
    digits = int(not subject.in_tonnes)

    def row(name: str, figures: tuple[float, ...], unit: str, digits: int) -> Row:
        value, low, high = (*figures, np.nan, np.nan)[:3]
        return [name, Number(value, digits), Number(low, digits), Number(high, digits), unit]

    carbon = figure_of(total, CARBON, suffix)
    yield row(tr("Carbon"), carbon, unit, digits)
    yield row(tr("As CO₂"), tuple(x * CO2_PER_CARBON for x in carbon), subject.co2_unit, digits)
    if subject.in_tonnes:
        yield row(subject.mean_label, figure_of(subject.forest, CARBON, "_ha"), "t C/ha", 1)
    if net := net_change.net_change(subject):
        yield row(net.label, net.figures, unit, 2 * digits)
        yield row(tr("The same as CO₂"), net.as_co2, subject.co2_unit, 2 * digits)
    if subject.is_projected:
        yield row(tr(UPTAKE.heading), figure_of(total, UPTAKE, suffix), unit, 2 * digits)
    for stock in (ABOVEGROUND, BELOWGROUND, *subject.further_stocks):
        field = stock.total_field if subject.in_tonnes else stock.per_ha_field
        yield row(tr(field.label), figure_of(total, stock, suffix), field.unit, digits)
    if subject.in_tonnes:
        yield row(tr("Area"), (total["area_ha"],), "ha", 1)
    if m3 := subject.volumes_m3.sum():
        yield row(tr("Growing stock"), (m3,), "m³" if subject.in_tonnes else "m³/ha", digits)


def _pools(subject: Subject) -> Sheet:
    found, digits = pools.Pools(subject), int(not subject.in_tonnes)

    def row(pool: pools.Pool) -> Row:
        stock, change = pool.stock, pool.change
        stocked = Number(stock.value, digits), stock.basis
        return [pool.name, *stocked, Number(change.value, 2 * digits), change.basis]

    return Sheet(
        tr(pools.HEADING),
        pools.header(subject),
        [row(pool) for pool in found.rows()],
        [row(total) for total in found.totals()],
        [[" ".join(found.remarks())]],
    )


def _to_check(subject: Subject) -> Sheet:
    stands = to_check.stands_to_check(subject.results)
    rows: list[Row] = [
        [x.address, Number(x.c_t), Number(x.area_ha, 2), Number(x.c_t_ha, 1), x.doubts]
        for x in stands.head(_MOST_TO_CHECK).itertuples()
    ]
    tonnes, hectares = (stands[name].sum(min_count=1) for name in ("c_t", "area_ha"))
    notes = to_check.details(subject) if rows else [tr("No stand needs to be checked.")]
    if len(stands) > len(rows):
        notes.append(
            tr("Only the first {count:,} are listed. The total is of all.", count=len(rows))
        )
    return Sheet(
        tr("Stands to check"),
        (
            tr("Address"),
            tr("Carbon ({unit})", unit="t C"),
            tr("Area (ha)"),
            tr("Carbon ({unit})", unit="t C/ha"),
            tr("What to check"),
        ),
        rows,
        [[tr("In all"), Number(tonnes), Number(hectares, 2), "", ""]],
        [[text] for text in notes],
    )


def _sources(report: Report) -> Sheet:
    subject = report.subject
    equations = annex.equations_by_source(subject, report.catalogue)
    rows: list[Row] = [
        (tr("Source"), subject.source(report.source)),
        (tr("How it was calculated"), " ".join(front_page.method(subject))),
        *annex.settings_in_words(subject),
        *((source, ", ".join(names)) for source, names in equations.items()),
    ]
    return Sheet(
        tr("Sources and settings"), (tr("Setting, or publication"), tr("Value, or equations")), rows
    )
