"""The cohorts of a forest as they grow and are cut. Amounts are per hectare of their stand."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, group_total, ratio
from ..mass.stem_volume import cross_section_m2
from ..terms import flags
from .columns import PerCohort
from .sizes import MeanTrees


@dataclass
class Stated(PerCohort):
    """Which figures the plan has. A grown cohort keeps those, so that it is weighed the same way.

    Each number is the plan's figure ÷ ours, or NaN if the plan has none.
    """

    has_size: Bools
    has_volume: Bools
    stems: Floats
    basal_area: Floats
    stocking: Floats
    stem_volume: Floats


@dataclass
class Work(PerCohort):
    """What the plan has still to do. The names are those of the cohort table's columns."""

    felled: Floats
    """The part of the cohort."""
    thinned: Floats
    """The part of its land, where a thinning has no volume."""
    felling_m3_ha: Floats
    thinning_m3_ha: Floats
    harvest_m3_ha: Floats
    increment_m3_ha: Floats
    rotation: Floats


@dataclass
class Weight(PerCohort):
    """As the cohort was last weighed, less what has been taken since. All is in tonnes."""

    carbon: Floats
    root_carbon: Floats
    stem_carbon: Floats
    residues: Floats
    """The dry mass of crowns and tops."""
    growth_error: Floats
    loss_error: Floats
    own_error: Floats
    """Standard errors that time has added to the carbon. All stands share the first two."""

    def times(self, part: Floats) -> Weight:
        return Weight(*(values * part for values in vars(self).values()))


@dataclass
class Living(PerCohort):
    number: Ints
    """No other cohort of this forest has had it."""
    row: Ints
    """Of the cohort table. What regrows has the row of the cohort that was felled."""
    stand: Ints
    storey: Ints
    """Numbered through all stands."""
    trees: MeanTrees
    volume_m3: Floats
    """On the plan's bark basis."""
    counted_stems_ha: Floats
    """By stems, basal area or stocking. A thin cohort's volume need not agree with them."""
    land: Floats
    """The part of its stand that it stands on."""
    beneath: Bools
    """It has come up in gaps, and takes no room from the trees above while it is thin."""
    felling_age: Floats
    """The age from which it is felled, where that is not its rotation."""
    harvest_is_final: Bools
    """Its HARVEST counts as a final felling, and not as a thinning."""
    stated: Stated
    work: Work
    weight: Weight
    flags: Ints
    years_since_plan: float
    next_number: int

    def __len__(self) -> int:
        return len(self.row)

    @property
    def stems_ha(self) -> Floats:
        thick = self.trees.thick
        by_volume = np.nan_to_num(ratio(self.volume_m3, self.trees.stem_m3))
        return thick * by_volume + (1 - thick) * self.counted_stems_ha

    @property
    def density(self) -> Floats:
        """Its stems ÷ those of a full, pure stand of its size."""
        return self.stems_ha / self.trees.full_stems_ha

    @property
    def basal_area_m2(self) -> Floats:
        return self.stems_ha * cross_section_m2(self.trees.dbh_cm)

    @property
    def is_regrowth(self) -> Bools:
        return self.flags & flags.REGROWN > 0

    def of_stand(self, values: Floats | Bools) -> Floats:
        """For each cohort, its stand's sum."""
        return group_total(self.stand, values)

    def less(self, part: Floats) -> Living:
        """Without that part of each cohort's trees."""
        return replace(
            self,
            volume_m3=self.volume_m3 * (1 - part),
            counted_stems_ha=self.counted_stems_ha * (1 - part),
            weight=self.weight.times(1 - part),
        )
