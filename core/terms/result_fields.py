"""The fields of every output. Their names are public, and never change.

A function gives an output's fields for the quantities that a result has. The constant beside it
is for all that are declared.
"""

from __future__ import annotations

from collections.abc import Sequence

from . import inputs, later_fields, quantities
from .field import Field as Field
from .field import text as text
from .quantities import ABOVEGROUND, CARBON, DECLARED, FINER_PARTS, Kind, Quantity, per_hectare

FLAGS = text("sc_flags", "Flags")
AREA = Field("sc_area_ha", "Area", "ha")
STEMS = Field("sc_n_ha", "Stems", "per ha")
METHOD = text("sc_method", "Method")
EQUATIONS_USED = (text("sc_agb_eq", "Aboveground equations"), text("sc_bgb_eq", "Root equations"))
PLAN_VOLUME = Field("sc_plan_m3", "Volume in the plan", "m³/ha")
BY_SET = {
    "national": Field("c_nat_t_ha", "Carbon by national set", "t C/ha"),
    "european": Field("c_eur_t_ha", "Carbon by european set", "t C/ha"),
    "ipcc": Field("c_ipc_t_ha", "Carbon by ipcc set", "t C/ha"),
}
BY_STEM_MASS = {
    "wood": Field("c_wd_t_ha", "Carbon with stems by wood density", "t C/ha"),
    "equation": Field("c_eq_t_ha", "Carbon with stems by equation", "t C/ha"),
}
PARTS_PER_HECTARE = tuple(part.per_ha_field for part in FINER_PARTS)
PARTS_OF_TREE = tuple(Field(x.name.replace("_t", "_kg"), x.label, "kg") for x in FINER_PARTS)
"""They follow the other fields where COMPONENTS is all."""

# What a result carries for our other tools. `core.stored` writes and reads these.
ERRORS = CARBON.errors_field
UPTAKE_ERRORS = Field("sc_up_err", "Standard errors of the balance", "t C/ha/year", str, True)
BY_SPECIES = Field("sc_by_sp", "Carbon by species", "t C/ha", str, hidden=True)
BY_AGE = Field("sc_by_age", "Carbon by age class", "t C/ha", str, hidden=True)
BY_WAY = Field("sc_by_way", "Carbon by way of weighing", "t C/ha", str, hidden=True)
ALL_EQUATIONS = Field("sc_eqs", "Equations", kind=str, hidden=True)
SETUP = Field("sc_setup", "Settings", kind=str, hidden=True)
COHORTS = Field("sc_cohorts", "Cohorts", kind=str, hidden=True)
NOTES = Field("sc_notes", "Source and warnings", kind=str, hidden=True)
STORED_FOREST = Field("sc_forest", "Cohorts as weighed, with planned cuts", kind=str, hidden=True)
AS_CALCULATED = Field("sc_calc", "Figures as calculated", kind=str, hidden=True)
POLYGON_AREA = Field("sc_poly_ha", "Area of the polygon when calculated", "ha", hidden=True)
PLAN_ROW = Field("sc_row", "Row of the plan", kind=int, hidden=True)
STAND_ROW = Field("sc_stand", "First row of the same stand", kind=int, hidden=True)
_CARRIED = (BY_WAY, STORED_FOREST, AS_CALCULATED, POLYGON_AREA, PLAN_ROW, STAND_ROW)

UNIT_NAME = text("sc_unit", "Forest range or division")
SUBUNIT_NAME = text("sc_subunit", "Compartment")
LAND = text("sc_land", "Kind of land")
FOREST, OTHER_LAND = "forest", "other"
ADDRESS = text("sc_address", "Address")
NAMED_CODES = {
    "site_type": text("sc_site", "Site type"),
    "forest_fun": text("sc_func", "Forest function"),
    "prot_categ": text("sc_protect", "Protection"),
}
"""By the field of a Polish download that has the bare code."""
LABELS = (UNIT_NAME, SUBUNIT_NAME, LAND, ADDRESS, *NAMED_CODES.values())
"""A Polish or a Czech plan adds those that it has."""


def _totals(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return tuple(quantity.total_field for quantity in among)


def _limits(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return tuple(field for quantity in among for field in quantity.limit_fields)


def _per_hectare(totals: Sequence[Field]) -> tuple[Field, ...]:
    return tuple(map(per_hectare, totals))


def _figures_per_hectare(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return tuple(x.per_ha_field for x in among if x.kind is not Kind.FLOW and x not in FINER_PARTS)


def _errors(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return tuple(quantity.errors_field for quantity in quantities.with_errors(among))


PER_HECTARE = _figures_per_hectare(DECLARED)
TOTALS = _totals(quantities.stocks(DECLARED))
TOTAL_INTERVAL = CARBON.limit_fields
INTERVAL = _per_hectare(TOTAL_INTERVAL)


def _results(among: Sequence[Quantity]) -> tuple[Field, ...]:
    stocks = quantities.stocks(among)
    figures = (*_figures_per_hectare(among), *_per_hectare(_limits(stocks)), *_totals(stocks))
    return (*figures, AREA, STEMS, METHOD, FLAGS)


def _of_any_land(among: Sequence[Quantity]) -> tuple[Field, ...]:
    ledgers = (*_errors(among), BY_SPECIES, BY_AGE, ALL_EQUATIONS, SETUP)
    return (*BY_SET.values(), *ledgers, *BY_STEM_MASS.values(), NOTES)


def of_stands(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return (*_results(among), *_of_any_land(among), PLAN_VOLUME, COHORTS, *_CARRIED)


STAND = of_stands(DECLARED)

PLOT_FIGURES = (
    Field("sc_trees", "Trees counted", kind=int),
    Field("sc_ba_ha", "Basal area", "m²/ha"),
    Field("sc_v_ha", "Volume", "m³/ha"),
    Field("sc_dbh_cm", "Quadratic mean diameter", "cm"),
    Field("sc_h_m", "Lorey's height", "m"),
)


def of_plots(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return (*_results(among), *PLOT_FIGURES, *_of_any_land(among), *_CARRIED)


PLOT = of_plots(DECLARED)

COHORT_AREA = Field("sc_part_ha", "Its part of the area", "ha")


def _of(item: inputs.Input, name: str | None = None, unit: str | None = None) -> Field:
    return Field(name or item.column, item.label, unit or item.unit)


def of_cohorts(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return (
        text("stand_id", "Stand id"),
        text("storey", "Storey"),
        text("species", "Species as given"),
        text("sc_species", "Species"),
        _of(inputs.AGE),
        _of(inputs.DBH),
        _of(inputs.HEIGHT),
        _of(inputs.SHARE, unit="fraction"),
        _of(inputs.STOCKING, unit="fraction"),
        _of(inputs.VOLUME, "vol_m3_ha"),
        *_results(among),
        text("age_class", "Age class"),
        COHORT_AREA,
        *EQUATIONS_USED,
        *_errors(among),
    )


COHORT = of_cohorts(DECLARED)

FLOWS_AS_CO2 = (
    Field("up_co2_t", "Gross uptake", "t CO₂/year"),
    Field("net_co2_t", "Net change", "t CO₂/year"),
)
BY_GROWTH_MODEL = {
    "polish": Field("up_pl_t_ha", "Gross uptake by the Polish model", "t C/ha/year"),
    "nwfva": Field("up_nw_t_ha", "Gross uptake by the NW-FVA tables", "t C/ha/year"),
}
YEARS = Field("sc_years", "Period", "years")
GROWN_AREA = Field("grown_ha", "Area with a balance", "ha")


def _flows(among: Sequence[Quantity]) -> tuple[Field, ...]:
    flows = quantities.flows(among)
    return (*_totals(flows), *_limits(flows))


def of_balance(among: Sequence[Quantity]) -> tuple[Field, ...]:
    """They follow the fields of stands and cohorts where YEARS is set."""
    means = _per_hectare(_flows(among))
    return (*means, *FLOWS_AS_CO2, *BY_GROWTH_MODEL.values(), YEARS, UPTAKE_ERRORS)


def of_balance_totals(among: Sequence[Quantity]) -> tuple[Field, ...]:
    """And these the fields of the summary, and of totals by unit."""
    start = Field("start_c_t", "Carbon at the start, on that area", "t C")
    return (GROWN_AREA, start, *_flows(among), *_per_hectare(_flows(among)), *FLOWS_AS_CO2)


BALANCE = of_balance(DECLARED)
BALANCE_TOTALS = of_balance_totals(DECLARED)

ANY_STAND = (
    *STAND,
    *LABELS,
    *PARTS_PER_HECTARE,
    *BALANCE,
    *later_fields.SINCE_PLAN,
    later_fields.PLAN_ALONE,
)
"""All that a result for stands may have."""

LEDGERS = tuple(field for field in (*STAND, *BALANCE) if field.hidden and field.kind is str)
"""The text fields that hold several figures or names each. See `ledger`."""


def with_means(among: Sequence[Quantity]) -> list[Quantity]:
    """Those whose mean per hectare stands in the summary."""
    return [ABOVEGROUND, *quantities.with_heading(quantities.stocks(among))]


def of_summary(among: Sequence[Quantity]) -> tuple[Field, ...]:
    stocks = quantities.stocks(among)
    return (
        text("group_by", "Grouped by"),
        text("name", "Name"),
        Field("stands", "Stands", kind=int),
        Field("area_ha", "Area", "ha"),
        Field("volume_m3", "Volume in the plan", "m³"),
        *_totals(stocks),
        *_limits(stocks),
        *(quantity.per_ha_field for quantity in with_means(among)),
    )


SUMMARY = of_summary(DECLARED)

FLAG_AREAS = text("sc_flag_ha", "Flags: count and area")
ZONE = text("sc_zone", "Kind of row")
FOREST_TOTALS = (
    Field("forest_n", "Polygons of forest land", kind=int),
    Field("forest_ha", "Area of forest land", "ha"),
    Field("for_c_t_ha", "Carbon on forest land", "t C/ha"),
)
"""They follow the totals by unit of a result that has a LAND."""


def of_units(among: Sequence[Quantity]) -> tuple[Field, ...]:
    stocks = quantities.stocks(among)
    totals = (*_totals(stocks), *_limits(stocks))
    return (
        Field("sc_count", "Stands or plots", kind=int),
        Field("area_ha", "Area", "ha"),
        Field("result_ha", "Area with a result", "ha"),
        *totals,
        *_per_hectare(totals),
        Field("agb_se_ha", "Sampling error, aboveground", "t/ha"),
        *(quantity.sampling_error_field for quantity in quantities.with_errors(among)),
        FLAG_AREAS,
    )


UNIT = of_units(DECLARED)


def compared(among: Sequence[Quantity]) -> list[Quantity]:
    """Those that a change is given for."""
    return quantities.with_errors(among)


def _change_of(quantity: Quantity) -> tuple[Field, ...]:
    prefix, unit = quantity.prefix, quantity.unit
    gain = "Gain" if quantity is CARBON else f"Gain of {quantity.label.lower()}"
    total = (
        Field(f"d{prefix}_t", gain, unit),
        Field(f"d{prefix}_lo_t", f"{gain}, 95 % lower limit", unit),
        Field(f"d{prefix}_hi_t", f"{gain}, 95 % upper limit", unit),
    )
    fields = [
        Field(f"{prefix}_old_t", f"{quantity.label} before", unit),
        Field(f"{prefix}_new_t", f"{quantity.label} after", unit),
        *total,
        Field(f"d{prefix}_t_yr", gain, f"{unit}/year"),
        *_per_hectare(total),
        Field(f"d{prefix}_t_ha_yr", gain, f"{unit}/ha/year"),
    ]
    if quantity is CARBON:  # each stands behind its figure in carbon
        fields.insert(3, Field("dco2_t", gain, "t CO₂"))
        fields.insert(7, Field("dco2_t_yr", gain, "t CO₂/year"))
    return tuple(fields)


def _changes(among: Sequence[Quantity]) -> tuple[Field, ...]:
    figures = (field for quantity in compared(among) for field in _change_of(quantity))
    return (text("sc_status", "Found in"), Field("area_ha", "Area", "ha"), *figures)


def of_change(among: Sequence[Quantity]) -> tuple[Field, ...]:
    ids = text("old_id", "Stand before"), text("new_id", "Stand after")
    return (*ids, *_changes(among), FLAGS, NOTES)


def of_change_summary(among: Sequence[Quantity]) -> tuple[Field, ...]:
    return (*_changes(among), Field("sc_count", "Pieces", kind=int), NOTES)


CHANGE = of_change(DECLARED)
CHANGE_SUMMARY = of_change_summary(DECLARED)

TREE = (
    Field("agb_kg", "Aboveground biomass", "kg"),
    Field("bgb_kg", "Belowground biomass", "kg"),
    Field("stem_kg", "Stem biomass", "kg"),
    Field("crown_kg", "Crown biomass, with foliage", "kg"),
    Field("fol_kg", "Foliage biomass", "kg"),
    Field("c_kg", "Carbon", "kg C"),
    Field("co2_kg", "CO₂ equivalent", "kg CO₂"),
    Field("sc_h_m", "Height used", "m"),
    *EQUATIONS_USED,
    FLAGS,
)
ONE_EQUATION = (Field("mass_kg", "Dry mass", "kg"), text("sc_eq", "Equation"), FLAGS)

CATALOGUE = (
    text("id", "Id"),
    text("species", "Species"),
    text("component", "Component"),
    text("unit", "Unit"),
    text("predictors", "Predictors"),
    text("formula", "Formula"),
    Field("dbh_min", "Smallest diameter", "cm"),
    Field("dbh_max", "Largest diameter", "cm"),
    text("range", "Fitted range"),
    text("sample", "Sample size"),
    text("statistics", "Fit statistics"),
    text("stump", "Includes the stump"),
    text("leaves", "Includes foliage"),
    text("dead_br", "Includes dead branches"),
    text("root_cut", "Thinnest roots"),
    text("sets", "First choice in"),
    text("citation", "Citation"),
    text("verified", "How verified"),
    text("correction", "Correction"),
    text("assumed", "Assumptions"),
    text("note", "Note"),
)
