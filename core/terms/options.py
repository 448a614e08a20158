"""The choices that steer a calculation. Dialogs and docs derive from these."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import StandCarbonError
from ..language import LANGUAGES, tr


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    words: tuple[str, ...]
    """The first is the default."""
    help: str
    optional: bool = False
    """True for one that is added after a release, or QGIS would reject saved models."""

    @property
    def default(self) -> str:
        return self.words[0]

    def checked(self, word: str) -> str:
        if word not in self.words:
            raise StandCarbonError(
                tr(
                    "{key} is '{word}', but must be one of: {words}.",
                    key=self.key,
                    word=word,
                    words=", ".join(self.words),
                )
            )
        return word


PLAN_ERROR_PERCENT = 10.0
PLOT_ERROR_PERCENT = 3.0
"""Assumptions: the standard error of a stand's volume in a plan, and of measuring a plot."""

MORTALITY_PERCENT = 0.5
THINNING_PERCENT = 20.0
"""Assumptions: the part of the stock that dies each year, and that one thinning takes."""
SAFE_YEARS, MOST_YEARS = 20, 50

METHODS = ("volume", "stems", "basal_area", "stocking", "bcef")
_SCALES = ("auto", "fraction", "tenths", "percent")

# fmt: off
METHOD = Choice(
    "METHOD", "Method", ("auto", *METHODS),
    "Which amount the result rests on. auto takes the first that a row allows: volume, stems, "
    "basal_area, stocking. bcef is the IPCC's factors on volume alone, which go by classes.",
)
VOLUME_BASIS = Choice(
    "VOLUME_BASIS", "Volume is", ("over_bark", "under_bark"),
    "Polish plans give m³ over bark; Czech and Slovak plans under bark. A wrong choice moves most "
    "results by 10 to 25 %.",
)
SPECIES_CODES = Choice(
    "SPECIES_CODES", "Species codes", ("auto", "cz", "pl", "sk", "de"),
    "Whose codes the species field holds. auto settles it from the codes and the CRS, and stops to "
    "ask if it cannot and it matters. Names are read whatever you choose.",
)
EQUATION_SET = Choice(
    "EQUATION_SET", "Equation set", ("national", "european", "ipcc"),
    "national: Czech and Polish equations first. european: Vonderach, with Forrester's roots. "
    "ipcc: Tier 1 factors on volume.",
)
STEM_MASS = Choice(
    "STEM_MASS", "Stem mass from", ("auto", "wood_density", "equation"),
    "auto weighs a volume that the plan states by the wood's density, and takes the equations as "
    "published elsewhere. wood_density weighs every stem so, through the volume equations. "
    "equation never does.", True,
)
COMPONENTS = Choice(
    "COMPONENTS", "Parts of the tree", ("main", "all"),
    "all adds stem wood, stem bark, and living and dead branches, where the equations part them.",
    True,
)
GROWTH_MODEL = Choice(
    "GROWTH_MODEL", "Growth model", ("auto", "polish", "nwfva"),
    "polish: the Kraków model. nwfva: the north-west German yield tables of 2021. auto is polish "
    "for a Polish plan, and the mean of both elsewhere.", True,
)
ROOTS = Choice(
    "ROOTS", "Roots", ("auto", "ipcc2006", "ipcc2019"),
    "auto follows the equation set. The others take the IPCC's root-to-shoot ratios instead. "
    "Those of 2019 are for the temperate continental zone.",
)
AMOUNTS_OF = Choice(
    "AMOUNTS_OF", "Volume, stems and basal area beside a species are of the", ("cohort", "stand"),
    "cohort: they count that species alone. stand: they are the whole stand's, split by share.",
)
SHARE_SCALE = Choice(
    "SHARE_SCALE", "Shares are in", _SCALES,
    "A pure stand is 1 as a fraction, 10 in tenths, 100 in percent. auto judges by the column.",
)
STOCKING_SCALE = Choice(
    "STOCKING_SCALE", "Stocking is in", _SCALES,
    "Full stocking is 1 as a fraction, 10 in tenths, 100 in percent. auto judges by the column.",
)
COMPARE_SETS = Choice(
    "COMPARE_SETS", "Also calculate the other sets", ("yes", "no"),
    "Adds carbon in t/ha under each equation set and each STEM_MASS, which the report shows. no "
    "is faster.",
)
HEIGHTS = Choice(
    "HEIGHTS", "Missing heights from curves that are", ("published", "fitted"),
    "fitted: to the measured trees, by species, and adjusted for each plot. published: Riedel & "
    "Kändler's, which also serve for a species with too few measured trees.",
)
JOIN = Choice(
    "JOIN", "Join trees to plots by", ("auto", "id", "position"),
    "auto joins by id if both have one, and else each tree to the nearest plot.",
)
ESTIMATOR = Choice(
    "ESTIMATOR", "Estimator", ("auto", "sum", "sample"),
    "sum: stands, to add up. sample: plots, to estimate from. auto: sample if there are no areas.",
)
MATCH = Choice(
    "MATCH", "Match the two by", ("auto", "id", "overlay"),
    "auto overlays polygons unless you choose an id field, and matches points and tables by id.",
)
DBH_UNIT = Choice(
    "DBH_UNIT", "Diameters are in", ("auto", "cm", "mm", "m"),
    "auto is cm, unless the field's name ends in mm.", True,
)
HEIGHT_UNIT = Choice(
    "HEIGHT_UNIT", "Heights are in", ("auto", "m", "dm", "cm"),
    "auto is m, unless the field's name ends in dm or cm.", True,
)
AREA_UNIT = Choice(
    "AREA_UNIT", "The area field is in", ("auto", "ha", "m2", "ar"),
    "auto is ha, unless the field's name ends in m2 or ar.", True,
)
VOLUME_UNIT = Choice(
    "VOLUME_UNIT", "Volumes are in", ("auto", "m3_ha", "m3_stand"),
    "m3_stand is m³ on the whole stand, and needs its area. auto is m3_ha, with a warning if the "
    "volumes do not look like it.", True,
)
ENCODING = Choice(
    "ENCODING", "Text files are in",
    ("auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"),
    "For CSV files and shapefiles. auto takes what the file declares, or else the encoding in "
    "which its words look Czech, Slovak, Polish or German.", True,
)
FILL_DOWN = Choice(
    "FILL_DOWN", "A stand's cells are only on its first row", ("no", "yes"),
    "yes: a row with no id goes on with the stand above. Merged cells of an .xlsx need no setting.",
    True,
)
EVENT_VOLUME = Choice(
    "EVENT_VOLUME", "The events' m³ are", ("standing", "timber"),
    "standing: as the plan measures its stock. timber: under bark and after the losses of felling "
    "(netto, Efm), which is about a fifth less.",
)
MEASURE = Choice(
    "MEASURE", "Measure", ("reserve", "later_felling", "new_species", "events"),
    "reserve: nothing is cut. The other three each need the parameter of their name below.",
)
COUNTRY_CODES = {
    "poland": "pl", "czechia": "cz", "slovakia": "sk", "germany": "de", "austria": "at",
}
COUNTRY = Choice(
    "COUNTRY", "Country", ("auto", *COUNTRY_CODES),
    "Whose national figures serve. auto goes by the plan's species codes and its CRS.", True,
)
LANGUAGE = Choice(
    "LANGUAGE", "Language", ("auto", *LANGUAGES),
    "auto is the language of QGIS, and English outside QGIS.", True,
)
# fmt: on
CHOICES = (
    METHOD,
    VOLUME_BASIS,
    SPECIES_CODES,
    EQUATION_SET,
    ROOTS,
    AMOUNTS_OF,
    SHARE_SCALE,
    STOCKING_SCALE,
    COMPARE_SETS,
    HEIGHTS,
    DBH_UNIT,
    HEIGHT_UNIT,
    AREA_UNIT,
    VOLUME_UNIT,
    STEM_MASS,
    COMPONENTS,
    GROWTH_MODEL,
    FILL_DOWN,
)
"""Those that `Options` holds."""


@dataclass(frozen=True)
class OwnSpecies:
    """A row of the user's table of species. With no code, it serves the species by any name."""

    code: str
    species: str
    wood_density: float | None = None
    carbon_fraction: float | None = None


@dataclass(frozen=True)
class Options:
    """Each attribute is the Processing parameter of the same name."""

    method: str = METHOD.default
    volume_basis: str = VOLUME_BASIS.default
    species_codes: str = SPECIES_CODES.default
    equation_set: str = EQUATION_SET.default
    roots: str = ROOTS.default
    amounts_of: str = AMOUNTS_OF.default
    share_scale: str = SHARE_SCALE.default
    stocking_scale: str = STOCKING_SCALE.default
    equations_file: str | None = None
    carbon_fraction: float | None = None
    compare_sets: str = COMPARE_SETS.default
    heights: str = HEIGHTS.default
    plan_error: float = PLAN_ERROR_PERCENT
    dbh_unit: str = DBH_UNIT.default
    height_unit: str = HEIGHT_UNIT.default
    area_unit: str = AREA_UNIT.default
    volume_unit: str = VOLUME_UNIT.default
    stem_mass: str = STEM_MASS.default
    components: str = COMPONENTS.default
    species_table: tuple[OwnSpecies, ...] = ()
    years: float | None = None
    growth_model: str = GROWTH_MODEL.default
    mortality: float = MORTALITY_PERCENT
    thinning: float = THINNING_PERCENT
    plan_area: float | None = None
    plan_volume: float | None = None
    missing: str = ""
    fill_down: str = FILL_DOWN.default

    def __post_init__(self) -> None:
        for choice in CHOICES:
            choice.checked(getattr(self, choice.key.lower()))
        for key, most in (("plan_error", 100), ("mortality", 20), ("thinning", 100)):
            if not 0 <= (value := getattr(self, key)) <= most:
                raise StandCarbonError(
                    tr(
                        "{key} is {value:g}, but must be 0 to {most} %.",
                        key=key.upper(),
                        value=value,
                        most=most,
                    )
                )
        if self.years is not None and not 0 < self.years <= MOST_YEARS:
            raise StandCarbonError(
                tr(
                    "YEARS is {years:g}, but must be above 0 and at most {most}: no growth model "
                    "holds for longer. Leave it empty for the stock alone.",
                    years=self.years,
                    most=MOST_YEARS,
                )
            )
        for key in ("plan_area", "plan_volume"):
            if (total := getattr(self, key)) is not None and not total > 0:
                raise StandCarbonError(
                    tr("{key} is {value:g}, but must be above 0.", key=key.upper(), value=total)
                )
        if self.carbon_fraction is not None and not 0 < self.carbon_fraction <= 1:
            raise StandCarbonError(
                tr(
                    "CARBON_FRACTION is {value:g}, but must be a fraction such as 0.5.",
                    value=self.carbon_fraction,
                )
            )

    def doubts(self) -> Iterator[str]:
        """Settings that are possible, and probably a mistake."""
        if self.carbon_fraction and not 0.4 <= self.carbon_fraction <= 0.6:
            yield tr(
                "CARBON_FRACTION is {value:g}; wood holds about 0.5.", value=self.carbon_fraction
            )
        if 0 < self.plan_error < 1:
            yield tr(
                "PLAN_ERROR is {value:g} %. It is a percentage: 10, not 0.1.", value=self.plan_error
            )
        if self.years and 0 < self.mortality < 0.1:
            yield tr(
                "MORTALITY is {value:g} % a year. It is a percentage: 0.5, not 0.005.",
                value=self.mortality,
            )
