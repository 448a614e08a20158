"""A stand's cohorts in one text cell, for its card: `Picea abies|80|32|28|500|152.3|wood|…;…`."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, Texts
from ..terms import flags, ledger, ways
from ..terms.inputs import HARVEST
from ..terms.later_columns import FELLED, FELLING_M3, THINNED, THINNING_M3
from ..terms.options import METHODS
from ..terms.quantities import CARBON

BETWEEN = "|"
FIGURES = ("age", "dbh_cm", "height_m", "volume_m3_ha", CARBON.per_ha)
"""They stand between the species and the way."""
BY_WOOD = "wood"
"""A way, besides the METHODS: the plan's volume × its density."""
MORE = ("density", "storey", "felling", "thinning", "harvest", "stand_harvest")
"""They follow the way. A cut has its unit, or is NO_AMOUNT."""
NO_AMOUNT = "?"
_LONGEST_NAME = 40


def cells(cohorts: Columns, kg_m3: Sequence[float], of_stand: Collection[str]) -> Texts:
    """One for each stand. A species that is not known stands as the plan has it.

    `kg_m3` is each taxon's wood density, and `of_stand` are the inputs that are the whole stand's.
    """
    known, typed = cohorts["sc_species"], cohorts["species"]
    names = [*known.categories, *map(_plain, typed.categories)]
    name = np.where(
        cohorts["taxon"] >= 0, known.codes, len(known.categories) + typed.codes.astype(int)
    )
    first = np.diff(cohorts["stand_index"], prepend=-1) > 0
    way = np.where(cohorts["wood_weight"] > 0.5, len(METHODS), cohorts["method"])
    by_density = cohorts["way"].isin((ways.STATED_WOOD, ways.MODELLED_WOOD))
    density = np.where(by_density, np.rint([*kg_m3, np.nan])[cohorts["taxon"]], np.nan)
    storey = pd.Categorical(cohorts["storey"])

    pieces = np.column_stack(
        [
            np.full(len(first), ledger.SEPARATOR, dtype=object),
            np.array(names, dtype=object)[name],
            *(_in_tenths(cohorts[figure]) for figure in FIGURES),
            _picked([*METHODS, BY_WOOD], way),
            _in_tenths(density),
            _picked([_plain(x) for x in storey.categories], storey.codes),
            _cuts(cohorts, first, HARVEST.key in of_stand),
        ]
    )
    pieces[cohorts["flags"] & (flags.NO_TREES | flags.NO_COHORTS) > 0] = ""
    pieces[first, 0] = "\n"
    return np.array("".join(pieces.ravel().tolist()).split("\n")[1:], dtype=object)


def _plain(text: str) -> str:
    return re.sub(r"[|;\s]+", " ", text)[:_LONGEST_NAME]


def _cuts(cohorts: Columns, first: Bools, harvest_is_of_stand: bool) -> Texts:
    """The last four of MORE, or nothing for a cohort that has no cut."""
    names = (FELLED, FELLING_M3, THINNED, THINNING_M3, HARVEST.column)
    amounts = np.column_stack([cohorts.get(name, 0.0 * first) for name in names])
    if harvest_is_of_stand:
        amounts[~first, -1] = 0

    def in_m3(m3: float) -> str:
        return NO_AMOUNT if np.isinf(m3) else f"{m3:.0f}\xa0m³/ha" if m3 > 0 else ""

    @cache
    def written(felled: float, felling: float, thinned: float, thinning: float, cut: float) -> str:
        harvest = ("", in_m3(cut)) if harvest_is_of_stand else (in_m3(cut), "")
        final = f"{100 * felled:.0f}\xa0%" if 0 < felled < np.inf else in_m3(felled + felling)
        return BETWEEN.join(("", final, in_m3(thinning) or NO_AMOUNT * bool(thinned > 0), *harvest))

    texts, has_cut = np.full(len(first), "", dtype=object), (amounts > 0).any(axis=1)
    texts[has_cut] = [written(*row) for row in amounts[has_cut].tolist()]
    return texts


def _in_tenths(values: Floats) -> Texts:
    codes, tenths = pd.factorize(np.rint(10 * values))
    return _picked([f"{n / 10:g}" for n in tenths.tolist()], codes)


def _picked(texts: Sequence[str], codes: Ints) -> Texts:
    """With BETWEEN before each. The code -1, which NaN has, picks an empty text."""
    return np.array([BETWEEN + text for text in (*texts, "")], dtype=object)[codes]
