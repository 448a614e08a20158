"""The page that is signed cannot mislead."""

import re

import pytest

import standcarbon
from support.files import frame
from support.pages import Page

SPRUCE = {"species": "smrk", "age": 70, "dbh": 30, "height": 26, "volume": 450, "stocking": 0.9}


def result_of(rows, **more):
    plan = frame([{**SPRUCE, "area_ha": 1, **row} for row in rows])
    return standcarbon.stands(plan, plan_year=2020, compare_sets="no", **more)


def first_page(result, tmp_path):
    standcarbon.report(result.output, tmp_path / "r.html")
    return Page(tmp_path / "r.html").first_page


@pytest.mark.parametrize(
    ("harvest", "words"),
    [(0, "they are a sink"), (400, "they are a source"), (90, "cannot tell whether")],
)
def test_it_leads_with_the_net_and_says_what_that_shows(tmp_path, harvest, words):
    result = result_of([{"harvest": harvest}] * 100, years=10)
    text = first_page(result, tmp_path)
    assert words in text
    assert ("assumed to be 0.5 % a year" in text) == (harvest == 90)
    assert text.index("Net change") < text.index("The same as CO₂") < text.index("Gross uptake")
    (co2,) = re.findall(r"The same as CO₂(−?\d+)", text)
    net = result.figures["net_c_t"] * 44 / 12
    assert float(co2.replace("−", "-")) == pytest.approx(net, abs=5)


def test_the_date_the_hectares_and_the_mean_volume(tmp_path):
    text = first_page(result_of([{}, {"volume": 350}]), tmp_path)
    assert "|As of|1 January 2020" in text
    assert "|Area|2.0 ha|Growing stock|800 m³ over bark; 400 m³/ha" in text


def test_an_updated_result_has_its_net_change_since_the_plan(tmp_path):
    plan = result_of([{}] * 100)
    later = standcarbon.update(plan.output, year=2025)
    gain = (later.figures["c_t"] - plan.figures["c_t"]) / 5
    found = re.search(r"since the plan(\d+) t C95 %: (\d+) to (\d+)", first_page(later, tmp_path))
    value, low, high = map(float, found.groups())
    assert value == pytest.approx(gain, abs=5)
    # The growth model's shared error alone is 23 %.
    assert high - low > 2 * 1.96 * 0.23 * gain


def test_a_cause_has_one_line_and_small_ones_are_gathered(tmp_path):
    rows = [{}] * 1000 + [{"stocking": 0.2}] * 10 + [{"species": "??"}, {"area_ha": 0.3}]
    result = result_of(rows)
    text = first_page(result, tmp_path)
    tonnes = round(result.output.c_t[1000:1010].sum())
    assert f"each other (10 stands, 10.0 ha, {tonnes} t C, 1.0 % of the total)." in text
    assert "too small to change the total (2 stands, 1.3 ha" in text
    assert "Conflict in" not in text
    assert "Conflict in 10" in first_page(result_of(rows[950:]), tmp_path)


def test_later_tools_do_not_list_every_flag_again():
    result = result_of([{"stocking": 0.2}, {"dbh": None}])
    assert "est_dbh" in "".join(result.log)
    for later in (
        standcarbon.summarize(result.output),
        standcarbon.update(result.output, year=2020),
        standcarbon.change(result.output, later=result.output),
    ):
        assert "est_dbh" not in "".join(later.log)
        assert "conflict (1)" in "".join(later.warnings)
