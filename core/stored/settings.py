"""How a row was calculated, in one text cell: `version=0.3.0;format=3;equation_set=national;…`."""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import StandCarbonError
from ..language import tr
from ..plans.period import Period, Planned
from ..plans.plan_totals import UNITS, Total
from ..terms import ledger
from ..terms.event_kinds import FELLING, THINNING
from ..terms.options import MORTALITY_PERCENT, THINNING_PERCENT, Options
from ..version import VERSION

FORMAT = 3
"""1 is that of release 0.2.0. 2 adds notes, the card's cohorts and growth. 3 adds the forest.

A new field or key needs no new number: only a change that an older release would misread.
"""
WEIGHING = 2
"""Raised when the same settings give other figures. 2 has the mean densities, roots by their own
equations, and the Czech decree's bark."""
PLOTS, CALIBRATED = "plots", "calibrated"
"""Their number; and the means by the plan, by the plots ± a margin, and by both ± a margin,
with the hectares that they are of."""
CORRECTED_BY, CORRECTED_IN, TESTED = "corrected_by", "corrected_in", "tested"
"""The plots' file and any predictors; the year of the stands that they corrected; and the
percentage by which the plots differ from those, with its limits."""
_OF_CALIBRATION = (PLOTS, CALIBRATED, CORRECTED_BY, CORRECTED_IN, TESTED)
EQUATIONS_FILE, PLAN_YEAR, AS_OF, EVENTS = "equations_file", "plan_year", "as_of", "events"
SOURCE_OF = {FELLING: "fellings", THINNING: "thinnings"}
"""The keys that say where an update took each kind of cut from."""
OF_LATER_TOOLS = (
    PLAN_YEAR,
    AS_OF,
    EVENTS,
    *SOURCE_OF.values(),
    *_OF_CALIBRATION,
    "species_table",
)
"""A result that is made from another takes these over as they are."""
OF_ONE_RUN = (
    "version",
    EVENTS,
    *_OF_CALIBRATION,
    *(f"{x}_{name}" for x in ("plan", "read") for name in UNITS),
)
"""Results that differ only in these can go through time together."""
_CHOICES = ("equation_set", "roots", "method", "stem_mass", "volume_basis")
_NUMBERS = ("carbon_fraction", "plan_error")
_BETWEEN_NAMES = "+"


def cell(
    options: Options,
    set_name: str,
    planned: Planned,
    period: Period | None,
    year: int | None,
    totals: Sequence[Total] = (),
    more: Mapping[str, str] | None = None,
) -> str:
    """`set_name` is the set that really served. `more` is what a later tool adds."""
    chosen = {**vars(options), "equation_set": set_name}
    items = {"version": VERSION, "format": FORMAT, "weighing": WEIGHING}
    items |= {key: chosen[key] for key in (*_CHOICES, *_NUMBERS)}
    if period:
        items["harvest"] = "planned" if planned.has_harvest else "none"
    has_grown = bool(period) or AS_OF in (more or {})
    if has_grown or options.growth_model != "auto":
        items["growth_model"] = planned.model(options)
    if has_grown or options.mortality != MORTALITY_PERCENT:
        items["mortality"] = f"{options.mortality:g}"
    if planned.felling_years is not None and (has_grown or options.thinning != THINNING_PERCENT):
        items["thinning"] = f"{options.thinning:g}"
    if options.components != "main":
        items["components"] = options.components
    if rows := options.species_table:
        checksum = zlib.crc32("".join(sorted(map(repr, rows))).encode())
        items["species_table"] = f"{len(rows)} rows, checksum {checksum:x}"
    if options.equations_file:
        items[EQUATIONS_FILE] = file_name(options.equations_file)
    for total in totals:
        items |= {
            f"plan_{total.name}": f"{total.stated:.8g}",
            f"read_{total.name}": f"{total.read:.8g}",
        }
    items |= {
        PLAN_YEAR: year,
        "felling_years": planned.felling_years,
        "harvest_years": planned.harvest_years,
        "stated": _BETWEEN_NAMES.join(sorted(planned.stated)) or None,
        "of_stand": _BETWEEN_NAMES.join(sorted(planned.of_stand)) or None,
        "codes": _BETWEEN_NAMES.join(sorted(planned.countries)) or None,
        **(more or {}),
    }
    return ledger.SEPARATOR.join(f"{k}={v}" for k, v in items.items() if v is not None)


def file_name(path: str | Path) -> str:
    return Path(path).name.replace(ledger.SEPARATOR, ",")


def names_in(value: str) -> list[str]:
    return list(filter(None, value.split(_BETWEEN_NAMES)))


def with_name(value: str, name: str) -> str:
    """A list of names, with one more."""
    plain = name.replace(ledger.SEPARATOR, ",").replace(_BETWEEN_NAMES, " ")
    return _BETWEEN_NAMES.join(dict.fromkeys([*names_in(value), plain]))


def read(text: str) -> dict[str, str]:
    """By key. The first two formats do not give their number, and the first had one STEM_MASS."""
    items = ledger.pairs(text)
    items.setdefault("format", "2" if "stem_mass" in items else "1")
    items.setdefault("stem_mass", "equation")
    items.setdefault("weighing", "1")
    if items["format"].isdecimal() and int(items["format"]) > FORMAT:
        raise StandCarbonError(
            tr(
                "This result was made by Stand Carbon {version}, and this release cannot read it. "
                "Upgrade the plugin.",
                version=items.get("version", ""),
            )
        )
    return items


def year_of(items: Mapping[str, str]) -> str:
    """The year that the figures describe. Empty if it is not known."""
    return items.get(AS_OF) or items.get(PLAN_YEAR, "")


def options_of(items: Mapping[str, str]) -> Options:
    """Those that the stock and its growth depend on, but for the user's own file."""
    choices = {key: items[key] for key in _CHOICES}
    choices["components"] = items.get("components", "main")
    choices["growth_model"] = items.get("growth_model", "auto").replace("mean", "auto")
    numbers = {x: float(items[x]) for x in (*_NUMBERS, "mortality", "thinning") if x in items}
    return Options(**choices, **numbers)  # type: ignore[arg-type]


def totals_of(items: Mapping[str, str]) -> list[Total]:
    """The plan's own totals that were given, beside those that were read."""
    given = [name for name in UNITS if f"plan_{name}" in items and f"read_{name}" in items]
    return [Total(x, float(items[f"plan_{x}"]), float(items[f"read_{x}"])) for x in given]


def planned_of(items: Mapping[str, str]) -> Planned:
    def names(key: str) -> frozenset[str]:
        return frozenset(names_in(items.get(key, "")))

    def years(key: str) -> float | None:
        return float(items[key]) if key in items else None

    return Planned(
        names("stated"),
        names("of_stand"),
        years("felling_years"),
        years("harvest_years"),
        names("codes"),
    )
