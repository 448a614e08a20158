"""The fields of every output. Their names are public, and never change."""

from __future__ import annotations

from dataclasses import dataclass

from . import inputs


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    unit: str = ""
    kind: type = float

    @property
    def alias(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def _text(name: str, label: str) -> Field:
    return Field(name, label, kind=str)


def _of(item: inputs.Input, name: str | None = None, unit: str | None = None) -> Field:
    return Field(name or item.column, item.label, unit or item.unit)


FLAGS = _text("sc_flags", "Flags")
AREA = Field("sc_area_ha", "Area", "ha")
STEMS = Field("sc_n_ha", "Stems", "per ha")
METHOD = _text("sc_method", "Method")
EQUATIONS_USED = (_text("sc_agb_eq", "Aboveground equations"), _text("sc_bgb_eq", "Root equations"))

PER_HECTARE = (
    Field("agb_t_ha", "Aboveground biomass", "t/ha"),
    Field("bgb_t_ha", "Belowground biomass", "t/ha"),
    Field("stem_t_ha", "Stem biomass", "t/ha"),
    Field("crown_t_ha", "Crown biomass, with foliage", "t/ha"),
    Field("fol_t_ha", "Foliage biomass", "t/ha"),
    Field("c_t_ha", "Carbon", "t C/ha"),
    Field("co2_t_ha", "CO₂ equivalent", "t CO₂/ha"),
)
TOTALS = (
    Field("agb_t", "Aboveground biomass", "t"),
    Field("bgb_t", "Belowground biomass", "t"),
    Field("c_t", "Carbon", "t C"),
    Field("co2_t", "CO₂ equivalent", "t CO₂"),
)
STAND = (*PER_HECTARE, *TOTALS, AREA, STEMS, METHOD, FLAGS)

COHORT = (
    _text("stand_id", "Stand id"),
    _text("storey", "Storey"),
    _text("species", "Species as given"),
    _text("sc_species", "Species"),
    _of(inputs.AGE),
    _of(inputs.DBH),
    _of(inputs.HEIGHT),
    _of(inputs.SHARE, unit="fraction"),
    _of(inputs.STOCKING, unit="fraction"),
    _of(inputs.VOLUME, "vol_m3_ha"),
    *STAND,
    *EQUATIONS_USED,
)

SUMMARY = (
    _text("group_by", "Grouped by"),
    _text("name", "Name"),
    Field("stands", "Stands", kind=int),
    Field("area_ha", "Area", "ha"),
    Field("volume_m3", "Volume in the plan", "m³"),
    *TOTALS,
    *(field for field in PER_HECTARE if field.name in ("agb_t_ha", "c_t_ha")),
)

TREE = (
    Field("agb_kg", "Aboveground biomass", "kg"),
    Field("bgb_kg", "Belowground biomass", "kg"),
    Field("stem_kg", "Stem biomass", "kg"),
    Field("crown_kg", "Crown biomass, with foliage", "kg"),
    Field("fol_kg", "Foliage biomass", "kg"),
    Field("c_kg", "Carbon", "kg C"),
    Field("co2_kg", "CO₂ equivalent", "kg CO₂"),
    *EQUATIONS_USED,
    FLAGS,
)
ONE_EQUATION = (Field("mass_kg", "Dry mass", "kg"), _text("sc_eq", "Equation"), FLAGS)

CATALOGUE = (
    _text("id", "Id"),
    _text("species", "Species"),
    _text("component", "Component"),
    _text("unit", "Unit"),
    _text("predictors", "Predictors"),
    _text("formula", "Formula"),
    Field("dbh_min", "Smallest diameter", "cm"),
    Field("dbh_max", "Largest diameter", "cm"),
    _text("range", "Fitted range"),
    _text("sample", "Sample size"),
    _text("statistics", "Fit statistics"),
    _text("stump", "Includes the stump"),
    _text("leaves", "Includes foliage"),
    _text("dead_br", "Includes dead branches"),
    _text("root_cut", "Thinnest roots"),
    _text("sets", "First choice in"),
    _text("citation", "Citation"),
    _text("verified", "How verified"),
    _text("correction", "Correction"),
    _text("assumed", "Assumptions"),
    _text("note", "Note"),
)
