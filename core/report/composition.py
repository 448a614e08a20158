"""The report's charts of where the carbon is."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..answers.unit_totals import natural_order
from ..arrays import ratio
from ..equations import species
from ..estimates.summary_table import NO_AGE
from ..language import tr
from ..terms import ledger, result_fields
from . import figures
from .markup import Html, number, tag
from .rounding import apportioned
from .subject import NOT_KNOWN, Subject

_MOST_SPECIES = 9


def by_species(subject: Subject, most: int | None = None) -> pd.Series:
    """The carbon by name, in the user's language. The species beyond the `most` are gathered."""
    kinds = subject.carbon_by(result_fields.BY_SPECIES).sort_values(ascending=False)
    main = kinds.drop(ledger.REST, errors="ignore").iloc[:most].copy()
    if len(main) < len(kinds):
        main[ledger.REST] = kinds.drop(main.index).sum()
    return main.rename(_shown)


def by_age(subject: Subject) -> pd.Series:
    ages = subject.carbon_by(result_fields.BY_AGE)
    order = [] if list(ages.index) == [NO_AGE] else sorted(ages.index, key=natural_order)
    return ages.reindex(order).rename(_shown)


def _shown(key: str) -> str:
    names = {ledger.REST: tr("other"), NO_AGE: tr("(age not known)"), NOT_KNOWN: tr("(not known)")}
    return names.get(key) or species.shown(key)


def composition(subject: Subject) -> Iterator[Html]:
    charts = [
        _chart(subject, title, values)
        for title, values in (
            (tr("By species"), by_species(subject, _MOST_SPECIES)),
            (tr("By age class (years)"), by_age(subject)),
            (tr("By part of the tree"), _pools(subject)),
        )
        if len(values)
    ]
    if charts:
        yield tag("h2", tr("Where the carbon is"))
        yield tag("div", *charts, class_="charts")


def _chart(subject: Subject, title: str, values: pd.Series) -> Html:
    digits = subject.digits + 1
    shown = apportioned(values, subject.carbon, digits)
    text = "; ".join(f"{name}: {number(value, digits)}" for name, value in shown.items())
    image = tag(
        "img", src=figures.bar_chart(shown, subject.unit, digits), alt=f"{text} {subject.unit}"
    )
    return tag("div", tag("h3", title), image)


def _pools(subject: Subject) -> pd.Series:
    get = subject.results.numbers
    above, below = get("agb_t_ha"), get("bgb_t_ha")
    undivided = np.isnan(get("stem_t_ha") + get("crown_t_ha") + get("fol_t_ha"))
    masses = {
        tr("Stem"): get("stem_t_ha"),
        tr("Branches"): get("crown_t_ha") - get("fol_t_ha"),
        tr("Foliage"): get("fol_t_ha"),
        tr("Aboveground, undivided"): np.where(undivided, above, 0),
        tr("Roots"): below,
    }
    per_tonne = ratio(subject.results.carbon, above + below) * subject.weight
    sums = pd.Series({str(name): np.nansum(mass * per_tonne) for name, mass in masses.items()})
    return sums[sums > 0]
