"""The report's last pages: the flags, the equations with their sources, and the settings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..equations.catalogue import Catalogue
from ..language import localised, mark, tr
from ..mass.wood import OWN_DENSITY
from ..stored import notes
from ..terms import flags, ledger, result_fields, words
from . import to_check
from .markup import Html, caution, note, number, table, tag
from .subject import Subject

_NO_CITATION = mark("Your own equations: give their file to cite them.")
_UNCITED = {OWN_DENSITY: mark("Wood densities from your own table of species.")}
_NUMBERS = {
    "carbon_fraction": mark("Carbon fraction"),
    "plan_error": mark("Error of the plan or the measurements (%)"),
    "thinning": mark("A thinning with no stated volume takes (%, assumed)"),
    "mortality": mark("Natural mortality (% a year, assumed)"),
}
_CHOICES = {
    "equation_set": mark("Equation set"),
    "roots": mark("Roots"),
    "method": mark("Method"),
    "stem_mass": mark("Stem mass from"),
    "volume_basis": mark("Volume"),
    "growth_model": mark("Growth model"),
    "harvest": mark("Harvest"),
}
_TEXTS = {
    "equations_file": mark("Your own equations"),
    "species_table": mark("Own table of species"),
}


def quality(subject: Subject) -> Iterator[Html]:
    results, rows = subject.results, []
    for flag in flags.FLAGS:
        if (touched := results.flags & flag.bit > 0).any():
            hectares = np.nansum(results.hectares[touched]) if results.has_areas else np.nan
            counts = map(number, map(results.count, (touched, touched & ~results.has_result)))
            rows.append((flag.name, tr(flag.meaning), *counts, number(hectares, 1)))
    yield tag("h2", tr("Data quality"))
    if not rows:
        yield tag("p", tr("Nothing is flagged."))
        return
    header = (
        tr("Flag"),
        tr("Meaning"),
        subject.counted,
        tr("Of those, no result"),
        tr("Area (ha)"),
    )
    yield table(header, rows, numeric=(2, 3, 4))
    yield note(
        tr(
            "A flag on any tree or cohort counts for its whole stand or plot, which may still have "
            "a result from the others. The rows overlap, and have no sum."
        )
    )
    yield from map(caution, to_check.details(subject))


def _equation_ids(subject: Subject) -> set[str]:
    cells = pd.unique(subject.results.texts(result_fields.ALL_EQUATIONS.name))
    return {name for cell in cells for name in cell.split(ledger.SEPARATOR) if name}


def equations_by_source(subject: Subject, catalogue: Catalogue) -> dict[str, list[str]]:
    by_source: dict[str, list[str]] = {}
    for name in sorted(_equation_ids(subject) - {ledger.REST}):
        known = catalogue.equations.get(name)
        citation = known.citation if known else tr(_UNCITED.get(name, _NO_CITATION))
        by_source.setdefault(citation, []).append(name)
    return by_source


def equations(subject: Subject, catalogue: Catalogue) -> Iterator[Html]:
    ids = _equation_ids(subject)
    yield tag("h2", tr("Equations used"))
    for source, names in equations_by_source(subject, catalogue).items():
        yield tag("p", source, tag("span", ", ".join(names), class_="ids"), class_="source")
    yield note(tr("They gave the aboveground and root biomass. 'List equations' has the formulas."))
    if ledger.REST in ids or not ids:
        yield note(tr("The layer does not hold the whole list."))


def settings_in_words(subject: Subject) -> list[tuple[str, str]]:
    shown = {x: [words.shown(x.upper(), word) for word in subject.setting(x)] for x in _CHOICES}
    shown |= {key: list(map(localised, subject.setting(key))) for key in _NUMBERS}
    shown |= {key: list(subject.setting(key)) for key in _TEXTS}
    if any("carbon_fraction" not in own for own in subject.results.settings()):
        shown["carbon_fraction"].append(tr("0.51 for conifers, 0.48 for broadleaves (IPCC 2006)"))
    labels = {**_CHOICES, **_NUMBERS, **_TEXTS}
    rows: list[tuple[str, str]] = [
        (tr(labels[key]), "; ".join(sorted(values))) for key, values in shown.items() if values
    ]
    if unread := subject.about(notes.UNREAD):
        rows.append((tr("Columns that were not read"), unread))
    return rows


def settings(subject: Subject) -> Iterator[Html]:
    rows = settings_in_words(subject)
    content = (
        table((tr("Setting"), tr("Value")), rows)
        if rows
        else note(tr("The layer does not hold them."))
    )
    yield tag("div", tag("h2", tr("Settings")), content, class_="whole")
