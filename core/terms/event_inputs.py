"""The fields of a user's table of events."""

from __future__ import annotations

from dataclasses import replace

from . import inputs
from .inputs import Input

# fmt: off
YEAR = Input(
    "EVENT_YEAR", "year", "Events: year", "",
    "The year or the date of each event.",
    "year rok jahr date datum data",
)
KIND = Input(
    "EVENT_KIND", "kind", "Events: kind", "",
    "felling, thinning, salvage, or dead for trees that died and were left in the forest.",
    "kind type druh druhtezby typ rodzaj rodzajciecia art",
)
PERCENT = Input(
    "EVENT_PERCENT", "percent", "Events: part of the trees", "%",
    "The percentage of the trees that the event took.",
    "percent pct procent procento procenta prozent", (0, 100),
)
VOLUME = Input(
    "EVENT_M3", "m3", "Events: volume", "m³",
    "The m³ that the event took in all.",
    "m3 volume objem miazszosc masa", (0, 1e9),
)
VOLUME_PER_HA = Input(
    "EVENT_M3_HA", "m3_ha", "Events: volume per hectare", "m³/ha",
    "The m³ that the event took per hectare of its polygon, its stand or the forest.",
    "m3ha volumeha volumem3ha", (0, 5000),
)
STAND_ID = replace(
    inputs.COHORT_STAND_ID, key="EVENT_STAND_ID", label="Events: stand id",
    help="For a register: the field that names each event's stand.",
)
SPECIES = replace(
    inputs.SPECIES, key="EVENT_SPECIES", label="Events: species",
    help="For an event that took one species alone.",
)
AREA = replace(
    inputs.AREA, key="EVENT_AREA", label="Events: area",
    help="For a register: the hectares of its stand that the event was on.",
    aliases=f"{inputs.AREA.aliases} {inputs.BARE_AREA_NAMES}",
)
RESULT_ID = replace(
    inputs.STAND_ID, label="Stand id in the result",
    help="The field of the result that the events' ids refer to.",
)
# fmt: on
AMOUNTS = (PERCENT, VOLUME, VOLUME_PER_HA)
FIELDS = (YEAR, KIND, *AMOUNTS, STAND_ID, AREA, SPECIES)
