"""The report of a scenario."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence

import pandas as pd

from ..answers import scenario_words
from ..answers.scenario import ALL, SAMPLE_STANDS, Scenario
from ..files.space import Parts
from ..language import mark, tr
from ..mass.carbon import CO2_PER_CARBON
from ..plans.period import MODELS
from ..stored import notes
from ..terms import map_classes
from . import figures
from .markup import Html, card, caution, facts_table, note, number, page, signed, table, tag
from .rounding import digits_for

_POOLS = {
    "c": mark("Living trees"),
    "dw": mark("Dead wood"),
    "hwp": mark("Wood products"),
    ALL: mark("All three"),
}
_DECADE = 10


def scenario_page(
    scenario: Scenario,
    units: pd.DataFrame | None,
    shapes: Sequence[Parts] | None,
    warnings: Sequence[str],
) -> str:
    """`units` has the fields `SCENARIO_UNITS`, under the units' names."""
    total, years, title = scenario.total, scenario.by_year(), tr("A measure against the plan")
    digits = digits_for(total["d_lo_t"], total["d_hi_t"])
    return page(
        title,
        tag("h1", title),
        facts_table(_facts(scenario)),
        tag("p", quotable(scenario), class_="quote"),
        tag("div", *_cards(total), class_="headline"),
        _chart(scenario, years),
        _pools(total, digits),
        tag("p", tag("strong", tr("What this is not.")), " ", tr(scenario_words.WHAT_IT_IS_NOT)),
        *([tag("h3", tr("To check before signing")), *map(caution, warnings)] if warnings else ()),
        *_map(scenario, shapes),
        _other_assumptions(scenario, digits),
        *([_units(units, digits)] if units is not None else ()),
        _decades(scenario, years),
        tag("h2", tr("The rules")),
        tag("p", " ".join(scenario_words.rules_in_words(scenario))),
    )


def quotable(scenario: Scenario) -> str:
    """One sentence with the answer."""
    total, years = scenario.total, scenario.measure.years
    value, low, high = (total[name] * CO2_PER_CARBON for name in ("d_all_t", "d_lo_t", "d_hi_t"))
    digits = digits_for(low, high)
    if low < 0 < high:
        text = mark(
            "{measure} changes the store in trees, dead wood and wood products by {signed} t CO₂ "
            "{after}, which we cannot tell from no change (95 %: {low} to {high}), "
            "and {timber}."
        )
    elif value < 0:
        low, high = -high, -low
        text = mark(
            "{measure} keeps {size} t CO₂ less in trees, dead wood and wood products "
            "{after} than the plain course (95 %: {low} to {high}), and {timber}."
        )
    else:
        text = mark(
            "{measure} keeps {size} t CO₂ more in trees, dead wood and wood products "
            "{after} than the plain course (95 %: {low} to {high}), and {timber}."
        )
    timber = mark("forgoes {volume} m³ of standing timber")
    if total["d_m3"] > 0:
        timber = mark("gives {volume} m³ more standing timber")
    return tr(
        text,
        measure=scenario_words.measure_in_words(scenario, _area(total["measure_ha"])),
        size=number(abs(value), digits),
        signed=signed(value, digits),
        after=tr("after one year") if years == 1 else tr("after {years:g} years", years=years),
        low=number(low, digits),
        high=number(high, digits),
        timber=tr(timber, volume=number(abs(total["d_m3"]), _of_volume(total["d_m3"]))),
    )


def _area(hectares: float) -> str:
    return number(hectares, 0 if hectares >= 100 else 1)


def _of_volume(volume_m3: float) -> int:
    """The digits: the first two of a large volume."""
    return min(digits_for(-abs(volume_m3), abs(volume_m3)), 0)


def _facts(scenario: Scenario) -> dict[str, str]:
    standing, about = scenario.standing, scenario.standing.results.notes.about
    return {
        tr("District"): ", ".join(about.get(notes.DISTRICT, ())),
        tr("Source"): ", ".join(about.get(notes.SOURCE, ())),
        tr("Starts on"): tr("1 January {year}", year=str(standing.year)) if standing.year else "",
        tr("Growth model"): tr(MODELS[standing.conditions.model]),
        tr("Report"): datetime.date.today().isoformat(),
    }


def _cards(total: pd.Series) -> Iterator[Html]:
    for label, unit, times in ((tr("As CO₂"), "t CO₂", CO2_PER_CARBON), (tr("Carbon"), "t C", 1)):
        value, low, high = total[["d_all_t", "d_lo_t", "d_hi_t"]] * times
        yield card(label, unit, *(signed(x, digits_for(low, high)) for x in (value, low, high)))


def _chart(scenario: Scenario, years: pd.DataFrame) -> Html:
    """Of the land under the measure alone: the rest of the forest would hide the difference."""
    weight = scenario.standing.hectares * scenario.measure.part
    plain = pd.DataFrame(
        [{x: y @ weight for x, y in scenario.plain.at(n).items()} for n in years["years"]]
    )
    dates = years["years"] + (scenario.standing.year or 0)
    stores = plain["c"] + plain["dw"] + plain["hwp"]
    lines = {
        tr("Measure"): (stores + years["d_all_t"], plain["c"] + years["d_c_t"]),
        tr("Plain course"): (stores, plain["c"]),
    }
    text = tr(
        "The land under the measure. Full lines are living trees with the new dead wood and "
        "products, and dotted lines the living trees alone."
    )
    return tag(
        "div",
        tag("img", src=figures.courses_chart(dates, lines, "t C"), alt=text),
        note(text),
        class_="whole",
    )


def _pools(total: pd.Series, digits: int) -> Html:
    rows = [
        (tr(label), signed(total[f"d_{pool}_t"], digits), signed(total[f"d_{pool}_co2"], digits))
        for pool, label in _POOLS.items()
    ]
    return table((tr("The measure less the plain course"), "t C", "t CO₂"), rows, (1, 2))


def _map(scenario: Scenario, shapes: Sequence[Parts] | None) -> Iterator[Html]:
    values = scenario.by_stand()["d_all_t_ha"].to_numpy()
    if shapes and (image := figures.carbon_map(shapes, values, map_classes.DIFFERENCE)):
        picture = tag("img", src=image, alt=tr("Map of the difference per hectare"))
        yield tag("div", tag("h2", tr("Map")), picture, class_="whole")


def _other_assumptions(scenario: Scenario, digits: int) -> Html:
    answers: dict[str, float] = {tr("This report"): scenario.total["d_all_t"]}
    answers |= {scenario_words.assumption_in_words(x): y for x, y in scenario.otherwise.items()}
    rows = [
        (name, signed(x, digits), signed(x * CO2_PER_CARBON, digits)) for name, x in answers.items()
    ]
    text = tr("Errors that both courses share cancel in the interval.")
    if scenario.is_sampled:
        more = tr(
            "The other answers are from an even sample of up to {count:,} stands.",
            count=SAMPLE_STANDS,
        )
        text = tr("{first} {second}", first=text, second=more)
    content = table(("", "t C", "t CO₂"), rows, (1, 2))
    return tag("div", tag("h2", tr("How the answer moves")), content, note(text), class_="whole")


def _units(units: pd.DataFrame, digits: int) -> Html:
    header = (
        tr("Unit"),
        "ha",
        *(f"{tr(x)} (t C)" for x in _POOLS.values()),
        "t CO₂",
        tr("Harvest (m³)"),
    )
    names = [*(f"d_{pool}_t" for pool in _POOLS), "d_all_co2", "d_m3"]
    rows = [
        (
            name or tr("(empty)"),
            _area(row["measure_ha"]),
            *(signed(row[x], min(digits + 1, 0)) for x in names),
        )
        for name, row in units[units["measure_ha"] > 0].iterrows()
    ]
    return tag("div", tag("h2", tr("By unit")), table(header, rows, range(1, len(header))))


def _decades(scenario: Scenario, years: pd.DataFrame) -> Html:
    """So that a forester can see whether the plain course is that of a working district."""
    hectares = scenario.standing.forest_ha[scenario.has_course].sum()
    ends = years[(years["years"] % _DECADE == 0) | (years.index == years.index[-1])]
    yearly = ends[["plan_m3", "meas_m3"]].diff().div(ends["years"].diff(), axis=0) / hectares
    rows = [
        (
            f"{row['years'] + (scenario.standing.year or 0):g}",
            *(number(x / hectares) for x in row[["plan_c_t", "meas_c_t"]]),
            *(number(x, 1) for x in yearly.loc[index]),
        )
        for index, row in ends.iterrows()
    ]
    courses = (tr("Plain course"), tr("Measure"))
    header = (
        tr("Year"),
        *(tr("{course}: living trees (t C/ha)", course=x) for x in courses),
        *(tr("{course}: harvest (m³/ha a year)", course=x) for x in courses),
    )
    text = tr(
        "The whole forest. The harvest is that of the years before, with the dead trees that "
        "are felled."
    )
    content = table(header, rows, range(1, len(header)))
    return tag("div", tag("h2", tr("Both courses by decade")), content, note(text), class_="whole")
