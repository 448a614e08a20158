"""The flags of `sc_flags`. In arrays they are bits of one integer a row."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..feedback import Feedback
from ..language import tr

SEPARATOR = ";"


@dataclass(frozen=True)
class Flag:
    name: str
    bit: int
    meaning: str

    def report(self, extent: str, feedback: Feedback, remark: str = "") -> None:
        say = feedback.warning if self.bit & SERIOUS else feedback.info
        line = tr(
            "Flag {name} ({extent}): {meaning}.",
            name=self.name,
            extent=extent,
            meaning=tr(self.meaning),
        )
        say(f"{line} {remark}".rstrip())


FLAGS: list[Flag] = []


def _declare(name: str, meaning: str) -> int:
    FLAGS.append(Flag(name, 1 << len(FLAGS), meaning))
    return FLAGS[-1].bit


NO_SPECIES = _declare("no_species", "No species is given: no result")
UNKNOWN_SPECIES = _declare("unknown_species", "The species is not recognised: no result")
NO_COHORTS = _declare("no_cohorts", "The related table has no row for the stand: no result")
NO_SIZE = _declare("no_size", "A size that the calculation needs is missing: no result")
NO_DENSITY = _declare(
    "no_density", "No volume, stems, basal area or stocking that the method can use: no result"
)
INVALID = _declare("invalid", "A value is unreadable or impossible: no result")
PARTIAL = _declare("partial", "Some cohorts have no result, so the stand's figures are too low")
FILTERED = _declare("filtered", "The filter leaves this tree out: no result")
NO_TREES = _declare("no_trees", "There are no trees: the result is 0")
IMPLAUSIBLE = _declare(
    "implausible", "Possible, but so unusual that a unit or a value is probably wrong"
)
IGNORED = _declare("ignored", "An unreadable or impossible value was not needed, and not used")
STAND_IN = _declare("stand_in", "The aboveground equation was made for other species")
EXTRAPOLATED = _declare("extrapolated", "The tree lies outside an equation's fitted range")
SMALL_TREE = _declare("small_tree", "Below an equation's range: small-tree equations took over")
HEIGHT_ESTIMATED = _declare("est_height", "The height is estimated from the diameter")
HEIGHT_FITTED = _declare("fit_height", "The height is from a curve fitted to the measured trees")
DBH_ESTIMATED = _declare("est_dbh", "The diameter is estimated from the height")
PLANTING = _declare("planting", "A young cohort's size is estimated from age, or stocking assumed")
SHARE_ESTIMATED = _declare(
    "est_share", "A missing share, or a storey's part of the stand, is estimated"
)
SHARES = _declare("shares", "The shares of a storey do not add up to 100 %")
THIN = _declare("thin", "Under 12 cm, where merchantable volume is a poor guide")
CAPPED = _declare("capped", "The stems from volume or basal area were cut to a possible number")
MIXED_METHODS = _declare("mixed", "Cohorts took different methods: sc_method names the main one")
NO_PARTS = _declare("no_parts", "Volume without sizes: stem, crown, foliage and stems are NULL")
OTHER_EQUATIONS = _declare("other_eq", "The two dates used other methods or equations here")
RATIO_GAP = _declare("ratio_gap", "The IPCC table has no root ratio for this class: another served")
REPEATED_ID = _declare("repeated_id", "Several features share the stand id: see the log")
REPAIRED = _declare("repaired", "The geometry is invalid: a repaired copy was measured")
NO_AREA = _declare("no_area", "The area is not known: the totals are NULL")
AREA_MEASURED = _declare("est_area", "The area field has no usable value: the polygon was measured")
AREA_DIFFERS = _declare("area_diff", "The area field and the polygon differ over 1.5 times")
BARK_ESTIMATED = _declare("est_bark", "The bark's part of a felled stem is estimated")
PUBLISHED_DENSITY = _declare("est_wood", "A felled stem has no disc: its density is not its own")
BORROWED_RATIO = _declare("est_dry", "No sample branch: the species' other trees gave the dry mass")
NO_SHEET = _declare("no_sheet", "The sheets lack what the stem or the crown needs: no total")
OTHER_WOOD = _declare("other_wood", "The wood's density is that of another species")
TYPICAL_SIZE = _declare(
    "est_size", "Volume without sizes: a typical tree gave crown and roots, and stems are NULL"
)
CLASS_STEPS = _declare("class_step", "IPCC factors jump between their classes of volume and mass")
CONFLICT = _declare("conflict", "The row's own sizes, amounts or stocking contradict each other")
SIZE_BY_SITE = _declare(
    "by_site", "The height is estimated from the age and the site index or class"
)
NO_AGE = _declare(
    "no_age", "A cohort has no age: it does not grow, and if it matters there is no balance"
)
SITE_ESTIMATED = _declare("est_site", "No size or site index tells the site: an average one grew")
OTHER_GROWTH = _declare(
    "other_growth", "The growth model was made for other species, ages or sites"
)
MORTALITY = _declare("est_dead", "Natural mortality is an assumption")
THINNING = _declare("est_thin", "The plan gives no volume for a thinning: it is an assumption")
CUT_SHORT = _declare("cut_short", "More was to be cut than stands there: the cut is what stood")
REGROWN = _declare("regrown", "Felled land is assumed to regrow with the same species")
INCREMENT_DIFFERS = _declare(
    "inc_diff", "The plan's increment and the model's differ widely: check its unit"
)
TOTAL_ROW = _declare("total_row", "The row is the sum of other rows: no result")
CROWDED = _declare("crowded", "The stand reaches its greatest basal area: the excess dies")
TOO_RICH = _declare("too_rich", "The stand ends with more carbon than old natural forests hold")
INCREMENT_UNUSED = _declare(
    "inc_unused", "The plan's increment does not count in full, since the trees are under 12 cm"
)
AS_PLANNED = _declare(
    "est_cut", "No record says so: the plan's cuts are taken as made in proportion"
)

SERIOUS = (
    NO_SPECIES | UNKNOWN_SPECIES | NO_COHORTS | NO_SIZE | NO_DENSITY | INVALID | PARTIAL
    | IMPLAUSIBLE | SHARE_ESTIMATED | SHARES | CAPPED | REPEATED_ID | NO_AREA | AREA_DIFFERS
    | OTHER_EQUATIONS | NO_SHEET | CONFLICT | CLASS_STEPS | NO_AGE | CUT_SHORT | INCREMENT_DIFFERS
    | TOO_RICH | INCREMENT_UNUSED
)  # fmt: skip
"""These ask for a look at the input, so the log shows them as warnings."""


def report_briefly(counts: Mapping[Flag, int], feedback: Feedback) -> None:
    """For a tool that takes a result, whose own run has said what each flag means."""
    serious = [f"{flag.name} ({count})" for flag, count in counts.items() if flag.bit & SERIOUS]
    if serious:
        feedback.warning(
            tr(
                "Some rows have doubts from their calculation: {flags}. The report and the map "
                "style 'Stands to check' show them.",
                flags=", ".join(serious),
            )
        )


def names(bits: int) -> str:
    return SEPARATOR.join(flag.name for flag in FLAGS if bits & flag.bit)


def bits(text: str) -> int:
    """The reverse of `names`. A name that we do not know is passed over."""
    named = text.split(SEPARATOR)
    return sum(flag.bit for flag in FLAGS if flag.name in named)
