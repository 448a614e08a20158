"""What a report says of plots: the plan's test and three estimates, or that there were none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ..calibration import doubts, paired_test
from ..calibration.calibration import Calibration
from ..equations import species
from ..language import mark, tr
from ..stored import settings
from ..terms import result_fields
from ..terms.ledger import PLAN
from . import figures
from .markup import Html, note, number, percent, table, tag
from .subject import Subject

_LEAST_UNCHECKED = 0.02
_VERDICTS = {
    paired_test.TOO_LOW: mark("too low"),
    paired_test.TOO_HIGH: mark("too high"),
    paired_test.CHANCE: mark("not shown to be wrong"),
}


def statements(subject: Subject) -> Iterator[tuple[str, str]]:
    """For the page that is signed: each has a heading and a text."""
    runs = subject.results.settings()
    corrected = [items for items in runs if settings.CALIBRATED in items]
    for text in sorted({_three_estimates(items) for items in corrected}):
        yield tr("Corrected by plots."), text
    if corrected and (unchecked := _part_by_plan(subject)) > _LEAST_UNCHECKED:
        text = tr(
            "{percent:.0f} % of the carbon keeps the plan's own figure. There, the interval does "
            "not cover a plan that is too low or too high.",
            percent=100 * unchecked,
        )
        yield tr("Not checked against plots."), text
    if subject.design is None and not corrected:
        countries = subject.countries
        is_czech = "cz" in countries or (
            not countries and "under_bark" in subject.setting("volume_basis")
        )
        limit = mark("The interval does not cover a plan that is too low or too high throughout.")
        if is_czech:
            limit = mark(
                "The interval does not cover a plan that is too low or too high throughout: the "
                "first Czech national inventory found 38.5 % more wood than the plans stated, on "
                "6 % more land."
            )
        yield tr("Not checked against plots."), tr(limit)


def _part_by_plan(subject: Subject) -> float:
    """Of the total: the rows that still have the plan's own error."""
    errors = subject.results.errors(result_fields.ERRORS)
    by_plan = np.zeros(len(subject.results), dtype=bool)
    by_plan[errors["row"][(errors["key"] == PLAN) & (errors["value"] > 0)]] = True
    return subject.part_of_total(by_plan)


def _three_estimates(items: Mapping[str, str]) -> str:
    means = (number(float(x), 1) for x in items[settings.CALIBRATED].split())
    plan, alone, alone_margin, both, margin, area = means
    source, *predictors = settings.names_in(items.get(settings.CORRECTED_BY, "")) or ["–"]
    plots, year = items[settings.PLOTS], items.get(settings.CORRECTED_IN)
    sentences: list[str] = [
        tr("The plots are from {source} ({plots}).", source=source, plots=plots)
    ]
    if year:
        sentences.append(tr("They were held against the stands of {year}.", year=year))
    if settings.TESTED in items:
        sentences.append(doubts.verdict(*map(float, items[settings.TESTED].split())))
    if predictors:
        sentences.append(tr("The map goes by: {predictor}.", predictor=", ".join(predictors)))
    figures_ = tr(
        "On the {area} ha that they covered, the plan alone gave {plan} t C/ha, the plots alone "
        "{alone} ± {alone_margin}, and the corrected plan {both} ± {margin} (95 %, sampling "
        "alone). The interval rests on the plots. A single stand's figure is a prediction.",
        area=area, plan=plan, alone=alone, alone_margin=alone_margin, both=both, margin=margin,
    )  # fmt: skip
    return " ".join([*sentences, figures_])


def test_section(calibration: Calibration, summary: pd.DataFrame) -> Iterator[Html]:
    """`summary` has the fields `CALIBRATION_SUMMARY`."""
    test, pairs = calibration.test, calibration.pairs
    names = [_name(row) for _, row in test.iterrows()]
    limits = test[paired_test.PERCENTS].set_axis(names, axis=0)
    labels = tr("The plan (t C/ha)"), tr("The plots (t C/ha)"), tr("The plots against the plan (%)")
    chart = figures.test_chart(pairs.planned, pairs.compared, limits, labels)
    rows = []
    for name, row in zip(names, test.itertuples()):
        difference, low, high = (percent(x / 100) for x in limits.loc[name])
        means = number(row.pln_c_t_ha, 1), number(row.plt_c_t_ha, 1)
        interval = tr("{low} to {high}", low=low, high=high)
        rows.append((name, row.plots, *means, difference, interval, tr(_VERDICTS[row.verdict])))
    header = ("", tr("Plots"), *labels[:2], tr("Difference"), "95 %", tr("The plan is"))
    remark = tr(
        "Each plot is compared with its own stand, so the equations' errors cancel. A stand goes "
        "by its main species and age. Of twenty such rows, one looks wrong by chance."
    )
    yield tag(
        "div",
        tag("h2", tr("Is the plan too low or too high?")),
        tag("p", doubts.verdict(*limits.iloc[0]), class_="quote"),
        tag("img", src=chart, alt=labels[2]),
        table(header, rows, range(1, 6)),
        note(remark),
        class_="whole",
    )
    yield from _units(summary[summary["group_by"] == "unit"])


def _name(row: pd.Series) -> str:
    if row["group_by"] == paired_test.AGE_CLASS:
        return tr("{ages} years", ages=row["name"])
    return tr("All") if row["group_by"] == paired_test.TOTAL else species.shown(row["name"])


def _units(units: pd.DataFrame) -> Iterator[Html]:
    rows = [
        (
            x.name,
            x.plots,
            number(x.est_c_t_ha, 1),
            tr("{low} to {high}", low=number(x.est_lo, 1), high=number(x.est_hi, 1)),
        )
        for x in units.itertuples()
    ]
    if rows:
        remark = tr(
            "Units with six plots or more, each by its own plots (sampling error alone). The map "
            "goes by one line for the whole forest, so its totals by unit differ from these."
        )
        content = table((tr("Unit"), tr("Plots"), "t C/ha", "95 %"), rows, (1, 2, 3))
        yield tag(
            "div", tag("h3", tr("Units by their own plots")), content, note(remark), class_="whole"
        )
