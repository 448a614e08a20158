"""From cohorts to stands, and from per-hectare values to totals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import fields, flags
from .arrays import Floats, Ints, Texts, sum_by
from .density import MAX_STEMS_HA, NO_METHOD, cross_section_m2
from .options import METHODS

_MOST_AGB_T_HA = 1000
_MOST_BASAL_AREA_M2_HA = 120
"""Assumptions: beyond the fullest yield table, by a wide margin."""


def add_up(cohorts: pd.DataFrame) -> pd.DataFrame:
    """One row for each stand, indexed by `stand`. The cohorts are in stand order."""
    index, first_rows, stand = np.unique(cohorts["stand"], return_index=True, return_inverse=True)
    size, bits = len(index), cohorts["flags"].to_numpy()
    agb = cohorts["agb_t_ha"].to_numpy()
    treeless = bits & flags.NO_TREES > 0
    computed = ~np.isnan(agb) & ~treeless
    left_out = sum_by(stand, np.isnan(agb), size) > 0
    some = sum_by(stand, computed, size) > 0

    stands = pd.DataFrame(index=index)
    for name in (*(field.name for field in fields.PER_HECTARE), fields.STEMS.name):
        values = cohorts[name].to_numpy()
        # A sum that lacks one cohort's stems or parts would not match the stand's biomass.
        incomplete = sum_by(stand, computed & np.isnan(values), size) > 0
        total = sum_by(stand, np.where(computed, values, 0), size)
        stands[name] = np.where(incomplete | (left_out & ~some), np.nan, total)

    method = cohorts["method"].to_numpy()
    by_method = np.array(
        [sum_by(stand, np.where(method == m, agb, 0), size) for m in range(len(METHODS))]
    )
    stands["method"] = np.where(some, by_method.argmax(axis=0), NO_METHOD)

    stems = cohorts[fields.STEMS.name].to_numpy()
    basal_area = sum_by(stand, stems * cross_section_m2(cohorts["dbh_cm"].to_numpy()), size)
    implausible = (
        (stands["agb_t_ha"].to_numpy() > _MOST_AGB_T_HA)
        | (basal_area > _MOST_BASAL_AREA_M2_HA)
        | (sum_by(stand, stems, size) > 2 * MAX_STEMS_HA)
    )
    inherited = np.bitwise_or.reduceat(bits & ~flags.NO_TREES, first_rows) if size else bits
    stands["flags"] = (
        inherited
        | (some & left_out) * flags.PARTIAL
        | (~some & ~left_out) * flags.NO_TREES
        | ((by_method > 0).sum(axis=0) > 1) * flags.MIXED_METHODS
        | implausible * flags.IMPLAUSIBLE
    )
    return stands


def with_totals(table: pd.DataFrame, area_ha: Floats) -> pd.DataFrame:
    """Add the area, the totals, and the method and flags in words."""
    return table.assign(
        **{field.name: table[f"{field.name}_ha"] * area_ha for field in fields.TOTALS},
        sc_area_ha=area_ha,
        sc_method=np.array([*METHODS, None], dtype=object)[table["method"].to_numpy()],
        sc_flags=flag_names(table["flags"].to_numpy()),
    )


def flag_names(bits: Ints) -> Texts:
    distinct, index = np.unique(bits, return_inverse=True)
    return np.array([flags.names(int(value)) for value in distinct], dtype=object)[index]
