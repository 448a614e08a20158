"""The columns of a cohort table for later tools: planned cuts, and what those tools have left."""

from __future__ import annotations

import math

from .inputs import HARVEST, INCREMENT, ROTATION

FELLED, THINNED = "felled", "thinned"
"""The part of the cohort that is to be felled, and the part of its land that is to be thinned."""
FELLING_M3, THINNING_M3 = "felling_m3_ha", "thinning_m3_ha"

LAND, GROWN_SITE = "land", "grown_site_m"
"""The part of its stand that a cohort stands on, and the site index by which it has grown."""
BENEATH = "beneath"
"""1 for regrowth in the gaps of a stand."""
ERRORS = ("growth_error", "loss_error", "own_error")
"""Relative standard errors that time has added to its carbon. All stands share the first two."""
OF_PLOTS = ("plots_error", "plots_own_error")
"""The same of a result that plots have corrected. They take the place of the plan's errors."""

USUAL = {
    **dict.fromkeys((INCREMENT.column, HARVEST.column, ROTATION.column, GROWN_SITE), math.nan),
    **dict.fromkeys((FELLED, THINNED, FELLING_M3, THINNING_M3, BENEATH, *ERRORS, *OF_PLOTS), 0.0),
    LAND: 1.0,
}
"""What each holds where there is nothing to say."""
