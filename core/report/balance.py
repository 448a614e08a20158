"""The report's section on the yearly uptake, and on the balance of the period."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats
from ..files.space import Parts
from ..growth.sums import NOT_COUNTED
from ..language import tr, trn
from ..plans.period import TOO_LONG, UNCUT
from ..terms import flags, map_classes, result_fields, words
from ..terms.options import SAFE_YEARS
from ..terms.quantities import CARBON, END, NET_CHANGE, UPTAKE
from . import figures, net_change
from .headlines import figure_of, headline
from .markup import Html, caution, note, number, percent, table, tag
from .rounding import digits_for, with_interval
from .subject import Subject


def balance_digits(subject: Subject) -> dict[str, int]:
    """To which each figure is rounded, wherever it stands."""
    total, suffix = subject.total, subject.suffix
    uptake, net = (
        digits_for(total[f"{x}_lo_t{suffix}"], total[f"{x}_hi_t{suffix}"], 2) for x in ("up", "nt")
    )
    period = subject.digits + 1
    return {"up_c_t": uptake, "net_c_t": net, "cut_c_t": period, "mor_c_t": period}


def balance_section(subject: Subject, shapes: Sequence[Parts] | None) -> Iterator[Html]:
    results, total = subject.results, subject.total
    if not results.periods:
        return
    heading = tag("h2", tr("Uptake and balance"))
    if not subject.is_projected:
        yield from (heading, caution(tr("No stand has a balance: that needs an age.")))
        return
    meaning = tr(
        "Gross uptake is all that the trees grow: {volume} m³ and {carbon} t C a hectare and year. "
        "Net change is what is left of it after harvest and natural mortality.",
        volume=number(total["inc_m3_ha"], 1),
        carbon=number(total[UPTAKE.per_ha], 1),
    )
    limits = tag("strong", tr("This is a projection of living trees."))
    yield tag(
        "div",
        heading,
        tag("div", *_cards(subject), class_="headline"),
        tag("p", meaning, " ", limits, " ", tr(NOT_COUNTED)),
        *map(caution, _cautions(subject)),
        *_chart(subject),
        note(_end_in_words(subject)),
        class_="whole",
    )
    yield from _other_models(subject)
    if shapes and (
        image := figures.carbon_map(shapes, results.numbers(UPTAKE.per_ha), map_classes.UPTAKE)
    ):
        picture = tag("img", src=image, alt=tr("Map of gross uptake per hectare and year"))
        yield tag("div", tag("h3", tr("Gross uptake")), picture, class_="whole")


def whole_period(subject: Subject) -> str:
    return tr("Harvest and mortality are for the whole period ({period}).", period=subject.period)


def balance_in_brief(subject: Subject) -> Iterator[Html]:
    """For the page that is signed."""
    if not (net := net_change.net_change(subject)):
        return
    yield tag("div", *_cards(subject), class_="headline")
    if sentences := net_change.verdict(subject, net):
        yield tag("p", tag("strong", sentences[0]), *(f" {text}" for text in sentences[1:]))
    if subject.is_projected:
        yield note(" ".join([tr("This is a projection of living trees."), *_cautions(subject)]))


def _cards(subject: Subject) -> Iterator[Html]:
    """Only the net change is given as CO₂, or the gross uptake would be quoted for it."""
    if net := net_change.net_change(subject):
        yield from net_change.cards(subject, net)
    for flow in subject.shown_flows if subject.is_projected else ():
        if flow is not NET_CHANGE:
            yield headline(subject.total, flow, subject.suffix)


def _cautions(subject: Subject) -> Iterator[str]:
    results = subject.results
    if "none" in subject.setting("harvest"):
        yield tr(UNCUT)
    if (thinned := results.flags & flags.THINNING > 0).any():
        area = number(np.nansum(results.hectares[thinned]))
        yield tr(
            "The plan gives no volume for its thinnings on {area} ha: it is assumed.", area=area
        )
    if results.periods[-1] > SAFE_YEARS:
        yield tr(TOO_LONG, most=SAFE_YEARS)
    if count := results.count(results.has_result & np.isnan(results.numbers(UPTAKE.per_ha))):
        yield trn(
            "{count:,} stand has a stock but no balance, and is left out here.",
            "{count:,} stands have a stock but no balance, and are left out here.",
            count,
        )


def _chart(subject: Subject) -> Iterator[Html]:
    get, weight, digits = subject.results.numbers, subject.weight, subject.digits + 1
    known = ~np.isnan(get(UPTAKE.per_ha))

    def rounded(per_hectare: Floats, digits: int = digits) -> float:
        whole = 1 if subject.in_tonnes else weight[known].sum()
        return round(float(np.nansum((per_hectare * weight)[known]) / whole), digits)

    steps = {
        tr("Start"): rounded(get(CARBON.per_ha), subject.digits),
        tr("Gross uptake"): rounded(get(UPTAKE.per_ha) * get(result_fields.YEARS.name)),
        tr("Harvest"): -rounded(get("cut_c_t_ha")),
        tr("Natural mortality"): -rounded(get("mor_c_t_ha")),
    }
    years = subject.results.periods[-1]
    end = trn("After {count} year", "After {count} years", years) if years % 1 == 0 else tr("End")
    steps[end] = sum(steps.values())
    text = "; ".join(f"{name}: {number(value, digits)}" for name, value in steps.items())
    yield tag(
        "img", src=figures.balance_chart(steps, subject.unit, digits), alt=f"{text} {subject.unit}"
    )
    if subject.total["cut_m3_ha"] > 0:
        per = "" if subject.in_tonnes else "/ha"
        volume, mass = (
            subject.amount(subject.total[x + subject.suffix]) for x in ("cut_m3", "res_t")
        )
        text = tr(
            "The harvest is {volume}. Its crowns and tops weigh {mass} when dry.",
            volume=f"{volume} m³{per}",
            mass=f"{mass} t{per}",
        )
        yield note(f"{text} {whole_period(subject)}")


def _end_in_words(subject: Subject) -> str:
    value, low, high = with_interval(*figure_of(subject.total, END, subject.suffix))
    interval = tr("no interval") if low == "–" else tr("95 %: {low} to {high}", low=low, high=high)
    return f"{tr(END.label)}: {value} {subject.unit} ({interval})."


def _other_models(subject: Subject) -> Iterator[Html]:
    get, own = subject.results.numbers, subject.total[f"up_c_t{subject.suffix}"]
    counted, digits = (
        ~np.isnan(get(UPTAKE.per_ha)) & (subject.weight > 0),
        balance_digits(subject)["up_c_t"],
    )
    rows = []
    for name, field in result_fields.BY_GROWTH_MODEL.items():
        other, ours = (
            (get(x) * subject.weight)[counted].sum() for x in (field.name, UPTAKE.per_ha)
        )
        if other > 0 and ours > 0:
            rows.append(
                (
                    words.shown("GROWTH_MODEL", name),
                    number(own * other / ours, digits),
                    percent(other / ours - 1),
                )
            )
    if rows:
        header = (
            tr("Growth model"),
            tr("Gross uptake a year ({unit})", unit=subject.unit),
            tr("Against this report"),
        )
        yield tag("div", table(header, rows, (1, 2)), class_="whole")
