"""How a parameter is declared, and those that several algorithms have."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from ...core.terms.inputs import Input
from ...core.terms.options import DBH_UNIT, ENCODING, HEIGHT_UNIT, PLAN_ERROR_PERCENT, Choice
from ...core.terms.quantities import ABOVEGROUND, CARBON

INPUT = "INPUT"
OUTPUT = "OUTPUT"
OUTPUT_COHORTS = "OUTPUT_COHORTS"
OUTPUT_SUMMARY = "OUTPUT_SUMMARY"
OUTPUT_WORKBOOK = "OUTPUT_WORKBOOK"
TREE_FILTER = "TREE_FILTER"

MEANS = (ABOVEGROUND.per_ha, CARBON.per_ha)
STOCK = ("area_ha", "agb_t", "bgb_t", "c_t", "co2_t", "c_lo_t", "c_hi_t", *MEANS)
ESTIMATE = (*STOCK, "c_lo_t_ha", "c_hi_t_ha", "c_se_t_ha")
GAIN = ("area_ha", "dc_t", "dco2_t", "dc_lo_t", "dc_hi_t", "dc_t_yr", "dco2_t_yr", "dc_t_ha")

TREE_FILES = (DBH_UNIT, HEIGHT_UNIT, ENCODING)
"""The choices that say how a tree list was saved."""

USUAL_NAME = "Left empty, a field with a usual name is taken, and the log says which."


class Kind(Enum):
    LAYER = auto()
    FILE = auto()
    FIELD = auto()
    FIELDS = auto()
    TEXT = auto()
    FILTER = auto()
    NUMBER = auto()
    CHOICE = auto()
    OUTPUT_LAYER = auto()
    OUTPUT_FILE = auto()


class Holds(Enum):
    """What a layer may or will hold."""

    ROWS = auto()
    ANY_GEOMETRY = auto()
    POLYGONS = auto()
    POINTS = auto()


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    key: str
    label: str
    help: str
    default: str | float | None = None
    required: bool = False
    """It must have a value, if only its default."""
    advanced: bool = False
    layer: str = INPUT
    """Whose fields a field or a filter refers to."""
    words: tuple[str, ...] = ()
    whole: bool = False
    """A number that has no decimals."""
    holds: Holds = Holds.ROWS
    file_filter: str = ""
    by_default: bool = True
    """Whether a dialog makes this output unasked."""

    @property
    def is_output(self) -> bool:
        return self.kind in (Kind.OUTPUT_LAYER, Kind.OUTPUT_FILE)


def layer(
    key: str, label: str, text: str, optional: bool = False, holds: Holds = Holds.ROWS
) -> Parameter:
    return Parameter(Kind.LAYER, key, label, text, required=not optional, holds=holds)


def input_fields(items: Iterable[Input], of: str = INPUT) -> list[Parameter]:
    return [
        Parameter(Kind.FIELD, i.key, i.title, f"{i.help} {USUAL_NAME}", advanced=True, layer=of)
        for i in items
    ]


def number(
    key: str, label: str, text: str, default: float | None = None, advanced: bool = False
) -> Parameter:
    return Parameter(Kind.NUMBER, key, label, text, default, default is not None, advanced)


def year(key: str, label: str, text: str, advanced: bool = False) -> Parameter:
    return Parameter(Kind.NUMBER, key, label, text, advanced=advanced, whole=True)


def choices(*items: Choice, advanced: bool = False) -> list[Parameter]:
    return [
        Parameter(
            Kind.CHOICE, c.key, c.label, c.help, c.default, not c.optional, advanced, words=c.words
        )
        for c in items
    ]


def output(
    key: str, label: str, text: str, holds: Holds = Holds.ROWS, by_default: bool = True
) -> Parameter:
    return Parameter(
        Kind.OUTPUT_LAYER, key, label, text, None, key == OUTPUT, holds=holds, by_default=by_default
    )


def page(key: str, label: str) -> Parameter:
    text = "One file with its pictures inside. It needs no connection."
    return Parameter(
        Kind.OUTPUT_FILE, key, label, text, None, key == OUTPUT, file_filter="HTML files (*.html)"
    )


def tree_filter(of: str) -> Parameter:
    text = 'True for the trees to count, such as "alive" = 1. Empty counts all.'
    return Parameter(Kind.FILTER, TREE_FILTER, "Filter for living trees", text, layer=of)


def plan_error(default: float = PLAN_ERROR_PERCENT) -> Parameter:
    text = "The standard error of one stand's or plot's figures, in %. Weaker methods add to it."
    return number("PLAN_ERROR", "Error of the input (%)", text, default, advanced=True)


def stand_outputs(holds: Holds) -> list[Parameter]:
    stands = (
        "The input's features, with biomass and carbon in t/ha and t, the method and the flags."
    )
    summary = "Hectares, m³ and tonnes: in all, and by species, age class, method and flag."
    cohorts = (
        "One row for each species, age and storey of a stand, in t/ha and t, with its equations."
    )
    return [
        output(OUTPUT, "Stand carbon", stands, holds),
        output(OUTPUT_SUMMARY, "Carbon summary", summary),
        output(OUTPUT_COHORTS, "Cohort carbon", cohorts, by_default=False),
    ]


EQUATIONS_FILE = Parameter(
    Kind.FILE,
    "EQUATIONS_FILE",
    "Your own equations",
    "A file of equations, and a set of them. They come before ours.",
    advanced=True,
    file_filter="Equation files (*.ini *.txt);;All files (*)",
)
CARBON_FRACTION = number(
    "CARBON_FRACTION",
    "Carbon fraction (t C per t of dry mass)",
    "In t C per t of dry mass. Not set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).",
    advanced=True,
)


SPECIES_TABLE = Parameter(
    Kind.LAYER,
    "SPECIES_TABLE",
    "Your own species codes and wood densities",
    "A table with the columns code and species, and optionally wood_density (kg/m³) and "
    "carbon_fraction. It comes before our codes and figures.",
    advanced=True,
)

PLAN_TOTALS = (
    number(
        "PLAN_AREA",
        "The plan's own total area (ha)",
        "As the plan states it. A difference of over 2 % from what is read gets a warning.",
    ),
    number(
        "PLAN_VOLUME",
        "The plan's own total volume (m³)",
        "As the plan states it. A difference of over 2 % from what is read gets a warning.",
    ),
)
MISSING = Parameter(
    Kind.TEXT,
    "MISSING",
    "Codes for not measured",
    "With commas between, such as -9, 99. Empty cells, NA and -999 need no setting.",
    advanced=True,
)
READING = Parameter(
    Kind.FILE,
    "READING",
    "Saved reading",
    "A file from the window 'Read a plan…'. It sets each parameter that you leave as it is.",
    file_filter="Readings (*.json);;All files (*)",
)
WINDOW_HELP = (
    "To see and change what each column is taken for, open Plugins ▸ Stand Carbon ▸ <b>Read a "
    "plan…</b> in QGIS."
)
