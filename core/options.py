"""The choices that steer a calculation. Dialogs and docs derive from these."""

from __future__ import annotations

from dataclasses import dataclass

from .errors import StandCarbonError


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    words: tuple[str, ...]
    """The first is the default."""
    help: str

    @property
    def default(self) -> str:
        return self.words[0]


METHODS = ("volume", "stems", "basal_area", "stocking", "bcef")
_SCALES = ("auto", "fraction", "tenths", "percent")

# fmt: off
METHOD = Choice(
    "METHOD", "Method", ("auto", *METHODS),
    "Where stems per hectare come from. auto takes the first that a row allows: volume, stems, "
    "basal_area, stocking, and last bcef (IPCC factors on volume alone).",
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
ROOTS = Choice(
    "ROOTS", "Roots", ("auto", "ipcc2006", "ipcc2019"),
    "auto follows the equation set. The others take the IPCC's root-to-shoot ratios instead.",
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
)  # fmt: skip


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

    def __post_init__(self) -> None:
        for choice in CHOICES:
            word = getattr(self, choice.key.lower())
            if word not in choice.words:
                raise StandCarbonError(
                    f"{choice.key} is '{word}', but must be one of: {', '.join(choice.words)}."
                )
        if self.carbon_fraction is not None and not 0 < self.carbon_fraction <= 1:
            raise StandCarbonError(
                f"CARBON_FRACTION is {self.carbon_fraction:g}, but must be a fraction such as 0.5."
            )
