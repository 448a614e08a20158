"""What the log and the report say of a scenario."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..equations import species
from ..feedback import Feedback
from ..growth import rules
from ..language import mark, tr
from ..plans.period import MODELS
from ..terms import words
from ..terms.options import COUNTRY_CODES
from . import measures
from .edits import extent
from .scenario import DOUBLE_MORTALITY, Scenario

WHAT_IT_IS_NOT = mark(
    "The answer counts no soil and no litter. It does not count the concrete, steel or fuel that "
    "wood replaces, nor the felling that moves to other forests. It knows no drought, storm or "
    "bark beetle, and it is no carbon credit."
)
_MEASURES = {
    measures.RESERVE: mark("A reserve on {area} ha"),
    measures.LATER_FELLING: mark("A {delay:g}-year delay of the fellings on {area} ha"),
    measures.NEW_SPECIES: mark("Planting {species} after the fellings on {area} ha"),
    measures.EVENTS: mark("The course with your own events on {area} ha"),
}


def measure_in_words(scenario: Scenario, area: str) -> str:
    measure = scenario.measure
    name = species.shown(measure.new_species.name) if measure.new_species else ""
    return tr(_MEASURES[measure.name], area=area, delay=measure.delay_years, species=name)


def assumption_in_words(name: str) -> str:
    if name == DOUBLE_MORTALITY:
        return tr("With double the natural mortality")
    return tr("With {model}", model=tr(MODELS[name]))


def rules_in_words(scenario: Scenario) -> Iterator[str]:
    standing, measure = scenario.standing, scenario.measure
    if years := standing.planned.years:
        yield tr(
            "For the first {years:g} years, the plain course makes the plan's cuts.", years=years
        )
    yield tr(
        "After the plan, the plain course follows our rules. Thinnings take {percent:g} % of what "
        "a stand grows, but leave it fully stocked. From its rotation age a stand is felled over "
        "{years} years, and its species grow again.",
        percent=100 * rules.THINNED_OF_GROWTH,
        years=rules.REGENERATION_YEARS,
    )
    if measure.name == measures.RESERVE:
        yield tr("In the reserve nothing is cut, and all dead trees stay.")
    elif measure.name == measures.NEW_SPECIES:
        yield tr("The new species is assumed to reach the same height at 100 years as the old one.")
    elif measure.name == measures.EVENTS:
        yield tr(
            "Your events come on top of that. A felling or a thinning for a named stand takes the "
            "place of the plan's there, and one for the whole forest that of all others in its "
            "year."
        )
    codes = standing.planned.countries or COUNTRY_CODES.values()
    countries = [
        words.shown("COUNTRY", name) for name, code in COUNTRY_CODES.items() if code in codes
    ]
    yield tr(
        "Wood products, and the {percent:.0f} % of dead trees that stay in a managed forest, "
        "follow the national figures of: {countries}.",
        percent=100 * scenario.plain.use.dead_left,
        countries=", ".join(countries),
    )


def doubts(scenario: Scenario) -> Iterator[str]:
    standing, measure = scenario.standing, scenario.measure
    hectares, chosen, living = standing.results.hectares, measure.part > 0, standing.cohorts.living
    if (left_out := chosen & ~scenario.has_course & ~standing.results.stored.is_foreign).any():
        yield tr(
            "Some stands under the measure have no result or no age, and are left out ({extent}).",
            extent=extent(left_out, hectares),
        )
    has_none = np.zeros(len(chosen), dtype=bool)
    has_none[living.stand] = (living.work.rotation == 0)[rules.main_cohorts(living)]
    if (has_none := has_none & chosen & standing.results.is_forest).any():
        yield tr(
            "Some stands have no rotation age (ROTATION), and get the usual one of their species "
            "({extent}).",
            extent=extent(has_none, hectares),
        )
    if (rich := scenario.ends_too_rich()).any():
        yield tr(
            "Under the measure, some stands end with more carbon than old natural forests hold "
            "({extent}). Their gain is probably too high.",
            extent=extent(rich, hectares),
        )
    if not standing.planned.countries:
        yield tr(
            "The plan's country is not known, so its wood products are a mean of five. Set COUNTRY."
        )
    if not any(values.any() for values in scenario.per_ha.values()):
        yield tr("The measure changes nothing: these stands have no cut for it to change.")


def report(scenario: Scenario, feedback: Feedback) -> None:
    for text in rules_in_words(scenario):
        feedback.info(text)
    for text in doubts(scenario):
        feedback.warning(text)
    if not scenario.standing.results.has_areas:
        return
    total = scenario.total
    feedback.info(
        tr(
            "After {years:g} years, on {area:,.1f} ha, the measure less the plain course is "
            "{every:+,.0f} t C (95 %: {low:+,.0f} to {high:+,.0f}), or {co2:+,.0f} t CO₂: living "
            "trees {living:+,.0f}, dead wood {dead:+,.0f} and wood products {products:+,.0f} t C. "
            "The harvest differs by {timber:+,.0f} m³.",
            years=scenario.measure.years, area=total["measure_ha"], every=total["d_all_t"],
            low=total["d_lo_t"], high=total["d_hi_t"], co2=total["d_all_co2"],
            living=total["d_c_t"], dead=total["d_dw_t"], products=total["d_hwp_t"],
            timber=total["d_m3"],
        )
    )  # fmt: skip
    for name, tonnes in scenario.otherwise.items():
        feedback.info(
            tr("{name}: {carbon:+,.0f} t C.", name=assumption_in_words(name), carbon=tonnes)
        )
    feedback.info(tr(WHAT_IT_IS_NOT))
