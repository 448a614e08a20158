"""The fields of an update, a calibration and a scenario. Their names never change."""

from __future__ import annotations

from . import event_kinds
from .field import Field, text

AS_OF = Field("sc_year", "As of 1 January", kind=int)
AGE = Field("sc_age", "Age of the stand by then", "years")
PLAN_CARBON = Field("was_c_t_ha", "Carbon at the plan's date", "t C/ha")
GROWN_CARBON = Field("grw_c_t_ha", "Grown since the plan", "t C/ha")
LOST_CARBON = {
    event_kinds.FELLING: Field("fel_c_t_ha", "Felled since the plan", "t C/ha"),
    event_kinds.THINNING: Field("thi_c_t_ha", "Thinned since the plan", "t C/ha"),
    event_kinds.HARVEST: Field("oth_c_t_ha", "Cut since the plan, kind not stated", "t C/ha"),
    event_kinds.SALVAGE: Field("sal_c_t_ha", "Salvaged since the plan", "t C/ha"),
    event_kinds.DEAD: Field("ded_c_t_ha", "Killed and left since the plan", "t C/ha"),
    event_kinds.NATURAL: Field("nat_c_t_ha", "Died naturally since the plan", "t C/ha"),
}
CUT_VOLUME = Field("out_m3_ha", "Harvest since the plan", "m³/ha")
WAY_FROM_PLAN = (PLAN_CARBON, GROWN_CARBON, *LOST_CARBON.values(), CUT_VOLUME)
SINCE_PLAN = (AS_OF, AGE, *WAY_FROM_PLAN)

PLAN_ALONE = Field("pln_c_t_ha", "Carbon by the plan alone", "t C/ha")
CALIBRATION_SUMMARY = (
    text("group_by", "Grouped by"),
    text("name", "Name"),
    Field("plots", "Plots", kind=int),
    PLAN_ALONE,
    Field("plt_c_t_ha", "Carbon on the plots", "t C/ha"),
    Field("diff_t_ha", "The plots less the plan", "t C/ha"),
    Field("diff_pc", "The plots less the plan", "%"),
    Field("diff_lo_pc", "The plots less the plan, 95 % lower limit", "%"),
    Field("diff_hi_pc", "The plots less the plan, 95 % upper limit", "%"),
    text("verdict", "The plan is"),
    Field("est_c_t_ha", "Estimate", "t C/ha"),
    Field("est_se", "Estimate, sampling error", "t C/ha"),
    Field("est_lo", "Estimate, 95 % lower limit by sampling", "t C/ha"),
    Field("est_hi", "Estimate, 95 % upper limit by sampling", "t C/ha"),
)

POOL_LABELS = {
    "c": "Difference in living trees",
    "dw": "Difference in dead wood",
    "hwp": "Difference in wood products",
    "all": "Difference in all three",
}
"""The measure less the plain course."""
_TIMBER = "Difference in harvest"
DIFFERENCES_PER_HA = (
    *(Field(f"d_{pool}_t_ha", label, "t C/ha") for pool, label in POOL_LABELS.items()),
    Field("d_m3_ha", _TIMBER, "m³/ha"),
)
DIFFERENCES = (
    *(Field(f"d_{pool}_t", label, "t C") for pool, label in POOL_LABELS.items()),
    *(Field(f"d_{pool}_co2", label, "t CO₂") for pool, label in POOL_LABELS.items()),
    Field("d_m3", _TIMBER, "m³"),
)
DIFFERENCE_LIMITS = (
    Field("d_lo_t", "Difference in all three, 95 % lower limit", "t C"),
    Field("d_hi_t", "Difference in all three, 95 % upper limit", "t C"),
)
MEASURE_PART = Field("sc_measure", "Part of the stand under the measure", "fraction")
MEASURE_YEARS = Field("sc_d_years", "Years of the measure", "years")
MEASURE_AREA = Field("measure_ha", "Area under the measure", "ha")
SCENARIO = (*DIFFERENCES_PER_HA, *DIFFERENCES, *DIFFERENCE_LIMITS, MEASURE_PART, MEASURE_YEARS)
SCENARIO_UNITS = (MEASURE_AREA, *DIFFERENCES, *DIFFERENCE_LIMITS)
SCENARIO_YEARS = (
    Field("years", "Years from the start", "years"),
    Field("year", "As of 1 January", kind=int),
    Field("plan_c_t", "Plain course: living trees", "t C"),
    Field("plan_dw_t", "Plain course: new dead wood", "t C"),
    Field("plan_hwp_t", "Plain course: new wood products", "t C"),
    Field("plan_m3", "Plain course: harvest so far", "m³"),
    Field("meas_c_t", "Measure: living trees", "t C"),
    Field("meas_dw_t", "Measure: new dead wood", "t C"),
    Field("meas_hwp_t", "Measure: new wood products", "t C"),
    Field("meas_m3", "Measure: harvest so far", "m³"),
    *DIFFERENCES,
)
