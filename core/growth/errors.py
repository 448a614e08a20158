"""The errors of growth and of a balance. As in a stock, each has the name of its source."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..arrays import Columns, Floats, Ints, ratio
from ..mass import uncertainty
from ..terms import flags
from ..terms.ledger import GROWTH, LOSSES, OWN
from ..terms.quantities import CARBON, END, UPTAKE

MASS, END_SHARED, END_OWN = "mass", "end", "end_own"
SOURCES = (GROWTH, LOSSES, MASS, OWN, END_SHARED, END_OWN)
"""The first four are in t C a year. The last two are those of the stock at the end, in t C."""
OF_EACH_STAND = (OWN, END_OWN)

# Relative standard errors: shared by all stands, and each stand's own.
_OF_MODEL = (0.23, 0.30)
"""The first is the root mean square of the models' biases on the remeasured sets."""
_OF_PLAN = (0.10, 0.20)
_DRIFT_A_DECADE = 0.16
"""German increment fell by this between two decades. We assume a random walk of such steps."""
_BY_FLAG = {flags.SITE_ESTIMATED: 0.30, flags.OTHER_GROWTH: 0.20, flags.REGROWN: 0.30}
_OF_THIN = 0.30
OF_ASSUMED_LOSSES = 0.50


def of_growth(
    by_plan: Floats, thick: Floats, bits: Ints, years_since_plan: float
) -> tuple[Floats, Floats]:
    """Relative, for each cohort: the shared error and its own. `by_plan` is from 0 to 1."""
    shared, own = (x * (1 - by_plan) + y * by_plan for x, y in zip(_OF_MODEL, _OF_PLAN))
    drift = _DRIFT_A_DECADE**2 * years_since_plan / 10
    flagged = sum((bits & flag > 0) * error**2 for flag, error in _BY_FLAG.items())
    doubts = (1 - by_plan) * flagged + (1 - thick) * _OF_THIN**2
    return np.sqrt(shared**2 + drift), np.sqrt(own**2 + doubts)


def with_errors_of_stock(
    balance: Columns, stock: Columns, of_stock: uncertainty.Errors
) -> dict[str, Floats]:
    """By source, for each cohort. What is wrong in the stock's mass is so in what grows on it."""
    own, *shared = (np.nan_to_num(ratio(x, stock[CARBON.per_ha])) for _, x in of_stock)
    of_mass = np.sqrt(np.square(shared).sum(axis=0))
    uptake, end = balance[UPTAKE.per_ha], balance[END.per_ha]
    return {
        GROWTH: balance[GROWTH],
        LOSSES: balance[LOSSES],
        MASS: uptake * of_mass,
        OWN: np.hypot(balance[OWN], uptake * own),
        END_SHARED: np.hypot(balance[END_SHARED], end * of_mass),
        END_OWN: np.hypot(balance[END_OWN], end * own),
    }


def limits(
    uptake: Floats,
    net: Floats,
    end: Floats,
    errors: Mapping[str, Floats],
    sampling: tuple[Floats, ...] | None = None,
) -> dict[str, Floats]:
    """The 95 % limits of all three, by field of the totals. `sampling` has a sample's margins."""
    more = [margin / uncertainty.Z_95 for margin in sampling or [0 * net] * 3]
    of_growth = errors[GROWTH] ** 2 + errors[OWN] ** 2
    deviation = np.sqrt(of_growth + errors[MASS] ** 2 + more[0] ** 2)
    low, high = uncertainty.interval(uptake, deviation)
    # An error of the mass falls on what is cut as on what grows, and so on their difference alone.
    on_net = np.nan_to_num(ratio(errors[MASS], uptake)) * net
    half = uncertainty.Z_95 * np.sqrt(of_growth + on_net**2 + errors[LOSSES] ** 2 + more[1] ** 2)
    of_end = np.sqrt(errors[END_SHARED] ** 2 + errors[END_OWN] ** 2 + more[2] ** 2)
    # A result of release 0.3.0 has no errors for its end.
    end_low, end_high = uncertainty.interval(end, np.where(errors[END_SHARED] > 0, of_end, np.nan))
    return {
        "up_lo_t": low, "up_hi_t": high, "nt_lo_t": net - half, "nt_hi_t": net + half,
        "en_lo_t": end_low, "en_hi_t": end_high,
    }  # fmt: skip
