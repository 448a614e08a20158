"""Stems that are solids of known volume, and crowns worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from standcarbon import StandCarbonError
from support.research import run
from support.tables import flags

TREE = {
    "tree_id": "a",
    "species": "smrk",
    "d": 30,
    "h": 24,
    "live_fresh_kg": 100,
    "dead_fresh_kg": 10,
}
_COLUMNS = ("state", "fresh_g", "wood_dry_g", "bark_dry_g", "needles_dry_g", "twigs_dry_g")
_WEIGHTS = (
    ("live", 1000, 200, 50, 150, 50),
    ("živá", 3000, 800, 150, 500, 100),
    ("dead", 500, 350, 50),
)
BRANCHES = [dict(zip(_COLUMNS, row)) for row in _WEIGHTS]
DISC = {"disc_cm3": 1000, "disc_wood_cm3": 900, "disc_wood_dry_g": 378, "disc_bark_dry_g": 35}
"""420 kg/m³ of wood, and 350 of bark."""
BASE_M2 = np.pi * 0.16**2


def solid(power, traced=False, **disc):
    """Six sections of 4 m. The cross-section goes with the distance from the tip, to a power."""
    rows = []
    for start in range(0, 24, 4):
        shares = [(1 - (start + x) / 24) ** power for x in (0, 2, 4)]
        row = {"tree_id": "a", "length_m": 4, **disc}
        for place, share in zip(("base", "mid", "top"), shares):
            row[f"d_{place}_cm"] = 32 * share**0.5
            if traced:
                row[f"area_{place}_cm2"] = 0.98 * 10_000 * BASE_M2 * share
        rows.append(row)
    return rows


def felled(sections=None, trees=(TREE,), branches=BRANCHES, **values):
    sheets = {"sections": sections, "branches": [{"tree_id": "a", **row} for row in branches]}
    sheets = {name: pd.DataFrame(rows) for name, rows in sheets.items() if rows}
    result = run("felled", pd.DataFrame(trees), **sheets, **values)
    result.tree = result.output.iloc[0]
    return result


@pytest.mark.parametrize("power", [0, 1, 2, 3], ids=["cylinder", "paraboloid", "cone", "neiloid"])
def test_newtons_formula_is_exact(power):
    volume, tree = BASE_M2 * 24 / (power + 1), felled(solid(power, **DISC)).tree
    assert (tree.sc_route, tree.sc_vol_ob, tree.stem_vol) == (
        "sections",
        pytest.approx(volume),
        pytest.approx(0.9 * volume),
    )
    assert (tree.wood_kg, tree.bark_kg) == pytest.approx((0.9 * volume * 420, 0.1 * volume * 350))


def test_with_no_disc_the_density_is_published_or_stated():
    tree = felled(solid(1)).tree
    assert (tree.stem_kg, flags(tree)) == (
        pytest.approx(BASE_M2 * 12 * 385),
        {"est_bark", "est_wood"},
    )
    assert 0.05 < tree.bark_kg / tree.stem_kg < 0.15
    assert felled(solid(1), wood_density=450).tree.stem_kg == pytest.approx(BASE_M2 * 12 * 450)


def test_three_discs_give_their_mean_density():
    sections = solid(1)
    for row, grams in zip((0, 2, 5), (360, 400, 470)):
        sections[row].update(disc_cm3=1000, disc_dry_g=grams)
    assert felled(sections).tree.stem_kg == pytest.approx(BASE_M2 * 12 * 410)


def test_each_section_takes_its_own_disc_and_measured_areas():
    sections = solid(0, traced=True)
    for row, grams in zip(sections, (300, 320, 340, 360, 380)):
        row.update({**DISC, "disc_wood_dry_g": grams})
    tree = felled(sections, [{**TREE, "stump_height_cm": 20, "stump_area_cm2": 1000}]).tree
    each = 0.98 * BASE_M2 * 4
    assert (tree.sc_route, tree.wood_kg) == ("discs", pytest.approx(each * (1700 + 380)))
    assert (tree.bark_kg, tree.stump_kg) == pytest.approx((each * 6 * 35, 0.02 * 335))
    assert tree.sc_by_sect == pytest.approx(BASE_M2 * 24 * (340 + 35))
    assert felled(sections, route="sections").tree.stem_kg == tree.sc_by_sect


def test_the_volume_equation_times_the_density():
    volume = (
        0.000031989 * 31**1.8465 * 24**1.1474 - 0.00829054252 * 31**-1.02037409 * 24**0.896100664
    )
    tree = felled().tree
    assert (tree.sc_route, tree.wood_kg) == ("equation", pytest.approx(385 * volume))


def test_the_crown_from_its_sample_branches():
    result = felled(solid(1, **DISC), [TREE, {**TREE, "tree_id": "b", "live_fresh_kg": 50}])
    tree, other = result.tree, result.output.iloc[1]
    assert (tree.br_wood_kg, tree.br_bark_kg, tree.fol_kg, tree.br_dead_kg) == pytest.approx(
        (25, 5, 20, 8)
    )
    assert (tree.branch_kg, tree.crown_kg, tree.agb_kg - tree.stem_kg) == pytest.approx(
        (38, 58, 58)
    )
    assert (flags(tree), other.fol_kg, "est_dry" in flags(other)) == (
        set(),
        pytest.approx(10),
        True,
    )


@pytest.mark.parametrize(
    "fault",
    [{"d_mid_cm": None}, {"length_m": "four"}, {"disc_wood_dry_g": 3780}, {"disc_wood_cm3": 1100},
     {"disc_bark_dry_g": None}, {"disc_wood_cm3": 90}, {"disc_wood_cm3": 990}, {"d_top_cm": -3}],
)  # fmt: skip
def test_a_faulty_section_gives_no_stem_rather_than_a_short_one(fault):
    sections = solid(1, **DISC)
    sections[2].update(fault)
    result = felled(sections)
    assert (np.isnan(result.tree.agb_kg), "invalid" in flags(result.tree)) == (True, True)
    assert "incomplete or impossible: a" in "".join(result.warnings)


def test_a_missing_section_or_millimetres_are_flagged():
    assert "implausible" in flags(felled(solid(1)[:-1]).tree)
    thick = [{k: v * 10 if k.startswith("d_") else v for k, v in row.items()} for row in solid(1)]
    assert "implausible" in flags(felled(thick).tree)


@pytest.mark.parametrize(
    "branches",
    [
        [],
        [{**BRANCHES[0], "fresh_g": 1}],
        BRANCHES[:2],
        [{**BRANCHES[0], "needles_dry_g": None}, *BRANCHES[1:]],
    ],
)
def test_a_crown_that_cannot_be_dried_gives_no_total(branches):
    tree = felled(solid(1), branches=branches).tree
    assert (np.isnan(tree.agb_kg), tree.stem_kg > 0, "no_sheet" in flags(tree)) == (
        True,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("tree", "section"),
    [({"live_fresh_kg": 100_000}, {}), ({"stump_diameter_cm": 380}, {}), ({}, {"d_mid_cm": 2.5})],
)
def test_a_slip_of_the_unit_or_the_pen_is_flagged(tree, section):
    sections = solid(1, **DISC)
    sections[2].update(section)
    assert "implausible" in flags(felled(sections, [{**TREE, **tree}]).tree)


def test_sheets_must_join_their_trees():
    assert "belongs to no tree" in felled([{**solid(1)[0], "tree_id": "z"}]).warnings[0]
    with pytest.raises(StandCarbonError, match="Tree ids repeat"):
        felled(solid(1), [TREE, TREE])
    with pytest.raises(StandCarbonError, match="must be in kg/m³"):
        felled(wood_density=0.4)
