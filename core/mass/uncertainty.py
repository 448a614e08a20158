"""The errors of a cohort's carbon.

Errors are standard deviations in t C, each under the name of its source. Those of one source add
up as they are: an equation that is 10 % high is so in every stand. Different sources are
independent. OWN is each stand's own, and so independent between stands too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Columns, Floats, ratio
from ..equations.equation import Equation
from ..equations.equation_set import SEPARATOR
from ..terms import flags, later_columns, methods
from ..terms.ledger import GROWTH, LOSSES, OWN, PLAN, PLOTS
from ..terms.quantities import CARBON
from .carbon import BROADLEAF_CARBON, CONIFER_CARBON

Z_95 = 1.959964

ERRORS_FILE = Path(__file__).parents[1] / "data" / "equation_errors.csv"

# Assumptions, as relative standard errors. Each adds to the plan's own in quadrature.
_BY_METHOD = {methods.STOCKING: 0.17, methods.BCEF: 0.20}
_BY_FLAG = {flags.SHARE_ESTIMATED: 0.10, flags.OTHER_WOOD: 0.20, flags.TYPICAL_SIZE: 0.10}
_BY_FLAG_OF_TREES = {
    flags.STAND_IN: 0.20,
    flags.EXTRAPOLATED: 0.10,
    flags.SMALL_TREE: 0.20,
    flags.HEIGHT_ESTIMATED: 0.10,
    flags.HEIGHT_FITTED: 0.05,
    flags.DBH_ESTIMATED: 0.15,
    flags.SIZE_BY_SITE: 0.15,
    flags.PLANTING: 0.60,
}
_GUESSED_DBH_TIMES_STEMS = 0.30
"""With a counted number of stems, nothing offsets an error in the diameter."""
_THIN_WOOD = 0.40
"""Nothing but a little merchantable wood says how many thin trees there are."""
_SHARED_PART_OF_PLAN = 0.3

# A quarter of the IPCC's ranges (0.47-0.55 and 0.46-0.50), taken as 95 % intervals.
_CONIFER_CARBON = 0.02 / CONIFER_CARBON
_BROADLEAF_CARBON = 0.01 / BROADLEAF_CARBON


def source_of(equation_id: str) -> str:
    """One publication's models for one species and component come from the same trees."""
    return ".".join(equation_id.split(".")[:3])


@lru_cache(maxsize=1)
def _derived_errors() -> dict[str, tuple[float, float]]:
    table = pd.read_csv(ERRORS_FILE, comment="#")
    return {row.source: (row.shared, row.own) for row in table.itertuples()}


def between_studies(component: str) -> float:
    """How far one study's trees usually lie from another's equation. Parts take the total's."""
    return _derived_errors()["roots" if component == "roots" else "agb"][0]


def equation_error(equation_id: str, catalogue: Mapping[str, Equation]) -> tuple[float, float]:
    """Relative standard errors: shared by all stands, and from stand to stand."""
    known, equation = _derived_errors(), catalogue.get(equation_id)
    shared, own = known.get(source_of(equation_id), known[_component(equation_id)])
    return shared if equation is None or equation.error is None else equation.error, own


def _component(equation_id: str) -> str:
    return equation_id.split(".")[2]


Errors = Sequence[tuple[pd.Categorical, Floats]]
"""For each kind of error, each cohort's source and t C/ha. The first is OWN."""


def by_source(errors: Mapping[str, Floats], cohorts: int) -> Errors:
    """From errors whose source is the same for all cohorts."""
    same = np.zeros(cohorts, dtype=np.int8)
    every = {OWN: np.zeros(cohorts), **errors}
    return [
        (pd.Categorical.from_codes(same, [name]), np.nan_to_num(x)) for name, x in every.items()
    ]


def cohort_errors(cohorts: Columns, catalogue: Mapping[str, Equation], plan_error: float) -> Errors:
    """Within a stand, all of them add up."""
    carbon = np.where(cohorts[CARBON.per_ha] > 0, cohorts[CARBON.per_ha], 0)
    roots = ratio(cohorts["bgb_t_ha"], cohorts["agb_t_ha"] + cohorts["bgb_t_ha"])
    below = np.where(carbon > 0, carbon * roots, 0)
    shoot = _Source(cohorts["sc_agb_eq"], catalogue)
    root = _Source(cohorts["sc_bgb_eq"], catalogue)
    wood = _Source(cohorts["sc_agb_eq"], catalogue, "wood_density")
    by_wood = np.nan_to_num(cohorts["wood_weight"])

    # Roots by ratio repeat the error of the aboveground mass.
    with_shoot = np.where(root.is_ratio, carbon, carbon - below)
    on_shoot, on_wood = (1 - by_wood) * with_shoot, by_wood * with_shoot
    plan = carbon * _plan_error(cohorts, plan_error)
    own = np.sqrt(
        (on_shoot * shoot.own + on_wood * wood.own) ** 2
        + (below * root.own) ** 2
        + (1 - _SHARED_PART_OF_PLAN**2) * plan**2
    )
    conifer, named = cohorts["conifer"].astype(np.int8), pd.Categorical.from_codes
    plan, later = _SHARED_PART_OF_PLAN * plan, {}
    if later_columns.ERRORS[0] in cohorts:
        growth, losses, own_of_time = (carbon * cohorts[name] for name in later_columns.ERRORS)
        plots, own_of_plots = (carbon * cohorts.get(name, 0) for name in later_columns.OF_PLOTS)
        # Plots have measured what the plan's errors, and the stands' own, had left unsure.
        own, plan = np.where(plots > 0, own_of_plots, own), np.where(plots > 0, 0, plan)
        own, later = np.hypot(own, own_of_time), {GROWTH: growth, LOSSES: losses, PLOTS: plots}
    return (
        (named(0 * conifer, [OWN]), own),
        (named(0 * conifer, [PLAN]), plan),
        (shoot.names, on_shoot * shoot.shared),
        (wood.names, on_wood * wood.shared),
        (root.names, below * root.shared),
        (
            named(conifer, ["carbon.broadleaves", "carbon.conifers"]),
            carbon * np.where(conifer, _CONIFER_CARBON, _BROADLEAF_CARBON),
        ),
        *((named(0 * conifer, [key]), error) for key, error in later.items()),
    )


class _Source:
    """The first equation that each row names, or the first of one component, and its errors."""

    def __init__(
        self, labels: pd.Categorical, catalogue: Mapping[str, Equation], component: str = ""
    ) -> None:
        names = np.full(len(labels.categories), "", object)
        facts = np.zeros((3, len(names)))
        for code in np.flatnonzero(np.bincount(labels.codes)):
            ids = filter(None, labels.categories[code].split(SEPARATOR))
            if first := next((x for x in ids if component in ("", _component(x))), None):
                names[code] = source_of(first)
                is_ratio = _component(first) == "root_ratio"
                facts[:, code] = (*equation_error(first, catalogue), is_ratio)
        self.names = pd.Categorical(names)[labels.codes]
        self.shared, self.own, self.is_ratio = (fact[labels.codes] for fact in facts)


def _plan_error(cohorts: Columns, base: float) -> Floats:
    """The errors of sizes and equations spare a stem that is weighed by its volume."""
    method, bits = cohorts["method"], cohorts["flags"]
    kind, distinct_bits = pd.factorize(bits)

    def of_flags(errors: Mapping[int, float]) -> Floats:
        squares = [(distinct_bits & flag > 0) * error**2 for flag, error in errors.items()]
        return np.sum(squares, axis=0)[kind]

    always = base**2 + of_flags(_BY_FLAG)
    guessed = (bits & flags.DBH_ESTIMATED > 0) & (method == methods.STEMS)
    of_trees = of_flags(_BY_FLAG_OF_TREES) + guessed * _GUESSED_DBH_TIMES_STEMS**2
    for which, error in _BY_METHOD.items():
        of_trees += (method == which) * error**2
    weight = cohorts["wood_weight"]
    stem_share = ratio(cohorts["stem_t_ha"], cohorts["agb_t_ha"] + cohorts["bgb_t_ha"])
    on_trees = 1 - np.nan_to_num(weight * stem_share)
    thin = np.where(cohorts["method"] == methods.VOLUME, np.nan_to_num(1 - weight), 0)
    return np.sqrt(always + on_trees**2 * of_trees + (thin * _THIN_WOOD) ** 2)


def interval(value: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    """95 %, log-normal: the errors are factors, and a stock cannot be negative."""
    factor = np.exp(Z_95 * np.where(value == 0, 0, ratio(deviation, value)))
    return value / factor, value * factor
