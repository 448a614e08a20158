"""The planned work of a Polish download, as the part of each cohort that is to be cut.

The download has no dictionary of these codes, and no year or volume for the work.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, ratio
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..files import parsing
from ..language import mark, tr
from ..terms.later_columns import FELLED, THINNED, THINNING_M3
from .bdl_download import Download
from .plan import Fellings

FILE = "f_arod_cue.txt"
NO_THINNINGS = mark("THINNING_VOLUME is set, but no {file} says which stands are thinned.")
_USUAL_THINNING = (0.05, 0.4)
"""An assumption: the parts of a stand's wood that ten years' thinnings may take."""
_ID = "arodes_int_num"
FINAL_CODES = r"(I|II|III|IV|V)[A-E]?U?"
THINNING_CODES = ("TW", "TP", "TWP", "TPP")
_SCATTERED = {"PRZEST": "PRZES", "DRZEW": "ZADRZEW"}
"""The work that removes single trees, and their storey."""


def planned_fellings(
    download: Download,
    rows: pd.DataFrame,
    main: Bools,
    area_by_id: pd.Series,
    thinning_m3: float | None,
    feedback: Feedback,
) -> Fellings:
    """`rows` are the cohorts with their m³/ha, and `main` those of the main storeys."""
    work = download.table(FILE, [_ID, "measure_cd", "cutting_area", "large_timber_perc"], feedback)
    code = work["measure_cd"].str.upper()
    area_ha = parsing.numbers(work["cutting_area"])[0]
    of_land = np.minimum(ratio(area_ha, work[_ID].map(area_by_id).to_numpy(float)), 1)
    of_wood = parsing.numbers(work["large_timber_perc"])[0] / 100

    def by_cohort(which: pd.Series, parts: Floats) -> Floats:
        sums = pd.Series(parts)[which.to_numpy()].groupby(work[_ID][which].to_numpy()).sum()
        return np.minimum(rows[_ID].map(sums).fillna(0).to_numpy(float), 1)

    volume = np.nan_to_num(parsing.numbers(rows["volume"])[0])
    grown, final = main & (volume > 0), code.str.fullmatch(FINAL_CODES)
    felled = grown * by_cohort(final, of_land * of_wood)
    thinned = grown * by_cohort(code.isin(THINNING_CODES), of_land)

    hectares = rows[_ID].map(area_by_id).to_numpy(float)
    thinned_ha = (thinned * hectares)[grown][~rows[_ID][grown].duplicated()].sum()
    feedback.info(
        tr(
            "{file} plans final fellings of {volume:,.0f} m³ as they stand today, and thinnings "
            "with no volume on {area:,.0f} ha (THINNING).",
            file=FILE,
            volume=np.nansum(felled * volume * hectares),
            area=thinned_ha,
        )
    )
    mapped = work[_ID].isin(area_by_id.index)
    if vague := np.count_nonzero(final & mapped & ~(of_land * of_wood > 0)):
        feedback.warning(
            tr("Final fellings with no area or percentage are not cut: {count:,}.", count=vague)
        )
    for measure, storey in _SCATTERED.items():
        felled += (rows["storey_cd"] == storey).to_numpy() * by_cohort(code == measure, of_wood)
    _report_done(work[_ID][final & mapped], rows[_ID][grown], feedback)
    if thinning_m3 is None:
        return Fellings({FELLED: felled, THINNED: thinned})
    to_thin_m3 = thinned * (1 - felled) * volume
    part = _part_thinned(thinning_m3, np.nansum(to_thin_m3 * hectares), feedback)
    return Fellings({FELLED: felled, THINNING_M3: part * to_thin_m3})


def _report_done(to_fell: pd.Series, with_wood: pd.Series, feedback: Feedback) -> None:
    """A download has the stands of its own year, but the work of its whole plan."""
    stands = to_fell.drop_duplicates()
    if done := np.count_nonzero(~stands.isin(with_wood)):
        feedback.info(
            tr(
                "The download lists the work of its plan's ten years, with no dates. Of {count:,} "
                "stands with a final felling, {done:,} have no wood left, and count as done. The "
                "rest is spread over ten years from the download's date.",
                count=len(stands),
                done=done,
            )
        )


def _part_thinned(thinning_m3: float, standing_m3: float, feedback: Feedback) -> float:
    if not standing_m3:
        raise StandCarbonError(tr(NO_THINNINGS, file=FILE))
    part = thinning_m3 / standing_m3
    text = tr(
        "THINNING_VOLUME is {percent:.0f} % of the {volume:,.0f} m³ that stand on the land to be "
        "thinned. It is taken as the standing volume of ten years.",
        percent=100 * part,
        volume=standing_m3,
    )
    if part > 1:
        raise StandCarbonError(text)
    is_usual = _USUAL_THINNING[0] <= part <= _USUAL_THINNING[1]
    (feedback.info if is_usual else feedback.warning)(text)
    return part
