"""The page that is signed: what was calculated and how, the answer, and every warning."""

from __future__ import annotations

import datetime
from collections.abc import Iterator

import numpy as np

from ..arrays import Ints
from ..language import localised, mark, tr
from ..plans.plan_totals import UNITS
from ..stored import notes, settings
from ..terms import result_fields, ways, words
from ..terms.quantities import CARBON
from . import against_plots, alternatives
from .balance import balance_in_brief
from .headlines import headline
from .markup import Html, caution, facts_table, number, percent, tag
from .since_plan import cuts_in_words
from .subject import Subject
from .to_check import all_warnings

_ALL = slice(None)
_LEAST_SHARE = 0.01
_WAYS = {
    ways.STATED_WOOD: mark(
        "The plan's growing stock was weighed by the basic density of each species' wood, and "
        "equations added the rest of the tree."
    ),
    ways.MODELLED_WOOD: mark(
        "The stems' volume was worked out from the trees' sizes and weighed by the basic density "
        "of their wood, and equations added the rest of the tree."
    ),
    ways.EQUATIONS: mark(
        "Equations gave the mass of each tree or mean tree, which was multiplied by the number of "
        "trees."
    ),
    ways.STATED_IPCC: mark("The growing stock was multiplied by the IPCC's default factors."),
    ways.MODELLED_IPCC: mark(
        "The stems' volume was worked out from the trees' sizes, and multiplied by the IPCC's "
        "default factors."
    ),
}


def front_page(subject: Subject, title: str, layer: str, author: str) -> Iterator[Html]:
    yield tag("h1", title)
    yield facts_table(facts(subject, layer))
    yield tag("div", *_cards(subject), class_="headline")
    yield from balance_in_brief(subject)
    yield tag("p", *_what_is_counted(subject))
    for heading, text in against_plots.statements(subject):
        yield tag("p", tag("strong", heading), " ", text)
    yield tag("p", tag("strong", tr("How it was calculated.")), " ", " ".join(method(subject)))
    if warnings := all_warnings(subject):
        yield tag("h3", tr("To check before signing"))
        yield from map(caution, warnings)
    places = ((tr("Prepared by"), author), (tr("Place and date"), ""), (tr("Signature"), ""))
    yield tag("div", *(tag("div", tag("p", x), name) for name, x in places), class_="signing")


def facts(subject: Subject, layer: str, rows: Ints | slice = _ALL) -> dict[str, str]:
    """The growing stock is that of the `rows`."""
    volume, bases = "", subject.setting("volume_basis")
    counted, is_forest = subject.weight[rows], subject.results.is_forest[rows]
    if m3 := subject.volumes_m3[rows].sum():
        basis = ", ".join(words.shown("VOLUME_BASIS", word).lower() for word in sorted(bases))
        volume = f"{number(m3)} {'m³' if subject.in_tonnes else 'm³/ha'} {basis}"
        if subject.in_tonnes and counted[is_forest].any():
            mean = subject.volumes_m3[rows][is_forest].sum() / counted[is_forest].sum()
            volume += "; " + tr("{mean} m³/ha of forest", mean=number(mean))
        if subject.setting(settings.CALIBRATED):
            volume += "; " + tr("corrected by plots")
    plan_date = subject.about(notes.DATE)
    if not subject.as_of or plan_date in subject.as_of:
        plan_date = ""
    return {
        tr("District"): subject.about(notes.DISTRICT),
        tr("As of"): subject.as_of or subject.about(notes.DATE) or tr("(not known)"),
        tr("Date of the plan"): plan_date,
        tr("Source"): subject.source(layer),
        tr("Area"): _area(subject, rows),
        tr("Growing stock"): volume,
        tr("The plan's own totals"): _against_the_plan(subject),
        tr("Filter"): subject.filters,
        tr("Period of the projection"): subject.period,
        tr("Report"): f"{datetime.date.today().isoformat()}, Stand Carbon",
    }


def _area(subject: Subject, rows: Ints | slice) -> str:
    if not subject.in_tonnes:
        return ""
    hectares = subject.weight if subject.design else np.nan_to_num(subject.results.hectares)
    whole, forest = hectares[rows].sum(), (hectares * subject.results.is_forest)[rows].sum()
    if not subject.has_other_land:
        return f"{number(whole, 1)} ha"
    return tr(
        "{whole} ha, of which {forest} ha are forest land",
        whole=number(whole, 1),
        forest=number(forest, 1),
    )


def _against_the_plan(subject: Subject) -> str:
    """Of the whole calculation, or of each in a merged layer. Plots have no such totals."""
    if not subject.results.has(result_fields.PLAN_VOLUME) and subject.design:
        return ""
    runs = [settings.totals_of(items) for items in subject.results.settings()]
    totals = [total for run in runs for total in run]
    if differing := [total.figures for total in totals if not total.agrees]:
        return "; ".join(differing)
    if not totals:
        return tr("were not given, so the reading is not checked against them")
    if any(len(run) < len(UNITS) for run in runs):
        given = "; ".join(total.figures for total in totals)
        return tr("only some were given, and those agree: {figures}", figures=given)
    return tr("The reading agrees with the plan's totals.")


def _cards(subject: Subject) -> Iterator[Html]:
    if subject.in_tonnes:
        yield headline(subject.total, CARBON, "")
        yield headline(subject.total, CARBON, "", tr("As CO₂"), as_co2=True)
    yield headline(subject.forest, CARBON, "_ha", subject.mean_label)
    if not subject.in_tonnes:
        yield headline(subject.forest, CARBON, "_ha", tr("As CO₂"), as_co2=True)
    for stock in subject.further_stocks:
        yield headline(subject.total, stock, subject.suffix)


def _what_is_counted(subject: Subject) -> Iterator[str]:
    total, design = subject.total, subject.design
    yield tag("strong", tr("Living trees are counted, not dead wood, litter, soil or shrubs."))
    above, below = (subject.amount(total[f"{pool}{subject.suffix}"]) for pool in ("agb_t", "bgb_t"))
    yield " " + tr(
        "The trees' dry biomass is {above} {unit} above ground, and {below} {unit} below.",
        above=above,
        below=below,
        unit="t" if subject.in_tonnes else "t/ha",
    )
    error = number(total["c_se_t_ha"], 1) if design else ""
    if design and design.cluster is not None:
        text = mark("The plots were sampled in clusters, with a standard error of {error} t C/ha.")
        yield " " + tr(text, error=error)
    elif design:
        yield " " + (
            tr(
                "The plots are a stratified sample, with a standard error of {error} t C/ha.",
                error=error,
            )
            if design.stratum.any()
            else tr(
                "The plots are taken as a simple random sample, with a standard error of "
                "{error} t C/ha.",
                error=error,
            )
        )


def _ways(subject: Subject) -> Iterator[str]:
    """A sentence for each, the main one first."""
    entries = subject.results.stored.carbon_by_way
    tonnes = entries["value"] * subject.weight[entries["row"].to_numpy()]
    by_way = tonnes.groupby(entries["key"].to_numpy()).sum().reindex(list(_WAYS))
    shares = (by_way[by_way > 0] / by_way.sum()).sort_values(ascending=False)
    for way, share in shares.items():
        yield tr(_WAYS[way])
        if len(shares) > 1 and share < _LEAST_SHARE:
            yield tr("That is under 1 % of the carbon.")
        elif len(shares) > 1 and share <= 1 - _LEAST_SHARE:
            yield tr("That is {percent:.0f} % of the carbon.", percent=100 * share)


def method(subject: Subject) -> Iterator[str]:
    if subject.is_updated:
        yield tr("The plan's stands were grown by a model, and not measured again.")
        yield from cuts_in_words(subject)
    yield from _ways(subject)
    if subject.setting("roots") - {"auto"} or "ipcc" in subject.setting("equation_set"):
        yield tr("The roots are by the IPCC's ratios.")
    if files := sorted(subject.setting("equations_file")):
        yield tr("The equations of {file} came before the published ones.", file=", ".join(files))
    if subject.setting("species_table"):
        yield tr("Your own table of species came before our codes and figures.")
    if fractions := sorted(subject.setting("carbon_fraction")):
        fraction = "; ".join(map(localised, fractions))
        yield tr("Carbon was taken as {fraction} of the dry mass.", fraction=fraction)
    else:
        yield tr("Carbon is about half of the dry mass.")
    yield tr(
        "The intervals include the equations' errors, which do not shrink as the area grows, and "
        "figures are rounded to what they support."
    )
    moves = alternatives.moves(subject, result_fields.BY_SET).items()
    if others := [
        f"{words.shown('EQUATION_SET', x)}: {percent(m)}" for x, m in moves if abs(m) > 5e-4
    ]:
        yield tr("Other equations give other results ({others}).", others="; ".join(others))
