"""A user's own events: polygons, a register by stand, or the whole forest's m³."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, group_total, ratio, sum_by
from ..equations.species import Taxon
from ..terms import flags
from ..terms.event_kinds import FELLING, HARVEST, KINDS, THINNING
from . import planned, pools, rules
from .conditions import Conditions
from .events import MOST_THINNED, Cut, Event, cleared_by, part_for, within_reach
from .living import Living

_ORDER = (*KINDS, HARVEST)
_MOST_COHORTS = 2**32


@dataclass(frozen=True)
class Records:
    table: pd.DataFrame
    """`name`, `year`, `kind`, `species`, `area_ha`, and `part` or `m3` or `m3_ha`, by record."""
    pieces: pd.DataFrame
    """The parts into which all polygons cut the stands: `stand`, `fraction`, `was_cleared`."""
    on_land: pd.DataFrame
    """Which `record` covers which `piece`."""
    in_stands: pd.DataFrame
    """Which `record` names which `stand`, and for what `fraction` of its land."""
    of_forest: Ints
    """The records that are for the whole forest."""
    as_timber: bool
    """Their m³ are harvested timber under bark, and not the plan's standing volume."""
    earlier_kinds: frozenset[str] = frozenset()
    """Those of the records between the plan's date and the result's."""

    def stands_of(self, records: Ints) -> Ints:
        """Of those that name a place."""
        pieces = self.on_land["piece"][self.on_land["record"].isin(records)]
        named = self.in_stands["stand"][self.in_stands["record"].isin(records)]
        return np.union1d(self.pieces["stand"].to_numpy()[pieces], named).astype(np.int64)

    def touches(self, stands: int) -> Bools:
        """For each of so many stands."""
        placed = np.isin(np.arange(stands), self.stands_of(np.asarray(self.table.index)))
        return placed | bool(len(self.of_forest))

    def of_kind(self, kind: str) -> Ints:
        """A volume of no stated kind holds both fellings and thinnings."""
        return np.asarray(self.table.index[self.table["kind"].isin((kind, HARVEST))])


class Recorded:
    """Turns records into events, and keeps count of the wood that they find."""

    def __init__(
        self, records: Records, hectares: Floats, forest_ha: Floats, conditions: Conditions
    ) -> None:
        """For each stand: its area, and the area with which it counts in the whole forest."""
        self._records, self._conditions = records, conditions
        self._hectares, self._forest_ha = hectares, forest_ha
        self._shares = pd.Series([], index=np.empty(0, np.int64), dtype=float)
        """By piece and cohort, the part of the cohort that stands in the piece."""
        self.lacking_m3 = pd.Series(0.0, records.table.index)
        self.found_trees = pd.Series(False, records.table.index)

    def between(self, first: int, last: float) -> Iterator[Event]:
        """From 1 January of the `first` calendar year. Each happens in the middle of its own."""
        records, table = self._records, self._records.table
        due = table[(table["year"] >= first) & (table["year"] < last)]
        for (year, order), batch in due.groupby(["year", due["kind"].map(_ORDER.index)]):
            date, kind = min(year + 0.5, (year + last) / 2) - first, _ORDER[order]
            for places, cut in (
                (records.on_land, self._on_land),
                (records.in_stands, self._in_stands),
            ):
                if len(own := places[places["record"].isin(batch.index)]):
                    yield Event(date, kind, partial(cut, own, kind))
            for record in np.intersect1d(batch.index, records.of_forest):
                yield Event(date, kind, partial(self._in_forest, record, kind))

    def _on_land(self, places: pd.DataFrame, kind: str, living: Living) -> Cut:
        """A tree is taken once: each piece keeps count of what is left on it."""
        pairs = self._standing_in_pieces(living, places["piece"].to_numpy())
        hits = places.merge(pairs.assign(pair=pairs.index), on="piece")
        parts, pair = self._parts(hits, living), hits["pair"].to_numpy()
        # Two polygons with a percentage, of one kind and year, map the same loss.
        by_percent = self._records.table["part"].notna()[hits["record"]].to_numpy()
        largest = pd.Series(parts * by_percent).groupby(pair).max().reindex(pairs.index).fillna(0)
        taken = np.minimum(largest.to_numpy() + sum_by(pair, parts * ~by_percent, len(pairs)), 1)

        cohort, share = pairs["cohort"].to_numpy(), pairs["share"].to_numpy()
        part = np.minimum(sum_by(cohort, share * taken, len(living)), 1)
        cleared = np.minimum(sum_by(cohort, share * cleared_by(taken, kind), len(living)), 1)
        left = np.nan_to_num(ratio(share * (1 - taken), 1 - part[cohort]))
        self._shares = pd.Series(left, pairs["key"].to_numpy()).combine_first(self._shares)
        return self._cut(living, part, cleared, kind, hits)

    def _standing_in_pieces(self, living: Living, touched: Ints) -> pd.DataFrame:
        """For each piece of those pieces' stands: each cohort, and its `share` there."""
        pieces = self._records.pieces.assign(piece=self._records.pieces.index)
        pieces = pieces[pieces["stand"].isin(pieces["stand"][touched])]
        pairs = pieces.merge(_cohorts(living), on="stand")
        cohort = pairs["cohort"].to_numpy()
        land = _land(living)[cohort]
        share = ratio(pairs["fraction"].to_numpy(), land) * ~(pairs["was_cleared"] & (land < 1))
        share = np.nan_to_num(share) / np.maximum(group_total(cohort, np.asarray(share)), 1)
        key = pairs["piece"].to_numpy() * _MOST_COHORTS + living.number[cohort]
        known = self._shares.reindex(key).to_numpy()
        return pairs.assign(key=key, share=np.where(np.isnan(known), share, known))

    def _in_stands(self, places: pd.DataFrame, kind: str, living: Living) -> Cut:
        hits = places.merge(_cohorts(living), on="stand")
        share = np.fmin(ratio(hits["fraction"].to_numpy(), _land(living)[hits["cohort"]]), 1)
        hits = hits.assign(share=share, piece=-1)
        parts = self._parts(hits, living)
        wanted = sum_by(hits["cohort"].to_numpy(), share * parts, len(living))
        # Each record may find enough by itself, and all of them together not.
        too_much = (1 - np.fmin(ratio(np.ones(len(living)), wanted), 1))[hits["cohort"]]
        self._count_lack(hits, parts * too_much * self._there_m3(hits, living))
        part = np.minimum(wanted, 1)
        cleared = sum_by(hits["cohort"].to_numpy(), share * cleared_by(parts, kind), len(living))
        return self._cut(living, part, np.clip(cleared, cleared_by(part, kind), part), kind, hits)

    def _parts(self, hits: pd.DataFrame, living: Living) -> Floats:
        """For each `record` and `cohort`, the part that it takes of the cohort's `share`."""
        table, cohort = self._records.table.loc[hits["record"]], hits["cohort"].to_numpy()
        record = pd.factorize(hits["record"])[0]
        reach = self._may_be_taken(table["species"], cohort, living)
        reach = np.where(table["part"].isna(), reach * within_reach(living)[cohort], reach)
        there_m3 = self._there_m3(hits, living) * reach

        once = ~hits.duplicated(["record", "stand", "piece"]).to_numpy()
        area_ha = hits["fraction"].to_numpy() * self._hectares[hits["stand"]]
        wanted_m3 = table["m3"].fillna(table["m3_ha"] * group_total(record, area_ha * once))
        by_volume, _ = part_for(wanted_m3.to_numpy(), group_total(record, there_m3))
        lacking_m3 = np.maximum(wanted_m3.to_numpy() - group_total(record, there_m3), 0)
        self._count_lack(hits, lacking_m3 * ~hits.duplicated("record").to_numpy())
        found = hits["record"][reach * hits["share"].to_numpy() > 0]
        self.found_trees[found.unique()] = True
        return np.asarray(reach * np.where(table["part"].isna(), by_volume, table["part"]))

    def _there_m3(self, hits: pd.DataFrame, living: Living) -> Floats:
        cohort = hits["cohort"].to_numpy()
        hectares = hits["share"].to_numpy() * self._hectares[living.stand[cohort]]
        return np.asarray(self._measured_m3(living)[cohort] * hectares)

    def _count_lack(self, hits: pd.DataFrame, volume_m3: Floats) -> None:
        lacking = pd.Series(volume_m3).groupby(hits["record"].to_numpy()).sum()
        self.lacking_m3 = self.lacking_m3.add(lacking, fill_value=0)

    def _in_forest(self, record: int, kind: str, living: Living) -> Cut:
        """A volume goes first to the plan's cuts, then to stands of a fitting age, then to all."""
        row, every = self._records.table.loc[record], np.arange(len(living))
        forest_ha = self._forest_ha[living.stand]
        species = pd.Series([row["species"]] * len(living), dtype=object)
        reach = self._may_be_taken(species, every, living) * (forest_ha > 0)
        self.found_trees[record] = bool(reach.any())
        if not np.isnan(row["part"]):
            part = reach * row["part"]
            return self._cut(living, part, cleared_by(part, kind), kind)

        wanted_m3 = row["m3_ha"] * self._forest_ha.sum() if np.isnan(row["m3"]) else row["m3"]
        there_m3, reach = self._measured_m3(living) * forest_ha, reach * within_reach(living)
        to_fell, to_thin = planned.parts_left(living, self._conditions)
        is_mature = rules.is_mature(living, self._conditions.taxa)
        first_choices = {
            FELLING: (to_fell, 1.0 * is_mature),
            THINNING: (to_thin, MOST_THINNED * ~is_mature),
            HARVEST: (to_fell + to_thin,),
        }
        part = np.zeros(len(living))
        for choice in (*first_choices.get(kind, ()), np.ones(len(living))):
            offered = np.minimum(choice * reach, reach - part)
            offered_m3 = float(np.dot(offered, there_m3))
            taken_m3 = min(wanted_m3, offered_m3)
            part = part + offered * (taken_m3 / offered_m3 if offered_m3 else 0)
            wanted_m3 -= taken_m3
        self.lacking_m3[record] = wanted_m3
        felled = np.minimum(part * np.nan_to_num(ratio(to_fell, to_fell + to_thin)), to_fell)
        cleared = np.maximum(cleared_by(part, kind), felled * (kind == HARVEST))
        return self._cut(living, part, cleared, kind)

    def _may_be_taken(self, species: pd.Series, cohort: Ints, living: Living) -> Floats:
        """1 where the cohort is of the species' genus or group. Young regrowth is spared."""
        codes, named = pd.factorize(species)  # none has the code -1, and so the last row
        taxa = self._conditions.taxa
        fits = np.array([[_is_meant(x, taxon) for taxon in taxa] for x in (*named, None)])
        spared = living.is_regrowth & (living.trees.thick == 0)
        return np.asarray(1.0 * fits[codes, living.trees.taxon[cohort]] * ~spared[cohort])

    def _measured_m3(self, living: Living) -> Floats:
        """Each cohort's m³/ha, as the records measure them."""
        if not self._records.as_timber:
            return living.volume_m3
        timber = np.array([pools.timber_share(taxon) for taxon in self._conditions.taxa])
        return np.asarray(living.volume_m3 * (timber * self._conditions.bark)[living.trees.taxon])

    def _cut(
        self,
        living: Living,
        part: Floats,
        cleared: Floats,
        kind: str,
        hits: pd.DataFrame | None = None,
    ) -> Cut:
        short: Bools = np.zeros(len(living), dtype=bool)
        if hits is not None:
            short[hits["cohort"][self.lacking_m3[hits["record"]].to_numpy() > 1e-6]] = True
        work = planned.after_other_cut(living, part, cleared, kind, self._conditions)
        return Cut(part, cleared, short * np.int64(flags.CUT_SHORT), work=work)


def _land(living: Living) -> Floats:
    """Trees that were left by an earlier clearing stand on the rest of their stand's land."""
    return np.where(living.is_regrowth, 1, living.land)


def _cohorts(living: Living) -> pd.DataFrame:
    return pd.DataFrame({"stand": living.stand, "cohort": np.arange(len(living))})


def _is_meant(named: Taxon | None, taxon: Taxon) -> bool:
    return named is None or named.takes_in(taxon)
