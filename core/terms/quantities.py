"""The quantities of a result. Totals, changes, the report, the card and the sheet go over them.

A new one is declared here, and gets its function in `estimates.derived`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from ..language import mark
from .field import Field

_YEARLY = "/year"


class Kind(Enum):
    STOCK = auto()
    """What stands at the result's date. Two results can be compared by it."""
    PART = auto()
    """A part of a stock. It is given per hectare, and has no total."""
    FLOW = auto()
    """Of a period, so only a result with YEARS has it."""


@dataclass(frozen=True)
class Quantity:
    name: str
    """The field of its total."""
    label: str
    unit: str
    """Of its total."""
    kind: Kind = Kind.STOCK
    heading: str = ""
    """With one, it stands on the report's first page, the sheet and the card."""
    prefix: str = ""
    """With one, it has an interval. The fields of its limits and of its change are named by it."""
    errors: str = ""
    """For a stock with an interval: the field that keeps its errors by source."""

    @property
    def per_ha(self) -> str:
        """The field of its value per hectare."""
        return f"{self.name}_ha"

    @property
    def plain_unit(self) -> str:
        """To go with the `heading`, which says itself if it is yearly."""
        return self.unit.removesuffix(_YEARLY)

    @property
    def total_field(self) -> Field:
        return Field(self.name, self.label, self.unit)

    @property
    def per_ha_field(self) -> Field:
        return per_hectare(self.total_field)

    @property
    def limit_fields(self) -> tuple[Field, ...]:
        """The lower and the upper limit of its total, or none."""
        if not self.prefix:
            return ()
        return (
            Field(f"{self.prefix}_lo_t", f"{self.label}, 95 % lower limit", self.unit),
            Field(f"{self.prefix}_hi_t", f"{self.label}, 95 % upper limit", self.unit),
        )

    @property
    def errors_field(self) -> Field:
        unit = self.per_ha_field.unit
        return Field(self.errors, "Standard errors by source", unit, str, hidden=True)

    @property
    def sampling_error_field(self) -> Field:
        label = f"Sampling error, {self.label.lower()}"
        return Field(f"{self.prefix}_se_t_ha", label, self.per_ha_field.unit)

    def limits(self, suffix: str = "") -> list[str]:
        """The names of its limits. The suffix is "_ha" for those per hectare."""
        return [field.name + suffix for field in self.limit_fields]


def per_hectare(total: Field) -> Field:
    amount, yearly, _ = total.unit.partition(_YEARLY)
    return Field(f"{total.name}_ha", total.label, f"{amount}/ha{yearly}")


ABOVEGROUND = Quantity("agb_t", "Aboveground biomass", "t")
BELOWGROUND = Quantity("bgb_t", "Belowground biomass", "t")
CARBON = Quantity("c_t", "Carbon", "t C", heading=mark("Carbon"), prefix="c", errors="sc_errors")
"""In the living trees."""
CO2 = Quantity("co2_t", "CO₂ equivalent", "t CO₂")

UPTAKE = Quantity(
    "up_c_t", "Gross uptake", "t C/year", Kind.FLOW, mark("Gross uptake a year"), prefix="up"
)
NET_CHANGE = Quantity(
    "net_c_t", "Net change", "t C/year", Kind.FLOW, mark("Net change a year"), prefix="nt"
)
END = Quantity("end_c_t", "Carbon at the end", "t C", Kind.FLOW, prefix="en")

FINER_PARTS = (
    Quantity("wood_t", "Stem wood", "t", Kind.PART),
    Quantity("bark_t", "Stem bark", "t", Kind.PART),
    Quantity("lbr_t", "Living branches", "t", Kind.PART),
    Quantity("dbr_t", "Dead branches", "t", Kind.PART),
)
"""A result has them only where COMPONENTS is all."""

DECLARED = [
    ABOVEGROUND,
    BELOWGROUND,
    Quantity("stem_t", "Stem biomass", "t", Kind.PART),
    Quantity("crown_t", "Crown biomass, with foliage", "t", Kind.PART),
    Quantity("fol_t", "Foliage biomass", "t", Kind.PART),
    CARBON,
    CO2,
    *FINER_PARTS,
    Quantity("inc_m3", "Gross increment", "m³/year", Kind.FLOW),
    UPTAKE,
    Quantity("up_bg_t", "Gross uptake below ground", "t C/year", Kind.FLOW),
    Quantity("cut_m3", "Harvest", "m³", Kind.FLOW),
    Quantity("cut_c_t", "Harvest", "t C", Kind.FLOW),
    Quantity("res_t", "Harvest residues, dry mass", "t", Kind.FLOW),
    Quantity("mor_c_t", "Natural mortality", "t C", Kind.FLOW),
    END,
    NET_CHANGE,
]


def stocks(among: Iterable[Quantity]) -> list[Quantity]:
    return [quantity for quantity in among if quantity.kind is Kind.STOCK]


def flows(among: Iterable[Quantity]) -> list[Quantity]:
    return [quantity for quantity in among if quantity.kind is Kind.FLOW]


def with_errors(among: Iterable[Quantity]) -> list[Quantity]:
    return [quantity for quantity in among if quantity.errors]


def with_heading(among: Iterable[Quantity]) -> list[Quantity]:
    return [quantity for quantity in among if quantity.heading]
