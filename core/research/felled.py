"""Dry mass of felled sample trees, from their sheets."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints, Texts, ratio, sum_by
from ..equations.catalogue import load_catalogue
from ..equations.chain import BREAST_HEIGHT_M, SMALLEST_DBH_CM
from ..equations.equation import DENSITIES
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..errors import StandCarbonError
from ..estimates.stand_sums import flag_names
from ..estimates.trees import check_species_field, read_trees, report_flags
from ..feedback import Feedback, listing
from ..files import parsing
from ..language import mark, tr, trn
from ..mass.sizes import complete_sizes
from ..mass.stem_volume import THIN_CM, cross_section_m2, stem_volume_m3
from ..mass.wood import wood_density
from ..terms import flags
from ..terms.options import Options
from .declarations import BRANCH_SHEET, SECTION_SHEET, TREE_ID, TREE_SHEET
from .felled_sheets import STATE, Sheet, own_sheet, related_sheet
from .felled_stem import Published, Sections, Stem

_DRY_SHARES = (0.2, 1)
_ROUTE_FIELDS = {"discs": "sc_by_disc", "sections": "sc_by_sect", "equation": "sc_by_eq"}


@dataclass
class Felling:
    trees: pd.DataFrame
    found: Mapping[str, str]
    """From `find_tree_fields`, with TREE_ID."""
    sections: pd.DataFrame | None = None
    branches: pd.DataFrame | None = None
    route: str = "auto"
    wood_density: float | None = None
    bark_density: float | None = None


def work_up(felling: Felling, options: Options, feedback: Feedback) -> pd.DataFrame:
    """`declarations.FELLED` for each tree, with its name in `tree`, and its `dbh_cm`."""
    table, count = felling.trees, len(felling.trees)
    check_species_field(felling.found)
    equations = EquationSet(load_catalogue(), options.equation_set)
    rows, taxa = read_trees(
        table, felling.found, np.ones(count, bool), equations, options, "", feedback
    )
    trees = Trees.from_table(rows, taxa)
    ids = table[felling.found[TREE_ID.key]] if TREE_ID.key in felling.found else None
    own = own_sheet(table, TREE_SHEET, "INPUT", feedback, np.arange(count), count)
    measured = related_sheet(felling.sections, SECTION_SHEET, "SECTIONS", ids, feedback, count)
    samples = related_sheet(felling.branches, BRANCH_SHEET, "BRANCHES", ids, feedback, count)

    published, by_equation = _published(trees, felling, equations)
    sections = Sections(measured, published)
    routes = {
        "discs": sections.by_own_discs(),
        "sections": sections.by_mean_density(),
        "equation": published.stem(by_equation),
    }
    stem, route = _chosen(routes, felling.route, sections.bad)
    crown, crown_flags = _crown(own, samples, trees.taxon, feedback)
    result = pd.DataFrame(
        {
            **crown,
            **{_ROUTE_FIELDS[name]: x.wood_kg + x.bark_kg for name, x in routes.items()},
            "stem_kg": stem.wood_kg + stem.bark_kg,
            "wood_kg": stem.wood_kg,
            "bark_kg": stem.bark_kg,
            "agb_kg": stem.wood_kg + stem.bark_kg + crown["crown_kg"],
            "stump_kg": _stump_m2(own) * own["stump_height_cm"] / 100 * stem.butt_kg_m3,
            "stem_vol": stem.under_bark_m3,
            "sc_vol_ob": stem.over_bark_m3,
            "sc_route": route,
        }
    )

    names = parsing.texts(ids) if ids is not None else np.arange(1, count + 1).astype(str)
    doubts = _doubts(result, trees, own, sections, by_equation, equations)
    no_stem = result["stem_kg"].isna().to_numpy() & ~sections.bad
    weighed = {state: own[f"{state}_fresh_kg"] > 0 for state in ("live", "dead")}
    gaps = {
        mark(
            "These trees have a section or a disc that is incomplete or impossible: {trees}."
        ): sections.bad,
        mark("These trees need WOOD_DENSITY, or discs: {trees}."): no_stem
        & np.isnan(published.wood_kg_m3),
        mark(
            "These trees lack what their route needs; the equation needs a height, and over 8 cm: "
            "{trees}."
        ): no_stem & ~np.isnan(published.wood_kg_m3),
        mark("These trees have no live_fresh_kg: {trees}."): ~weighed["live"],
        mark("These trees need a sound live sample branch: {trees}."): weighed["live"]
        & np.isnan(crown["br_wood_kg"]),
        mark("These trees need a sound dead sample branch: {trees}."): weighed["dead"]
        & np.isnan(crown["br_dead_kg"]),
    }
    for text, which in {**gaps, **doubts}.items():
        if which.any():
            feedback.warning(tr(text, trees=listing(list(names[which]), most=20)))
    bits = (
        rows["flags"].to_numpy() | stem.flags | crown_flags
        | (sections.bad | own.bad) * flags.INVALID
        | np.any(list(doubts.values()), axis=0) * flags.IMPLAUSIBLE
        | result["agb_kg"].isna().to_numpy() * flags.NO_SHEET
    )  # fmt: skip
    report_flags(bits, feedback)
    feedback.info(
        trn(
            "{count:,} of {total:,} trees has a whole aboveground mass.",
            "{count:,} of {total:,} trees have a whole aboveground mass.",
            result["agb_kg"].count(),
            total=count,
        )
    )
    return result.assign(sc_flags=flag_names(bits), tree=names, dbh_cm=trees.values["D"])


def _doubts(
    result: pd.DataFrame,
    trees: Trees,
    own: Sheet,
    sections: Sections,
    by_equation: Floats,
    equations: EquationSet,
) -> dict[str, Bools]:
    """Slips of the pen and of the unit. The tolerances are assumptions."""

    def apart(ours: Floats | pd.Series, expected: Floats | pd.Series, factor: float) -> Bools:
        share = ratio(np.asarray(ours, dtype=float), np.asarray(expected, dtype=float))
        return (share > factor) | (share < 1 / factor)

    dbh, crown = trees.values["D"], np.full(len(trees), np.nan)
    sized = (trees.taxon >= 0) & (dbh >= SMALLEST_DBH_CM) & ~(trees.values["H"] < BREAST_HEIGHT_M)
    crown[sized] = equations.estimate("crown", complete_sizes(trees[sized], equations)[0]).value
    length = sections.length_m + np.nan_to_num(own["stump_height_cm"]) / 100
    stump_m2 = _stump_m2(own) / np.where(dbh >= THIN_CM[0], 1.5, np.nan)
    return {
        mark("These trees have sections that do not add up to their height: {trees}."): apart(
            length, trees.values["H"], 1.1
        ),
        mark(
            "These trees have a section whose middle does not fit its ends: {trees}."
        ): sections.misshapen,
        mark(
            "These trees have a stem volume far from that of their diameter and height: {trees}."
        ): (apart(result["sc_vol_ob"], by_equation, 1.6) & (dbh >= THIN_CM[1])),
        mark("These trees have stems that differ by route: {trees}."): apart(
            result["sc_by_sect"], result["sc_by_disc"], 1.25
        ),
        mark("These trees have a crown far from that of their size: {trees}."): apart(
            result["crown_kg"], crown, 10
        ),
        mark("These trees have a stump that does not fit them: {trees}."): (
            apart(stump_m2, cross_section_m2(dbh), 4) | (own["stump_height_cm"] > 130)
        ),
    }


def _stump_m2(own: Sheet) -> Floats:
    taped = cross_section_m2(own["stump_diameter_cm"])
    return np.where(own["stump_area_cm2"] > 0, own["stump_area_cm2"] / 10_000, taped)


def _published(trees: Trees, felling: Felling, equations: EquationSet) -> tuple[Published, Floats]:
    """And the m³ over bark by the volume equation."""
    stated = {"WOOD_DENSITY": felling.wood_density, "BARK_DENSITY": felling.bark_density}
    for key, value in stated.items():
        if value is not None and not DENSITIES[0] <= value <= DENSITIES[1]:
            raise StandCarbonError(
                tr("{key} is {value:g}, but must be in kg/m³, such as 400.", key=key, value=value)
            )
    known = trees.taxon >= 0
    densities = [wood_density(taxon, equations) for taxon in trees.taxa]
    wood = np.array([*(np.nan if x.stands_in else x.kg_m3 for x in densities), np.nan])[trees.taxon]
    wood = np.full(len(trees), felling.wood_density) if felling.wood_density else wood
    bark = np.full(len(trees), felling.bark_density) if felling.bark_density else wood
    share, under_bark = np.full((2, len(trees)), np.nan)
    share[known] = _part_under_bark(trees[known], equations)
    sized = known & (trees.values["H"] > 0)
    under_bark[sized] = stem_volume_m3(trees[sized], equations, "under_bark")
    return Published(wood, bark, share), under_bark / share


def _part_under_bark(trees: Trees, equations: EquationSet) -> Floats:
    """An assumption: the ratio of the species' two volume equations for a typical tree. They come
    from different countries, so it is too noisy to take at each tree's own size."""
    typical = trees.with_values(D=np.full(len(trees), 30.0), H=np.full(len(trees), 25.0))
    over, under = (stem_volume_m3(typical, equations, x) for x in ("over_bark", "under_bark"))
    return np.minimum(under / over, 1)


def _chosen(routes: dict[str, Stem], wanted: str, bad: Bools) -> tuple[Stem, Texts]:
    """A tree whose sections are at fault does not slip back to the equation unasked."""
    names = list(routes) if wanted == "auto" else [wanted]
    open_to = [~np.isnan(routes[name].wood_kg) & (~bad | (wanted == "equation")) for name in names]
    parts = {
        part: np.select(
            open_to, [getattr(routes[n], part) for n in names], 0 if part == "flags" else np.nan
        )
        for part in vars(routes["equation"])
    }
    return Stem(**parts), np.array([None, *names], object)[
        np.select(open_to, range(1, len(names) + 1))
    ]


def _crown(
    own: Sheet, samples: Sheet, taxon: Ints, feedback: Feedback
) -> tuple[dict[str, Floats], Ints]:
    """Fresh mass × the sample branches' dry mass per fresh."""
    wood, bark, needles, twigs = (
        samples[f"{x}_dry_g"] for x in ("wood", "bark", "needles", "twigs")
    )
    dead, fresh = samples[STATE] == 1, samples["fresh_g"]
    foliage = np.nansum([needles, twigs], axis=0)
    dry = np.nansum([wood, bark], axis=0) + foliage
    share = ratio(dry, fresh)
    faulty = ~((share >= _DRY_SHARES[0]) & (share <= _DRY_SHARES[1])) | np.isnan(wood)
    faulty |= ~dead & np.isnan(needles)
    bad = samples.bad | (samples.total(faulty) > 0)
    if faulty.any():
        feedback.warning(
            trn(
                "{count} sample branch lacks fresh_g, wood_dry_g or needles_dry_g (write 0 for "
                "none), or weighs dry under 20 % or over 100 % of fresh. Its tree gets no crown.",
                "{count} sample branches lack fresh_g, wood_dry_g or needles_dry_g (write 0 for "
                "none), or weigh dry under 20 % or over 100 % of fresh. Their trees get no crown.",
                faulty.sum(),
            )
        )
    for name, grams in (("bark_dry_g", bark), ("twigs_dry_g", twigs)):
        if 0 < (blanks := np.isnan(grams[~dead]).sum()) < (~dead).sum():
            feedback.warning(
                trn(
                    "{name} is empty for {count} live sample branch, and counts as 0.",
                    "{name} is empty for {count} live sample branches, and counts as 0.",
                    blanks,
                    name=name,
                )
            )
    bits = bad * np.int64(flags.INVALID)

    def dried(fresh_kg: Floats, grams: Floats, rows: Bools) -> Floats:
        nonlocal bits
        sums = [samples.total(np.where(rows & ~bad[samples.tree], x, 0)) for x in (grams, fresh)]
        pooled = [sum_by(taxon + 1, x)[taxon + 1] for x in sums]
        borrowed = (sums[1] == 0) & (pooled[1] > 0) & (taxon >= 0) & (fresh_kg > 0) & ~bad
        bits = bits | borrowed * flags.BORROWED_RATIO
        mass = fresh_kg * np.where(borrowed, ratio(*pooled), ratio(*sums))
        return np.where(bad, np.nan, np.where(fresh_kg == 0, 0, mass))

    live_kg = np.where(own["live_fresh_kg"] > 0, own["live_fresh_kg"], np.nan)
    parts = {
        "br_wood_kg": dried(live_kg, wood, ~dead),
        "br_bark_kg": dried(live_kg, bark, ~dead),
        "fol_kg": dried(live_kg, foliage, ~dead),
        "br_dead_kg": dried(own["dead_fresh_kg"], dry, dead),
    }
    unweighed = np.isnan(own["dead_fresh_kg"]) & ~own.bad
    if count := np.count_nonzero(unweighed & (live_kg > 0)):
        feedback.warning(
            trn(
                "{count} tree has no dead_fresh_kg, so its dead branches are left out.",
                "{count} trees have no dead_fresh_kg, so their dead branches are left out.",
                count,
            )
        )
    branches = (
        parts["br_wood_kg"] + parts["br_bark_kg"] + np.where(unweighed, 0, parts["br_dead_kg"])
    )
    return {**parts, "branch_kg": branches, "crown_kg": branches + parts["fol_kg"]}, bits
