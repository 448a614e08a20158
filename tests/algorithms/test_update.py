"""The stock in a given year, in both front ends."""

import pandas as pd
import pytest

import standcarbon
from support.files import frame, layer_file, text_file
from support.fronts import RefusedError
from support.pages import Page
from support.plans import small_download

SPRUCE = {"species": "Picea abies", "age": 80, "dbh": 32, "height": 28, "volume": 500}
CUES = "arodes_int_num measure_cd cutting_area large_timber_perc"
HEADING = "inspectorate_name a_year\nX 2020"
LOSSES = ("fel_c_t_ha", "thi_c_t_ha", "oth_c_t_ha", "sal_c_t_ha", "ded_c_t_ha", "nat_c_t_ha")


def strip(west, east, number=0):
    """Of a stand's square of 100 m."""
    w, e, s = 500_000 + west, 500_000 + east, 500_000 + 200 * number
    return f"POLYGON(({w} {s}, {e} {s}, {e} {s + 100}, {w} {s + 100}, {w} {s}))"


@pytest.fixture(scope="module")
def result():
    """Three hectares of spruce, which grow by 10 m³ a year."""
    plan = frame(
        [{"stand_id": f"7 A{n}", "area_ha": 1, "increment": 10, **SPRUCE} for n in range(3)]
    )
    return standcarbon.stands(plan, plan_year=2020, compare_sets="no").output


def updated(result, events, shapes=None, year=2024, **more):
    events = frame(events, shapes) if shapes else pd.DataFrame(events)
    return standcarbon.update(result, events=events, year=year, mortality=0, **more)


def test_a_warning_about_the_inputs_own_projection_is_not_passed_on():
    plan = standcarbon.stands(frame([SPRUCE]), plan_year=2020, years=10)
    assert "left uncut" in "".join(plan.warnings)
    assert "left uncut" not in "".join(standcarbon.update(plan.output, year=2021).warnings)
    assert "left uncut" not in standcarbon.scenario(plan.output).outputs["output_report"]


def test_an_update_is_an_ordinary_result(front, tmp_path, result):
    result.to_file(plan := tmp_path / "plan.gpkg")
    cuts = frame([{"year": 2021, "kind": "felling"}], [strip(0, 40)]).to_crs("EPSG:4326")
    cuts.to_file(events := tmp_path / "cuts.gpkg")
    report = tmp_path / "report.html"
    later = front("update", plan, YEAR=2024, EVENTS=events, MORTALITY=0, OUTPUT_REPORT=report)

    # 515 m³ stand in the middle of 2021, and the rest grows by 6 m³ a year.
    assert later["out_m3_ha"] == pytest.approx([206, 0, 0], abs=0.1)
    assert later["sc_plan_m3"] == pytest.approx([309 + 2.5 * 6, 540, 540], abs=0.1)
    for row in later.rows:
        way = row["was_c_t_ha"] + row["grw_c_t_ha"] - sum(row[name] for name in LOSSES)
        assert (row["c_t_ha"], row["sc_year"]) == (pytest.approx(way), 2024)
    assert "Final fellings 2020–2023: from your records" in "".join(later.log)
    assert "Thinnings 2020–2023: neither the records nor the plan" in later.warnings

    total = front("summarize", later.path)
    assert total["c_t"] == pytest.approx([sum(later["c_t"])])
    assert "edited" not in total.warnings
    gain = front("change", plan, LATER=later.path, YEARS=4)
    assert sum(gain["dc_t"]) == pytest.approx(sum(later["c_t"]) - result.c_t.sum())
    assert "different equations" not in gain.warnings
    page = Page(report)
    assert "As of|1 January 2024" in page.first_page
    assert "Final fellings: −" in page.images[0]["alt"]

    again = front("update", later.path, YEAR=2026, EVENTS=events)
    assert again["sc_plan_m3"] == pytest.approx([336, 560, 560], abs=0.1)
    assert "before 2024, the date of this updated result (1: row 1)" in again.warnings
    assert again["was_c_t_ha"] == pytest.approx(list(result.c_t_ha))
    assert again["out_m3_ha"] == pytest.approx(later["out_m3_ha"])
    spreads = [x["c_hi_t_ha"][1] / x["c_t_ha"][1] for x in (result, later, again)]
    assert spreads == sorted(set(spreads))


@pytest.mark.parametrize(
    ("events", "shapes", "left"),
    [
        ([(2020, "felling", None)] * 2, [(0, 40), (20, 60)], 0.4),
        ([(2020, "dead", None), (2020, "salvage", None)], [(0, 40), (0, 40)], 0.6),
        ([(2020, "salvage", 30)] * 2, [(0, 100), (0, 50)], 0.7),
        ([(2020, "salvage", 50), (2020, "felling", 100)], [(0, 100), (-50, 50)], 0.25),
    ],
)
def test_overlapping_events_take_a_tree_once(result, events, shapes, left):
    rows = pd.DataFrame(events, columns=["year", "kind", "percent"]).astype({"percent": float})
    row = updated(result, rows, [strip(*x) for x in shapes], year=2021).output.iloc[0]
    at_the_cut = updated(result, [{"year": 2020, "kind": "dead", "percent": 100}], year=2021)
    taken = row[list(LOSSES)].sum()
    assert taken == pytest.approx((1 - left) * at_the_cut.output.ded_c_t_ha[0], rel=1e-3)


def test_a_later_update_knows_the_land_that_was_cleared(result):
    events = [{"year": 2021, "kind": "felling"}, {"year": 2025, "kind": "felling"}]
    shapes = [strip(0, 40), strip(30, 70)]
    once = updated(result, events, shapes, year=2028).output
    twice = updated(updated(result, events, shapes).output, events, shapes, year=2028).output
    assert once.sc_plan_m3[0] == pytest.approx(0.3 * 580, rel=0.01)
    assert twice.c_t_ha[0] == pytest.approx(once.c_t_ha[0], rel=0.005)
    first = updated(result, events[:1], shapes[:1]).output
    assert "partly cleared" in "".join(updated(first, events[1:], shapes[1:], year=2028).warnings)


def test_a_register_by_stand_and_the_districts_volume(result):
    register = [
        {"rok": "15.3.2021", "druh": "Probírka", "porost": "7A1", "m3": 40},
        {"rok": "2022", "druh": "nahodilá", "porost": "7A1", "m3": 25},
    ]
    assert list(updated(result, register).output.out_m3_ha) == pytest.approx([0, 65, 0])
    as_timber = updated(result, register, event_volume="timber").output
    assert as_timber.out_m3_ha[1] == pytest.approx(65 / 0.798)
    yearly = updated(result, {"year": range(2020, 2024), "m3": 30})
    assert list(yearly.output.out_m3_ha) == pytest.approx([40] * 3)
    assert yearly.warnings == []
    on_a_part = [{"year": 2021, "kind": "felling", "stand_id": "7A0", "pow_ha": 0.3, "percent": 90}]
    assert updated(result, on_a_part).output.out_m3_ha[0] == pytest.approx(0.27 * 515)
    with_total = updated(result, {"year": 2021, "range": ["a", "b", "Razem"], "m3": [10, 20, 30]})
    assert with_total.output.out_m3_ha.sum() == pytest.approx(30)
    unnamed = updated(result, [{"year": 2021, "kind": "thinning", "x": "7 A2", "m3_ha": 30}])
    assert list(unnamed.output.out_m3_ha) == pytest.approx([0, 0, 30])


def test_strips_of_different_years_lie_side_by_side(result):
    strips = {"year": [2021, 2022], "kind": "felling", "stand_id": "7A0", "area_ha": 0.5}
    # Half of the 515 m³ of mid-2021, and then the other half, which has grown by 5 m³.
    assert updated(result, strips).output.out_m3_ha[0] == pytest.approx(520, abs=0.5)
    midway = updated(result, strips, year=2022).output
    assert updated(midway, strips).output.out_m3_ha[0] == pytest.approx(520, abs=0.5)


def test_a_column_of_kinds_is_known_by_its_values(result):
    later = updated(result, [{"year": 2021, "zasah": "probírka"}], [strip(0, 100)])
    assert later.output.out_m3_ha[0] == pytest.approx(0.2 * 515)
    assert "'zasah' holds kinds of cuts" in "".join(later.warnings)


def test_an_id_may_take_several_columns(result):
    parts = result.assign(odd=[1, 11, 111], psk=[11, 1, None])
    events = [{"year": 2021, "o": 11, "p": 1, "m3": 9}]
    later = updated(parts, events, event_stand_id="o,p", stand_id="odd,psk")
    assert list(later.output.out_m3_ha) == pytest.approx([0, 9, 0])
    in_one = updated(result, [{"year": 2021, "o": 7, "p": "A2", "m3": 9}], event_stand_id="o,p")
    assert list(in_one.output.out_m3_ha) == pytest.approx([0, 0, 9])


def test_an_area_of_nothing_takes_nothing(result):
    later = updated(result, [{"year": 2021, "kind": "felling", "stand_id": "7A0", "area_ha": 0}])
    assert later.output.out_m3_ha[0] == 0


@pytest.mark.parametrize(
    "rows",
    [
        {"species": ["smrk", "smrk", "jehličnaté"], "m3": [10, 20, 30]},
        {"species": ["smrk", "smrk", "celkem"], "m3": [10, 20, 33]},
        {"species": ["smrk", "smrk", ""], "stand_id": "7A0", "m3": [10, 20, 30]},
        {"remark": ["", "total loss", "Razem:"], "stand_id": "7A0", "m3": [10, 20, 30]},
        {"kind": ["mýtní celkem", "PÚ celkem", "Celkový součet"], "m3": [10, 20, 30]},
        {"month": [1, 2, 3], "m3": [5, 10, 15]},
    ],
)
def test_a_total_says_less_than_its_parts_or_is_called_one(result, rows):
    later = updated(result, {"year": 2021, **rows}).output
    assert (later.out_m3_ha * later.sc_area_ha).sum() == pytest.approx(30)


@pytest.mark.parametrize(
    ("rows", "cut_m3"),
    [
        ("2021,,felling,30 2021,,thinning,10 2021,,salvage,20", 60),
        ("2020,,,10 2021,,,20 2022,,,30", 60),
        ("2021,,felling,10 2021,,thinning,20 2021,,Celkem,30", 30),
        ("2021,7A0,felling,30 2022,7A1,felling,20 2022,,,50", 50),
        ("2021,7A0,felling,30 2022,7A1,felling,20 Razem,,,50", 50),
        ("2021,7A0,IB,3 2021,7A1,IB,2 2021,7A1,PR,1 2021,,IB,5 2021,,PR,1 2021,,,6", 6),
    ],
)
def test_only_real_totals_are_left_out(result, rows, cut_m3):
    events = pd.DataFrame(
        [row.split(",") for row in rows.split()], columns=["year", "stand_id", "kind", "m3"]
    )
    later = updated(result, events).output
    assert (later.out_m3_ha * later.sc_area_ha).sum() == pytest.approx(cut_m3)


def test_one_species_of_a_mixture():
    rows = pd.DataFrame([SPRUCE, {**SPRUCE, "species": "Fagus sylvatica"}]).assign(
        stand_id=1, volume=200
    )
    plan = standcarbon.stands(pd.DataFrame({"stand_id": [1]}), cohorts=rows, plan_year=2020).output
    beetle = [{"year": 2020, "kind": "dead", "stand_id": 1, "species": "smrk", "percent": 100}]
    (row,) = updated(plan, beetle, year=2021).output.itertuples()
    assert (200 < row.sc_plan_m3 < 210, "regrown" in row.sc_flags) == (True, True)


@pytest.mark.parametrize(
    ("events", "shapes", "words"),
    [
        ([{"year": 2019}, {"year": 2021}], [strip(0, 9)] * 2, "2020 to 2023, and are not counted"),
        ([{"year": 2021}] * 2, [strip(0, 9), strip(500, 600)], "are not counted (1: row 2)"),
        ([{"year": 2021, "stand_id": x, "m3": 9} for x in ("7A0", "8B")], None, "1: row 2 (8B)"),
        ([{"year": 2021, "stand_id": "7A0", "m3": 900}], None, "by 385 m³ in all"),
        ([{"year": 2021, "m3": 9, "species": "pine"}], None, "found no trees"),
        ([{"kind": "felling"}], [strip(0, 9)], "are all put into 2022"),
        ([{"year": 2021, "kind": "salvage", "schaden": 30}], [strip(0, 9)], "not read: schaden"),
        ([{"year": 2021, "percent": 0.3}], [strip(0, 9)], "no value is over 1"),
        ([{"year": 2021, "m3": 9}], None, "no felling or thinning in 2020, 2022, 2023"),
        ([{"year": 2021, "m3": 9, "oddil": x} for x in "xy"], None, "spread over the whole forest"),
        ([{"year": 2021, "m3": 9, "odd": 7, "dil": "A"}], None, "not read: odd, dil"),
        ([{"year": 2021, "stand_id": "7A0", "area_ha": 40}], None, "more hectares than"),
        ([{"year": 2021, "kind": "IIA"}], [strip(0, 9)], "any other all the trees"),
        ([{"year": 2021, "cause": "fire"}], [strip(0, 9)], "not read: cause"),
    ],
)  # fmt: skip
def test_what_is_doubtful_is_named(result, events, shapes, words):
    later = updated(result, events, shapes)
    assert words in "".join(later.warnings)
    assert words in "".join(standcarbon.summarize(later.output).warnings)


@pytest.mark.parametrize(
    ("text", "values", "words"),
    [
        ("year,kind,m3\n2021,storm,5", {}, "EVENT_KIND cannot be read .* storm"),
        ("year,m3\n2021,5\n,5", {}, r"EVENT_YEAR cannot be read in some events \(1: row 2\)"),
        ("year,percent\n2021,130", {}, "from 0 to 100"),
        ("year,kind,amount\n2021,felling,5", {}, "no amount .* not read: amount"),
        ("year,stand_id,ilosc\n2021,7A0,5", {}, "but have no amount .* not read: ilosc"),
        (
            "year,kind,stand_id,m3\n2021,salvage,7A0,5\n2021,salvage,7A1,",
            {},
            r"no amount \(1: row 2",
        ),
        ("year,stand_id,area_ha\n2021,7A0,0.5\n2021,7A1,", {}, r"no amount \(1: row 2"),
        ("year,stand_id,m3\n2021,9Z,5", {}, "No field of the result holds"),
        ("year,m3\n2021,5", {"YEAR": 2019}, "from 2020 on"),
        ("year,m3\n2021,5", {"YEAR": 2071}, "no growth model holds"),
    ],
)
def test_what_cannot_be_read_is_refused(command, tmp_path, result, text, values, words):
    result.to_file(plan := tmp_path / "plan.gpkg")
    events = text_file(tmp_path / "events.csv", text)
    with pytest.raises(RefusedError, match=words):
        command("update", plan, EVENTS=events, **{"YEAR": 2024, **values})


def test_a_result_needs_a_date_and_ages(front, tmp_path):
    undated = front("stands", layer_file(tmp_path / "a.gpkg", [SPRUCE])).path
    with pytest.raises(RefusedError, match="Set PLAN_YEAR"):
        front("update", undated, YEAR=2024)
    assert front("update", undated, YEAR=2024, PLAN_YEAR=2020)["sc_year"] == [2024]
    ageless = front("stands", layer_file(tmp_path / "b.gpkg", [{**SPRUCE, "age": 0}])).path
    with pytest.raises(RefusedError, match="none can grow"):
        front("update", ageless, YEAR=2024, PLAN_YEAR=2020)


def test_each_kind_of_cut_comes_from_the_records_or_the_plan(command, tmp_path):
    work = f"{CUES}\n1 IB 0.5 100\n1 TPP 1 "
    download = small_download(tmp_path, f_arod_cue=work, f_inspectorate=HEADING)
    plan, grown = command("bdl", download).path, command("bdl", download, YEARS=6)
    by_plan = command("update", plan, YEAR=2026)
    assert by_plan["c_t_ha"] == pytest.approx(grown["end_c_t_ha"])
    assert "est_cut" in by_plan["sc_flags"][0]
    rest, whole = (command("update", x, YEAR=2030) for x in (by_plan.path, plan))
    assert rest["c_t_ha"] == pytest.approx(whole["c_t_ha"], rel=0.02)

    events = text_file(tmp_path / "a.csv", "year,kind,stand_id,m3\n2021,felling,1,30")
    (row,) = command("update", plan, YEAR=2026, EVENTS=events).rows
    assert row["fel_c_t_ha"] == pytest.approx(30 * row["was_c_t_ha"] / 300, rel=0.02)
    assert row["thi_c_t_ha"] > 5
    assert "fellings=records 2020–2025;thinnings=plan 2020–2025" in row["sc_setup"]
    midway = command("update", plan, YEAR=2023, EVENTS=events).path
    (in_two_steps,) = command("update", midway, YEAR=2026, EVENTS=events).rows
    assert (in_two_steps["c_t_ha"], row["sc_age"]) == (pytest.approx(row["c_t_ha"], rel=0.005), 81)


def test_a_cut_or_edited_result_is_followed(result):
    half = (
        result[:1]
        .set_geometry(frame([{}], [strip(0, 50)]).geometry)
        .assign(c_t_ha=result.c_t_ha[0] / 2)
    )
    later = standcarbon.update(half, year=2020)
    assert later.figures["c_t"] == pytest.approx(result.c_t[0] / 4, rel=1e-4)
    assert "Polygons were cut" in "".join(later.warnings)


@pytest.mark.qgis
def test_bialogard_with_the_districts_yearly_harvest(in_processing, data, tmp_path):
    plan = in_processing("bdl", next(data.glob("BDL*.zip")), COMPARE_SETS="no").path
    events = text_file(tmp_path / "a.csv", "rok;m3\n2020;140000\n2021;150000\n2022;120000")
    later = pd.DataFrame(in_processing("update", plan, YEAR=2023, EVENTS=events).rows)
    assert (later.out_m3_ha * later.sc_area_ha).sum() == pytest.approx(410_000)
    assert later.c_t.sum() == pytest.approx((later.was_c_t_ha * later.sc_area_ha).sum(), rel=0.02)
