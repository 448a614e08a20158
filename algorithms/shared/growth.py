"""The parameters of a period, which the three algorithms for plans share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.errors import StandCarbonError
from ...core.language import tr
from ...core.terms import inputs, options
from . import parameters
from .parameters import Kind, Parameter

if TYPE_CHECKING:
    import pandas as pd

    from ...core.plans.plan import Plan
    from .run import Run

HELP = (
    "Set <b>years</b> for the yearly uptake, and the stock at the end of that period. Stands need "
    "an age for that."
)
HEADLINES = ("up_c_t", "up_co2_t", "cut_c_t", "end_c_t", "net_c_t")
"""They are given only for a period."""

YEARS = parameters.number(
    "YEARS",
    "Grow for (years)",
    f"The period, up to {options.MOST_YEARS} years: a plan's is 10. Empty gives the stock alone.",
)
ADVANCED = (
    *parameters.choices(options.GROWTH_MODEL, advanced=True),
    Parameter(
        Kind.NUMBER,
        "MORTALITY",
        "Natural mortality (% a year)",
        "An assumption: the part of the stock that dies each year, besides what is cut.",
        options.MORTALITY_PERCENT,
        advanced=True,
    ),
)
THINNING = Parameter(
    Kind.NUMBER,
    "THINNING",
    "A thinning takes (%)",
    "An assumption: the part of a stand's volume, for the thinnings that the plan gives none for.",
    options.THINNING_PERCENT,
    advanced=True,
)
THINNING_VOLUME = parameters.number(
    "THINNING_VOLUME",
    "The plan's total of thinnings (standing m³)",
    "For all ten years of the plan, over bark. Timber after felling (netto) is about 0.8 of it. It "
    "goes before the percentage that a thinning takes.",
)


def named_fields(of: str) -> list[Parameter]:
    """For a plan that is a file, whose fields a dialog cannot list."""
    return [
        Parameter(Kind.TEXT, x.key, x.title, f"{x.help} The name of {of}.", advanced=True)
        for x in inputs.GROWTH_INPUTS
    ]


def chosen_fields(run: Run) -> dict[str, str]:
    """The names that the user has typed there, by parameter."""
    named = {item.key: name for item in inputs.GROWTH_INPUTS if (name := run.text(item.key))}
    if named and not run.number(YEARS.key):
        run.log.warning(tr("{key} is not used: it needs YEARS.", key=next(iter(named))))
        return {}
    return named


def add_fields(plan: Plan, chosen: dict[str, str], stands: pd.DataFrame) -> None:
    from ...core.files import field_names, parsing

    for key, typed in chosen.items():
        name = field_names.existing(key, typed, list(stands))
        if not any(parsing.texts(stands[name])):
            raise StandCarbonError(
                tr("{key} names '{name}', which no stand has a value for.", key=key, name=typed)
            )
        plan.stands = plan.stands.assign(**{name: stands[name].to_numpy()})
        plan.layout.stand[key] = name
